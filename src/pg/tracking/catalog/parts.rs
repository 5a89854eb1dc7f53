//! Finds whatever the catalog has of a tracking. Its parts name each other, so that they survive renames
//! and dumps, and so that any that are left can be found from the table of trees.
//!
//! | On | What | Names | Holds |
//! |---|---|---|---|
//! | The trees | Two constraint triggers that never fire | The log, and the source | Their own columns, and the settings |
//! | The source | Three triggers, and one that never fires | The trees | The time, key and value columns |
//! | The log, the state and the blocks | A CHECK constraint | The trees | |
//!
//! The triggers on a source, and the one that names it, have the same argument.
//! Anyone can name a table in a condition or a CHECK, so
//! a source counts only if the trees name it too, and any other table only if it has their owner.

use pgrx::pg_sys::Oid;

use crate::pg::raw::catalog::{Column, Relation, owner_of};
use crate::pg::spi::{Sees, Sql, literal};

/// The names of the triggers on the trees.
pub const LOG_LINK: &str = "segtree_log";
pub const SOURCE_LINK: &str = "segtree_source";

/// The name of the trigger that logs a table's truncation for the tracking with this table of trees.
pub fn truncation_trigger(trees: Oid) -> String {
    format!("segtree_{}_truncate", trees.to_u32())
}

/// A row for each part of each tracking: its table of trees, its role, and its table and trigger.
const LINKS: &str = "
    SELECT link.tgrelid AS trees, 'source' AS role, link.tgconstrrelid AS relation, list.tgattr::int2[] AS columns,
           NULL AS settings, list.oid AS made
    FROM pg_trigger AS link
    LEFT JOIN pg_trigger AS list ON (list.tgrelid, list.tgfoid, list.tgargs) = (link.tgconstrrelid, link.tgfoid, link.tgargs)
                                AND list.tgattr::text <> ''
                                AND EXISTS (SELECT FROM pg_depend
                                            WHERE (classid, objid, refobjid) = ('pg_trigger'::regclass, list.oid, link.tgrelid))
    WHERE link.tgname = 'segtree_source' AND link.tgfoid = 'platodb_internal.log_row'::regproc
    UNION ALL
    SELECT tgrelid, 'log', tgconstrrelid, tgattr::int2[], encode(tgargs, 'escape'), oid
    FROM pg_trigger WHERE tgname = 'segtree_log' AND tgfoid = 'platodb_internal.log_row'::regproc
    UNION ALL
    SELECT d.refobjid, role.conname::text, own.oid, NULL, NULL, own.oid
    FROM pg_depend AS d
    JOIN pg_constraint AS link ON link.oid = objid AND link.conname = 'segtree_trees'
    JOIN pg_constraint AS role ON role.conrelid = link.conrelid AND role.conname IN ('segtree_log', 'segtree_state', 'segtree_merged')
                              AND role.contype = 'c'
    JOIN pg_class AS own ON own.oid = link.conrelid
    JOIN pg_class AS trees ON trees.oid = refobjid AND trees.oid <> own.oid AND trees.relowner = own.relowner
    WHERE (classid, refclassid) = ('pg_constraint'::regclass, 'pg_class'::regclass)
    UNION ALL
    SELECT trees::oid, 'first layout', log::oid, NULL, NULL, 0 FROM platodb_internal.first_layout";

/// A row of [`LINKS`]: the role, the table, the numbers of the columns, and the settings.
type Link = (String, Option<Oid>, Vec<i16>, Option<String>);

pub fn tree_type(sql: Sql) -> Oid {
    let own = "SELECT t.oid FROM pg_type AS t JOIN pg_extension ON extnamespace = typnamespace
               WHERE (extname, typname) = ('platodb', 'segtree')";
    sql.prepared().one(own, &[])
}

/// What a tracking was asked to be. Lengths are in ticks.
#[derive(Clone)]
pub struct Settings {
    pub period: i64,
    pub key_count: usize,
    pub step: Option<i64>,
    /// As JSON.
    pub options: Option<String>,
}

impl Settings {
    /// The one argument of a source's triggers, which each statement copies. Its last number tells two
    /// trackings of a source apart.
    pub fn tag(&self, trees: Oid) -> String {
        format!("'{} {} {}'", self.period, self.key_count, trees.to_u32())
    }

    /// As the arguments of a trigger.
    pub fn arguments(&self) -> String {
        let step = self.step.map(|step| step.to_string());
        let all = [
            Some(self.period.to_string()),
            Some(self.key_count.to_string()),
            step,
            self.options.clone(),
        ];
        all.map(|argument| literal(&argument.unwrap_or_default())).join(", ")
    }

    fn parse(arguments: &str) -> Option<Self> {
        let [period, key_count, step, options, ""] = *arguments.split("\\000").collect::<Vec<_>>()
        else {
            return None;
        };
        Some(Self {
            period: period.parse().ok().filter(|&period| period > 0)?,
            key_count: key_count.parse().ok()?,
            step: step.parse().ok().filter(|&step| step > 0),
            options: (!options.is_empty()).then(|| options.into()),
        })
    }
}

