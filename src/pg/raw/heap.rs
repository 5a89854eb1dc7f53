//! Reads the rows of a table directly, in ways that SQL cannot, and without running any code of its owner's.

use std::ptr;

use pgrx::pg_sys::{self, Datum, Oid};
use pgrx::{PgRelation, PgSqlErrorCode, PgTupleDesc};

use super::catalog::Relation;
use super::isolation::active_snapshot;
use super::report::Report;
use super::value::Value;

const READING: pg_sys::LOCKMODE = pg_sys::AccessShareLock as pg_sys::LOCKMODE;

/// Which versions of its rows a scan sees.
#[derive(Clone, Copy, PartialEq)]
pub enum Versions {
    /// Those that are committed by now, or this transaction's own.
    Committed,
    /// The same, less those that another transaction is deleting.
    Settled,
    /// Those that the calling query sees.
    InSnapshot,
    /// Those that have been written since the calling query's snapshot, by any transaction, and not rolled back.
    /// They may have been deleted since.
    AfterSnapshot,
}

pub type RowPlace = pg_sys::ItemPointerData;

/// A plain table, which is open and locked.
pub struct Heap(PgRelation);

fn dirty_snapshot() -> pg_sys::SnapshotData {
    pg_sys::SnapshotData {
        snapshot_type: pg_sys::SnapshotType::SNAPSHOT_DIRTY,
        ..Default::default()
    }
}

/// Having seen a row, a dirty snapshot names any other transaction that is still inserting or deleting it.
fn is_settled(snapshot: &pg_sys::SnapshotData) -> bool {
    [snapshot.xmin, snapshot.xmax] == [pg_sys::InvalidTransactionId; 2]
}

impl Heap {
    /// Waits for any DDL on the table. `None` if there is no such relation. One of another kind is an error.
    pub fn open(oid: Oid) -> Option<Self> {
        // SAFETY: it gives an open relation, or null.
        let (relation, is_heap) = unsafe {
            let relation = pg_sys::try_relation_open(oid, READING).as_mut()?;
            let is_heap = relation.rd_tableam == pg_sys::GetHeapamTableAmRoutine();
            (PgRelation::from_pg_owned(relation), is_heap)
        };
        if !(is_heap && relation.is_table()) {
            let message =
                format!("{} is not a plain table with heap storage", Relation::new(oid)?.name);
            Report::new(PgSqlErrorCode::ERRCODE_WRONG_OBJECT_TYPE, message, "").raise();
        }
        Some(Self(relation))
    }

    pub fn oid(&self) -> Oid {
        self.0.oid()
    }

    pub fn has_check(&self, name: &std::ffi::CStr) -> bool {
        // SAFETY: a descriptor has as many checks as it says, each with a name.
        unsafe {
            let checks = (*self.0.rd_att).constr.as_ref().filter(|all| all.num_check > 0);
            checks.is_some_and(|all| {
                std::slice::from_raw_parts(all.check, all.num_check.into())
                    .iter()
                    .any(|check| std::ffi::CStr::from_ptr(check.ccname) == name)
            })
        }
    }

    pub fn has_triggers(&self) -> bool {
        !self.0.trigdesc.is_null()
    }

    /// Whether the table's first columns have these types.
    pub fn starts_with(&self, types: impl IntoIterator<Item = Oid>) -> bool {
        types.into_iter().enumerate().all(|(place, of_type)| self.type_at(place) == Some(of_type))
    }

    fn type_at(&self, place: usize) -> Option<Oid> {
        // SAFETY: an open relation has its descriptor.
        let descriptor = unsafe { PgTupleDesc::from_pg_unchecked(self.0.rd_att) };
        descriptor.get(place).map(|column| column.atttypid)
    }

    /// The first column of the [settled](Versions::Settled) row at a place, if that column is a `bigint`.
    pub fn id_at(&self, place: RowPlace) -> Option<i64> {
        let (table, mut snapshot, mut buffer) = (self.0.as_ptr(), dirty_snapshot(), 0);
        let block = u32::from(place.ip_blkid.bi_hi) << 16 | u32::from(place.ip_blkid.bi_lo);
        let mut tuple = pg_sys::HeapTupleData { t_self: place, ..Default::default() };
        // SAFETY: the table is a heap that has the block. The row is read only while its buffer is pinned.
        unsafe {
            let is_there = self.starts_with([pg_sys::INT8OID])
                && block
                    < pg_sys::RelationGetNumberOfBlocksInFork(
                        table,
                        pg_sys::ForkNumber::MAIN_FORKNUM,
                    )
                && pg_sys::heap_fetch(
                    table,
                    &raw mut snapshot,
                    &raw mut tuple,
                    &raw mut buffer,
                    false,
                );
            is_there.then_some(())?;
            let mut is_null = true;
            let id = pg_sys::heap_getattr(&raw mut tuple, 1, self.0.rd_att, &mut is_null);
            pg_sys::ReleaseBuffer(buffer);
            (is_settled(&snapshot) && !is_null).then_some(id.value() as i64)
        }
    }

    /// Visits the rows that have a [key](Self::find), or all rows if no index finds those. A row's values last only
    /// for its visit.
    pub fn for_each(
        &self,
        key: &[(usize, Value)],
        versions: Versions,
        mut visit: impl FnMut(&[Value]),
    ) {
        let (index, mut keys) = self.index_for(key).unzip();
        let index = index.as_ref().map_or(Oid::INVALID, PgRelation::oid);
        self.scan(index, keys.get_or_insert_default(), versions, |row, _| {
            visit(row);
            None::<()>
        });
    }

