//! Looks for the entries that a writer can rely on: those that are committed or its own, and that no one
//! is deleting. No SQL could tell the last, and under SERIALIZABLE its reading would make writers conflict.

use std::ffi::CStr;
use std::{iter, slice};

use pgrx::pg_sys::{self, Datum, Oid};
use pgrx::{PgRelation, PgTupleDesc};

use crate::periods::{Cause, Stretch};
use crate::pg::raw::value::Value;
use crate::pg::tracking::catalog::parts::{LOG_LINK, Relation, SOURCE_LINK};
use crate::pg::tracking::tables::log;

const READING: pg_sys::LOCKMODE = pg_sys::AccessShareLock as pg_sys::LOCKMODE;

/// The places of some of [`log::COLUMNS`].
const ID: usize = 0;
const CAUSE: usize = 1;
const SINCE: usize = 2;
const UNTIL: usize = 3;
const ALL_KEYS: usize = 4;
const PROBLEM: usize = 5;

/// `pg_inherits`, which starts with a child and its parent.
const INHERITANCE: Oid = Oid::from_u32(2611);

/// `pg_subscription_rel`, and the place of its `srrelid`.
const SUBSCRIBED_TABLES: Oid = Oid::from_u32(6102);
const SUBSCRIBED_TABLE: usize = 1;

#[derive(Clone, Copy)]
pub struct Found {
    id: i64,
    place: pg_sys::ItemPointerData,
}

fn dirty_snapshot() -> pg_sys::SnapshotData {
    pg_sys::SnapshotData {
        snapshot_type: pg_sys::SnapshotType::SNAPSHOT_DIRTY,
        ..Default::default()
    }
}

/// Having seen a row, such a snapshot names any other transaction that is still inserting or deleting it.
fn is_settled(snapshot: &pg_sys::SnapshotData) -> bool {
    [snapshot.xmin, snapshot.xmax] == [pg_sys::InvalidTransactionId; 2]
}

pub struct OpenLog(PgRelation);

/// `None` if there is no such relation.
fn open(oid: Oid) -> Option<PgRelation> {
    // SAFETY: it gives an open relation, or null.
    unsafe {
        let relation = pg_sys::try_relation_open(oid, READING);
        (!relation.is_null()).then(|| PgRelation::from_pg_owned(relation))
    }
}

/// The table that one of the trees' triggers names.
fn linked(trees: Oid, trigger: &str) -> Option<Oid> {
    let (triggers, mut name) = (open(pg_sys::TriggerRelationId)?, pg_sys::NameData::default());
    name.data.iter_mut().zip(trigger.bytes()).for_each(|(out, byte)| *out = byte as _);
    let place = |number: u32| number as usize - 1;
    // SAFETY: it is a `name`, and outlives the search.
    let name = unsafe { Value::new(pg_sys::NAMEOID, Some((&raw mut name).into())) };
    let key = [
        (place(pg_sys::Anum_pg_trigger_tgrelid), trees.into()),
        (place(pg_sys::Anum_pg_trigger_tgname), name),
    ];
    search(&triggers, &key, |row, _| row[place(pg_sys::Anum_pg_trigger_tgconstrrelid)].get())
}

impl OpenLog {
    /// `None` unless it is a table that its owner has made a log.
    pub fn open(log: Oid) -> Option<Self> {
        let log = open(log).filter(PgRelation::is_table)?;
        // SAFETY: a descriptor has as many checks as it says, each with a name.
        let is_log = unsafe {
            let checks = (*log.rd_att).constr.as_ref().filter(|all| all.num_check > 0)?;
            slice::from_raw_parts(checks.check, checks.num_check.into())
                .iter()
                .any(|check| CStr::from_ptr(check.ccname) == c"segtree_log")
        };
        is_log.then_some(Self(log))
    }

    /// That of some trees, if those name the table or one of its parents as their source. It does not lock them.
    pub fn of(trees: Oid, table: Oid) -> Option<Self> {
        let (source, inherits) = (linked(trees, SOURCE_LINK)?, open(INHERITANCE)?);
        let parent = |&table: &Oid| search(&inherits, &[(0, table.into())], |row, _| row[1].get());
        iter::successors(Some(table), parent).find(|&table| table == source)?;
        Self::open(linked(trees, LOG_LINK)?)
    }

    pub fn oid(&self) -> Oid {
        self.0.oid()
    }

    pub fn relation(&self) -> Relation {
        Relation::new(self.oid()).expect("an open relation has a name")
    }

    pub fn owner(&self) -> Oid {
        // SAFETY: an open relation has its row of the catalog.
        unsafe { (*self.0.rd_rel).relowner }
    }

    /// Whether this is a subscription's worker, and the publisher's entries come with its rows.
    pub fn is_being_replicated(&self) -> bool {
        // SAFETY: this only reads a variable of the backend.
        let is_replica = unsafe { pg_sys::SessionReplicationRole } as u32
            == pg_sys::SESSION_REPLICATION_ROLE_REPLICA;
        let listed = || {
            search(&open(SUBSCRIBED_TABLES)?, &[(SUBSCRIBED_TABLE, self.oid().into())], |_, _| {
                Some(())
            })
        };
        is_replica && listed().is_some()
    }

