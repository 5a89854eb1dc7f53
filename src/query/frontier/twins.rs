//! The fast path of a product of two series: *twins*, whole nodes over exactly the same times.
//!
//! Each twin's residual is orthogonal to the other's fit, so only `<e, d>` is in doubt, whatever the
//! rest of the frontier looks like. Twins therefore need no cells and no terms, and a step is little
//! more than reading their children. Those that stop being twins go back to slots.

use std::collections::binary_heap::{BinaryHeap, PeekMut};
use std::ops::{Add, Sub};

use ordered_float::OrderedFloat;

use super::steering::OPENING_WORTH;
use super::totals::{Term, Total};
use crate::format::Segment;
use crate::model::{Family, Summary};
use crate::numeric::{Ball, Upper};
use crate::{Result, memory};

/// The number of the product among the monomials of two series.
pub(super) const PRODUCT: usize = 4;

pub(super) struct Twin {
    pub segments: [Segment; 2],
    /// The index of the first shared time.
    pub start: u32,
    /// Bounds `<e, d>`.
    error: Upper,
}

impl Twin {
    #[inline]
    pub fn new(segments: [Segment; 2], start: u32) -> Self {
        let [a, b] = segments.each_ref().map(Segment::summary);
        // Hölder's inequality beats Cauchy-Schwarz's where a residual is a few spikes.
        let by_peak = |a: &Summary, b: &Summary| {
            let half_range = Upper::distance(b.max, b.min) * Upper::new(0.5);
            a.measures.l1 * b.measures.peak.min(half_range)
        };
        let error = (a.measures.norm * b.measures.norm).min(by_peak(a, b)).min(by_peak(b, a));
        Self { segments, start, error }
    }

    pub fn count(&self) -> u32 {
        self.segments[0].summary().count
    }

    pub fn error(&self) -> f64 {
        self.error.get()
    }

    pub fn can_split(&self) -> bool {
        !self.segments.iter().any(Segment::is_leaf)
    }

    pub fn can_open(&self) -> bool {
        self.segments.iter().all(|segment| segment.is_leaf() && segment.node.sampled)
    }

    fn priority(&self) -> Option<f64> {
        let is_final = |segment: &Segment| segment.is_leaf() && !segment.node.sampled;
        let worth = if self.can_open() { OPENING_WORTH } else { 1.0 };
        (self.error > Upper::ZERO && !self.segments.iter().all(is_final))
            .then(|| worth * self.error())
    }

    /// The sum of the fits' product, and all that their slack can add to it.
    #[inline]
    fn product(&self, family: Family, centres: [f64; 2]) -> Ball {
        let [a, b] = self.segments.each_ref().map(Segment::summary);
        let root = Upper::root_of(a.count);
        let with_fit = |a: &Summary, b: &Summary, centre: f64| {
            a.measures.slack * (root * b.reach_from(centre) + b.measures.norm)
        };
        let slack = with_fit(a, b, centres[1]) + with_fit(b, a, centres[0]);
        family.inner_product([a, b], centres).widen(slack)
    }

    /// `Σ x`, `Σ y`, `Σ x²` and `Σ y²`, which whole nodes know up to their slack.
    fn marginals(&self, family: Family, centres: [f64; 2]) -> [Ball; PRODUCT] {
        let [[x, xx], [y, yy]] = [0, 1].map(|side| {
            let (node, centre) = (self.segments[side].summary(), centres[side]);
            let slack = node.measures.slack;
            let sum = node.mean_from(centre) * node.count.into();
            let squares = family.inner_product([node; 2], [centre; 2]);
            let with_fit = slack * squares.magnitude().sqrt();
            [
                sum.widen(slack * Upper::root_of(node.count)),
                (squares + node.measures.squares()).widen(with_fit + with_fit),
            ]
        });
        [x, y, xx, yy]
    }
}

