//! What the catalog has of the trackings that queries name. A backend keeps that until any table changes.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use pgrx::pg_sys::{self, Oid};

use crate::periods::Stretch;
use crate::pg::raw::catalog::{is_being_altered, name_or_number};
use crate::pg::raw::cleanup;
use crate::pg::raw::isolation::{self, Commits};
use crate::pg::spi::Sees;
use crate::pg::tracking::catalog::definition::Tracking;
use crate::pg::tracking::catalog::layout::{Layout, Leaf};
use crate::pg::tracking::catalog::parts::Parts;
use crate::pg::tracking::catalog::survey;
use crate::pg::tracking::messages::Refusal;
use crate::pg::tracking::tables::state::Seen;

thread_local! {
    /// By the table that was named: a source, or a table of trees.
    static KNOWN: RefCell<HashMap<Oid, Vec<Rc<CachedTracking>>>> = RefCell::default();
    /// The count of invalidations when those were looked up.
    static AS_OF: Cell<u64> = const { Cell::new(0) };
}

pub struct CachedTracking {
    /// Its statements see what the calling query sees.
    pub tracking: Tracking,
    /// `None` if changes are going unseen.
    pub seen: Option<Seen>,
    /// The source and its partitions.
    pub tables: Vec<Oid>,
    /// The last snapshot for which this entry was known to be up to date.
    checked_for: Cell<Commits>,
    leaves: Vec<Leaf>,
    /// A snapshot that has been found to see those same leaves.
    same_since: Cell<Option<Commits>>,
}

impl CachedTracking {
    /// Raises a serialization failure if rows of some periods may have moved between partitions since the calling query's
    /// snapshot. The query would look for such rows in their new partition, where its snapshot does not see them.
    pub fn refuse_if_repartitioned(&self, periods: Stretch) {
        let commits = isolation::visible_commits();
        if self.tables.len() < 2
            || self.same_since.get().is_some_and(|since| commits.includes(since))
        {
            return;
        }
        let bounds = |leaves: &[Leaf]| -> Bounds {
            leaves.iter().map(|leaf| (leaf.oid, leaf.periods)).collect()
        };
        let (then, now) = (bounds(&Layout::of(&self.tracking).leaves), bounds(&self.leaves));
        if then == now {
            return self.same_since.set(Some(commits));
        }
        let has_changed = |leaf: u32, own: &Bounds, others: &Bounds| {
            let needed = own[&leaf].within(periods);
            others.get(&leaf) != Some(&own[&leaf])
                && others.values().any(|other| !other.within(needed).is_empty())
        };
        let has_rows = |leaf: u32| {
            let is_used = "SELECT WHERE pg_relation_size($1::regclass) > 0";
            self.tracking.sql.exists(is_used, &[Oid::from(leaf).into()])
        };
        if then.keys().any(|&leaf| has_changed(leaf, &then, &now))
            || now.keys().any(|&leaf| has_changed(leaf, &now, &then) && has_rows(leaf))
        {
            isolation::fail_to_serialize(self.tracking.source.relation.oid, "partitioned anew");
        }
    }
}

/// The periods of each leaf, by its OID.
type Bounds = HashMap<u32, Stretch>;

/// The trackings of a source, or that of a table of trees. Their tables stay locked for the transaction.
pub fn trackings(relation: Oid) -> Vec<Rc<CachedTracking>> {
    let first = look_up(relation);
    for CachedTracking { tracking, .. } in first.iter().map(Rc::as_ref) {
        tracking.source.relation.lock(pg_sys::AccessShareLock);
        tracking.own_tables().for_each(|table| table.lock(pg_sys::AccessShareLock));
    }
    // DDL becomes visible a moment before other backends hear of it, and keeps its locks until they have.
    let commits = isolation::visible_commits();
    let mut unchecked = first.iter().filter(|known| known.checked_for.replace(commits) != commits);
    if unchecked.any(|known| known.tables.iter().any(|&table| is_being_altered(table))) {
        KNOWN.take();
    }
    // SAFETY: this may be called wherever a lock may be taken.
    unsafe { pg_sys::AcceptInvalidationMessages() };
    look_up(relation)
}

/// Why a column of a table cannot be read. `no_tracking` takes the name of a table that has no tracking at all.
pub fn untracked(relation: Oid, column: &str, no_tracking: fn(String) -> Refusal) -> Refusal {
    match trackings(relation).is_empty() {
        true => no_tracking(name_or_number(relation)),
        false => Refusal::UntrackedColumn(name_or_number(relation), column.into()),
    }
}

fn look_up(relation: Oid) -> Vec<Rc<CachedTracking>> {
    let now = cleanup::invalidations();
    if AS_OF.replace(now) != now {
        KNOWN.take();
    }
    KNOWN.with_borrow(|known| known.get(&relation).cloned()).unwrap_or_else(|| {
        let all = read(relation);
        KNOWN.with_borrow_mut(|known| known.insert(relation, all.clone()));
        all
    })
}

fn read(relation: Oid) -> Vec<Rc<CachedTracking>> {
    // Truncation and DDL are seen by every snapshot, so they are looked for in the latest.
    let all = Parts::all_of_either(Sees::Committed, relation);
    let know = |parts: &Parts| {
        let tracking = Tracking::new(parts)?;
        let layout = Layout::of(&tracking);
        let is_blind = !layout.are_triggers_on
            || layout.obstacle(parts.sql, &tracking.source.relation).is_some();
        let seen = (!is_blind).then(|| survey::look(&tracking, &layout));
        let tables =
            layout.leaves.iter().map(|leaf| leaf.oid.into()).chain(layout.parents).collect();
        let tracking = Tracking { sql: parts.sql.seeing(Sees::Snapshot), ..tracking };
        Ok(Rc::new(CachedTracking {
            tracking,
            seen,
            tables,
            checked_for: isolation::visible_commits().into(),
            leaves: layout.leaves,
            same_since: None.into(),
        }))
    };
    let (mut known, mut refusal) = (Vec::new(), None);
    for parts in &all {
        match know(parts) {
            Ok(one) => known.push(one),
            Err(problem) => refusal = Some(Refusal::Unusable(parts.trees.name.clone(), problem)),
        }
    }
    refusal.filter(|_| known.is_empty()).map_or(known, |refusal| refusal.raise())
}
