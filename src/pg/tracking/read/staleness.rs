//! Which periods of a key may not match their rows, as the calling query sees both.

use pgrx::pg_sys;

use super::access::Access;
use crate::periods::{Stretch, Stretches};
use crate::pg::raw::isolation::{self, Isolation};
use crate::pg::raw::value::Value;
use crate::pg::tracking::catalog::survey::Survey;
use crate::pg::tracking::tables::log::Log;
use crate::pg::tracking::tables::state::State;

pub struct Staleness {
    /// The periods that are not frozen, and those of them that must come from the rows.
    pub live: Stretch,
    pub stale: Stretches,
    /// Whether the blocks have been merged from the trees as they are.
    pub has_blocks: bool,
}

impl Staleness {
    /// With no key, a period is stale if it is for any. `needed` has the periods that the answer will depend on.
    ///
    /// Under SERIALIZABLE, reading their trees must conflict with writers as reading their rows would. So their
    /// tables get predicate locks, which later writers meet. Each earlier writer has left or relied on an entry of
    /// the log, so its period counts as stale, and PostgreSQL meets its rows when those are read.
    pub fn new(access: &Access, key: Option<&[Value]>, needed: Stretch) -> Self {
        let (known, tracking) = (&access.known, access.tracking());
        // With `fill`, a period's points can depend on the readings of any other.
        let needed = if tracking.has_fill() { Stretch::ALL } else { needed };
        if access.is_filtered {
            known.refuse_if_repartitioned(needed);
            let stale = [Stretch::ALL].into_iter().collect();
            return Self { live: Stretch::ALL, stale, has_blocks: false };
        }
        tracking.own_tables().for_each(|table| isolation::refuse_if_rewritten(table.oid));
        let (state, level) = (State::of(tracking), isolation::level());
        // A statement's rows reach the log only as it ends.
        // SAFETY: this only reads the queue of triggers.
        let is_writing = isolation::has_written()
            && known.tables.iter().any(|&table| unsafe { pg_sys::AfterTriggerPendingOnRel(table) });
        let (live, has_blocks) = (state.live(), state.is_merged);
        let read = needed.within(live);
        known.refuse_if_repartitioned(read);
        let Some(seen) = known.seen.as_ref().filter(|_| !is_writing) else {
            return Self { live, stale: [live].into_iter().collect(), has_blocks };
        };
        if level == Isolation::Serializable {
            let leaves = seen.leaves.iter().filter(|leaf| !leaf.periods.within(read).is_empty());
            leaves.for_each(|leaf| isolation::lock_as_if_scanned(leaf.oid.into()));
        }
        let (survey, log) = (Survey::between(&state, seen.clone()), Log::of(tracking));
        let mut stale = log.stretches(key);
        // The entry for a row of this transaction's own can be later than a snapshot that sees the row.
        if level == Isolation::Serializable || isolation::has_written() {
            stale.extend(log.stretches_after_snapshot(key));
        }
        stale.extend(survey.notes.iter().map(|note| note.stretch));
        stale.extend(survey.new_leaves.iter().map(|leaf| leaf.periods));
        Self { live, stale: stale.into_iter().map(|one| one.within(live)).collect(), has_blocks }
    }
}