    /// Whether an entry is still where it was found, and can be relied on.
    pub fn has(&self, Found { id, place }: Found) -> bool {
        let (log, mut snapshot, mut buffer) = (self.0.as_ptr(), dirty_snapshot(), 0);
        let block = u32::from(place.ip_blkid.bi_hi) << 16 | u32::from(place.ip_blkid.bi_lo);
        let mut tuple = pg_sys::HeapTupleData { t_self: place, ..Default::default() };
        // SAFETY: the table is a heap that has the block. The row is read only while its buffer is pinned,
        // and its first column only as the number that any datum is.
        unsafe {
            let is_there = (*self.0.rd_rel).relam == pg_sys::HEAP_TABLE_AM_OID
                && block
                    < pg_sys::RelationGetNumberOfBlocksInFork(
                        log,
                        pg_sys::ForkNumber::MAIN_FORKNUM,
                    )
                && pg_sys::heap_fetch(
                    log,
                    &raw mut snapshot,
                    &raw mut tuple,
                    &raw mut buffer,
                    false,
                );
            is_there && {
                let own =
                    pg_sys::SPI_getbinval(&raw mut tuple, self.0.rd_att, ID as i32 + 1, &mut false);
                pg_sys::ReleaseBuffer(buffer);
                is_settled(&snapshot) && own.value() as i64 == id
            }
        }
    }

    pub fn with_id(&self, id: i64) -> Option<Found> {
        search(&self.0, &[(ID, id.into())], |_, place| Some(Found { id, place }))
    }

    /// Such an entry for one period.
    pub fn find(&self, cause: Cause, period: Stretch, key: &[Value]) -> Option<Found> {
        let is_for_all = log::fitting(Some(key)).is_none();
        let own =
            key.iter().map(|&value| if is_for_all { Value::null(value.of_type()) } else { value });
        let key: Vec<_> =
            (log::COLUMNS.len()..).zip(own).chain([(SINCE, period.since.into())]).collect();
        search(&self.0, &key, |row, place| {
            let has_its_shape = row.len() >= log::COLUMNS.len()
                && row
                    .iter()
                    .zip(log::COLUMNS)
                    .all(|(value, (_, of_type))| value.of_type() == of_type);
            let is_it = has_its_shape
                && row[CAUSE].get::<String>().as_deref() == Some(log::name_of(cause))
                && (row[UNTIL].get(), row[ALL_KEYS].get()) == (period.until, Some(is_for_all))
                && row[PROBLEM].datum().is_none();
            is_it.then(|| row[ID].get().map(|id| Found { id, place })).flatten()
        })
    }
}

/// What `accept` makes of a row that has some values in some places. It finds none unless the table has a
/// B-tree that starts with those columns, and they are of the values' types.
fn search<T>(
    table: &PgRelation,
    key: &[(usize, Value)],
    accept: impl Fn(&[Value], pg_sys::ItemPointerData) -> Option<T>,
) -> Option<T> {
    // SAFETY: the relations are open. The keys' operators are those of the index's own classes, for values of
    // its columns' types. A row is taken apart by its table's descriptor, and used only until the next.
    unsafe {
        let descriptor = PgTupleDesc::from_pg_unchecked(table.rd_att);
        let has_type = |&(place, value): &(usize, Value)| {
            descriptor.get(place).is_some_and(|column| column.atttypid == value.of_type())
        };
        let fits = |index: &PgRelation| {
            let columns =
                (*index.rd_index).indkey.values.as_slice((*index.rd_index).indnkeyatts as usize);
            let is_sound =
                (*index.rd_rel).relam == pg_sys::BTREE_AM_OID && (*index.rd_index).indisvalid;
            is_sound
                && columns.len() >= key.len()
                && key.iter().zip(columns).all(|(&(place, _), &own)| place as i16 + 1 == own)
        };
        let index = table.indices(READING).find(fits).filter(|_| key.iter().all(has_type))?;
        let mut scan_keys = vec![pg_sys::ScanKeyData::default(); key.len()];
        for (at, (scan_key, &(place, value))) in scan_keys.iter_mut().zip(key).enumerate() {
            let (family, of_type, equal) = (
                *index.rd_opfamily.add(at),
                *index.rd_opcintype.add(at),
                pg_sys::BTEqualStrategyNumber,
            );
            let function = pg_sys::get_opcode(pg_sys::get_opfamily_member(
                family,
                of_type,
                of_type,
                equal as i16,
            ));
            let flags =
                if value.datum().is_some() { 0 } else { pg_sys::SK_ISNULL | pg_sys::SK_SEARCHNULL };
            let (collation, datum) =
                (*index.rd_indcollation.add(at), value.datum().unwrap_or(Datum::null()));
            pg_sys::ScanKeyEntryInitialize(
                scan_key,
                flags as i32,
                place as i16 + 1,
                equal as u16,
                Oid::INVALID,
                collation,
                function,
                datum,
            );
        }

        let mut snapshot = dirty_snapshot();
        let snapshot = &raw mut snapshot;
        let scan = pg_sys::systable_beginscan(
            table.as_ptr(),
            index.oid(),
            true,
            snapshot,
            key.len() as i32,
            scan_keys.as_mut_ptr(),
        );
        let (mut datums, mut nulls, mut found) =
            (vec![Datum::null(); descriptor.len()], vec![true; descriptor.len()], None);
        while let (None, Some(tuple)) = (&found, pg_sys::systable_getnext(scan).as_mut()) {
            if is_settled(&*snapshot) {
                pg_sys::heap_deform_tuple(
                    tuple,
                    table.rd_att,
                    datums.as_mut_ptr(),
                    nulls.as_mut_ptr(),
                );
                let value = |(at, column): (usize, &pg_sys::FormData_pg_attribute)| {
                    Value::new(column.atttypid, (!nulls[at]).then_some(datums[at]))
                };
                found = accept(
                    &descriptor.iter().enumerate().map(value).collect::<Vec<_>>(),
                    tuple.t_self,
                );
            }
        }
        pg_sys::systable_endscan(scan);
        found
    }
}