/// The twins of a frontier. Their order of merit never changes, so they keep their own queue.
#[derive(Default)]
pub(super) struct Twins {
    /// `None` where a twin has left.
    places: Vec<Option<Twin>>,
    queue: BinaryHeap<(OrderedFloat<f64>, u32)>,
    /// The running total of the errors.
    error: f64,
    /// The sums that splitting leaves as they are, and the centres that they are about.
    marginals: Option<([f64; 2], [Ball; PRODUCT])>,
    /// What the twins' residuals can add to the product, as of the last [`add_up`](Self::add_up).
    pub term: Term,
}

impl Twins {
    pub fn iter(&self) -> impl Iterator<Item = &Twin> {
        self.places.iter().flatten()
    }

    /// About how many there are.
    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.places)
    }

    pub fn error(&self) -> f64 {
        self.error
    }

    /// The twin that is most worth refining, and its worth.
    #[inline]
    pub fn best(&self) -> Option<(f64, &Twin)> {
        let &(priority, place) = self.queue.peek()?;
        Some((priority.0, self.places[place as usize].as_ref()?))
    }

    /// Takes in a twin from the slots.
    pub fn admit(&mut self, twin: Twin, family: Family) -> Result<()> {
        self.move_marginals(&twin, family, Ball::add);
        self.push(twin)
    }

    /// Gives up the [`best`](Self::best).
    pub fn release(&mut self, family: Family) -> Option<Twin> {
        let (_, place) = self.queue.pop()?;
        let twin = self.places[place as usize].take()?;
        self.error -= twin.error();
        self.move_marginals(&twin, family, Ball::sub);
        Some(twin)
    }

    fn move_marginals(&mut self, twin: &Twin, family: Family, by: fn(Ball, Ball) -> Ball) {
        if let Some((centres, sums)) = &mut self.marginals {
            let own = twin.marginals(family, *centres);
            sums.iter_mut().zip(own).for_each(|(sum, own)| *sum = by(*sum, own));
        }
    }

    /// Replaces the [`best`](Self::best) by its children.
    #[inline]
    pub fn split(&mut self, left: Twin, right: Twin) -> Result<()> {
        let Some(mut best) = self.queue.peek_mut() else { return Ok(()) };
        let place = best.1;
        if let Some(priority) = left.priority() {
            best.0 = OrderedFloat(priority);
            drop(best);
        } else {
            PeekMut::pop(best);
        }
        self.error += left.error();
        self.error -= self.places[place as usize].replace(left).map_or(0.0, |twin| twin.error());
        self.push(right)
    }

    #[inline]
    fn push(&mut self, twin: Twin) -> Result<()> {
        self.error += twin.error();
        if let Some(priority) = twin.priority() {
            memory::enqueue(&mut self.queue, (OrderedFloat(priority), self.places.len() as u32))?;
        }
        memory::push(&mut self.places, Some(twin))
    }

    /// Re-adds every twin into the totals of the five moments.
    pub fn add_up(&mut self, family: Family, centres: &[f64], totals: &mut [Total]) {
        let (&[a, b], false) = (centres, self.places.is_empty()) else { return };
        let centres = [a, b];
        let marginals = match self.marginals {
            Some((known_for, marginals)) if known_for == centres => marginals,
            _ => self.iter().fold([Ball::ZERO; PRODUCT], |sums, twin| {
                let own = twin.marginals(family, centres);
                std::array::from_fn(|moment| sums[moment] + own[moment])
            }),
        };
        let (mut product, mut noise) = (Ball::ZERO, Upper::ZERO);
        for twin in self.iter() {
            product += twin.product(family, centres);
            noise += twin.error;
        }
        self.marginals = Some((centres, marginals));
        (self.error, self.term) = (noise.get(), Term { noise, ..Term::default() });
        for (total, sum) in totals.iter_mut().zip(marginals.into_iter().chain([product])) {
            total.fits += sum;
        }
        totals[PRODUCT].residuals.accumulate(&self.term);
    }

    /// The standard deviation of the product's error, were the residuals independent.
    pub fn deviation(&self) -> f64 {
        let of = |twin: &Twin| {
            let [a, b] = twin.segments.each_ref().map(|node| node.summary().measures.norm.get());
            a * b / f64::from(twin.count()).sqrt()
        };
        self.iter().map(of).fold(0.0, f64::hypot)
    }
}
