//! Adds the trigger that logs a `TRUNCATE` which keeps the table's file.
//!
//! A survey notices a truncation by the table's new file. But PostgreSQL truncates a table in place if the same
//! transaction has made its file, so such a table needs a trigger.

use std::collections::{HashMap, HashSet};

use pgrx::pg_sys::Oid;

use super::definition::Tracking;
use super::layout::Layout;
use super::parts::truncation_trigger;
use crate::pg::raw::catalog::Relation;
use crate::pg::raw::value::Value;
use crate::pg::spi::{self, literal};
use crate::pg::tracking::tables::state::State;

/// Writes a tracking's state, after giving the trigger to each table that this transaction has locked alone, as it has
/// any table whose file it has made. If a table cannot have a trigger that always fires, the state forgets its file,
/// and the next refresh rebuilds its periods.
pub fn watch_and_write(tracking: &Tracking, state: &mut State) {
    let locked = "SELECT relation FROM pg_locks
                  WHERE (locktype, mode, pid) = ('relation', 'AccessExclusiveLock', pg_backend_pid())";
    let locked: HashSet<Oid> = tracking.sql.prepared().rows(locked, &[]).into_iter().collect();
    let leaves = state.seen.iter_mut().flat_map(|seen| &mut seen.leaves);
    let new: Vec<_> = leaves.filter(|leaf| locked.contains(&leaf.oid.into())).collect();
    if !new.is_empty() {
        new.iter().for_each(|leaf| add_trigger(tracking, leaf.oid.into()));
        let leaves = Layout::of(tracking).leaves.into_iter();
        let mut triggers: HashMap<_, _> = leaves.map(|leaf| (leaf.oid, leaf.truncation)).collect();
        for leaf in new {
            leaf.truncation = triggers.remove(&leaf.oid).flatten();
            if leaf.truncation.is_none() {
                leaf.file = 0;
            }
        }
    }
    state.write(tracking);
}

/// Gives a table the trigger, unless it has that already or belongs to another role.
fn add_trigger(tracking: &Tracking, table: Oid) {
    let (sql, trees) = (tracking.sql, &tracking.trees.relation);
    let name = truncation_trigger(trees.oid);
    let lacks_it = "SELECT FROM pg_class
                    WHERE oid = $1 AND pg_has_role(relowner, 'USAGE') AND has_table_privilege($1, 'TRIGGER')
                      AND NOT EXISTS (SELECT FROM pg_trigger WHERE (tgrelid, tgname) = ($1, $2::name))";
    if sql.prepared().exists(lacks_it, &[table.into(), Value::text(Some(&name))])
        && let Some(Relation { name: table, .. }) = Relation::new(table)
    {
        sql.command(&format!(
            "CREATE TRIGGER {name} AFTER TRUNCATE ON {table} WHEN ({}::regclass IS NOT NULL)
             EXECUTE FUNCTION platodb_internal.log_truncation()",
            literal(&trees.name)
        ));
        _ = spi::attempt_briefly(|| {
            sql.command(&format!("ALTER TABLE {table} ENABLE ALWAYS TRIGGER {name}"))
        });
    }
}
