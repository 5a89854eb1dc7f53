//! A domain that is read by levels, down to the samples of some of its cells.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::level_allocator::allocate;
use super::settings::{Budget, Progress};
use crate::Result;
use crate::numeric::Ball;
use crate::query::aggregate::samples::SampleSums;
use crate::query::bounds::Weight;
use crate::query::refine::Enclosure;
use crate::query::refine::levels::LevelReader;
use crate::query::scan::{Access, Accuracy, AlignedInput, Consumer, Scan};

/// Each round aims at this share of what it needs, since another costs more than a few steps too many.
/// One that has fallen short shows that the guesses are poor, and makes the next aim lower.
const MARGINS: [f64; 4] = [0.9, 0.85, 0.6, 0.25];

/// The least that a round leaves under a budget, which may make the last round count for nothing.
const GRADUAL_SHARE: f64 = 1.0 / 3.0;

/// To leave less of the error than this, the last digits of the samples may matter, which takes a stream.
const THOROUGH_SHARE: f64 = 1e-6;

pub struct Tiled<'a> {
    input: Rc<AlignedInput<'a>>,
    levels: LevelReader<'a>,
    /// The moments over the cells whose samples have been read.
    sampled: SmallVec<[Ball; 5]>,
    rounds: usize,
}

impl<'a> Tiled<'a> {
    pub fn new(input: Rc<AlignedInput<'a>>) -> Result<Self> {
        let sampled = smallvec![Ball::ZERO; input.monomials.count()];
        let levels = LevelReader::new(Rc::clone(&input))?;
        Ok(Self { input, levels, sampled, rounds: 0 })
    }

    pub fn nodes(&self) -> u64 {
        self.levels.nodes()
    }

    /// Chooses finer levels, at which about the share `keep` of the error `cost` is left.
    pub fn deepen(
        &mut self,
        centres: &[f64],
        weights: &[Weight],
        cost: f64,
        keep: f64,
        budget: Budget,
    ) -> Result<Progress> {
        let keep = match !budget.is_unlimited() {
            true => keep.max(GRADUAL_SHARE) * MARGINS[0],
            false if keep < THOROUGH_SHARE => return Ok(Progress::Exhausted),
            false => keep * MARGINS[self.rounds.min(MARGINS.len() - 1)],
        };
        // The guesses are poorest at the top level. Below it, they are off by much the same at each.
        let target = |guess: f64| keep * if self.rounds == 0 { guess.min(cost) } else { guess };
        let Some((levels, nodes)) = allocate(&self.levels, centres, weights, target)? else {
            return Ok(Progress::Exhausted);
        };
        if !budget.allows(nodes) {
            return Ok(Progress::OverBudget);
        }
        self.levels.deepen(&levels);
        self.rounds += 1;
        Ok(Progress::Made)
    }

    /// Drops the sums that were about other centres.
    pub fn forget_sums(&mut self) {
        self.sampled.fill(Ball::ZERO);
        self.levels.forget_handed_over();
    }

    /// Sums the cells that have come down to their samples. Returns false if the time ran out first.
    fn scan_samples(&mut self, centres: &[f64], budget: Budget) -> Result<bool> {
        let mut samples = SampleSums::new(&self.input, centres.into(), Accuracy::Quick);
        let mut scan =
            Scan::new(&self.input, samples.columns(), self.input.count, Access::Merging)?;
        let is_done = self.levels.hand_over(|mut rows, places| {
            places.iter().cloned().enumerate().for_each(|(series, place)| scan.seek(series, place));
            while !rows.is_empty() && !budget.is_out_of_time() {
                rows.start = scan.load(rows.clone(), &[], |batch| samples.add_batch(batch))?;
            }
            Ok(rows.is_empty())
        })?;
        self.sampled.iter_mut().zip(samples.take_sums()).for_each(|(sum, more)| *sum += more);
        Ok(is_done)
    }

    /// Reads what has been chosen. `None` if the time ran out first.
    pub fn enclose(&mut self, centres: &[f64], budget: Budget) -> Result<Option<Enclosure>> {
        if self.levels.has_unread() && !self.scan_samples(centres, budget)? {
            self.forget_sums();
            return Ok(None);
        }
        Ok(self.levels.enclose(centres, &|| budget.is_out_of_time())?.map(|mut totals| {
            totals.iter_mut().zip(&self.sampled).for_each(|(total, &sum)| total.fits += sum);
            Enclosure {
                totals,
                extremes: self.levels.extremes().collect(),
                covariations: Vec::new(),
            }
        }))
    }
}
