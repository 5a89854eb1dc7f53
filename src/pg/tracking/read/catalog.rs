//! What the catalog has of the trackings that queries name. A backend keeps that until any table changes.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ffi::c_int;
use std::rc::Rc;

use pgrx::pg_sys::{self, Datum, Oid};

use crate::pg::spi::{Spi, scope};
use crate::pg::tracking::catalog::definition::Tracking;
use crate::pg::tracking::catalog::layout::Layout;
use crate::pg::tracking::catalog::parts::Parts;
use crate::pg::tracking::catalog::survey;
use crate::pg::tracking::messages::Refusal;
use crate::pg::tracking::tables::state::Seen;

thread_local! {
    /// By the table that was named: a source, or a table of trees.
    static KNOWN: RefCell<HashMap<Oid, Vec<Rc<Known>>>> = RefCell::default();
    static IS_OUTDATED: Cell<bool> = const { Cell::new(false) };
    static IS_LISTENING: Cell<bool> = const { Cell::new(false) };
}

pub struct Known {
    pub tracking: Tracking,
    pub owner: Oid,
    /// `None` if changes are going unseen.
    pub seen: Option<Seen>,
    /// The source and its partitions.
    pub tables: Vec<Oid>,
}

/// The trackings of a source, or that of a table of trees. Their tables stay locked for the transaction.
pub fn trackings(relation: Oid) -> Vec<Rc<Known>> {
    for Known { tracking, .. } in look_up(relation).iter().map(Rc::as_ref) {
        let own =
            [&tracking.source.relation, &tracking.trees.relation, &tracking.log, &tracking.state];
        own.into_iter()
            .chain(&tracking.merged)
            .for_each(|table| table.lock(pg_sys::AccessShareLock));
    }
    // SAFETY: this may be called wherever a lock may be taken.
    unsafe { pg_sys::AcceptInvalidationMessages() };
    look_up(relation)
}

fn look_up(relation: Oid) -> Vec<Rc<Known>> {
    listen();
    if IS_OUTDATED.replace(false) {
        KNOWN.take();
    }
    KNOWN.with_borrow(|known| known.get(&relation).cloned()).unwrap_or_else(|| {
        // Truncation and DDL are seen by every snapshot, so they are looked for in the latest.
        let all = scope::in_latest_snapshot(|| read(relation));
        KNOWN.with_borrow_mut(|known| known.insert(relation, all.clone()));
        all
    })
}

fn read(relation: Oid) -> Vec<Rc<Known>> {
    let all = scope::as_caller(|| Parts::all_of_either(Spi::Snapshot, relation));
    let know = |parts: &Parts| {
        let tracking = Tracking::new(parts)?;
        let layout = Layout::of(&tracking);
        let is_blind = !layout.are_triggers_on
            || layout.obstacle(parts.spi, &tracking.source.relation).is_some();
        let seen = (!is_blind).then(|| survey::look(&tracking, &layout));
        let tables =
            layout.leaves.iter().map(|leaf| leaf.oid.into()).chain(layout.parents).collect();
        Ok(Rc::new(Known { tracking, owner: parts.owner, seen, tables }))
    };
    let (mut known, mut refusal) = (Vec::new(), None);
    for parts in &all {
        match scope::as_role(parts.owner, || know(parts)) {
            Ok(one) => known.push(one),
            Err(problem) => refusal = Some(Refusal::Unusable(parts.trees.name.clone(), problem)),
        }
    }
    refusal.filter(|_| known.is_empty()).map_or(known, |refusal| refusal.raise())
}

fn listen() {
    unsafe extern "C-unwind" fn of_table(_: Datum, _: Oid) {
        IS_OUTDATED.set(true);
    }

    unsafe extern "C-unwind" fn of_name(_: Datum, _: c_int, _: u32) {
        IS_OUTDATED.set(true);
    }

    if !IS_LISTENING.get() {
        // SAFETY: the callbacks only set a flag, and the library is never unloaded.
        unsafe {
            pg_sys::CacheRegisterRelcacheCallback(Some(of_table), Datum::null());
            for names in
                [pg_sys::SysCacheIdentifier::NAMESPACEOID, pg_sys::SysCacheIdentifier::TYPEOID]
            {
                pg_sys::CacheRegisterSyscacheCallback(names as c_int, Some(of_name), Datum::null());
            }
        }
        IS_LISTENING.set(true);
    }
}
