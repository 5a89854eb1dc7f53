//! A cell's sums of products of fits, in closed form.

use std::ops::Range;

use smallvec::SmallVec;

use super::{Frontier, Ground, Slot, row};
use crate::numeric::{Ball, Poly, PowerSums};
use crate::{Result, host};

/// Runs of shared times that are shorter than this, on average, are quicker summed point by point.
const SHORT_RUN: u32 = 64;

/// Where things are among a cell's sums: first one for each monomial, then the *ramps*. A ramp is the
/// sum of a node's own coordinate `u` times 1 or times a fit, which projecting on its lines needs.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    monomials: usize,
    operands: usize,
}

impl Layout {
    pub fn len(self) -> usize {
        self.monomials + self.operands * (self.operands + 1)
    }

    /// The ramp of `operand`'s node, times the fit of `other` or else times 1.
    pub fn ramp(self, operand: usize, other: Option<usize>) -> usize {
        self.monomials + operand * (self.operands + 1) + other.unwrap_or(self.operands)
    }
}

impl Ground<'_> {
    pub(super) fn layout(&self) -> Layout {
        Layout { monomials: self.monomials.count(), operands: self.series.len() }
    }
}

/// A function over some consecutive shared times.
pub(super) trait Curve: Sized {
    /// Whatever summing needs to know about those times.
    type Points;

    fn sum(&self, points: &Self::Points) -> Ball;
    fn dot(&self, other: &Self, points: &Self::Points) -> Ball;
    fn times(&self, other: &Self) -> Self;
}

impl Curve for Poly {
    type Points = PowerSums;

    fn sum(&self, points: &PowerSums) -> Ball {
        Poly::sum(self, points)
    }

    fn dot(&self, other: &Self, points: &PowerSums) -> Ball {
        Poly::dot(self, other, points)
    }

    fn times(&self, other: &Self) -> Self {
        Poly::times(self, other)
    }
}

/// One operand over some consecutive shared times.
pub(super) struct Part<C> {
    /// The fit, less the centre.
    pub fit: C,
    /// The node's coordinate, if its ramps are needed.
    pub coordinate: Option<C>,
}

impl Ground<'_> {
    pub(super) fn needs_ramps(&self, slot: &Slot) -> bool {
        let projects = !slot.is_whole() || self.series.len() > 1;
        projects
            && !slot.opened
            && self.bounds == super::Bounds::Best
            && self.series[slot.operand].family.holds_lines()
    }

    /// Adds some consecutive shared times to a cell's sums.
    pub(super) fn accumulate<C: Curve>(
        &self,
        parts: &[Part<C>],
        points: &C::Points,
        sums: &mut [Ball],
    ) {
        let fit = |operand: u8| &parts[usize::from(operand)].fit;
        for (factors, sum) in self.monomials.factors().zip(&mut *sums) {
            *sum += match *factors {
                [a] => fit(a).sum(points),
                [a, b] => fit(a).dot(fit(b), points),
                [a, b, ref rest @ .., last] => {
                    let product =
                        rest.iter().fold(fit(a).times(fit(b)), |product, &c| product.times(fit(c)));
                    product.dot(fit(last), points)
                }
                [] => Ball::ZERO,
            };
        }
        let layout = self.layout();
        for (operand, part) in parts.iter().enumerate() {
            let Some(coordinate) = &part.coordinate else { continue };
            sums[layout.ramp(operand, None)] += coordinate.sum(points);
            for (other, part) in parts.iter().enumerate() {
                sums[layout.ramp(operand, Some(other))] += coordinate.dot(&part.fit, points);
            }
        }
    }
}

