//! The tables that hold a source's rows, as the catalog has them now. No row is read, and no table locked.

use std::collections::HashMap;

use pgrx::pg_sys::{self, Oid};
use serde::{Deserialize, Serialize};

use super::definition::Tracking;
use super::parts::truncation_trigger;
use crate::periods::{Calendar, Stretch};
use crate::pg::raw::catalog::Relation;
use crate::pg::raw::encoding::to_server;
use crate::pg::raw::value::Value;
use crate::pg::spi::Sql;
use crate::pg::tracking::messages::{Obstacle, Problem};
use crate::pg::tracking::times;

/// How many triggers log the changes to a source: one each for inserts, updates and deletes.
const TRIGGERS: i64 = 3;

/// Takes the source, its time column, the trees and the name of the truncation trigger. Parents come first.
///
/// Disabling or enabling a trigger rewrites its row, and attaching a partition makes new ones, so the
/// same rows mean that all have fired. A crash empties an unlogged table, and resets the statistics.
const MEMBERS: &str = "
    WITH RECURSIVE member (relation, parent, depth) AS (
        SELECT $1, NULL::oid, 0
        UNION ALL
        SELECT inhrelid, inhparent, depth + 1 FROM member JOIN pg_inherits ON inhparent = relation
        WHERE NOT inhdetachpending)
    SELECT relation, parent, relkind::text, relispartition, relfilenode,
           (SELECT relpartbound::text FROM pg_partitioned_table
            JOIN pg_attribute ON (attrelid, attnum) = (partrelid, partattrs[0])
            JOIN pg_opclass AS class ON class.oid = partclass[0]
            WHERE partrelid = parent AND partstrat = 'r' AND attname = $2 AND opcdefault),
           (SELECT concat(xmin, ctid) FROM pg_trigger
            WHERE (tgrelid, tgname, tgenabled) = (relation, $4::name, 'A')),
           triggers.*
    FROM member JOIN pg_class AS c ON c.oid = relation, LATERAL (
        SELECT count(*) FILTER (WHERE tgenabled <> 'D'), bool_and(tgenabled = 'A'),
               hashtextextended(concat(
                   string_agg(concat_ws(' ', t.oid, t.xmin, t.ctid), ' ' ORDER BY t.oid),
                   CASE relpersistence WHEN 'u' THEN extract(epoch FROM pg_stat_get_bgwriter_stat_reset_time()) END), 0)
        FROM pg_trigger AS t WHERE tgrelid = relation AND tgattr::text = '' AND (tgfoid, tgargs) =
             (SELECT tgfoid, tgargs FROM pg_trigger WHERE (tgrelid, tgname) = ($3, 'segtree_source'))) AS triggers
    ORDER BY depth, relation";

/// A row of [`MEMBERS`]: a table, its parent, what `pg_class` says of it, its bounds, and its triggers.
type Member = (
    Oid,
    Option<Oid>,
    (String, bool, Oid),
    Option<String>,
    Option<String>,
    (i64, Option<bool>, i64),
);

/// A table that has rows.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Leaf {
    pub oid: u32,
    /// It gets a new one when it is truncated or rewritten.
    pub file: u32,
    /// Changes whenever a change may have missed the triggers.
    pub stamp: i64,
    /// The version of the trigger that logs its truncation in place, if it has one that always fires.
    pub truncation: Option<String>,
    /// The periods that its bounds allow.
    pub periods: Stretch,
    /// Whether the triggers fire for replication too.
    pub is_watched: bool,
}

impl Leaf {
    /// Whether the table may have been emptied, with nothing logged, between then and `later`.
    pub fn may_be_truncated_until(&self, later: &Self) -> bool {
        self.file != later.file
            || (self.truncation.is_some() && self.truncation != later.truncation)
    }
}

pub struct Layout {
    pub leaves: Vec<Leaf>,
    /// The partitioned tables.
    pub parents: Vec<Oid>,
    obstacle: Option<Obstacle>,
    pub are_triggers_on: bool,
}

impl Layout {
    pub fn of(tracking: &Tracking) -> Self {
        let Tracking { sql, source, trees, calendar, .. } = tracking;
        Self::read(*sql, &source.relation, &source.time.name, trees.relation.oid, *calendar)
    }

