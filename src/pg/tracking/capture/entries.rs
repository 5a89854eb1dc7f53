//! Adds a writer's entries to a log, and looks for those that it can rely on: entries that are committed or its
//! own, and that no one is deleting. No SQL could tell the last, and under SERIALIZABLE its reading would make
//! writers conflict.

use pgrx::pg_sys::{self, Oid};

use crate::periods::{Cause, Stretch};
use crate::pg::raw::catalog::{Relation, may_act_as, owner_of};
use crate::pg::raw::heap::{Heap, RowPlace, Versions};
use crate::pg::raw::value::Value;
use crate::pg::spi::{Sees, Sql};
use crate::pg::tracking::messages::{Problem, Refusal};
use crate::pg::tracking::tables::log::{self, ALL_KEYS, CAUSE, ID, PROBLEM, SINCE, UNTIL};

/// An entry, and where its row was.
#[derive(Clone, Copy)]
pub struct Found {
    id: i64,
    place: RowPlace,
}

pub struct OpenLog {
    heap: Heap,
    owner: Oid,
    pub source: Oid,
}

impl OpenLog {
    /// Fails unless the table is a log that belongs to the source's owner or to the bootstrap superuser, who may see
    /// everything. A former owner must not be able to hold up the source's writers, so its table is not even locked.
    pub fn open(log: Oid, source: Oid) -> Result<Self, Problem> {
        let is_trusted = |&owner: &Oid| {
            Some(owner) == owner_of(source) || owner.to_u32() == pg_sys::BOOTSTRAP_SUPERUSERID
        };
        let trusted_owner = || {
            let owner = owner_of(log).ok_or(Problem::PartMissing)?;
            Some(owner).filter(is_trusted).ok_or(Problem::OwnerChanged)
        };
        trusted_owner()?;
        let heap = Heap::open(log).filter(|heap| heap.has_check(c"segtree_log"));
        Ok(Self { owner: trusted_owner()?, heap: heap.ok_or(Problem::PartMissing)?, source })
    }

    pub fn oid(&self) -> Oid {
        self.heap.oid()
    }

    /// Runs statements as its owner.
    pub fn sql(&self) -> Sql {
        Sql::as_role(self.owner, Sees::Latest).on([self.oid()])
    }

    /// Whether an entry is still where it was found, and can be relied on.
    pub fn has(&self, Found { id, place }: Found) -> bool {
        self.heap.id_at(place) == Some(id)
    }

    /// Adds an entry or raises an error. `None` if the log has lost the index that finds the entry again.
    pub fn add(&self, cause: Cause, stretch: Stretch, key: Option<&[Value]>) -> Option<Found> {
        let log = Relation::new(self.oid()).expect("an open relation has a name");
        // The insert runs as the owner, so a writer must not bring a cast or a trigger into it.
        let is_plain = log::has_columns_for(&self.heap, key.unwrap_or_default())
            && (!self.heap.has_triggers() || may_act_as(self.owner));
        if !is_plain {
            Refusal::Altered(log.name).raise();
        }
        let id = log::insert(self.sql(), &log, log::name_of(cause), stretch, None, key);
        self.heap.find(&[(ID, id.into())], Versions::Settled, |_, place| Some(Found { id, place }))
    }

    /// An entry for one period that can be relied on.
    pub fn find(&self, cause: Cause, period: Stretch, key: &[Value]) -> Option<Found> {
        log::has_columns_for(&self.heap, key).then_some(())?;
        let is_for_all = log::fitting(Some(key)).is_none();
        let own =
            key.iter().map(|&value| if is_for_all { Value::null(value.of_type()) } else { value });
        let key: Vec<_> =
            (log::COLUMNS.len()..).zip(own).chain([(SINCE, period.since.into())]).collect();
        self.heap.find(&key, Versions::Settled, |row, place| {
            let is_it = row[CAUSE].get::<String>().as_deref() == Some(log::name_of(cause))
                && (row[UNTIL].get(), row[ALL_KEYS].get()) == (period.until, Some(is_for_all))
                && row[PROBLEM].is_null();
            is_it.then(|| row[ID].get().map(|id| Found { id, place })).flatten()
        })
    }
}