impl Frontier<'_> {
    /// Works out a cell's sums by the quickest way that applies.
    pub(super) fn sum_cell(&mut self, cell: u32) -> Result<()> {
        let ground = &*self.ground;
        let span = &self.cell(cell).span;
        let slots = || self.members(cell).iter().map(|&slot| self.slot(slot));
        let family = ground.series[0].family;
        let coincides = |slot: &Slot| {
            slot.span == *span && slot.is_whole() && ground.series[slot.operand].family == family
        };
        let any_opened = slots().any(|slot| slot.opened);
        let aligned = !any_opened && ground.degree <= 2 && slots().all(coincides);
        self.cells[cell as usize].aligned = aligned;
        if aligned {
            self.sum_aligned(cell);
        } else if any_opened
            || (self.ground.run_length < SHORT_RUN && self.ground.count > SHORT_RUN)
        {
            self.sum_by_points(cell, None)?;
        } else {
            self.sum_by_runs(cell);
        }
        Ok(())
    }

    /// The fast path: over one orthogonal basis, sums of products are those of the coefficients.
    fn sum_aligned(&mut self, cell: u32) {
        let ground = &*self.ground;
        let (family, count) = (ground.series[0].family, self.cell(cell).span.len() as u32);
        let members = &self.members[row(cell, ground.series.len())];
        let summary =
            |operand: u8| self.slots[members[usize::from(operand)] as usize].segment.summary();
        let mean = |operand: u8| {
            let summary = summary(operand);
            Ball::exact(summary.min) - Ball::exact(self.centres[usize::from(operand)])
                + Ball::exact(summary.coefficients[0])
        };
        let sums = &mut self.sums[row(cell, ground.layout().len())];
        let (totals, products) = sums.split_at_mut(members.len());
        let means: SmallVec<[Ball; 8]> = (0..members.len() as u8).map(mean).collect();
        for (total, &mean) in totals.iter_mut().zip(&means) {
            *total = mean * count.into();
        }
        let pairs = || {
            ground.monomials.factors().skip(members.len()).map(|factors| (factors[0], factors[1]))
        };
        for ((a, b), sum) in pairs().zip(&mut *products) {
            *sum = totals[usize::from(a)] * means[usize::from(b)];
        }
        for k in 1..family.terms_for(count) {
            let norm = family.model().squared_norm(k, count);
            for ((a, b), sum) in pairs().zip(&mut *products) {
                *sum += Ball::exact(summary(a).coefficients[k])
                    * Ball::exact(summary(b).coefficients[k])
                    * norm;
            }
        }
    }

    /// Sums over each run in which every fit is one polynomial.
    fn sum_by_runs(&mut self, cell: u32) {
        let ground = &*self.ground;
        let Range { start: mut index, end } = self.cell(cell).span;
        let members = &self.members[row(cell, ground.series.len())];
        let slots = || members.iter().map(|&slot| &self.slots[slot as usize]);
        let sums = &mut self.sums[row(cell, ground.layout().len())];
        sums.fill(Ball::ZERO);
        while index < end {
            host::check_interrupts();
            let mut len = end - index;
            let starts: SmallVec<[u32; 8]> = slots()
                .zip(&ground.series)
                .map(|(slot, series)| {
                    let ranks = series.selection.run_at(index);
                    let start = ranks.start - slot.segment.rank;
                    let piece_end = series.family.piece_end(slot.segment.summary().count, start);
                    len = len.min(ranks.len() as u32).min(piece_end - start);
                    start
                })
                .collect();
            let parts: SmallVec<[Part<Poly>; 2]> = slots()
                .zip(starts)
                .map(|(slot, start)| {
                    let (summary, run) = (slot.segment.summary(), start..start + len);
                    Part {
                        fit: summary.curve(
                            ground.series[slot.operand].family,
                            self.centres[slot.operand],
                            &run,
                        ),
                        coordinate: ground
                            .needs_ramps(slot)
                            .then(|| Poly::coordinate(summary.count, &run)),
                    }
                })
                .collect();
            let degree = parts.iter().map(|part| part.fit.degree()).fold(1, usize::max);
            ground.accumulate(&parts, &PowerSums::new(len, degree * ground.degree), sums);
            index += len;
        }
    }
}
