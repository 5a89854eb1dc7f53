//! The points that may or may not pass a filter, and what they can add to a statistic.

use std::ops::Range;

use smallvec::SmallVec;

use super::gauge::{Gauge, Points, Stretch};
use crate::Result;
use crate::numeric::{Interval, kernels};
use crate::query::formula::{Knowledge, OperandKnowledge};
use crate::query::ground::Ground;
use crate::query::plan::{InputSet, Inputs, Monomials, Pointwise};
use crate::series::Selection;

/// About the most groups that they are kept in.
const GROUPS: u32 = 1024;

/// Consecutive ones: their indexes, and a range for each input.
type Group = (Range<u32>, SmallVec<[Interval; 3]>);

#[derive(Default)]
pub struct Doubt {
    pub count: u32,
    /// The indexes of those that lie between points which are sure to pass.
    pub inside: Range<u32>,
    groups: Vec<Group>,
}

impl Doubt {
    /// Holds a series' values at some of them.
    pub fn range_of(
        &self,
        series: &Pointwise,
        indexes: Range<u32>,
        numbers: &[Interval],
    ) -> Interval {
        let groups = self
            .groups
            .iter()
            .filter(|(own, _)| own.start.max(indexes.start) < own.end.min(indexes.end));
        groups
            .map(|(_, ranges)| series.over(&Inputs { series: ranges, numbers }))
            .fold(Interval::EMPTY, Interval::hull)
    }

    /// Turns what is known of the points that are sure to pass into what is known of all that do. A gauge of a
    /// measure has allowed for them itself.
    pub fn widen(&self, known: &mut Knowledge, monomials: &Monomials) {
        let is_alone = known.count.hi == 0.0;
        known.count.hi += f64::from(self.count);
        for (indexes, ranges) in &self.groups {
            let more = moments(monomials, &known.operands, ranges, indexes.len() as f64);
            known.moments.iter_mut().zip(more).for_each(|(sum, more)| *sum = *sum + more);
            known.covariations.fill(Interval::ENTIRE);
            for (OperandKnowledge { min, max, range, .. }, &own) in
                known.operands.iter_mut().zip(ranges)
            {
                *range = if is_alone && indexes.start == 0 { own } else { range.hull(own) };
                (*min, *max) = if is_alone {
                    (*range, *range)
                } else {
                    (min.hull(min.min(own)), max.hull(max.max(own)))
                };
            }
        }
    }
}

/// Holds the sum of each monomial over up to so many points.
fn moments(
    monomials: &Monomials,
    operands: &[OperandKnowledge],
    ranges: &[Interval],
    count: f64,
) -> SmallVec<[Interval; 5]> {
    let centred = |operand: u8| {
        ranges[usize::from(operand)] - Interval::point(operands[usize::from(operand)].centre)
    };
    let sum = |factors: &[u8]| {
        factors.iter().fold(Interval::new(0.0, count), |sum, &operand| sum * centred(operand))
    };
    monomials.factors().map(sum).collect()
}

/// What the roots of a domain say, before any pass. Under a filter, every point is in doubt.
pub fn from_roots(ground: &Ground<'_>) -> Knowledge {
    let (count, summed) = (f64::from(ground.count), &ground.series[..ground.task.summed]);
    let ranges = summed
        .iter()
        .map(|series| if count > 0.0 { series.extremes().range() } else { Interval::ZERO });
    let ranges: SmallVec<[_; 3]> = ranges.chain(ground.times).collect();
    let operand = |(&range, centre)| OperandKnowledge { centre, min: range, max: range, range };
    let operands: SmallVec<_> = ranges.iter().zip(ground.centres()).map(operand).collect();
    Knowledge {
        count: Interval::new(if ground.task.filter.is_some() { 0.0 } else { count }, count),
        moments: moments(&ground.monomials, &operands, &ranges, count),
        operands,
        covariations: vec![Interval::ENTIRE; ground.combinations.len()],
        measured: Interval::ENTIRE,
    }
}

/// Finds the [`Doubt`] in one pass over those points.
pub struct Doubtful {
    pub doubt: Doubt,
    width: usize,
}

impl Doubtful {
    /// Takes the indexes that a sieve found sure and doubtful, and the number of inputs.
    pub fn new([sure, doubtful]: &[Selection; 2], width: usize) -> Self {
        let before = |index: u32| doubtful.index_of(sure.run_at(index).start);
        let inside = match sure.count() {
            0 => Range { start: doubtful.count(), end: 0 },
            count => before(0)..before(count - 1),
        };
        Self { doubt: Doubt { count: doubtful.count(), inside, groups: Vec::new() }, width }
    }

    fn add(&mut self, indexes: &Range<u32>, ranges: impl Iterator<Item = Interval>) {
        let Doubt { count, inside, groups } = &mut self.doubt;
        let is_apart = [inside.start, inside.end].contains(&indexes.start);
        match groups.last_mut().filter(|(own, _)| !is_apart && (own.len() as u32) < *count / GROUPS)
        {
            Some((own, all)) => {
                own.end = indexes.end;
                all.iter_mut().zip(ranges).for_each(|(all, range)| *all = all.hull(range));
            }
            None => groups.push((indexes.clone(), ranges.take(self.width).collect())),
        }
    }
}

impl Gauge for Doubtful {
    fn inputs(&self) -> InputSet {
        (1 << self.width) - 1
    }

    /// Where there are no samples, whole leaves are in doubt, and their fits would add little.
    fn take(&mut self, stretch: &Stretch<'_>, is_forced: bool) -> Result<bool> {
        let mut nodes = stretch.lanes.iter().map(|lane| lane.node());
        let is_taken = is_forced || nodes.all(|node| node.is_leaf() && !node.node.sampled);
        if is_taken {
            self.add(&stretch.indexes, stretch.ranges.iter().copied());
        }
        Ok(is_taken)
    }

    fn take_points(&mut self, points: &Points<'_>) -> Result<()> {
        let ranges = points.series.iter().take(self.width).map(|one| {
            let ((min, max), error) = (kernels::extremes(one.values), one.error.get());
            (Interval::new(min, max) + Interval::new(-error, error)).within(one.limits)
        });
        self.add(&points.indexes, ranges);
        Ok(())
    }

    fn finish(&mut self) -> bool {
        false
    }

    fn report(&self, _: &mut Knowledge) {}
}
