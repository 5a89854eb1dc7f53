//! Chooses where a segment is cut in two.

mod absolute;
mod squared;

use std::ops::{Range, RangeInclusive};

use ordered_float::OrderedFloat;

use super::{Options, Split};
use crate::Result;
use crate::model::Family;
use crate::series::{Cursor, Series, aligned_boundary};

/// A split is lopsided if it leaves less than one part in this many on one side.
const LOPSIDED: usize = 8;

/// How many evenly spaced places each round of a candidate search tries.
const CANDIDATES: usize = 12;

pub(super) struct Splitter<'a> {
    split: Split,
    family: Family,
    values: &'a [f64],
    cursor: Cursor<'a>,
}

impl<'a> Splitter<'a> {
    pub fn new(options: &Options, series: &'a Series<'_>) -> Result<Self> {
        let cursor = Cursor::new(&series.axis)?;
        Ok(Self { split: options.split, family: options.family, values: &series.values, cursor })
    }

    /// How many lopsided splits any path from the root may take.
    ///
    /// The best split can peel off one point at a time, which would make a build quadratic. Each
    /// lopsided level costs one more search over the series, so a small series can afford many.
    pub fn lopsided_allowance(&self) -> u32 {
        ((1 << 22) / self.values.len()).clamp(4, 128) as u32
    }

    /// The first rank of the right child, for a segment of at least two points.
    pub fn split(&mut self, ranks: Range<u32>, allowance: &mut u32) -> Result<u32> {
        if self.split == Split::Aligned {
            let (first, last) =
                (self.cursor.time_at(ranks.start)?, self.cursor.time_at(ranks.end - 1)?);
            return self.cursor.rank_of(aligned_boundary(first, last));
        }
        let values = &self.values[ranks.start as usize..ranks.end as usize];
        let margin = (values.len() / LOPSIDED).max(1);
        let balanced = margin..=values.len() - margin;
        let allowed = if *allowance > 0 { 1..=values.len() - 1 } else { balanced.clone() };
        let best = self.search(values, allowed)?;
        if !balanced.contains(&best) {
            *allowance -= 1;
        }
        Ok(ranks.start + best as u32)
    }

    fn search(&self, values: &[f64], allowed: RangeInclusive<usize>) -> Result<usize> {
        let is_polynomial = self.family.model().is_polynomial();
        let terms = self.family.terms();
        if self.split == Split::L1 && terms == 1 {
            return Ok(cheapest(&absolute::costs(values)?, allowed));
        }
        let by_squares =
            cheapest(&squared::costs(values, self.family.holds_lines())?, allowed.clone());
        if self.split == Split::L2 && (terms == 1 || (is_polynomial && terms == 2)) {
            return Ok(by_squares);
        }
        Ok(self.search_candidates(values, allowed, by_squares))
    }

    /// Fits both children at a few places, then at a few around the best of those.
    fn search_candidates(
        &self,
        values: &[f64],
        allowed: RangeInclusive<usize>,
        hint: usize,
    ) -> usize {
        let cost = |at: usize| {
            let [left, right] =
                [&values[..at], &values[at..]].map(|half| self.family.fit(half).measures);
            match self.split {
                Split::L1 => left.l1 + right.l1,
                _ => left.norm.hypot(right.norm),
            }
        };
        let ranked = |at: usize| (rank(cost(at).get(), at, values.len()), at);
        let (mut first, mut last) = allowed.into_inner();
        let mut best = ranked(hint);
        for _round in 0..2 {
            let stride = (last - first + 1).div_ceil(CANDIDATES);
            best = (first..=last).step_by(stride).map(ranked).fold(best, Ord::min);
            if stride == 1 {
                break;
            }
            (first, last) =
                (best.1.saturating_sub(stride - 1).max(first), (best.1 + stride - 1).min(last));
        }
        best.1
    }
}

/// Orders splits by cost, and equal ones by their distance from the middle.
fn rank(cost: f64, at: usize, count: usize) -> (OrderedFloat<f64>, usize) {
    (OrderedFloat(cost), at.abs_diff(count / 2))
}

/// The best place, given the cost of splitting before each point.
fn cheapest(costs: &[f64], allowed: RangeInclusive<usize>) -> usize {
    let fallback = *allowed.start();
    allowed.min_by_key(|&at| rank(costs[at], at, costs.len())).unwrap_or(fallback)
}