    /// The first result that `accept` makes of a row that has some values in some columns, counted from 0. It finds
    /// none unless the table has a B-tree that starts with those columns, and they are of the values' types.
    pub fn find<T>(
        &self,
        key: &[(usize, Value)],
        versions: Versions,
        accept: impl FnMut(&[Value], RowPlace) -> Option<T>,
    ) -> Option<T> {
        let (index, mut keys) = self.index_for(key)?;
        self.scan(index.oid(), &mut keys, versions, accept)
    }

    fn index_for(&self, key: &[(usize, Value)]) -> Option<(PgRelation, Vec<pg_sys::ScanKeyData>)> {
        key.first()?;
        let has_type =
            |&(place, value): &(usize, Value)| self.type_at(place) == Some(value.of_type());
        // SAFETY: an open index has its rows of the catalog, with as many columns as they say.
        let fits = |index: &PgRelation| unsafe {
            let is_partial = !pg_sys::heap_attisnull(
                index.rd_indextuple,
                pg_sys::Anum_pg_index_indpred as i32,
                ptr::null_mut(),
            );
            let columns =
                (*index.rd_index).indkey.values.as_slice((*index.rd_index).indnkeyatts as usize);
            (*index.rd_rel).relam == pg_sys::BTREE_AM_OID
                && (*index.rd_index).indisvalid
                && !is_partial
                && columns.len() >= key.len()
                && key.iter().zip(columns).all(|(&(place, _), &own)| place as i16 + 1 == own)
        };
        let index = self.0.indices(READING).find(fits).filter(|_| key.iter().all(has_type))?;
        let mut scan_keys = vec![pg_sys::ScanKeyData::default(); key.len()];
        for (at, (scan_key, &(place, value))) in scan_keys.iter_mut().zip(key).enumerate() {
            let flags = if value.is_null() { pg_sys::SK_ISNULL | pg_sys::SK_SEARCHNULL } else { 0 };
            let equal = pg_sys::BTEqualStrategyNumber;
            // SAFETY: the operator is that of the index's own class, for a value of its column's type.
            unsafe {
                let (family, of_type) = (*index.rd_opfamily.add(at), *index.rd_opcintype.add(at));
                let operator = pg_sys::get_opfamily_member(family, of_type, of_type, equal as i16);
                pg_sys::ScanKeyEntryInitialize(
                    scan_key,
                    flags as i32,
                    place as i16 + 1,
                    equal as u16,
                    Oid::INVALID,
                    *index.rd_indcollation.add(at),
                    pg_sys::get_opcode(operator),
                    value.datum_as(value.of_type()).unwrap_or(Datum::null()),
                );
            }
        }
        Some((index, scan_keys))
    }

    fn scan<T>(
        &self,
        index: Oid,
        keys: &mut [pg_sys::ScanKeyData],
        versions: Versions,
        mut accept: impl FnMut(&[Value], RowPlace) -> Option<T>,
    ) -> Option<T> {
        // SAFETY: the table is open, and the keys fit the index. A row is taken apart by the table's
        // descriptor, and used only until the next.
        unsafe {
            let mut dirty = dirty_snapshot();
            let snapshot = match versions {
                Versions::Committed => ptr::null_mut(),
                Versions::Settled => &raw mut dirty,
                Versions::InSnapshot => active_snapshot(),
                Versions::AfterSnapshot => &raw mut pg_sys::SnapshotAnyData,
            };
            let is_seen = |tuple: &pg_sys::HeapTupleData| match versions {
                Versions::Committed | Versions::InSnapshot => true,
                Versions::Settled => is_settled(&*snapshot),
                Versions::AfterSnapshot => {
                    let writer = pg_sys::htup::HeapTupleHeaderGetXmin(tuple.t_data);
                    if pg_sys::TransactionIdIsCurrentTransactionId(writer) {
                        return pg_sys::HeapTupleHeaderGetCmin(tuple.t_data)
                            >= (*active_snapshot()).curcid;
                    }
                    pg_sys::XidInMVCCSnapshot(writer, active_snapshot())
                        // A row that was rolled back may have had other columns than the table has.
                        && (pg_sys::TransactionIdIsInProgress(writer) || pg_sys::TransactionIdDidCommit(writer))
                }
            };
            let (table, count) = (self.0.as_ptr(), keys.len() as i32);
            let has_index = index != Oid::INVALID;
            let scan = pg_sys::systable_beginscan(
                table,
                index,
                has_index,
                snapshot,
                count,
                keys.as_mut_ptr(),
            );
            // The cache may replace the descriptor at any lookup, so no pointer to it is kept.
            let types: Vec<_> = (0..).map_while(|place| self.type_at(place)).collect();
            let (mut datums, mut nulls, mut found) =
                (vec![Datum::null(); types.len()], vec![true; types.len()], None);
            while found.is_none()
                && let Some(tuple) = pg_sys::systable_getnext(scan).as_mut()
            {
                crate::host::check_interrupts();
                if is_seen(tuple) {
                    let (of_row, nulls_of_row) = (datums.as_mut_ptr(), nulls.as_mut_ptr());
                    pg_sys::heap_deform_tuple(tuple, self.0.rd_att, of_row, nulls_of_row);
                    let value = |(at, &of_type): (usize, _)| {
                        Value::new(of_type, (!nulls[at]).then_some(datums[at]))
                    };
                    let row: Vec<_> = types.iter().enumerate().map(value).collect();
                    found = accept(&row, tuple.t_self);
                }
            }
            pg_sys::systable_endscan(scan);
            found
        }
    }
}