pub struct Parts {
    /// Runs statements on these tables, as the owner of the trees.
    pub sql: Sql,
    pub trees: Relation,
    pub owner: Oid,
    /// With the columns of the trees: the keys, the period and the values.
    pub settings: Option<(Settings, Vec<Column>)>,
    /// With its columns: the time, the keys and the values.
    pub source: Option<(Relation, Vec<Column>)>,
    pub log: Option<Relation>,
    pub state: Option<Relation>,
    pub merged: Option<Relation>,
    /// Whether it is still as release 0.1.0 made it.
    pub has_first_layout: bool,
}

impl Parts {
    /// `None` unless anything names the relation as its table of trees.
    pub fn of(sees: Sees, trees: Oid) -> Option<Self> {
        let own = format!(
            "SELECT role, relation, columns, settings FROM ({LINKS}) AS links WHERE trees = $1 ORDER BY made"
        );
        let links: Vec<Link> = Sql::as_current_role(sees).prepared().rows(&own, &[trees.into()]);
        let (owner, trees) =
            (owner_of(trees).filter(|_| !links.is_empty())?, Relation::new(trees)?);
        let with_role = |role: &'static str| links.iter().filter(move |link| link.0 == role);
        let relation = |(_, relation, ..): &Link| Relation::new((*relation)?);
        let marker = with_role("log").next();
        let settings = marker.and_then(|(_, _, columns, settings)| {
            Settings::parse(settings.as_ref()?).zip(trees.columns(columns))
        });
        let source = with_role("source").find_map(|link @ (_, _, columns, _)| {
            let source = relation(link).filter(|_| !columns.is_empty())?;
            source.columns(columns).map(|columns| (source, columns))
        });
        let is_named = |log: &Relation| marker.is_none_or(|(_, named, ..)| *named == Some(log.oid));
        let log = with_role("segtree_log").filter_map(relation).find(is_named);
        let [state, merged] =
            ["segtree_state", "segtree_merged"].map(|role| with_role(role).find_map(relation));
        let tables = [
            Some(&trees),
            source.as_ref().map(|(source, _)| source),
            log.as_ref(),
            state.as_ref(),
            merged.as_ref(),
        ];
        Some(Self {
            sql: Sql::as_role(owner, sees).on(tables.into_iter().flatten().map(|table| table.oid)),
            owner,
            log,
            state,
            merged,
            has_first_layout: marker.is_none() && with_role("first layout").next().is_some(),
            trees,
            settings,
            source,
        })
    }

    /// Those of a table of trees, or of the only tracking of a source. One that the source has dropped its
    /// triggers for counts only if there is no other.
    pub fn of_either(sees: Sees, relation: Oid) -> Option<Self> {
        let (linked, others): (Vec<_>, _) = Self::all_of_either(sees, relation)
            .into_iter()
            .partition(|parts| parts.source.is_some() || parts.has_first_layout);
        let mut all = if linked.is_empty() { others } else { linked };
        all.pop().filter(|_| all.is_empty())
    }

    /// Those of a table of trees, or of each tracking of a source.
    pub fn all_of_either(sees: Sees, relation: Oid) -> Vec<Self> {
        let own = Self::of(sees, relation);
        if own.as_ref().is_some_and(Self::has_companion) {
            return own.into_iter().collect();
        }
        let all =
            "SELECT tgrelid FROM pg_trigger WHERE (tgconstrrelid, tgname) = ($1, 'segtree_source')
                   UNION
                   SELECT trees::oid FROM platodb_internal.first_layout
                   JOIN pg_depend ON (refobjid, classid) = (trees, 'pg_trigger'::regclass)
                   JOIN pg_trigger AS t ON t.oid = objid AND tgrelid = $1 AND trees <> $1";
        let all = Sql::as_current_role(sees).prepared().rows(all, &[relation.into()]);
        let all: Vec<_> = all.into_iter().filter_map(|trees| Self::of(sees, trees)).collect();
        if all.is_empty() { own.into_iter().collect() } else { all }
    }

    /// Whether a log or a state of the same owner names the table of trees. Any other sign of a table of trees could have been
    /// left on it by another role.
    pub fn has_companion(&self) -> bool {
        self.log.is_some() || self.state.is_some()
    }

    /// The tables of trees of all trackings.
    pub fn all(sees: Sees) -> Vec<Oid> {
        let all = format!("SELECT DISTINCT trees FROM ({LINKS}) AS links ORDER BY 1");
        Sql::as_current_role(sees).prepared().rows(&all, &[])
    }

    /// The source's owner, if that is not the owner of the trees. The tracking has then stopped.
    pub fn other_owner(&self) -> Option<Oid> {
        owner_of(self.source.as_ref()?.0.oid).filter(|&owner| owner != self.owner)
    }
}
