//! Reads and writes the rows of a table of trees.

use std::collections::BTreeMap;

use super::keys::KeyList;
use crate::Result;
use crate::format::{Encoded, Reader, SampleStream, Source};
use crate::periods::{Contents, Permit, Side, Stretch};
use crate::pg::raw::datum::{self, Stored};
use crate::pg::raw::value::Value;
use crate::pg::spi::{Parameters, Rest, Row};
use crate::pg::tracking::catalog::definition::{Table, Tracking};
use crate::pg::tracking::messages::Refusal;
use crate::pg::tracking::times::{self, Ticks};
use crate::series::{Axis, Fill};

/// The trees of one key and period, as a build gives them.
pub type NewTrees = Vec<Option<Encoded>>;

/// The same, as the table has them.
pub struct Held {
    /// The row's `ctid`, as text.
    pub place: String,
    trees: Vec<Value>,
}

impl Held {
    /// The columns in which they differ.
    pub fn changes(&self, fresh: &NewTrees) -> Vec<usize> {
        let is_same = |column: usize| match (self.trees[column].stored(), &fresh[column]) {
            (Some(held), Some(fresh)) => {
                let pieces = fresh.pieces();
                held.size() == pieces.iter().map(|piece| piece.len()).sum::<usize>()
                    && held.with_bytes(|mut rest| {
                        pieces.iter().all(|piece| rest.split_off(..piece.len()) == Some(piece))
                    })
            }
            (held, fresh) => held.is_none() && fresh.is_none(),
        };
        (0..fresh.len()).filter(|&column| !is_same(column)).collect()
    }

    pub fn columns(&self) -> usize {
        self.trees.len()
    }

    pub fn tree(&self, column: usize) -> Option<Stored> {
        self.trees[column].stored()
    }

    /// The contents of each column's tree, for the rule of replacement.
    pub fn contents(&self) -> Vec<Option<Contents>> {
        let of = |column| Contents::of(&Reader::open(self.tree(column)?).ok()?);
        (0..self.trees.len()).map(of).collect()
    }
}

pub struct Trees<'t> {
    tracking: &'t Tracking,
    table: &'t Table,
    name: &'t str,
}

impl<'t> Trees<'t> {
    pub fn of(tracking: &'t Tracking) -> Self {
        Self { tracking, table: &tracking.trees, name: tracking.name() }
    }

    /// For the rows of one key, which its index finds whatever the values.
    fn select_own<R: Row>(
        &self,
        columns: &str,
        key: &[Value],
        stretch: Stretch,
        tail: &str,
    ) -> Vec<R> {
        let mut parameters = Parameters::default();
        let own = self.table.keys.equal(key, &mut parameters);
        let during = self.table.during(self.tracking.calendar, stretch, &mut parameters);
        let sql = format!("SELECT {columns} FROM {} WHERE {own} AND {during} {tail}", self.name);
        self.tracking.sql.prepared().rows(&sql, &parameters)
    }

    fn select<R: Row>(
        &self,
        columns: &str,
        stretch: Stretch,
        rows: &str,
        mut parameters: Parameters,
    ) -> Vec<R> {
        let during = self.table.during(self.tracking.calendar, stretch, &mut parameters);
        self.tracking.sql.rows(
            &format!("SELECT {columns} FROM {} WHERE {during} AND {rows}", self.name),
            &parameters,
        )
    }

    /// The places of the rows of some keys in a stretch.
    pub fn places(&self, stretch: Stretch, keys: Option<&KeyList>) -> Result<Vec<String>> {
        let mut parameters = Parameters::default();
        let rows = self.table.keys.among(keys, &mut parameters)?;
        Ok(self.select("ctid::text", stretch, &rows, parameters))
    }

    /// The key and the period of a row.
    pub fn at(&self, place: &str) -> Option<(Vec<Value>, i64)> {
        let (columns, mut parameters) =
            (self.table.keys.between(&[&self.table.time.quoted], &[]), Parameters::default());
        let rows = is_at(place, &mut parameters);
        let (Ticks(period), Rest(key)) =
            self.select(&columns, Stretch::ALL, &rows, parameters).pop()?;
        Some((key, period?))
    }