    pub fn read(sql: Sql, source: &Relation, time: &str, trees: Oid, calendar: Calendar) -> Self {
        let mut layout =
            Self { leaves: Vec::new(), parents: Vec::new(), obstacle: None, are_triggers_on: true };
        let mut bounds: HashMap<Oid, Stretch> = HashMap::new();
        let trigger = truncation_trigger(trees);
        let values =
            [source.oid.into(), Value::text(Some(time)), trees.into(), Value::text(Some(&trigger))];
        for (
            oid,
            parent,
            (kind, is_partition, file),
            bound,
            truncation,
            (firing, are_always, stamp),
        ) in sql.prepared().rows::<Member>(MEMBERS, &values)
        {
            let own = bound.map_or(Stretch::ALL, |bound| periods_of(&bound, calendar));
            let periods = parent
                .and_then(|parent| bounds.get(&parent))
                .map_or(own, |&above| own.within(above));
            match kind.as_str() {
                _ if parent.is_some() && !is_partition => {
                    layout.obstacle = Some(Obstacle::Inherited)
                }
                "p" => {
                    bounds.insert(oid, periods);
                    layout.parents.push(oid);
                }
                "r" => {
                    layout.are_triggers_on &= firing == TRIGGERS;
                    layout.leaves.push(Leaf {
                        oid: oid.to_u32(),
                        file: file.to_u32(),
                        stamp,
                        truncation,
                        periods,
                        is_watched: are_always == Some(true),
                    });
                }
                _ => layout.obstacle = Some(Obstacle::Foreign),
            }
        }
        layout
    }

    /// Why changes to the source's rows would go unseen, whatever its triggers.
    pub fn obstacle(&self, sql: Sql, source: &Relation) -> Option<Obstacle> {
        let others = [
            (
                "timescaledb",
                Obstacle::Hypertable,
                "SELECT FROM timescaledb_information.hypertables WHERE to_regclass(format('%I.%I', hypertable_schema, hypertable_name)) = $1",
            ),
            (
                "citus",
                Obstacle::Distributed,
                "SELECT FROM pg_dist_partition WHERE logicalrelid = $1",
            ),
        ];
        let has_it = |&(extension, _, listing): &(&str, Obstacle, &str)| {
            // SAFETY: it takes a C string, and gives an extension or none.
            let is_there =
                unsafe { pg_sys::get_extension_oid(to_server(extension).as_ptr(), true) }
                    != Oid::INVALID;
            is_there && sql.exists(listing, &[source.oid.into()])
        };
        others.into_iter().find(has_it).map(|(_, obstacle, _)| obstacle).or(self.obstacle)
    }

    pub fn problem(&self, tracking: &Tracking) -> Option<Problem> {
        let Tracking { sql, source, trees, log, state, .. } = tracking;
        let checks = "SELECT has_any_column_privilege($1, 'SELECT') AND NOT row_security_active($1),
                             EXISTS (SELECT FROM pg_subscription_rel WHERE srrelid IN ($2, $3, $4))";
        let tables = [&source.relation, &trees.relation, log, state].map(|table| table.oid.into());
        let (is_readable, is_subscribed): (Option<bool>, bool) =
            sql.prepared().one(checks, &tables);
        let problems = [
            self.obstacle(*sql, &source.relation).map(Problem::Source),
            (!self.are_triggers_on).then_some(Problem::TriggersOff),
            (is_readable != Some(true)).then_some(Problem::Unreadable),
            is_subscribed.then_some(Problem::Subscribed),
        ];
        problems.into_iter().flatten().next()
    }
}

/// Takes the catalog's form of the bounds of a range partition, whose first column is the time.
fn periods_of(bound: &str, calendar: Calendar) -> Stretch {
    // SAFETY: the text is that of a `PartitionBoundSpec`. Unless it is the default, each of its lists has a
    // `PartitionRangeDatum` for each column, whose value is a `Const`, or null for no limit.
    unsafe {
        let bound =
            &*pg_sys::stringToNode(to_server(bound).as_ptr()).cast::<pg_sys::PartitionBoundSpec>();
        let first_of = |list: *mut pg_sys::List| {
            let limit =
                &*(*list.as_ref()?.elements).ptr_value.cast::<pg_sys::PartitionRangeDatum>();
            let constant = limit.value.cast::<pg_sys::Const>().as_ref()?;
            times::ticks_of(constant.constvalue, times::base_type(constant.consttype))
        };
        // With more columns, rows can have the upper limit's own time.
        let is_open = bound.upperdatums.as_ref().is_some_and(|list| list.length == 1);
        let last = first_of(bound.upperdatums).map(|limit| limit.saturating_sub(is_open.into()));
        calendar.covering(first_of(bound.lowerdatums), last)
    }
}
