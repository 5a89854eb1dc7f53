//! Estimates of what steps will gain and cost. They choose the work, and never enter a bound.

use ordered_float::OrderedFloat;

use super::totals::{Term, Total};
use super::twins::PRODUCT;
use super::{Bounds, Frontier, Slot, TWINS};
use crate::{Result, memory};

/// A split removes about a third of a node's error. Opening a leaf removes all of it, but takes as
/// long as a dozen splits.
pub(super) const OPENING_WORTH: f64 = 0.25;

/// Streaming reads a point about three times as fast as opening its leaf alone does.
const STREAM_SHARE: f64 = 1.0 / 3.0;

/// With runs of shared times shorter than this, walking the nodes takes longer than streaming.
const RAGGED_RUN: u32 = 512;

/// So few points are quick either way, and the nodes may settle the query.
const MIN_RAGGED_POINTS: u32 = 4096;

/// How much a moment's error widens the answer.
#[derive(Clone, Copy, Debug, Default)]
pub struct Weight {
    scale: f64,
    sides: [f64; 2],
}

impl Weight {
    #[inline]
    pub(super) fn cost(&self, term: &Term) -> f64 {
        let either = self.sides[0] * term.either[0].get() + self.sides[1] * term.either[1].get();
        self.scale * (term.known.get() + term.noise.get() + either)
    }
}

impl Frontier<'_> {
    /// Sets each moment's weight, and prices every slot again.
    pub fn weigh(&mut self, scales: &[f64], totals: &[Total]) {
        for ((weight, &scale), total) in self.weights.iter_mut().zip(scales).zip(totals) {
            let [first, second] = total.residuals.either;
            let sides = match self.ground.bounds {
                Bounds::Best => [0.5, 0.5],
                Bounds::Paper if second < first => [0.0, 1.0],
                Bounds::Paper => [1.0, 0.0],
            };
            *weight = Weight { scale, sides };
        }
        for id in 0..self.slot_count() {
            self.slots[id as usize].cost = self.cost_of(id);
        }
        self.cost = self.slots.iter().map(|slot| slot.cost).sum();
    }

    #[inline]
    pub(super) fn cost_of(&self, id: u32) -> f64 {
        self.weights.iter().zip(self.terms(id)).map(|(weight, term)| weight.cost(term)).sum()
    }

    /// The weighed error that refining can remove, kept up to date step by step.
    pub fn cost(&self) -> f64 {
        self.cost + self.weight_of_twins() * self.twins.error()
    }

    #[inline]
    fn weight_of_twins(&self) -> f64 {
        self.weights.get(PRODUCT).map_or(0.0, |weight| weight.scale)
    }

    /// A slot's key in the queue; `None` if refining it is impossible or of no use.
    #[inline]
    pub fn priority(&self, id: u32) -> Result<Option<f64>> {
        if id == TWINS {
            // A slot bears only its half of such an error.
            return Ok(self.twins.best().map(|(worth, _)| 0.5 * self.weight_of_twins() * worth));
        }
        let slot = self.slot(id);
        Ok(if !slot.can_split() && !slot.can_open() {
            None
        } else if self.ground.wants_extremes && slot.min.lo < slot.min.hi {
            // Only the nodes at the ends of a range are in doubt, and they are few.
            Some(f64::INFINITY)
        } else if self.ground.bounds == Bounds::Paper {
            Some(self.actual_reduction(id)?)
        } else {
            let worth = if slot.can_open() { OPENING_WORTH } else { 1.0 };
            (slot.cost > 0.0 || self.terms(id).iter().any(Term::is_reducible))
                .then_some(worth * slot.cost)
        })
    }

    /// The most nodes that [`stream`](Self::stream) would read; `None` if it cannot be done.
    pub fn stream_reads(&self) -> Option<u64> {
        let ground = &self.ground;
        let is_streamed = self.slots.iter().all(Slot::is_opened);
        let blocks = ground.series.iter().map(|series| series.most_blocks);
        (ground.bounds == Bounds::Best && ground.has_samples() && !is_streamed)
            .then(|| blocks.sum())
    }

    pub(super) fn is_ragged(&self) -> bool {
        self.ground.count >= MIN_RAGGED_POINTS && self.ground.run_length < RAGGED_RUN
    }

    /// Whether only all of the samples can give the best that the trees hold.
    pub fn needs_all_samples(&self) -> bool {
        self.ground.monomials.has_products() && self.cost() > 0.0
    }

    /// About how many slots there would be with every leaf on the frontier.
    pub fn leaves_in_reach(&self) -> f64 {
        let density: f64 = self.ground.series.iter().map(|series| series.leaf_density).sum();
        density * f64::from(self.ground.count)
    }

    /// Whether bringing the cost down to `target` means opening so many leaves that streaming all
    /// of them is quicker.
    pub fn would_open_most(&self, target: f64) -> Result<bool> {
        let size = |slot: &Slot| slot.span.len() as f64;
        let mut leaves = memory::with_capacity(self.slots.len() + self.twins.len())?;
        leaves.extend(
            self.slots
                .iter()
                .filter(|slot| slot.can_open())
                .map(|slot| (OrderedFloat(slot.cost), size(slot))),
        );
        leaves.extend(self.twins.iter().filter(|twin| twin.can_open()).map(|twin| {
            (OrderedFloat(self.weight_of_twins() * twin.error()), 2.0 * f64::from(twin.count()))
        }));
        leaves.sort_unstable_by_key(|&(cost, _)| -cost);
        let mut points: f64 = self.slots.iter().filter(|slot| slot.is_opened()).map(size).sum();
        let mut cost = self.cost();
        for (removed, size) in leaves {
            if cost > target {
                (cost, points) = (cost - removed.0, points + size);
            }
        }
        Ok(points > STREAM_SHARE * f64::from(self.ground.count) * self.operands() as f64)
    }
}
