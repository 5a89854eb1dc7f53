//! Decides where a writer's changes go. This is the only place that may leave a change unlogged.
//!
//! It goes by the committed catalog, so DDL that may yet be rolled back counts for nothing, and it waits for DDL
//! on the log. A change goes unlogged only if the tracking has stopped. The [survey] has a trace of each reason
//! for that, so a tracking that starts again has all of its trees checked.
//!
//! [survey]: crate::pg::tracking::catalog::survey

use std::cell::RefCell;
use std::collections::HashSet;
use std::iter;

use pgrx::PgSqlErrorCode as Code;
use pgrx::pg_sys::{self, Oid};

use super::entries::OpenLog;
use crate::pg::raw::catalog::Relation;
use crate::pg::raw::heap::{Heap, Versions};
use crate::pg::raw::report::Report;
use crate::pg::raw::value::Value;
use crate::pg::tracking::catalog::parts::{LOG_LINK, SOURCE_LINK};
use crate::pg::tracking::gate;
use crate::pg::tracking::messages::Problem;

/// `pg_inherits`, which starts with a child and its parent.
const INHERITANCE: Oid = Oid::from_u32(2611);

/// `pg_subscription_rel`, and the place of its `srrelid`.
const SUBSCRIBED_TABLES: Oid = Oid::from_u32(6102);
const SUBSCRIBED_TABLE: usize = 1;

thread_local! {
    /// The tables of which this session has been warned.
    static WARNED: RefCell<HashSet<Oid>> = RefCell::default();
}

/// The log for the changes to a table that a trigger tracks in some trees.
///
/// `None` if they need no entry for the rest of the statement: a publisher sends the entries with the rows, or
/// the tracking has stopped. The writer is then warned, and no refresh can start it again before the writer commits.
pub fn log_for(trees: Oid, table: Oid) -> Option<OpenLog> {
    let tables: Vec<_> = iter::successors(Some(table), |&table| parent_of(table)).collect();
    let found = find(trees, &tables).or_else(|_| {
        tables.iter().for_each(|&table| gate::write_while_stopped(table, trees));
        find(trees, &tables)
    });
    let log = found.map_err(|problem| warn(table, &problem)).ok()?;
    // SAFETY: this only reads a variable of the backend.
    let is_applying = unsafe { pg_sys::IsLogicalWorker() };
    (!(is_applying && is_subscribed(log.oid()) && is_subscribed(trees))).then_some(log)
}

/// Says once in a session that the changes to a table are not logged.
pub fn warn(table: Oid, problem: &Problem) {
    if WARNED.with_borrow_mut(|warned| warned.insert(table))
        && let Some(Relation { name, .. }) = Relation::new(table)
    {
        let message = format!("a tracking of {name} does not log this change: {problem}");
        let hint = "The view segtree_tracked shows its problem, and segtree_untrack removes it.";
        Report::new(Code::ERRCODE_WARNING, message, hint).warn();
    }
}

/// Takes a table and its ancestors, one of which the trees must name as their source. It does not lock the trees.
fn find(trees: Oid, tables: &[Oid]) -> Result<OpenLog, Problem> {
    let source = linked(trees, SOURCE_LINK).filter(|source| tables.contains(source));
    let (source, log) = source.zip(linked(trees, LOG_LINK)).ok_or(Problem::PartMissing)?;
    OpenLog::open(log, source)
}

fn look_up<T>(
    catalog: Oid,
    key: &[(usize, Value)],
    read: impl Fn(&[Value]) -> Option<T>,
) -> Option<T> {
    let catalog = Heap::open(catalog).expect("a catalog is a table");
    catalog.find(key, Versions::Committed, |row, _| read(row))
}

/// The table that one of the trees' triggers names.
fn linked(trees: Oid, trigger: &str) -> Option<Oid> {
    let mut name = pg_sys::NameData::default();
    name.data.iter_mut().zip(trigger.bytes()).for_each(|(out, byte)| *out = byte as _);
    let place = |number: u32| number as usize - 1;
    // SAFETY: it is a `name`, and outlives the search.
    let name = unsafe { Value::new(pg_sys::NAMEOID, Some((&raw mut name).into())) };
    let key = [
        (place(pg_sys::Anum_pg_trigger_tgrelid), trees.into()),
        (place(pg_sys::Anum_pg_trigger_tgname), name),
    ];
    look_up(pg_sys::TriggerRelationId, &key, |row| {
        row[place(pg_sys::Anum_pg_trigger_tgconstrrelid)].get()
    })
}

fn parent_of(table: Oid) -> Option<Oid> {
    look_up(INHERITANCE, &[(0, table.into())], |row| row[1].get())
}

fn is_subscribed(table: Oid) -> bool {
    look_up(SUBSCRIBED_TABLES, &[(SUBSCRIBED_TABLE, table.into())], |_| Some(())).is_some()
}
