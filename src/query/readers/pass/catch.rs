//! The moments of the points that a filter is sure of only once it has read them.
//!
//! Those lie scattered, and their samples are at hand. Summing them there and then spares a frontier the ragged
//! times, and a second reading. It is somewhat less tight than a frontier can become.

use smallvec::{SmallVec, smallvec};

use super::doubt::Doubt;
use super::points::Points;
use crate::Result;
use crate::format::Estimates;
use crate::numeric::{Ball, Dense, Interval, Mask, Upper, kernels};
use crate::query::formula::{Knowledge, OperandKnowledge};
use crate::query::ground::{Centres, Extremes, Ground};
use crate::query::plan::{Aim, InputSet, Monomials, Verdict};
use crate::query::readers::curve::add_moments;

/// So many points are put by before they are summed.
const BATCH: usize = 1024;

/// One series' samples that are still to be summed.
#[derive(Clone)]
struct Batch {
    values: Vec<f64>,
    /// Bound the norm of their errors, and the greatest.
    error: Upper,
    peak: Upper,
    limits: Interval,
}

impl Batch {
    const EMPTY: Self =
        Self { values: Vec::new(), error: Upper::ZERO, peak: Upper::ZERO, limits: Interval::EMPTY };

    fn add(&mut self, some: &Estimates<'_>, places: &Mask, picked: &mut Vec<u32>) {
        let before = self.values.len();
        some.pick(places, picked, &mut self.values);
        if some.error > Upper::ZERO {
            let count = (self.values.len() - before) as u32;
            self.error = self.error.hypot(some.error * Upper::root_of(count));
        }
        (self.peak, self.limits) = (self.peak.max(some.error), self.limits.hull(some.limits));
    }

    /// Those of the values, given those of the samples.
    fn extremes(&self, (min, max): (f64, f64)) -> Extremes {
        let all = Estimates { error: self.peak, limits: self.limits, ..Estimates::NONE };
        Extremes { min: all.enclose((min, min)), max: all.enclose((max, max)) }
    }

    fn clear(&mut self) {
        self.values.clear();
        *self = Self { values: std::mem::take(&mut self.values), ..Self::EMPTY };
    }
}

pub struct Catch {
    monomials: Monomials,
    count: u32,
    /// The means of the first batch, since those of the trees can be far from all that passes.
    centres: Centres,
    sums: SmallVec<[Ball; 5]>,
    extremes: SmallVec<[Extremes; 2]>,
    /// For each series, of the points that are sure to pass and of those in doubt.
    batches: SmallVec<[[Batch; 2]; 2]>,
    /// Memory that one batch leaves to the next.
    picked: Vec<u32>,
    spare: Vec<Vec<f64>>,
    pub doubt: Doubt,
}

impl Catch {
    /// `None` unless the domain is for moments that can be moved from one centre to another.
    pub fn new(ground: &Ground<'_>) -> Option<Self> {
        let (task, width) = (&ground.task, ground.task.summed);
        let serves = matches!(task.aim, Aim::Moments) && !task.has_time && ground.degree <= 2;
        (serves && ground.bounds.are_centred() && ground.has_samples()).then(|| Self {
            monomials: ground.monomials.clone(),
            count: 0,
            centres: Centres::new(),
            sums: smallvec![Ball::ZERO; ground.monomials.count()],
            extremes: smallvec![Extremes::NONE; width],
            batches: smallvec![[Batch::EMPTY; 2]; width],
            picked: Vec::new(),
            spare: Vec::new(),
            doubt: Doubt::default(),
        })
    }

    /// Forgets a pass that was cut short.
    pub fn clear(&mut self) {
        (self.count, self.doubt) = Default::default();
        self.sums.fill(Ball::ZERO);
        self.extremes.fill(Extremes::NONE);
        self.batches.as_flattened_mut().iter_mut().for_each(Batch::clear);
    }

