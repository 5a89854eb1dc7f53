//! The locks of a tracking. They are on no relation, so they hold up no vacuum, and no SQL can take them.
//!
//! A writer that finds its key and period in the log already *relies* on that entry, and adds none. It holds
//! the period's gate, shared, until it commits. A refresh takes entries away only while it has the gate to
//! itself, so it sees the rows of all who have relied on them. A writer never waits for a gate: it logs.
//!
//! A writer that finds the tracking stopped holds another lock instead, which [`write_while_stopped`] describes.

use pgrx::pg_sys::{self, Oid};

/// Periods share so many gates, so that a long transaction holds up few entries, and takes few locks.
pub const GATES: i64 = 16;

const SHARED: pg_sys::LOCKMODE = pg_sys::ShareLock as pg_sys::LOCKMODE;
const ALONE: pg_sys::LOCKMODE = pg_sys::ExclusiveLock as pg_sys::LOCKMODE;

pub struct Gate(pg_sys::LOCKTAG);

impl Gate {
    /// Takes the number of a period, or of its gate.
    pub fn new(trees: Oid, number: i64) -> Self {
        Self(tag(trees, 2 + number.rem_euclid(GATES) as u16))
    }

    pub fn try_enter(&self) -> bool {
        acquire(&self.0, SHARED, Wait::No)
    }

    /// For a writer that has entered, and relies on nothing after all.
    pub fn leave(&self) {
        release(&self.0, SHARED);
    }

    /// Waits for the writers that are in, and keeps others out during the work.
    pub fn close_for<T>(&self, work: impl FnOnce() -> T) -> T {
        acquire(&self.0, ALONE, Wait::Yes);
        let result = work();
        release(&self.0, ALONE);
        result
    }
}

/// Waits until no other transaction maintains the tracking, and keeps them out until this one ends.
pub fn take_turn(trees: Oid) {
    acquire(&tag(trees, 1), ALONE, Wait::Yes);
}

/// For a writer whose changes to a source will not be logged for some trees. It waits for any refresh that is
/// taking the tracking up again, and keeps such a refresh waiting until its own changes are committed.
///
/// The lock is on the source, so a role that cannot write there cannot hold it.
pub fn write_while_stopped(source: Oid, trees: Oid) {
    acquire(&stopped_tag(source, trees), SHARED, Wait::Yes);
}

/// For a refresh of a tracking that may have been stopped. Any rows that it then reads have all unlogged changes.
pub fn wait_for_writers_while_stopped(source: Oid, trees: Oid) {
    acquire(&stopped_tag(source, trees), ALONE, Wait::Yes);
}

/// Two trackings of a source seldom share a number, and then only wait for each other.
fn stopped_tag(source: Oid, trees: Oid) -> pg_sys::LOCKTAG {
    tag(source, 0x8000 | trees.to_u32() as u16)
}

fn tag(table: Oid, number: u16) -> pg_sys::LOCKTAG {
    pg_sys::LOCKTAG {
        // SAFETY: this only reads a variable of the backend.
        locktag_field1: unsafe { pg_sys::MyDatabaseId }.to_u32(),
        locktag_field2: pg_sys::RelationRelationId.to_u32(),
        locktag_field3: table.to_u32(),
        locktag_field4: number,
        locktag_type: pg_sys::LockTagType::LOCKTAG_OBJECT as u8,
        locktag_lockmethodid: pg_sys::DEFAULT_LOCKMETHOD as u8,
    }
}

#[derive(PartialEq)]
enum Wait {
    Yes,
    No,
}

/// Says whether it has the lock. After a wait, the catalog caches show what the holder has committed.
fn acquire(tag: &pg_sys::LOCKTAG, mode: pg_sys::LOCKMODE, wait: Wait) -> bool {
    // SAFETY: any tag can be locked, and invalidations may be read wherever a lock may be taken.
    for_the_transaction(|| unsafe {
        let result = pg_sys::LockAcquire(tag, mode, false, wait == Wait::No);
        if wait == Wait::Yes {
            pg_sys::AcceptInvalidationMessages();
        }
        result != pg_sys::LockAcquireResult::LOCKACQUIRE_NOT_AVAIL
    })
}

fn release(tag: &pg_sys::LOCKTAG, mode: pg_sys::LOCKMODE) {
    // SAFETY: releasing a lock that is not held is only a warning.
    for_the_transaction(|| unsafe { pg_sys::LockRelease(tag, mode, false) });
}

/// Makes the locks of some work belong to the transaction or subtransaction, as its rows do. A lock would otherwise
/// belong to the running cursor, and be released if a later fetch from that fails.
fn for_the_transaction<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: a transaction is in progress. After an error, its abort sets the current owner.
    unsafe {
        let current = std::ptr::replace(
            &raw mut pg_sys::CurrentResourceOwner,
            pg_sys::CurTransactionResourceOwner,
        );
        let result = work();
        pg_sys::CurrentResourceOwner = current;
        result
    }
}
