//! The fast path of a product of two series: *aligned pairs*, whole nodes over exactly the same times.
//!
//! In such a pair, each node's residual is orthogonal to the other's fit, so only `<e, d>` is in doubt, whatever the
//! rest of the frontier looks like. Aligned pairs therefore need no cells and no terms, and a step is little
//! more than reading their children. Those that stop being aligned pairs go back to slots.

use std::collections::binary_heap::{BinaryHeap, PeekMut};
use std::ops::{Add, Range, Sub};

use ordered_float::OrderedFloat;

use super::cells::Cells;
use super::slot::{Slot, Standing};
use crate::format::Segment;
use crate::model::{Family, Summary};
use crate::numeric::{Ball, Upper};
use crate::query::bounds::{Term, Total, l2};
use crate::query::scan::Series;
use crate::{Result, memory};

/// The number of the product among the monomials of two series.
pub const PRODUCT: usize = 4;

/// A split removes about a third of a node's error. Opening a leaf removes all of it, but takes as
/// long as a dozen splits.
pub const OPENING_WORTH: f64 = 0.25;

pub struct AlignedPair {
    pub segments: [Segment; 2],
    /// The first row.
    start: u32,
    /// Bounds `<e, d>`.
    error: Upper,
}

impl AlignedPair {
    #[inline]
    fn new(segments: [Segment; 2], start: u32) -> Self {
        let [a, b] = segments.each_ref().map(Segment::summary);
        Self { error: l2::of_aligned_nodes(a, b), segments, start }
    }

    pub fn span(&self) -> Range<u32> {
        self.start..self.start + self.count()
    }

    fn count(&self) -> u32 {
        self.segments[0].summary().count
    }

    fn error(&self) -> f64 {
        self.error.get()
    }

    pub fn can_split(&self) -> bool {
        !self.segments.iter().any(Segment::is_leaf)
    }

    fn can_open(&self) -> bool {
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
            let sum = node.mean_from(centre) * node.count.into();
            let squares = family.inner_product([node; 2], [centre; 2]);
            l2::whole([sum, squares], node.count, node.measures.norm, node.measures.slack)
        });
        [x, y, xx, yy]
    }
}

/// The aligned pairs of a frontier. Their order of merit never changes, so they keep their own queue.
pub struct AlignedPairs {
    family: Family,
    /// `None` where an aligned pair has left.
    places: Vec<Option<AlignedPair>>,
    queue: BinaryHeap<(OrderedFloat<f64>, u32)>,
    /// The running total of the errors.
    error: f64,
    /// The sums that splitting leaves as they are, and the centres that they are about.
    marginals: Option<([f64; 2], [Ball; PRODUCT])>,
    /// What the aligned pairs' residuals can add to the product, as of the last [`add_up`](Self::add_up).
    pub term: Term,
}

impl AlignedPairs {
    pub fn new(family: Family) -> Self {
        let (places, queue) = Default::default();
        Self { family, places, queue, error: 0.0, marginals: None, term: Term::default() }
    }

    fn iter(&self) -> impl Iterator<Item = &AlignedPair> {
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

    /// The aligned pair that is most worth refining, and its worth.
    #[inline]
    pub fn best(&self) -> Option<(f64, &AlignedPair)> {
        let &(priority, place) = self.queue.peek()?;
        Some((priority.0, self.places[place as usize].as_ref()?))
    }

    /// Takes the nodes of an aligned cell if they qualify, and says whether it has them.
    pub fn take_over(&mut self, cells: &mut Cells, cell: u32) -> Result<bool> {
        let &[a, b] = cells.members(cell) else { return Ok(false) };
        let slots = [a, b].map(|id| cells.slot(id));
        let qualifies =
            |slot: &&Slot| slot.can_split() && slot.segment.summary().is_least_squares();
        if slots.iter().all(qualifies) {
            let pair =
                AlignedPair::new(slots.map(|slot| slot.segment.clone()), slots[0].span.start);
            self.move_marginals(&pair, Ball::add);
            self.push(pair)?;
            [a, b]
                .into_iter()
                .for_each(|id| cells.slots[id as usize].standing = Standing::AlignedPairs);
        }
        Ok(cells.slot(a).standing == Standing::AlignedPairs)
    }

    /// Gives up the [`best`](Self::best).
    pub fn release(&mut self) -> Option<AlignedPair> {
        let (_, place) = self.queue.pop()?;
        let pair = self.places[place as usize].take()?;
        self.error -= pair.error();
        self.move_marginals(&pair, Ball::sub);
        Some(pair)
    }

    fn move_marginals(&mut self, pair: &AlignedPair, by: fn(Ball, Ball) -> Ball) {
        if let Some((centres, sums)) = &mut self.marginals {
            let own = pair.marginals(self.family, *centres);
            sums.iter_mut().zip(own).for_each(|(sum, own)| *sum = by(*sum, own));
        }
    }

    /// Replaces the [`best`](Self::best) by its children, unless those are no aligned pairs.
    #[inline]
    pub fn split_best(&mut self, series: &[Series<'_>]) -> Result<bool> {
        let Some((_, pair)) = self.best() else { return Ok(false) };
        let children = |side: usize| series[side].forest.children(&pair.segments[side]);
        match (children(0)?, children(1)?) {
            (Some([a, a_right]), Some([b, b_right])) if a.summary().count == b.summary().count => {
                let left = AlignedPair::new([a, b], pair.start);
                let right = AlignedPair::new([a_right, b_right], left.span().end);
                self.replace_best(left, right).map(|()| true)
            }
            _ => Ok(false),
        }
    }

    #[inline]
    fn replace_best(&mut self, left: AlignedPair, right: AlignedPair) -> Result<()> {
        let Some(mut best) = self.queue.peek_mut() else { return Ok(()) };
        let place = best.1;
        if let Some(priority) = left.priority() {
            best.0 = OrderedFloat(priority);
            drop(best);
        } else {
            PeekMut::pop(best);
        }
        self.error += left.error();
        self.error -= self.places[place as usize].replace(left).map_or(0.0, |pair| pair.error());
        self.push(right)
    }

    #[inline]
    fn push(&mut self, pair: AlignedPair) -> Result<()> {
        self.error += pair.error();
        if let Some(priority) = pair.priority() {
            memory::enqueue(&mut self.queue, (OrderedFloat(priority), self.places.len() as u32))?;
        }
        memory::push(&mut self.places, Some(pair))
    }

    /// Re-adds every aligned pair into the totals of the five moments.
    pub fn add_up(&mut self, centres: &[f64], totals: &mut [Total]) {
        let (&[a, b], false) = (centres, self.places.is_empty()) else { return };
        let (centres, family) = ([a, b], self.family);
        let marginals = match self.marginals {
            Some((known_for, marginals)) if known_for == centres => marginals,
            _ => self.iter().fold([Ball::ZERO; PRODUCT], |sums, pair| {
                let own = pair.marginals(family, centres);
                std::array::from_fn(|moment| sums[moment] + own[moment])
            }),
        };
        let (mut product, mut error) = (Ball::ZERO, Upper::ZERO);
        for pair in self.iter() {
            product += pair.product(family, centres);
            error += pair.error;
        }
        self.marginals = Some((centres, marginals));
        (self.error, self.term) = (error.get(), Term { open: error, ..Term::default() });
        for (total, sum) in totals.iter_mut().zip(marginals.into_iter().chain([product])) {
            total.fits += sum;
        }
        totals[PRODUCT].add(&self.term);
    }
}
