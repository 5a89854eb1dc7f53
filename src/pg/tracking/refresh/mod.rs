//! A refresh, from its locks to its warnings.
//!
//! The catalog is looked at first, then the log is emptied, and only then are rows read. Any change that a
//! rebuild does not see has therefore left a trace for the next refresh.

mod fill;
mod rebuild;
pub mod retention;

use std::time::{Duration, Instant};

use pgrx::PgSqlErrorCode as Code;
use pgrx::pg_sys;
use rebuild::{Failure, Rebuilder, Tally};

use super::capture;
use super::catalog::definition::Tracking;
use super::catalog::layout::Layout;
use super::catalog::{setup, survey};
use super::messages::{Refusal, doubt};
use super::tables::keys::KeyList;
use super::tables::log::Log;
use super::tables::merged::{Merged, Upkeep};
use super::tables::trees::Trees;
use crate::Result;
use crate::periods::{Agenda, Job};
use crate::pg::raw::catalog::Relation;
use crate::pg::raw::report::{self, Report};
use crate::pg::spi;

/// A long refresh says how far it is this often.
const PATIENCE: Duration = Duration::from_secs(5);

/// Only a refresh that is not the first build tells of its progress, and goes on past a bad reading.
#[derive(Clone, Copy, PartialEq)]
pub enum Occasion {
    FirstBuild,
    Later,
}

/// Gives the number of periods that it has rebuilt.
pub fn refresh(tracking: &Tracking, occasion: Occasion) -> Result<usize> {
    let (name, log, layout) = (tracking.name(), Log::of(tracking), hold_still(tracking));
    if let Some(problem) = layout.problem(tracking) {
        Refusal::Stuck(name.into(), problem).raise();
    }
    Trees::of(tracking).fit_identity(false);
    let mut state = survey::catch_up(tracking, &layout);
    capture::forget_all();
    let mut agenda = Agenda::new(log.take()?)?;
    let (jobs, expiring) =
        (std::mem::take(&mut agenda.jobs), retention::expiring(tracking, &state));
    let upkeep = Merged::of(tracking).filter(|_| state.is_merged).map(Upkeep::new);
    let rebuilder = Rebuilder::new(&log, tracking, &agenda, upkeep.as_ref(), &state);

    let (total, mut told, mut tally) = (jobs.len(), Instant::now(), Tally::default());
    if total > 0 && occasion == Occasion::Later {
        report::tell(&format!("refreshing {name}: {}", counted(total, "stale span")), "");
    }
    let ignored = state.frozen_before.filter(|&frozen| {
        jobs.first().and_then(|job| job.stretch.since).is_some_and(|since| since < frozen)
    });
    for (done, Job { stretch, keys }) in jobs.into_iter().enumerate() {
        if told.elapsed() > PATIENCE {
            report::tell(&format!("refreshing {name}: {done} of {total} spans done"), "");
            told = Instant::now();
        }
        let (stretch, keys) =
            (stretch.within(state.live()), keys.map(KeyList::joined).transpose()?);
        if !stretch.is_empty() {
            rebuilder.run(stretch, keys.as_ref(), &mut tally)?;
        }
    }
    if let Some(failure) = tally.failures.first().filter(|_| occasion == Occasion::FirstBuild) {
        failure.report.raise();
    }
    if let Some(frozen) = ignored.map(|frozen| tracking.calendar.kind.time(frozen)) {
        report::tell(&format!("ignored the changes before {frozen}, where {name} is frozen"), "");
    }
    warn(tracking, &tally);
    if let Some(upkeep) = upkeep {
        upkeep.finish();
    } else if state.is_merged || tracking.merged.is_some() {
        // A table of blocks that is away now will be out of date if it comes back.
        state.is_merged = Merged::of(tracking).inspect(Merged::merge_all).is_some();
        state.write(tracking);
    }
    retention::freeze_expiring(tracking, &log, state, expiring);
    // This comes last, since it keeps writers out until the transaction ends.
    if layout.leaves.iter().any(|leaf| !leaf.is_watched) {
        _ = spi::attempt_briefly(|| {
            setup::always_fire(tracking.sql, &tracking.source.relation, tracking.trees.relation.oid)
        });
    }
    Ok(tally.rebuilt.len())
}

/// Keeps partitions from coming or going, which holds up no reader or writer.
pub fn hold_still(tracking: &Tracking) -> Layout {
    let mut locked = Vec::new();
    loop {
        let layout = Layout::of(tracking);
        if layout.parents == locked {
            return layout;
        }
        locked = layout.parents;
        locked
            .iter()
            .copied()
            .filter_map(Relation::new)
            .for_each(|parent| parent.lock(pg_sys::ShareUpdateExclusiveLock));
    }
}

fn warn(tracking: &Tracking, tally: &Tally) {
    let (name, time) = (tracking.name(), |ticks| tracking.calendar.kind.time(ticks));
    for Failure { key, stretch, report } in &tally.failures {
        let key = key.as_ref().map(|key| format!(" for key {key}")).unwrap_or_default();
        let since = stretch.since.map(|since| format!(" from {}", time(since))).unwrap_or_default();
        let hint = if report.hint.is_empty() {
            "Correct the rows, and refresh again."
        } else {
            &report.hint
        };
        Report::new(
            report.code,
            format!("{name} stays stale{key}{since}: {}", report.message),
            hint,
        )
        .warn();
    }
    if let more @ 1.. = tally.failure_count - tally.failures.len() {
        let message = format!("{name} stays stale in {}", counted(more, "more place"));
        Report::new(Code::ERRCODE_WARNING, message, "The view segtree_problems lists them.").warn();
    }
    if let Some(&first) = tally.kept.iter().min() {
        let trees = counted(tally.kept.len(), "tree");
        let message = format!("{name} keeps {trees} whose rows are gone, from {}", time(first));
        Report::new(Code::ERRCODE_WARNING, message, doubt::KEPT_HINT).warn();
    }
    if let Some(&first) = tally.removed.iter().min() {
        let trees = counted(tally.removed.len(), "tree");
        let message = format!(
            "{name} loses most or all of {trees} whose rows were deleted, from {}",
            time(first)
        );
        report::tell(&message, "To keep trees for longer than their rows, freeze them first.");
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
