//! Which periods of a key may not match their rows, as the calling query sees both.

use pgrx::pg_sys;

use super::access::Access;
use crate::periods::{Stretch, Stretches};
use crate::pg::raw::value::Value;
use crate::pg::spi::scope;
use crate::pg::tracking::catalog::survey::Survey;
use crate::pg::tracking::tables::log::Log;
use crate::pg::tracking::tables::state::State;

pub struct Outlook {
    /// The periods that are not frozen, and those of them that must come from the rows.
    pub live: Stretch,
    pub stale: Stretches,
}

impl Outlook {
    /// With no key, a period is stale if it is for any. It must be made as the owner.
    pub fn new(access: &Access, key: Option<&[Value]>) -> Self {
        let (known, tracking) = (&access.known, access.tracking());
        let all_stale = |live| Self { live, stale: [live].into_iter().collect() };
        if access.is_filtered {
            return all_stale(Stretch::ALL);
        }
        let state = State::read(tracking.spi, &tracking.state);
        // SAFETY: these only read the state of the transaction.
        let (is_unlogged, may_miss_entries) = unsafe {
            let has_written = pg_sys::GetTopTransactionIdIfAny() != pg_sys::InvalidTransactionId;
            (
                has_written
                    && known.tables.iter().any(|&table| pg_sys::AfterTriggerPendingOnRel(table)),
                has_written && pg_sys::XactIsoLevel as u32 >= pg_sys::XACT_REPEATABLE_READ,
            )
        };
        // A statement's rows reach the log only as it ends.
        let Some(seen) = known.seen.as_ref().filter(|_| !is_unlogged) else {
            return all_stale(state.live());
        };
        let (survey, log) = (Survey::between(&state, seen.clone()), Log::of(tracking));
        let mut stale = log.stretches(key);
        // A writer can rely on an entry that is later than its snapshot.
        if may_miss_entries {
            stale.extend(scope::in_latest_snapshot(|| log.stretches(key)));
        }
        stale.extend(survey.notes.iter().map(|note| note.stretch));
        stale.extend(survey.new_leaves.iter().map(|leaf| leaf.periods));
        let live = state.live();
        Self { live, stale: stale.into_iter().map(|one| one.within(live)).collect() }
    }
}