    /// By period.
    pub fn of_key(&self, key: &[Value], stretch: Stretch) -> BTreeMap<i64, Held> {
        let mut parameters = Parameters::default();
        let (rows, period) = (self.table.keys.equal(key, &mut parameters), &self.table.time.quoted);
        let trees: String =
            self.table.values.iter().map(|tree| format!(", {}", tree.quoted)).collect();
        let held = |(Ticks(period), place, Rest(trees))| Some((period?, Held { place, trees }));
        self.select(&format!("{period}, ctid::text{trees}"), stretch, &rows, parameters)
            .into_iter()
            .filter_map(held)
            .collect()
    }

    /// The periods and the trees of a key and a column, in an order.
    fn ordered(
        &self,
        key: &[Value],
        column: usize,
        stretch: Stretch,
        order: &str,
    ) -> Vec<(i64, Value)> {
        let (period, tree) = (&self.table.time.quoted, &self.table.values[column].quoted);
        let tail = format!("AND {tree} IS NOT NULL ORDER BY 1 {order}");
        let rows = self.select_own(&format!("{period}, {tree}"), key, stretch, &tail);
        rows.into_iter().filter_map(|(Ticks(period), tree)| Some((period?, tree))).collect()
    }

    /// The same, in order of time.
    pub fn of_column(&self, key: &[Value], column: usize, stretch: Stretch) -> Vec<(i64, Value)> {
        self.ordered(key, column, stretch, "")
    }

    pub fn first_period(&self, key: &[Value], column: usize, stretch: Stretch) -> Option<i64> {
        Some(self.ordered(key, column, stretch, "LIMIT 1").pop()?.0)
    }

    /// In any column.
    pub fn last_period(&self, key: &[Value], stretch: Stretch) -> Option<i64> {
        self.select_own::<Ticks>(&self.table.time.quoted, key, stretch, "ORDER BY 1 DESC LIMIT 1")
            .pop()?
            .0
    }

    /// The nearest tree of a key and a column on one side of a stretch.
    pub fn beside(
        &self,
        key: &[Value],
        column: usize,
        stretch: Stretch,
        side: Side,
    ) -> Option<Stored> {
        let order = if side == Side::Before { "DESC LIMIT 1" } else { "LIMIT 1" };
        self.ordered(key, column, stretch.beyond(side), order).pop()?.1.stored()
    }

    /// From the first to the last period of a stretch in which a key has a tree in a column.
    pub fn extent(&self, key: &[Value], column: usize, stretch: Stretch) -> Option<Stretch> {
        let (last, _) = self.ordered(key, column, stretch, "DESC LIMIT 1").pop()?;
        Some(self.tracking.calendar.covering(self.first_period(key, column, stretch), Some(last)))
    }

    /// Makes the table have the fresh trees, or no row, in the place of those that it held.
    pub fn replace(
        &self,
        key: &[Value],
        period: i64,
        held: Option<&Held>,
        fresh: Option<&NewTrees>,
        _: Permit,
    ) {
        let (Table { time, key_columns, values, .. }, name) = (self.table, self.name);
        let mut parameters = Parameters::default();
        let mut trees = Vec::new();
        for (column, tree) in values.iter().zip(fresh.into_iter().flatten()) {
            let datum = tree.as_ref().map(|tree| datum::concatenate(&tree.pieces()));
            // SAFETY: the column's type is `segtree`.
            trees.push((
                column.quoted.as_str(),
                parameters.bind(unsafe { Value::new(column.of_type, datum) }),
            ));
        }
        let mut place = |held: &Held| is_at(&held.place, &mut parameters);
        let sql = match (held, fresh) {
            (None, None) => return,
            (Some(held), None) => format!("DELETE FROM {name} WHERE {}", place(held)),
            (Some(held), Some(_)) => {
                let changes: Vec<_> =
                    trees.iter().map(|(column, tree)| format!("{column} = {tree}")).collect();
                format!("UPDATE {name} SET {} WHERE {}", changes.join(", "), place(held))
            }
            (None, Some(_)) => {
                let period = times::value_of(self.tracking.calendar.kind, period);
                let own = key_columns.iter().zip(key).chain([(time, &period)]);
                trees.extend(
                    own.map(|(column, &value)| (column.quoted.as_str(), parameters.bind(value))),
                );
                let (columns, values): (Vec<_>, Vec<_>) = trees.into_iter().unzip();
                format!(
                    "INSERT INTO {name} ({}) VALUES ({})",
                    columns.join(", "),
                    values.join(", ")
                )
            }
        };
        // A trigger or a rule on the trees could swallow the change, and the period would then pass for current.
        if self.tracking.sql.execute(&sql, &parameters) != 1 {
            Refusal::Altered(name.into()).raise();
        }
    }

