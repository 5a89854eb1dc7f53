//! The locks of a tracking. They are on no relation, so they hold up no vacuum, and no SQL can take them.
//!
//! A writer that finds its key and period in the log already *relies* on that entry, and adds none. It holds
//! the period's gate, shared, until it commits. A refresh takes entries away only while it has the gate to
//! itself, so it sees the rows of all who have relied on them. A writer never waits for a gate: it logs.
//!
//! A writer that finds the tracking stopped holds another lock instead, which [`go_unlogged`] describes.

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
        // SAFETY: the lock lasts until it is released, or the transaction or subtransaction ends.
        unsafe {
            pg_sys::LockAcquire(&self.0, SHARED, false, true)
                != pg_sys::LockAcquireResult::LOCKACQUIRE_NOT_AVAIL
        }
    }

    /// For a writer that has entered, and relies on nothing after all.
    pub fn leave(&self) {
        // SAFETY: releasing a lock that is not held is only a warning.
        unsafe { pg_sys::LockRelease(&self.0, SHARED, false) };
    }

    /// Waits for the writers that are in, and keeps others out during the work.
    pub fn close_for<T>(&self, work: impl FnOnce() -> T) -> T {
        // SAFETY: as above.
        unsafe {
            pg_sys::LockAcquire(&self.0, ALONE, false, false);
            let result = work();
            pg_sys::LockRelease(&self.0, ALONE, false);
            result
        }
    }
}

/// Waits until no other transaction maintains the tracking, and keeps them out until this one ends.
pub fn take_turn(trees: Oid) {
    // SAFETY: the lock lasts until the transaction ends.
    unsafe {
        pg_sys::LockAcquire(&tag(trees, 1), ALONE, false, false);
        pg_sys::AcceptInvalidationMessages();
    }
}

/// For a writer whose changes to a source will not be logged for some trees. It waits for any refresh that is
/// taking the tracking up again, and keeps such a refresh waiting until its own changes are committed.
///
/// The lock is on the source, so a role that cannot write there cannot hold it.
pub fn go_unlogged(source: Oid, trees: Oid) {
    // SAFETY: the lock lasts until the transaction or subtransaction ends.
    unsafe {
        pg_sys::LockAcquire(&unlogged_tag(source, trees), SHARED, false, false);
        pg_sys::AcceptInvalidationMessages();
    }
}

/// For a refresh of a tracking that may have been stopped. Any rows that it then reads have all unlogged changes.
pub fn wait_for_unlogged(source: Oid, trees: Oid) {
    // SAFETY: the lock lasts until the transaction ends.
    unsafe { pg_sys::LockAcquire(&unlogged_tag(source, trees), ALONE, false, false) };
}

/// Two trackings of a source seldom share a number, and then only wait for each other.
fn unlogged_tag(source: Oid, trees: Oid) -> pg_sys::LOCKTAG {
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
