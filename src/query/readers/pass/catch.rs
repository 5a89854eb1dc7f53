//! The moments of the points that a filter is sure of only once it has read them.
//!
//! Those lie scattered, and their samples are at hand. Summing them there and then spares a frontier the ragged
//! times, and a second reading. It is somewhat less tight than a frontier can become.

use smallvec::{SmallVec, smallvec};

use super::batch::Batch;
use super::doubt::Doubt;
use super::points::Points;
use crate::Result;
use crate::numeric::kernels::{self, MAX_SUMMED_BITS};
use crate::numeric::{Ball, Blurred, Interval, Mask, UNIT, Upper};
use crate::query::formula::{Knowledge, OperandKnowledge};
use crate::query::ground::{Centres, Ground};
use crate::query::plan::{Aim, InputSet, Monomials, Task};
use crate::query::readers::curve::{Sums, add_moments, sum_codes};

/// So many floats are put by before they are summed.
const BATCH: usize = 1024;

/// Fewer codes than this are quicker to decode than to sum on their own.
const WORTH_SUMMING: u32 = 96;

pub struct Catch {
    monomials: Monomials,
    count: u32,
    /// The means of the first batch, since those of the trees can be far from all that passes.
    centres: Centres,
    sums: Sums,
    /// Hold the values of each series.
    ranges: SmallVec<[Interval; 2]>,
    /// For each series, the points that are sure to pass, and those in doubt.
    sure: Vec<Batch>,
    unsure: Vec<Batch>,
    pub doubt: Doubt,
    spare: Box<Mask>,
}

impl Catch {
    /// Whether a domain is for moments under a filter, and those can be moved from one centre to another.
    pub fn serves(task: &Task, monomials: &Monomials) -> bool {
        let is_for_moments = matches!(task.aim, Aim::Moments) && !task.has_time;
        task.filter.is_some() && is_for_moments && monomials.degree() <= 2
    }

    /// `None` unless it serves the domain, with its bounds and its trees.
    pub fn new(ground: &Ground<'_>) -> Option<Self> {
        let (serves, width) = (Self::serves(&ground.task, &ground.monomials), ground.task.summed);
        (serves && ground.bounds.are_centred() && ground.has_samples()).then(|| Self {
            monomials: ground.monomials.clone(),
            count: 0,
            centres: Centres::new(),
            sums: smallvec![Ball::ZERO; ground.monomials.count()],
            ranges: smallvec![Interval::EMPTY; width],
            sure: vec![Batch::default(); width],
            unsure: vec![Batch::default(); width],
            doubt: Doubt::default(),
            spare: Box::default(),
        })
    }

    /// Forgets the pass before.
    pub fn clear(&mut self) {
        (self.count, self.doubt) = Default::default();
        self.sums.fill(Ball::ZERO);
        self.ranges.fill(Interval::EMPTY);
        self.sure.iter_mut().for_each(Batch::clear);
    }