    /// Replication finds a row by its key where that is never NULL, and otherwise by all of its bytes.
    /// Only a table that is new or being migrated `may_tighten`.
    pub fn fit_identity(&self, may_tighten: bool) {
        let Tracking { sql, source, .. } = self.tracking;
        let never_null = |table: &Table| {
            let required =
                "SELECT FROM pg_attribute WHERE (attrelid, attnum) = ($1, $2) AND attnotnull";
            let is_required = |number: i16| {
                sql.prepared().exists(required, &[table.relation.oid.into(), number.into()])
            };
            table.key_columns.iter().map(|key| is_required(key.number)).collect::<Vec<_>>()
        };
        let (of_source, name) = (never_null(source), self.name);
        let alter = |change: &str| sql.command(&format!("ALTER TABLE {name} {change}"));
        let keys = || self.table.key_columns.iter().map(|key| key.quoted.as_str());
        for ((key, &in_source), own) in keys().zip(&of_source).zip(never_null(self.table)) {
            if own && !in_source {
                alter("REPLICA IDENTITY FULL");
                alter(&format!("ALTER {key} DROP NOT NULL"));
            }
        }
        let nulls = format!(
            "SELECT FROM {name} WHERE num_nulls({}) > 0 LIMIT 1",
            self.table.keys.between(&["0"], &[])
        );
        if may_tighten
            && of_source.iter().all(|&is_required| is_required)
            && !sql.exists(&nulls, &[])
        {
            keys().for_each(|key| alter(&format!("ALTER {key} SET NOT NULL")));
            let unique = "SELECT quote_ident(relname) FROM pg_constraint JOIN pg_class AS i ON i.oid = conindid
                          WHERE conrelid = $1 AND contype = 'u' ORDER BY i.oid";
            if let Some(index) = sql.row::<String>(unique, &[self.table.relation.oid.into()]) {
                alter(&format!("REPLICA IDENTITY USING INDEX {index}"));
            }
        }
    }
}

fn is_at(place: &str, parameters: &mut Parameters) -> String {
    format!("ctid = {}::tid", parameters.bind(Value::text(Some(place))))
}

/// The time and the sample of a tree's point at the end that faces one side. `None` if it has no samples.
pub fn end_point(tree: Stored, side: Side) -> Result<Option<(i64, f64)>> {
    let tree = Reader::open(tree)?;
    let (time, rank) = match side {
        Side::Before => (tree.span().0, 0),
        Side::After => (tree.span().1, tree.points() - 1),
    };
    // With `hold`, the last reading carries on, and not the mean of its bin.
    if let Some(counted) = tree.header().stored_coverage.filter(|counted| counted.readings > 0)
        && (side, tree.header().recipe.options.fill) == (Side::After, Fill::Hold)
    {
        return Ok(Some((time, counted.held)));
    }
    let root = tree.root()?;
    if !root.node.sampled {
        return Ok(None);
    }
    let mut samples = SampleStream::below(&tree, &root, rank..rank + 1)?;
    let (block, ranks) = samples.block_at(rank)?;
    Ok(Some((time, block.values()[(rank - ranks.start) as usize])))
}