    pub fn inputs(&self) -> InputSet {
        (1 << self.batches.len()) - 1
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn add(&mut self, points: &mut Points<'_, '_>, verdict: &Verdict<Mask>) -> Result<()> {
        let doubtful = (verdict.possible.words() != verdict.sure.words())
            .then(|| verdict.possible.clone() & !verdict.sure.clone());
        for (operand, [sure, unsure]) in self.batches.iter_mut().enumerate() {
            points.dip((operand, &verdict.possible), |some, first| {
                sure.add(
                    &some.block.hasty(),
                    &some.places_of(&verdict.sure, first),
                    &mut self.picked,
                );
                let own = first..first + some.count;
                if let Some(numbers) = doubtful.as_ref().filter(|numbers| {
                    numbers.next_from(first).is_some_and(|next| own.contains(&next))
                }) {
                    unsure.add(&some.block, &some.places_of(numbers, first), &mut self.picked);
                }
            })?;
        }
        if let Some(mask) = doubtful {
            let ranges = self
                .batches
                .iter()
                .map(|[_, unsure]| unsure.extremes(kernels::extremes(&unsure.values)).range());
            self.doubt.add(mask.count(), ranges);
            self.batches.iter_mut().for_each(|[_, unsure]| unsure.clear());
        }
        if self.batches[0][0].values.len() >= BATCH {
            self.settle();
        }
        Ok(())
    }

    /// Says how many points are sure to pass, and how many in doubt.
    pub fn finish(&mut self) -> [u32; 2] {
        self.settle();
        [self.count, self.doubt.count]
    }

    /// Sums what has been put by.
    fn settle(&mut self) {
        let batches = || self.batches.iter().map(|[sure, _]| sure);
        let count = self.batches[0][0].values.len() as u32;
        if count == 0 {
            return;
        }
        if self.count == 0 {
            let mean = |values: &[f64]| values[0] + kernels::mean_above(values, values[0]);
            self.centres = batches().map(|batch| mean(&batch.values)).collect();
        }
        let all: SmallVec<[_; 2]> = batches()
            .zip(&self.centres)
            .map(|(batch, &centre)| {
                Dense::centred_in(
                    self.spare.pop().unwrap_or_default(),
                    &batch.values,
                    centre,
                    batch.error,
                )
            })
            .collect();
        add_moments(&self.monomials, |operand| &all[operand], &(), &mut self.sums);
        self.count += count;
        for (([batch, _], dense), extremes) in
            self.batches.iter_mut().zip(&all).zip(&mut self.extremes)
        {
            *extremes = extremes.join(batch.extremes(dense.extremes()));
            batch.clear();
        }
        self.spare.extend(all.into_iter().map(Dense::into_buffer));
    }

    /// Adds its points, of which it must have some, to what is known of the others that pass.
    pub fn join(&self, known: &mut Knowledge) {
        let is_alone = known.count.hi == 0.0;
        let own = self.centres.iter().zip(&self.extremes);
        for (operand, (&centre, &own)) in known.operands.iter_mut().zip(own) {
            let OperandKnowledge { min, max, range, .. } = *operand;
            let (centre, Extremes { min, max }, range) = match is_alone {
                true => (centre, own, own.range()),
                false => (operand.centre, own.join(Extremes { min, max }), range.hull(own.range())),
            };
            *operand = OperandKnowledge { centre, min, max, range };
        }
        let (count, sums) = (Ball::from(self.count), &self.sums);
        let offset = |operand: usize| {
            Ball::exact(self.centres[operand]) - Ball::exact(known.operands[operand].centre)
        };
        for ((factors, &sum), moment) in self.monomials.factors().zip(sums).zip(&mut known.moments)
        {
            let a = usize::from(factors[0]);
            let moved = match factors.get(1).map(|&b| usize::from(b)) {
                None => count * offset(a),
                Some(b) => offset(a) * (sums[b] + count * offset(b)) + offset(b) * sums[a],
            };
            *moment = *moment + Interval::from(sum + moved);
        }
        known.count = known.count + Interval::point(self.count.into());
        known.covariations.fill(Interval::ENTIRE);
    }
}
