//! Finds the changes that no trigger logs, by comparing the catalog with what was last seen.

use std::collections::HashMap;

use pgrx::PgSqlErrorCode as Code;
use pgrx::pg_sys::Oid;

use super::definition::Tracking;
use super::layout::{Layout, Leaf};
use super::parts::{Relation, literal};
use crate::periods::{Cause, Stretch};
use crate::pg::spi;
use crate::pg::spi::scope;
use crate::pg::tracking::messages::doubt;
use crate::pg::tracking::tables::log::{Log, Note};
use crate::pg::tracking::tables::state::{Seen, State};
use crate::pg::tracking::times;

pub struct Survey {
    /// Each is for all keys, and only for periods that are not frozen.
    pub notes: Vec<Note>,
    /// Nothing is known of their rows.
    pub new_leaves: Vec<Leaf>,
    seen: Seen,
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
        match state.seen.as_ref().filter(|before| before.stamp == seen.stamp) {
            None => notes.push(doubted(Cause::Doubted, Stretch::ALL, doubt::UNKNOWN)),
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
                        Some(was) if was.file != now.file => {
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
        Self { notes, new_leaves, seen }
    }
}

/// Logs what a survey finds, so that the next one starts from here.
pub fn catch_up(tracking: &Tracking, layout: &Layout) -> State {
    let (log, before) = (Log::of(tracking), State::read(tracking.spi, &tracking.state));
    let Survey { notes, new_leaves, seen } = Survey::new(tracking, layout, &before);
    notes.iter().for_each(|note| log.add(note, None));
    for stretch in new_leaves.iter().filter_map(|leaf| periods_with_rows(tracking, leaf)) {
        log.add(&Note::plain(Cause::Added, stretch), None);
    }
    let is_merged =
        before.is_merged && before.seen.as_ref().is_some_and(|was| was.stamp == seen.stamp);
    let state = State { seen: Some(seen), is_merged, ..before };
    if state != before {
        remember(tracking, &state);
    }
    state
}

pub fn look(tracking: &Tracking, layout: &Layout) -> Seen {
    let Tracking { spi, source, trees, log, .. } = tracking;
    let stamp = "SELECT concat_ws(' ', $1, trees.oid, trees.relfilenode, log.oid, log.relfilenode, marker.xmin)
                 FROM pg_class AS trees, pg_class AS log, pg_trigger AS marker
                 WHERE (trees.oid, log.oid, tgrelid, tgname) = ($2, $3, $2, 'segtree_log')";
    let stamp = spi.run_prepared(
        stamp,
        &[&source.relation, &trees.relation, log].map(|table| table.oid.into()),
    );
    Seen {
        stamp: stamp.first().and_then(|row| row[0].get()).unwrap_or_default(),
        leaves: layout.leaves.clone(),
    }
}

/// Writes the state. A table whose file this transaction has made would be truncated in place, and so
/// keep the file that has now been seen. It gets a trigger, for which it is locked already.
pub fn remember(tracking: &Tracking, state: &State) {
    state.write(&tracking.state);
    let trees = &tracking.trees.relation;
    let locked = "SELECT relation FROM pg_locks
                  WHERE (locktype, mode, pid) = ('relation', 'AccessExclusiveLock', pg_backend_pid())
                    AND has_table_privilege(relation, 'TRIGGER')
                    AND NOT EXISTS (SELECT FROM pg_trigger AS t JOIN pg_depend ON (objid, refobjid) = (t.oid, $1)
                                    WHERE tgrelid = relation AND tgfoid = 'platodb_internal.log_truncation'::regproc)";
    let is_leaf = |oid: &Oid| {
        state.seen.iter().flat_map(|seen| &seen.leaves).any(|leaf| leaf.oid == oid.to_u32())
    };
    let locked = tracking.spi.run_prepared(locked, &[trees.oid.into()]);
    for leaf in
        locked.iter().filter_map(|row| row[0].get()).filter(is_leaf).filter_map(Relation::new)
    {
        let (name, leaf, trees) =
            (format!("segtree_{}_truncate", trees.oid.to_u32()), leaf.name, literal(&trees.name));
        spi::command(&format!(
            "CREATE TRIGGER {name} AFTER TRUNCATE ON {leaf} WHEN ({trees}::regclass IS NOT NULL)
             EXECUTE FUNCTION platodb_internal.log_truncation()"
        ));
        _ = scope::attempt_briefly(|| {
            spi::command(&format!("ALTER TABLE {leaf} ENABLE ALWAYS TRIGGER {name}"))
        });
    }
}

/// From the first to the last; all that its bounds allow if the owner may not read it by its own name.
fn periods_with_rows(tracking: &Tracking, leaf: &Leaf) -> Option<Stretch> {
    let (time, table) = (&tracking.source.time.quoted, Relation::new(leaf.oid.into())?.name);
    let ends = || {
        tracking
            .spi
            .run(&format!("SELECT min({time}), max({time}) FROM ONLY {table}"), &[])
            .remove(0)
    };
    match scope::attempt(|code| code == Code::ERRCODE_INSUFFICIENT_PRIVILEGE, ends) {
        Ok(ends) => ends[0]
            .datum()
            .map(|_| tracking.calendar.covering(times::ticks(ends[0]), times::ticks(ends[1]))),
        Err(_) => Some(leaf.periods),
    }
}
