//! Finds the changes that no trigger logs, by comparing the catalog with what was last seen.

use std::collections::HashMap;

use pgrx::PgSqlErrorCode as Code;
use pgrx::pg_sys::Oid;

use super::definition::Tracking;
use super::layout::{Layout, Leaf};
use super::truncation;
use crate::periods::{Cause, Stretch};
use crate::pg::raw::catalog::Relation;
use crate::pg::spi;
use crate::pg::tracking::gate;
use crate::pg::tracking::messages::doubt;
use crate::pg::tracking::tables::log::{Log, Note};
use crate::pg::tracking::tables::state::{Seen, State};
use crate::pg::tracking::times::Ticks;

/// Takes the source, the trees and the log, and gives the `stamp`, the `links`, `is_original` and `owner_rows` of a [`Seen`].
///
/// The links have a trace of each thing that a [writer](crate::pg::tracking::capture) consults before it leaves a
/// change unlogged, so that a tracking which has stopped and started again never looks as it did. The trace is the
/// version of a row of the catalog:
///
/// | What has changed | The row that is rewritten |
/// |---|---|
/// | A trigger that names the source or the log, or lists the columns | The trigger's row |
/// | The constraint by which the log is known | The constraint's row |
/// | The owner of the source or the log | The table's dependency on its owner |
/// | The same, if the bootstrap superuser or a predefined role owns the log | The row of the log's TOAST table, since there is no such dependency |
/// | The same, if a predefined role owns the source | The row of the source's row type |
///
/// A source of the bootstrap superuser's needs no trace, since writers go on logging for that role whoever owns the
/// source. If the trees or the log are unlogged, the links also have the time of the last crash, which empties them.
const STAMPS: &str = "
    WITH owners AS (
        SELECT xmin, ctid, objid FROM pg_shdepend
        WHERE (classid, deptype) = ('pg_class'::regclass, 'o') AND objid IN ($1, $3)
          AND dbid = (SELECT oid FROM pg_database WHERE datname = current_database()))
    SELECT concat_ws(' ', $1, trees.oid, trees.relfilenode, log.oid, log.relfilenode, marker.xmin),
           concat_ws(' ', link.xmin, link.ctid, marker.ctid, source.relowner, traces.versions,
               (SELECT string_agg(concat(xmin, ctid), ' ' ORDER BY oid) FROM pg_trigger
                WHERE (tgrelid, tgfoid, tgargs) = ($1, link.tgfoid, link.tgargs) AND tgattr::text <> ''),
               CASE WHEN 'u' IN (trees.relpersistence, log.relpersistence)
                    THEN extract(epoch FROM pg_stat_get_bgwriter_stat_reset_time()) END),
           traces.least_age >= age(marker.xmin),
           pg_relation_filenode('pg_shdepend'), ARRAY(SELECT ctid FROM owners ORDER BY objid)::text
    FROM pg_class AS source, pg_class AS trees, pg_class AS log, pg_trigger AS marker, pg_trigger AS link, LATERAL (
        SELECT string_agg(concat(made, ':', place), ' ' ORDER BY place, made::text), min(age(made)) FROM (
            SELECT xmin, ctid::text FROM pg_constraint WHERE (conrelid, contypid, conname) = ($3, 0, 'segtree_log')
            UNION ALL
            SELECT xmin, '' FROM owners
            UNION ALL
            SELECT xmin, ctid::text FROM pg_class WHERE oid = log.reltoastrelid AND relowner < 16384
            UNION ALL
            SELECT xmin, ctid::text FROM pg_type WHERE oid = source.reltype AND typowner BETWEEN 11 AND 16383
        ) AS versions (made, place)) AS traces (versions, least_age)
    WHERE (source.oid, trees.oid, log.oid) = ($1, $2, $3)
      AND (marker.tgrelid, marker.tgname, link.tgrelid, link.tgname) = ($2, 'segtree_log', $2, 'segtree_source')";

pub struct Survey {
    /// Each is for all keys, and only for periods that are not frozen.
    pub notes: Vec<Note>,
    /// Nothing is known of their rows.
    pub new_leaves: Vec<Leaf>,
    seen: Seen,
    /// Whether every change since the last survey has been logged.
    is_unbroken: bool,
}

