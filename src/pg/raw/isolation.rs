//! The transaction's isolation level and snapshot, and the predicate locks of SERIALIZABLE.

use pgrx::pg_sys::{self, Oid};

// pgrx has no bindings for these.
unsafe extern "C-unwind" {
    fn PredicateLockRelation(relation: pg_sys::Relation, snapshot: pg_sys::Snapshot);
    fn CheckForSerializableConflictIn(
        relation: pg_sys::Relation,
        row: pg_sys::ItemPointer,
        block: pg_sys::BlockNumber,
    );
}

#[derive(Clone, Copy, PartialEq)]
pub enum Isolation {
    ReadCommitted,
    RepeatableRead,
    Serializable,
}

#[inline]
pub fn level() -> Isolation {
    // SAFETY: this only reads a variable of the backend.
    match unsafe { pg_sys::XactIsoLevel } as u32 {
        pg_sys::XACT_SERIALIZABLE => Isolation::Serializable,
        pg_sys::XACT_REPEATABLE_READ => Isolation::RepeatableRead,
        _ => Isolation::ReadCommitted,
    }
}

pub fn has_written() -> bool {
    // SAFETY: this only reads the state of the transaction.
    unsafe { pg_sys::GetTopTransactionIdIfAny() != pg_sys::InvalidTransactionId }
}

/// Takes the locks that a sequential scan of a table would: its predicate lock, and the table's own.
pub fn lock_as_if_scanned(table: Oid) {
    // SAFETY: the table is open while it is used, and the boundary catches any error.
    unsafe {
        let table = pg_sys::try_relation_open(table, pg_sys::AccessShareLock as pg_sys::LOCKMODE);
        if !table.is_null() {
            let snapshot = active_snapshot();
            pg_sys::ffi::pg_guard_ffi_boundary(|| PredicateLockRelation(table, snapshot));
            pg_sys::relation_close(table, pg_sys::NoLock as pg_sys::LOCKMODE);
        }
    }
}

/// Notes a conflict with each transaction that has a predicate lock on all of a table, as an insert does.
///
/// # Safety
/// The table must be open.
#[inline]
pub unsafe fn check_for_readers(table: pg_sys::Relation) {
    if level() == Isolation::Serializable {
        let (row, block) = (std::ptr::null_mut(), pg_sys::InvalidBlockNumber);
        // SAFETY: with no row and no block it checks only the table, and the boundary catches its error.
        unsafe {
            pg_sys::ffi::pg_guard_ffi_boundary(|| CheckForSerializableConflictIn(table, row, block))
        }
    }
}

/// The snapshot of the calling query.
pub fn active_snapshot() -> pg_sys::Snapshot {
    // SAFETY: these only read the stack of snapshots, and the second only if that is not empty.
    unsafe {
        assert!(pg_sys::ActiveSnapshotSet(), "a query must be running");
        pg_sys::GetActiveSnapshot()
    }
}

/// The transactions that a snapshot sees, in a form that can only be compared.
#[derive(Clone, Copy, PartialEq)]
pub struct Commits(pg_sys::TransactionId, pg_sys::TransactionId, u32, i32);

/// The transactions that the calling query sees.
pub fn visible_commits() -> Commits {
    // SAFETY: the active snapshot is alive. While its upper limit stays, its lists of running ones only shrink.
    let snapshot = unsafe { &*active_snapshot() };
    Commits(snapshot.xmin, snapshot.xmax, snapshot.xcnt, snapshot.subxcnt)
}
