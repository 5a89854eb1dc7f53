//! The series of all keys, for the functions that compare many.

use std::collections::BTreeMap;

use pgrx::pg_sys::{self, Datum, Oid};

use super::access::{Access, Candidate};
use super::fresh::Fresh;
use super::staleness::Staleness;
use super::{catalog, gather};
use crate::format::{Forest, Reader};
use crate::periods::{Stretch, Stretches};
use crate::pg::raw::value::Value;
use crate::pg::spi::{Parameters, Rest, Sql};
use crate::pg::tracking::catalog::definition::Table;
use crate::pg::tracking::messages::Refusal;
use crate::pg::tracking::tables::keys::Key;
use crate::series::{AxisKind, Window};
use crate::{Result, host};

type TreesByKey<'a> = BTreeMap<Key<'a>, Vec<Reader<'static>>>;

pub struct Every(Access);

impl Every {
    /// Takes a source or its trees. A `key_column` must be the tracking's only one. If `column` is not tracked, the
    /// result is `None` with a `key_column`, and an error without.
    pub fn find(source: Oid, key_column: Option<&str>, column: &str) -> Option<Self> {
        let mut all = Candidate::all(source, column);
        if all.is_empty() && key_column.is_none() {
            catalog::untracked(source, column, Refusal::NoKeyColumn).raise();
        }
        let first = all.first()?.clone();
        all.retain(|access| key_column.is_none_or(|name| access.tracking().key_names() == [name]));
        match (all.pop(), first.tracking()) {
            (Some(only), _) if all.is_empty() => Some(Self(only.check())),
            (Some(_), tracking) => {
                Refusal::SeveralTrackings(tracking.source.relation.name.clone()).raise()
            }
            (None, tracking) => Refusal::OtherKeys(tracking.key_names()).raise(),
        }
    }

    pub fn kind(&self) -> AxisKind {
        self.0.tracking().calendar.kind
    }

    /// The tables that have its trees.
    pub fn tables(&self) -> Vec<Oid> {
        let tracking = self.0.tracking();
        [&tracking.trees.relation]
            .into_iter()
            .chain(&tracking.merged)
            .map(|table| table.oid)
            .collect()
    }

    /// Visits each key that has points in the periods of a window, in order and as `text`, with trees that are
    /// right for those. They live in the current memory context.
    pub fn read(
        &self,
        window: &Window,
        mut visit: impl FnMut(Option<Datum>, Forest<'static>) -> Result<()>,
    ) -> Result<()> {
        let (access, tracking) = (&self.0, self.0.tracking());
        let Some((first, last)) = window.ends() else { return Ok(()) };
        let needed = tracking.calendar.covering(Some(first), Some(last));
        let Staleness { stale: all_stale, has_blocks, .. } = Staleness::new(access, None, needed);
        let (stale, mut fresh) = (all_stale.within(needed), Fresh::new(access));
        if tracking.has_fill() {
            // Stale readings on either side can fill periods that have no tree yet.
            self.add_keys(
                Sql::as_caller(tracking.source.relation.oid),
                &tracking.source,
                &all_stale,
                &mut fresh.trees,
            );
        } else {
            fresh.build(None, &stale)?;
        }
        let mut found = fresh.trees;
        self.add_keys(tracking.sql, &tracking.trees, &self.trusted(&stale, needed), &mut found);
        for (Key { values: key, .. }, mut trees) in found {
            host::check_interrupts();
            let more = match tracking.has_fill() {
                true => gather::gather(access, &key, needed)?,
                false => gather::stored(access, &key, needed, &stale, has_blocks)?,
            };
            trees.extend(more.trees);
            if !trees.is_empty() {
                visit(text_of(tracking.sql, &key), Forest::new(trees)?)?;
            }
        }
        Ok(())
    }

    /// The periods whose trees may be some key's.
    fn trusted(&self, stale: &Stretches, needed: Stretch) -> Stretches {
        let is_by_key = self.0.tracking().has_fill() && !self.0.is_filtered;
        if is_by_key { [needed].into_iter().collect() } else { stale.gaps(needed) }
    }

    fn add_keys<'a>(
        &'a self,
        sql: Sql,
        table: &Table,
        stretches: &Stretches,
        found: &mut TreesByKey<'a>,
    ) {
        let tracking = self.0.tracking();
        for stretch in stretches.iter() {
            let mut parameters = Parameters::default();
            let (keys, name) = (table.keys.between(&["0"], &[]), &table.relation.name);
            let during = table.during(tracking.calendar, stretch, &mut parameters);
            let all = format!("SELECT DISTINCT {keys} FROM {name} WHERE {during}");
            for (_, Rest(key)) in sql.rows::<(i32, Rest)>(&all, &parameters) {
                // SAFETY: the keys are used only while the current context is alive.
                unsafe { tracking.trees.keys.entry(found, &key, pg_sys::CurrentMemoryContext) };
            }
        }
    }
}

/// A key as `text`, with several columns shown as a row. `sql` fixes the search path, by which a `regclass` is printed.
fn text_of(sql: Sql, key: &[Value]) -> Option<Datum> {
    if let [only] = key {
        return sql.within(|| only.to_text());
    }
    let mut parameters = Parameters::default();
    let row = format!("SELECT ROW({})::text", parameters.bind_all(key));
    sql.prepared().one::<Value>(&row, &parameters).to_text()
}
