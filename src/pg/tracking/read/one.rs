//! The series of one key. It is only a name until a query says which times it needs.

use pgrx::pg_sys::{self, Oid};

use super::access::{Access, Candidate};
use super::gather::{Gathered, gather};
use super::staleness::Staleness;
use super::{catalog, fresh};
use crate::format::{Forest, Reader};
use crate::periods::{Side, Stretch, Stretches};
use crate::pg::raw::catalog::name_or_number;
use crate::pg::raw::isolation::{self, Isolation};
use crate::pg::raw::value::Value;
use crate::pg::tracking::catalog::definition::Tracking;
use crate::pg::tracking::messages::Refusal;
use crate::pg::tracking::tables::trees::Trees;
use crate::series::{Axis, AxisKind, Window};
use crate::{Result, memory};

/// It lasts as long as the memory context in which it was made.
#[derive(Clone)]
pub struct Series {
    access: Access,
    key: Vec<Value>,
    /// A time in a period that has points.
    occupied: i64,
}

impl Series {
    /// Takes a source or its trees, and a key of any types. `None` if it has no points.
    pub fn find(relation: Oid, column: &str, key: &[Value]) -> Option<Self> {
        Self::of(choose(relation, column, key.len()), key)
    }

    fn of(access: Access, key: &[Value]) -> Option<Self> {
        // SAFETY: the current context is alive, and the result of a conversion is plain.
        let convert = |(value, of_type): (&Value, Oid)| unsafe {
            value.read_as(of_type).copy_to(pg_sys::CurrentMemoryContext)
        };
        let types = access.tracking().trees.key_columns.iter().map(|column| column.of_type);
        let key: Vec<_> = key.iter().zip(types).map(convert).collect();
        Some(Self { occupied: time_with_points(&access, &key)?, access, key })
    }

    /// Finds a series that had points earlier in the statement, by its [identity](Self::identity).
    pub fn find_again((trees, column, key): (Oid, i16, &[Value])) -> Self {
        let found = Candidate::all_where(trees, |own| own.number == column).pop();
        let access =
            found.unwrap_or_else(|| Refusal::NoTracking(name_or_number(trees)).raise()).check();
        let source = access.tracking().source.relation.name.clone();
        Self::of(access, key).unwrap_or_else(|| Refusal::Emptied(source).raise())
    }

    /// The table of trees, the number of the source's value column, and the key. A rename changes none of them.
    pub fn identity(&self) -> (Oid, i16, &[Value]) {
        let tracking = self.access.tracking();
        (tracking.trees.relation.oid, tracking.source.values[self.access.column].number, &self.key)
    }

    pub fn kind(&self) -> AxisKind {
        self.access.tracking().calendar.kind
    }

    /// Trees that are right for the times of a window. They live in the current memory context.
    pub fn open(&self, window: &Window) -> Result<Forest<'static>> {
        // Tables and columns can be renamed between two fetches from a cursor.
        let Tracking { source, trees, .. } = self.access.tracking();
        match [source, trees].iter().all(|table| table.has_same_names(self.access.column)) {
            true => self.read(window),
            false => Self::find_again(self.identity()).read(window),
        }
    }

    fn read(&self, window: &Window) -> Result<Forest<'static>> {
        let (Self { access, key, occupied }, calendar) = (self, self.access.tracking().calendar);
        let mut trees = Vec::new();
        if let Some((first, last)) = window.ends() {
            let needed = calendar.covering(Some(first), Some(last));
            let mut all = gather(access, key, needed)?;
            self.add_neighbours(&mut all, needed, (first, last))?;
            trees = all.trees;
        }
        if trees.is_empty() {
            trees = gather(access, key, calendar.covering(Some(*occupied), Some(*occupied)))?.trees;
        }
        if trees.is_empty() {
            Refusal::Emptied(access.tracking().source.relation.name.clone()).raise();
        }
        Forest::new(trees)
    }

    /// Rolling windows and plots go by a series' span, so where that reaches past the times, the trees must too.
    fn add_neighbours(
        &self,
        all: &mut Gathered,
        needed: Stretch,
        (first, last): (i64, i64),
    ) -> Result<()> {
        let (access, outer) = (&self.access, all.blocks.iter().fold(needed, Stretch::hull));
        let falls_short = [
            (
                Side::Before,
                outer.since.is_some() && all.trees.iter().all(|tree| tree.span().0 > first),
            ),
            (
                Side::After,
                outer.until.is_some() && all.trees.iter().all(|tree| tree.span().1 < last),
            ),
        ];
        for (side, _) in
            falls_short.into_iter().filter(|&(_, is_short)| is_short && !access.is_filtered)
        {
            if let Some(tree) =
                Trees::of(access.tracking()).beside(&self.key, access.column, outer, side)
            {
                memory::push(&mut all.trees, Reader::open(tree)?)?;
            }
        }
        Ok(())
    }
}

/// The one tracking that has a column and so many keys.
fn choose(relation: Oid, column: &str, key_count: usize) -> Access {
    let (mut fitting, others): (Vec<_>, Vec<_>) = Candidate::all(relation, column)
        .into_iter()
        .partition(|access| access.tracking().source.key_columns.len() == key_count);
    let refusal = match (fitting.pop(), others.first()) {
        (Some(only), _) if fitting.is_empty() => return only.check(),
        (Some(_), _) => Refusal::SeveralTrackings(name_or_number(relation)),
        (None, Some(other)) => {
            Refusal::KeyCount { given: key_count, columns: other.tracking().key_names() }
        }
        (None, None) => catalog::untracked(relation, column, Refusal::NoTracking),
    };
    refusal.raise()
}

/// A time in a period in which a key has points.
fn time_with_points(access: &Access, key: &[Value]) -> Option<i64> {
    let found = find_points(access, key, Stretch::new(0, 0));
    if isolation::level() != Isolation::Serializable {
        return found;
    }
    // Whether the series is NULL depends on the period that has been found, or else on all.
    find_points(access, key, access.tracking().calendar.covering(found, found))
}

fn find_points(access: &Access, key: &[Value], needed: Stretch) -> Option<i64> {
    let Staleness { live, stale, .. } = Staleness::new(access, Some(key), needed);
    // With `fill`, a tree that is not stale may have no reading of its own.
    let is_filled = access.tracking().has_fill() && !stale.is_empty();
    let doubted: Stretches = if is_filled { [live].into_iter().collect() } else { stale };
    let of_trees = |gap| Trees::of(access.tracking()).first_period(key, access.column, gap);
    let of_rows = |stretch| fresh::reading(access, key, stretch, None);
    let stored = doubted.gaps(Stretch::ALL).iter().find_map(of_trees);
    stored.or_else(|| doubted.iter().rev().find_map(of_rows))
}
