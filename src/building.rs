//! From readings to a stored tree, within a limit on memory.

use std::ops::RangeInclusive;

use crate::format::Encoded;
use crate::series::{self, Fill, Grid, Series};
use crate::tree::{self, Coverage, Recipe, Tree};
use crate::{Error, Result};

/// A reading takes 16 bytes, and up to 8 more while the tree is built.
pub const BYTES_PER_READING: usize = 24;

/// A leaf and its parent, in memory and stored. This counts only where leaves are small.
const BYTES_PER_LEAF: usize = 400;

pub fn check_memory(points: usize, bytes_each: usize, limit: usize) -> Result<()> {
    if points * bytes_each > limit { Err(Error::BuildMemory { points, limit }) } else { Ok(()) }
}

/// The same with the leaves, as far as their number can be told beforehand.
pub fn check_tree_memory(recipe: &Recipe, points: usize, limit: usize) -> Result<()> {
    let of_leaves = BYTES_PER_LEAF / recipe.options.kappa as usize;
    check_memory(
        points,
        BYTES_PER_READING + if recipe.options.tau == 0.0 { of_leaves } else { 0 },
        limit,
    )
}

/// [Admitted](series::admit) readings, which a build sorts in place, and how many others were skipped.
pub struct Readings<'a> {
    pub times: &'a mut [i64],
    pub values: &'a mut [f64],
    pub skipped: u64,
}

/// Only the bins that start `within` become points, and the readings outside serve to fill those.
/// `None` if there are no points.
pub fn build(
    recipe: Recipe,
    Readings { times, values, skipped }: Readings<'_>,
    within: RangeInclusive<i64>,
    limit: usize,
) -> Result<Option<Encoded>> {
    check_memory(times.len(), BYTES_PER_READING, limit)?;
    let grid =
        recipe.grid().map(|grid| Grid { first: *within.start(), last: *within.end(), ..grid });
    let mut points = times.len();
    if let Some(grid) = grid.filter(|grid| grid.fill != Fill::None) {
        series::sort_readings(times, values);
        points = grid.count_points(recipe.kind, times)? as usize;
        check_memory(points, BYTES_PER_READING, limit)?;
    }
    if points == 0 {
        return Ok(None);
    }
    let own = times.iter().copied().filter(|time| within.contains(time));
    // With `fill`, the readings are in order by now.
    let last = (recipe.options.fill == Fill::Hold)
        .then(|| times.iter().rposition(|time| within.contains(time)));
    let held = last.flatten().map_or(0.0, |last| values[last]);
    let coverage = recipe.step.map(|step| Coverage { held, ..Coverage::of(own, step) });
    let series = Series::new(recipe.kind, times, values, grid)?;
    check_tree_memory(&recipe, series.values.len(), limit)?;
    Encoded::new(Tree { coverage, ..tree::build(recipe, series, skipped)? }).map(Some)
}