    pub fn inputs(&self) -> InputSet {
        (1 << self.sure.len()) - 1
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Takes the points that pass, with how many are sure to, and any in doubt.
    pub fn add(
        &mut self,
        points: &mut Points<'_, '_>,
        (passing, count): (&Blurred, u32),
        doubtful: Option<&Mask>,
    ) -> Result<()> {
        for (operand, (batch, unsure)) in self.sure.iter_mut().zip(&mut self.unsure).enumerate() {
            points.dip((operand, passing.possible()), |some, first| {
                let (places, range) = (
                    some.places_of(passing.sure(), first, &mut self.spare),
                    &mut self.ranges[operand],
                );
                batch.add(&some.block, places);
                // A stuck sensor has no correlation, which only its range can show.
                let varies = range.lo < range.hi;
                *range = range.hull(if varies {
                    some.block.limits
                } else {
                    some.block.range_at(places)
                });
                if let Some(numbers) = doubtful {
                    unsure.add(&some.block, some.places_of(numbers, first, &mut self.spare));
                }
            })?;
        }
        if let Some(numbers) = doubtful {
            self.unsure.iter_mut().for_each(Batch::decode);
            self.doubt.add(numbers.count(), self.unsure.iter().map(Batch::range));
            self.unsure.iter_mut().for_each(Batch::clear);
        }
        self.sum_codes(count);
        self.sure.iter_mut().for_each(Batch::decode);
        if self.sure[0].values().len() >= BATCH {
            self.sum_values();
        }
        Ok(())
    }

    /// Says how many points are sure to pass, and how many in doubt.
    pub fn finish(&mut self) -> [u32; 2] {
        self.sum_values();
        [self.count, self.doubt.count]
    }

    /// Sums the last so many points, if all of them are still codes.
    fn sum_codes(&mut self, count: u32) {
        let bits = self.sure.iter().map(|batch| batch.coded.bits).fold(0, u8::max);
        let are_coded = self.sure.iter().all(|batch| batch.coded.codes.len() == count as usize);
        let serve = count >= WORTH_SUMMING && bits <= MAX_SUMMED_BITS;
        if !(are_coded && serve) {
            return;
        }
        let exact = sum_codes(&self.monomials, |operand| &self.sure[operand].coded.codes, bits);
        if self.is_empty() {
            let mean =
                |(batch, &sum): (&Batch, &u64)| batch.coded.at(sum as f64 / f64::from(count));
            self.centres = self.sure.iter().zip(&exact).map(mean).collect();
        }
        let lines =
            self.sure.iter().zip(&self.centres).map(|(batch, &centre)| batch.coded.line(centre));
        let lines: SmallVec<[_; 2]> = lines.collect();
        let scaled = |(factors, sum): (&[u8], u64)| {
            let sum = Ball::new(sum as f64, Upper::new(sum as f64 * UNIT));
            factors.iter().fold(sum, |sum, &operand| sum * lines[usize::from(operand)][1])
        };
        let sums: Sums = self.monomials.factors().zip(exact).map(scaled).collect();
        // No code is negative, so one ball can stand for each point's own rounding.
        let more = moved(&self.monomials, (count, &sums), |operand| lines[operand][0]);
        self.sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
        self.count += count;
        self.sure.iter_mut().for_each(|batch| batch.coded.codes.clear());
    }

    fn sum_values(&mut self) {
        let count = self.sure[0].values().len() as u32;
        if count == 0 {
            return;
        }
        if self.is_empty() {
            let mean = |values: &[f64]| values[0] + kernels::mean_above(values, values[0]);
            self.centres = self.sure.iter().map(|batch| mean(batch.values())).collect();
        }
        let batches = self.sure.iter_mut().zip(&self.centres);
        let all: SmallVec<[_; 2]> = batches.map(|(batch, &centre)| batch.centred(centre)).collect();
        add_moments(&self.monomials, |operand| &all[operand], &(), &mut self.sums);
        self.count += count;
        for (batch, centred) in self.sure.iter_mut().zip(all) {
            batch.recycle(centred);
            batch.clear();
        }
    }

    /// Says what is known of all points that pass, if it was given all.
    pub fn report_alone(&self, known: &mut Knowledge) {
        known.count = Interval::ZERO;
        known.moments.fill(Interval::ZERO);
        if !self.is_empty() {
            self.join(known);
        }
        self.doubt.widen(known, &self.monomials);
    }

    /// Adds its points, of which it must have some, to what is known of the others that pass.
    pub fn join(&self, known: &mut Knowledge) {
        let is_alone = known.count.hi == 0.0;
        for (operand, (&centre, &own)) in
            known.operands.iter_mut().zip(self.centres.iter().zip(&self.ranges))
        {
            let (centre, range) =
                if is_alone { (centre, own) } else { (operand.centre, operand.range.hull(own)) };
            *operand = OperandKnowledge { centre, min: range, max: range, range };
        }
        let offset = |operand: usize| {
            Ball::exact(self.centres[operand]) - Ball::exact(known.operands[operand].centre)
        };
        let more = moved(&self.monomials, (self.count, &self.sums), offset);
        known.moments.iter_mut().zip(more).for_each(|(sum, more)| *sum = *sum + more.into());
        known.count = known.count + Interval::point(self.count.into());
        known.covariations.fill(Interval::ENTIRE);
    }
}

/// What the sums over so many points become if an offset is added to each series. If no value is negative, each
/// point may have an offset of its own within the ball. That is why no offset is factored out of two terms.
fn moved(
    monomials: &Monomials,
    (count, sums): (u32, &[Ball]),
    offset: impl Fn(usize) -> Ball,
) -> Sums {
    let count = Ball::from(count);
    let gain = |factors: &[u8]| {
        let a = usize::from(factors[0]);
        match factors.get(1).map(|&b| usize::from(b)) {
            None => count * offset(a),
            Some(b) => offset(a) * sums[b] + offset(b) * sums[a] + count * (offset(a) * offset(b)),
        }
    };
    monomials.factors().zip(sums).map(|(factors, &sum)| sum + gain(factors)).collect()
}
