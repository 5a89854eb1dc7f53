//! The transaction's isolation level and snapshot, and the predicate locks of SERIALIZABLE.

use pgrx::PgSqlErrorCode as Code;
use pgrx::pg_sys::{self, Oid};

use super::catalog::{name_or_number, with_class_row};
use super::report::Report;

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

/// Raises a serialization failure if a table has got a new file since the calling query's snapshot. After `TRUNCATE` or a
/// rewrite by `ALTER TABLE`, that snapshot sees no rows there. The table must be locked.
pub fn refuse_if_rewritten(table: Oid) {
    // SAFETY: the row is one of `pg_class`, and the active snapshot is alive.
    let recent_file = with_class_row(table, |row, class| unsafe {
        let written_by = (*row.t_data).t_choice.t_heap.t_xmin;
        let is_old = pg_sys::TransactionIdPrecedes(written_by, (*active_snapshot()).xmin);
        // Every snapshot sees the rows of a materialized view's new file.
        (!is_old && class.relkind as u8 == pg_sys::RELKIND_RELATION).then_some(class.relfilenode)
    });
    if let Some(file) = recent_file.flatten()
        && class_in_snapshot(table).is_some_and(|earlier| earlier.relfilenode != file)
    {
        fail_to_serialize(table, "truncated or rewritten");
    }
}

/// Raises a serialization failure, which says that a table has been changed in some way since the snapshot.
pub fn fail_to_serialize(table: Oid, change: &str) -> ! {
    let message =
        format!("{} has been {change} since the query's snapshot was taken", name_or_number(table));
    Report::new(Code::ERRCODE_T_R_SERIALIZATION_FAILURE, message, "Run the transaction again.")
        .raise()
}

/// A table's row of `pg_class` as of the calling query's snapshot; `None` if the table is newer than that.
fn class_in_snapshot(table: Oid) -> Option<pg_sys::FormData_pg_class> {
    let (lock, mut key) = (pg_sys::AccessShareLock as pg_sys::LOCKMODE, Default::default());
    // SAFETY: the index has the rows of `pg_class` by their OID, and a row is read before its scan ends.
    unsafe {
        let (column, equal) =
            (pg_sys::Anum_pg_class_oid as i16, pg_sys::BTEqualStrategyNumber as u16);
        pg_sys::ScanKeyInit(&raw mut key, column, equal, pg_sys::F_OIDEQ.into(), table.into());
        let (classes, index) =
            (pg_sys::table_open(pg_sys::RelationRelationId, lock), pg_sys::ClassOidIndexId.into());
        let scan =
            pg_sys::systable_beginscan(classes, index, true, active_snapshot(), 1, &raw mut key);
        let row = pg_sys::systable_getnext(scan);
        let class = (!row.is_null()).then(|| *pg_sys::heap_tuple_get_struct(row));
        pg_sys::systable_endscan(scan);
        pg_sys::table_close(classes, lock);
        class
    }
}

/// The transactions that a snapshot sees, in a form that can only be compared.
#[derive(Clone, Copy, PartialEq)]
pub struct Commits(pg_sys::TransactionId, pg_sys::TransactionId, u32, i32);

impl Commits {
    /// Whether these are sure to include all of some others.
    pub fn includes(self, other: Self) -> bool {
        // SAFETY: any two numbers can be compared.
        self == other || unsafe { pg_sys::TransactionIdPrecedes(other.1, self.1) }
    }
}

/// The transactions that the calling query sees.
pub fn visible_commits() -> Commits {
    // SAFETY: the active snapshot is alive. While its upper limit stays, its lists of running ones only shrink.
    let snapshot = unsafe { &*active_snapshot() };
    Commits(snapshot.xmin, snapshot.xmax, snapshot.xcnt, snapshot.subxcnt)
}
