//! Says whether the trees or the rows are to be believed: freezing, invalidating and verifying.

use pgrx::pg_sys;

use crate::periods::{Cause, Stretch};
use crate::pg::tracking::catalog::definition::Tracking;
use crate::pg::tracking::catalog::layout::Layout;
use crate::pg::tracking::catalog::{setup, survey};
use crate::pg::tracking::messages::{Refusal, doubt};
use crate::pg::tracking::tables::log::{Log, Note};
use crate::pg::tracking::tables::state::State;
use crate::series::AxisKind;

/// `before` must be the start of a period.
pub fn freeze(tracking: &Tracking, before: i64, discards_changes: bool) {
    let (log, state) = (Log::of(tracking), survey::catch_up(tracking, &Layout::of(tracking)));
    let stretch = Stretch { until: Some(before), ..state.live() };
    // Where a partition has gone, a refresh could improve no tree.
    if !discards_changes && log.has(&[Cause::Added, Cause::Changed, Cause::Doubted], stretch) {
        Refusal::Stale(tracking.name().into(), tracking.calendar.kind.time(before)).raise();
    }
    move_boundary(tracking, &log, state, before);
}

fn move_boundary(tracking: &Tracking, log: &Log<'_>, state: State, before: i64) {
    if state.frozen_before < Some(before) {
        log.forgive(Stretch { since: None, until: Some(before) });
        State { frozen_before: Some(before), ..state }.write(tracking);
    }
}

pub fn freeze_after(tracking: &Tracking, age: Option<i64>) {
    let (kind, period) = (tracking.calendar.kind, tracking.calendar.length);
    match age {
        Some(_) if kind == AxisKind::Integer => Refusal::Ageless.raise(),
        Some(age) if age < period => Refusal::TooYoung(kind.span(age), kind.span(period)).raise(),
        _ => State { freeze_after: age, ..State::of(tracking) }.write(tracking),
    }
}

/// The periods that are not frozen yet, and have any time that is older than the tracking's age.
pub fn expiring(tracking: &Tracking, state: &State) -> Stretch {
    // SAFETY: this only reads the clock.
    let cutoff = state
        .freeze_after
        .and_then(|age| unsafe { pg_sys::GetCurrentTimestamp() }.checked_sub(age));
    match tracking.calendar.covering(None, cutoff).until {
        None => Stretch::new(0, 0),
        until => Stretch { until, ..state.live() },
    }
}

/// Freezes the expiring periods, up to the first that is still stale. If DDL has changed the tables during the refresh,
/// the log may not show all that is stale, so freezing is left to the next refresh.
pub fn freeze_expiring(tracking: &Tracking, log: &Log<'_>, state: State, expiring: Stretch) {
    if expiring.is_empty() || state.seen != Some(survey::look(tracking, &Layout::of(tracking))) {
        return;
    }
    let stale = log
        .pending()
        .into_iter()
        .map(|entry| entry.stretch.within(expiring))
        .filter(|stale| !stale.is_empty());
    if let Some(before) = stale.map(|stale| stale.since).fold(expiring.until, Option::min) {
        move_boundary(tracking, log, state, before);
    }
}

/// From now on the rows of a stretch are right, whatever has happened to them so far.
pub fn invalidate(tracking: &Tracking, stretch: Stretch) {
    let (log, layout) = (Log::of(tracking), Layout::of(tracking));
    if layout.are_triggers_on && layout.leaves.iter().any(|leaf| !leaf.is_watched) {
        setup::always_fire(tracking.sql, &tracking.source.relation, tracking.trees.relation.oid);
    }
    survey::catch_up(tracking, &Layout::of(tracking));
    log.forgive(stretch);
    log.add(&Note::plain(Cause::Changed, stretch), None);
}

pub fn verify(tracking: &Tracking) {
    let note =
        Note { cause: Cause::Doubted, stretch: Stretch::ALL, problem: Some(doubt::ASKED.into()) };
    Log::of(tracking).add(&note, None);
    State { is_merged: false, ..State::of(tracking) }.write(tracking);
}