impl Survey {
    pub fn new(tracking: &Tracking, layout: &Layout, state: &State) -> Self {
        Self::between(state, look(tracking, layout))
    }

    /// Takes what the catalog has now.
    pub fn between(state: &State, seen: Seen) -> Self {
        let doubted =
            |cause, stretch, why: &str| Note { cause, stretch, problem: Some(why.into()) };
        let (mut notes, mut new_leaves) = (Vec::new(), Vec::new());
        let unbroken = state.seen.as_ref().filter(|before| before.is_unbroken_until(&seen));
        match unbroken {
            None => {
                let why = match state.seen.as_ref().filter(|before| before.stamp == seen.stamp) {
                    None => doubt::UNKNOWN,
                    Some(_) => doubt::TRIGGERS,
                };
                notes.push(doubted(Cause::Doubted, Stretch::ALL, why));
            }
            Some(before) => {
                let mut before: HashMap<u32, &Leaf> =
                    before.leaves.iter().map(|leaf| (leaf.oid, leaf)).collect();
                for now in &seen.leaves {
                    match before.remove(&now.oid) {
                        None => new_leaves.push(now.clone()),
                        Some(was) if was.stamp != now.stamp || !now.is_watched => {
                            notes.push(doubted(
                                Cause::Doubted,
                                now.periods.hull(was.periods),
                                doubt::TRIGGERS,
                            ));
                        }
                        Some(was) if was.may_be_truncated_until(now) => {
                            notes.push(Note::plain(Cause::Changed, now.periods))
                        }
                        Some(_) => {}
                    }
                }
                notes.extend(
                    before.values().map(|was| doubted(Cause::Gone, was.periods, doubt::PARTITION)),
                );
            }
        }
        notes.iter_mut().for_each(|note| note.stretch = note.stretch.within(state.live()));
        notes.retain(|note| !note.stretch.is_empty());
        notes.sort_by_key(|note| note.stretch.start());
        Self { notes, new_leaves, seen, is_unbroken: unbroken.is_some() }
    }
}

/// Logs what a survey finds, so that the next one starts from here.
pub fn catch_up(tracking: &Tracking, layout: &Layout) -> State {
    let (log, before) = (Log::of(tracking), State::of(tracking));
    let Survey { notes, new_leaves, seen, is_unbroken } = Survey::new(tracking, layout, &before);
    if !is_unbroken {
        gate::wait_for_writers_while_stopped(
            tracking.source.relation.oid,
            tracking.trees.relation.oid,
        );
    }
    notes.iter().for_each(|note| log.add(note, None));
    for stretch in new_leaves.iter().filter_map(|leaf| periods_with_rows(tracking, leaf)) {
        log.add(&Note::plain(Cause::Added, stretch), None);
    }
    let mut state =
        State { seen: Some(seen), is_merged: before.is_merged && is_unbroken, ..before };
    if state != before {
        truncation::watch_and_write(tracking, &mut state);
    }
    state
}

pub fn look(tracking: &Tracking, layout: &Layout) -> Seen {
    let Tracking { sql, source, trees, log, .. } = tracking;
    let tables = [&source.relation, &trees.relation, log].map(|table| table.oid.into());
    let (stamp, links, is_original, (file, places)): (_, _, _, (Oid, String)) =
        sql.prepared().row(STAMPS, &tables).unwrap_or_default();
    Seen {
        stamp,
        links: Some(links),
        is_original,
        owner_rows: (file.to_u32(), places),
        leaves: layout.leaves.clone(),
    }
}

/// From the first to the last; all that its bounds allow if the owner may not read it by its own name.
fn periods_with_rows(tracking: &Tracking, leaf: &Leaf) -> Option<Stretch> {
    let (time, table) = (&tracking.source.time.quoted, Relation::new(leaf.oid.into())?.name);
    let ends = || {
        tracking.sql.on([leaf.oid.into()]).one(
            &format!("SELECT min({time}), max({time}), min({time}) IS NOT NULL FROM ONLY {table}"),
            &[],
        )
    };
    match spi::attempt(|code| code == Code::ERRCODE_INSUFFICIENT_PRIVILEGE, ends) {
        Ok((Ticks(first), Ticks(last), has_times)) => {
            bool::then(has_times, || tracking.calendar.covering(first, last))
        }
        Err(_) => Some(leaf.periods),
    }
}
