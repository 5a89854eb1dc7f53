//! The points that may or may not pass a filter, and what they can add to a statistic.

use std::ops::Range;

use smallvec::SmallVec;

use super::gauge::{Gauge, Stretch};
use super::points::Points;
use crate::Result;
use crate::numeric::{Interval, kernels};
use crate::query::formula::{Knowledge, OperandKnowledge};
use crate::query::ground::Ground;
use crate::query::plan::{InputSet, Inputs, Monomials, Pointwise};
use crate::series::Selection;

/// A group takes more while it has fewer than one in so many of those so far, which keeps the groups few.
const SHARE: u32 = 256;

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
    /// Takes so many more, with a range for each input.
    pub fn add(&mut self, count: u32, ranges: impl Iterator<Item = Interval>) {
        let (start, is_apart) =
            (self.count, [self.inside.start, self.inside.end].contains(&self.count));
        self.count += count;
        match self
            .groups
            .last_mut()
            .filter(|(own, _)| !is_apart && (own.len() as u32) < start / SHARE)
        {
            Some((own, all)) => {
                own.end = self.count;
                all.iter_mut().zip(ranges).for_each(|(all, range)| *all = all.hull(range));
            }
            None => self.groups.push((start..self.count, ranges.collect())),
        }
    }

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
    let known = of_any_part(ground);
    let all = Interval::point(ground.count.into());
    if ground.task.filter.is_some() { known } else { Knowledge { count: all, ..known } }
}

/// What they say of any of its points.
pub fn of_any_part(ground: &Ground<'_>) -> Knowledge {
    let (count, summed) = (f64::from(ground.count), &ground.series[..ground.task.summed]);
    let ranges = summed
        .iter()
        .map(|series| if count > 0.0 { series.extremes().range() } else { Interval::ZERO });
    let ranges: SmallVec<[_; 3]> = ranges.chain(ground.times).collect();
    let operand = |(&range, centre)| OperandKnowledge { centre, min: range, max: range, range };
    let operands: SmallVec<_> = ranges.iter().zip(ground.centres()).map(operand).collect();
    Knowledge {
        count: Interval::new(0.0, count),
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
        Self { doubt: Doubt { inside, ..Doubt::default() }, width }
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
            self.doubt.add(stretch.count(), stretch.ranges[..self.width].iter().copied());
        }
        Ok(is_taken)
    }

    fn take_points(&mut self, points: &mut Points<'_, '_>) -> Result<()> {
        let all = points.series[..self.width].iter();
        let all: SmallVec<[_; 3]> = all.map(|one| (one.block, one.values())).collect();
        // While they are few, each gets ranges of its own, since one tie can weigh much in a bucket.
        let is_few = self.doubt.count as usize + points.count() <= SHARE as usize;
        let size = if is_few { 1 } else { points.count() };
        for start in (0..points.count()).step_by(size) {
            let ranges = all
                .iter()
                .map(|(block, values)| block.enclose(kernels::extremes(&values[start..][..size])));
            self.doubt.add(size as u32, ranges);
        }
        Ok(())
    }

    fn finish(&mut self) -> bool {
        false
    }

    fn report(&self, _: &mut Knowledge) {}
}
