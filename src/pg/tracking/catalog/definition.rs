//! A tracking whose parts are all there, fit together, and have the owner of its source.

use super::parts::{self, Parts, Settings};
use crate::periods::{Calendar, Stretch};
use crate::pg::raw::catalog::{Column, Relation};
use crate::pg::raw::time;
use crate::pg::spi::{Parameters, Sql};
use crate::pg::tracking::messages::{Problem, Refusal};
use crate::pg::tracking::tables::keys::KeyColumns;
use crate::pg::tracking::times;
use crate::series::{AxisKind, Fill};
use crate::tree::{Options, Recipe};

/// The source or the trees, which have the same shape.
#[derive(Clone)]
pub struct Table {
    pub relation: Relation,
    /// For the trees, that is the period.
    pub time: Column,
    pub key_columns: Vec<Column>,
    pub keys: KeyColumns,
    pub values: Vec<Column>,
}

#[derive(Clone)]
pub struct Tracking {
    /// Runs statements as its owner.
    pub sql: Sql,
    pub source: Table,
    pub trees: Table,
    pub log: Relation,
    pub state: Relation,
    /// A tracking works without it.
    pub merged: Option<Relation>,
    pub calendar: Calendar,
    pub recipe: Recipe,
}

impl Settings {
    pub fn recipe(&self, kind: AxisKind) -> crate::Result<Recipe> {
        let parse =
            |text: &str| Options::parse(text, kind, self.step.is_some(), time::try_parse_span);
        let options = self.options.as_deref().map(parse).transpose()?.unwrap_or_default();
        Ok(Recipe { kind, step: self.step, options })
    }
}

impl Table {
    fn new(
        sql: Sql,
        relation: &Relation,
        time: &Column,
        keys: &[Column],
        values: &[Column],
    ) -> Self {
        let (relation, time, values) = (relation.clone(), time.clone(), values.to_vec());
        Self {
            relation,
            time,
            key_columns: keys.to_vec(),
            keys: KeyColumns::new(sql, keys),
            values,
        }
    }

    /// Whether the table, its time, its keys and one value column still have the names that they had when they were looked up.
    pub fn has_same_names(&self, value: usize) -> bool {
        let mut columns = self.key_columns.iter().chain([&self.time, &self.values[value]]);
        Relation::new(self.relation.oid).is_some_and(|now| now.name == self.relation.name)
            && columns.all(|column| self.relation.still_names(column))
    }

    /// A condition for its rows in the periods of a stretch.
    pub fn during(
        &self,
        calendar: Calendar,
        stretch: Stretch,
        parameters: &mut Parameters,
    ) -> String {
        let Some(ends) = calendar.ends(stretch) else { return "false".into() };
        let [first, last] = ends.map(|end| parameters.bind(times::value_of(calendar.kind, end)));
        format!("{} BETWEEN {first} AND {last}", self.time.quoted)
    }
}

impl Tracking {
    pub fn new(parts: &Parts) -> Result<Self, Problem> {
        let sql = parts.sql;
        if parts.has_first_layout {
            return Err(Problem::FirstLayout);
        }
        if parts.other_owner().is_some() {
            return Err(Problem::OwnerChanged);
        }
        let (Some((settings, own)), Some(log), Some(state)) =
            (&parts.settings, &parts.log, &parts.state)
        else {
            return Err(Problem::PartMissing);
        };
        let (source, columns) = parts.source.as_ref().ok_or(Problem::SourceDropped)?;
        let fitted = || {
            let (time, rest) = columns.split_first()?;
            let (keys, values) = rest.split_at_checked(settings.key_count)?;
            let (own_keys, rest) = own.split_at_checked(settings.key_count)?;
            let ((period, trees), kind) = (rest.split_first()?, times::kind_of(time.of_type)?);
            let tree_type = parts::tree_type(sql);
            let fits = own_keys.iter().zip(keys).all(|(own, key)| own.of_type == key.of_type)
                && period.of_type == times::type_of(kind)
                && trees.len() == values.len()
                && trees.iter().all(|tree| tree.of_type == tree_type)
                && settings.step.is_none_or(|step| settings.period % step == 0);
            fits.then_some(Self {
                sql,
                source: Table::new(sql, source, time, keys, values),
                trees: Table::new(sql, &parts.trees, period, own_keys, trees),
                log: log.clone(),
                state: state.clone(),
                merged: parts.merged.clone(),
                calendar: Calendar { kind, length: settings.period },
                recipe: settings.recipe(kind).ok()?,
            })
        };
        fitted().ok_or(Problem::PartMissing)
    }

    /// The same, but a problem is an error.
    pub fn expect(parts: &Parts) -> Self {
        Self::new(parts)
            .unwrap_or_else(|problem| Refusal::Stuck(parts.trees.name.clone(), problem).raise())
    }

    /// As if it had only one of its value columns.
    #[must_use]
    pub fn with_only(&self, column: usize) -> Self {
        let mut narrow = self.clone();
        for table in [&mut narrow.source, &mut narrow.trees] {
            table.values = vec![table.values.swap_remove(column)];
        }
        narrow
    }

    /// The trees, the log, the state and any blocks.
    pub fn own_tables(&self) -> impl Iterator<Item = &Relation> {
        [&self.trees.relation, &self.log, &self.state].into_iter().chain(&self.merged)
    }

    pub fn has_fill(&self) -> bool {
        self.recipe.options.fill != Fill::None
    }

    pub fn key_names(&self) -> Vec<String> {
        self.source.key_columns.iter().map(|column| column.name.clone()).collect()
    }

    pub fn name(&self) -> &str {
        &self.trees.relation.name
    }
}
