//! Chooses where a merge splits a row of at least two leaves.

use ordered_float::OrderedFloat;

use super::Node;
use crate::Result;
use crate::model::Family;
use crate::series::{Cursor, aligned_boundary};

/// A leaf of one of the parts.
pub(super) struct Leaf {
    pub node: u32,
    /// The highest node that starts with this leaf.
    pub top: u32,
    pub rank: u32,
    pub sample_start: usize,
}

/// The aligned split of the leaves' first times, which is a build's wherever no leaf straddles it.
pub(super) fn aligned(leaves: &[Leaf], cursor: &mut Cursor<'_>) -> Result<usize> {
    let (first, last) =
        (cursor.time_at(leaves[0].rank)?, cursor.time_at(leaves[leaves.len() - 1].rank)?);
    let rank = cursor.rank_of(aligned_boundary(first, last))?;
    Ok(leaves.partition_point(|leaf| leaf.rank < rank))
}

/// The split in the middle half of the leaves at which a constant or a line on each side leaves the
/// least squared error. Keeping to the middle keeps a tree shallow through any number of appends.
pub(super) fn least_squares(leaves: &[Leaf], nodes: &[Node], family: Family) -> usize {
    let origin = nodes[leaves[0].node as usize].summary.mean();
    let sums_of = |leaf: &Leaf| {
        let summary = &nodes[leaf.node as usize].summary;
        let count = f64::from(summary.count);
        let sum = count * (summary.mean() - origin);
        let tilt = if family.holds_lines() {
            summary.coefficients[1] * (count * count - 1.0) / 6.0
        } else {
            0.0
        };
        Sums {
            count,
            sum,
            moment: sum * (f64::from(leaf.rank - leaves[0].rank) + count / 2.0) + tilt,
        }
    };
    let whole = leaves.iter().map(sums_of).fold(Sums::default(), |sums, leaf| sums.plus(leaf, 1.0));
    let margin = leaves.len().div_ceil(4);
    let mut left = Sums::default();
    let explained = (1..=leaves.len() - margin).map(|at| {
        left = left.plus(sums_of(&leaves[at - 1]), 1.0);
        let right = whole.plus(left, -1.0);
        (at, left.explained(0.0, family) + right.explained(left.count, family))
    });
    let rank =
        |&(at, explained): &(usize, f64)| (OrderedFloat(-explained), at.abs_diff(leaves.len() / 2));
    explained.filter(|&(at, _)| at >= margin).min_by_key(rank).map_or(margin, |(at, _)| at)
}

/// `Σ 1`, `Σ x` and `Σ x·r`, where `r` is half more than the rank.
#[derive(Clone, Copy, Default)]
struct Sums {
    count: f64,
    sum: f64,
    moment: f64,
}

impl Sums {
    fn plus(self, other: Self, sign: f64) -> Self {
        Self {
            count: self.count + sign * other.count,
            sum: self.sum + sign * other.sum,
            moment: self.moment + sign * other.moment,
        }
    }

    /// The squared norm of the fit to points that begin at rank `start`.
    fn explained(self, start: f64, family: Family) -> f64 {
        let Self { count, sum, moment } = self;
        let tilt = moment - sum * (start + count / 2.0);
        let by_slope = family.holds_lines() && count > 1.0;
        sum * (sum / count)
            + if by_slope { tilt * (12.0 * tilt / (count * (count * count - 1.0))) } else { 0.0 }
    }
}
