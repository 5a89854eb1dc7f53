//! A cell's sums of products of fits, in closed form.

use std::ops::Range;

use smallvec::SmallVec;

use super::{Frontier, Ground, Slot, row};
use crate::limits::MAX_OPERANDS;
use crate::numeric::{Ball, Line, LineSums, Poly, PowerSums};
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

    /// The sum of the product of more than two.
    fn product(factors: &[&Self], points: &Self::Points) -> Ball;
}

pub(super) fn sum_of_product<C: Curve>(
    factors: &[&C],
    times: fn(&C, &C) -> C,
    points: &C::Points,
) -> Ball {
    let [a, b, rest @ .., last] = factors else { return Ball::UNKNOWN };
    rest.iter().fold(times(a, b), |product, c| times(&product, c)).dot(last, points)
}

impl Curve for Line {
    type Points = LineSums;

    #[inline]
    fn sum(&self, points: &LineSums) -> Ball {
        Line::sum(self, points)
    }

    #[inline]
    fn dot(&self, other: &Self, points: &LineSums) -> Ball {
        Line::dot(self, other, points)
    }

    /// Such products are summed as polynomials.
    fn product(_: &[&Self], _: &LineSums) -> Ball {
        Ball::UNKNOWN
    }
}

impl Curve for Poly {
    type Points = PowerSums;

    fn sum(&self, points: &PowerSums) -> Ball {
        Poly::sum(self, points)
    }

    fn dot(&self, other: &Self, points: &PowerSums) -> Ball {
        Poly::dot(self, other, points)
    }

    fn product(factors: &[&Self], points: &PowerSums) -> Ball {
        sum_of_product(factors, Poly::times, points)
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
            && !slot.is_opened()
            && self.bounds == super::Bounds::Best
            && self.series[slot.operand].holds_lines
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
                _ => C::product(&factors.iter().map(|&a| fit(a)).collect::<Vec<_>>(), points),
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
        let any_opened = slots().any(Slot::is_opened);
        let aligned = !any_opened && ground.degree <= 2 && slots().all(coincides);
        self.cells[cell as usize].aligned = aligned;
        if aligned {
            if !self.leave_to_twins(cell)? {
                self.sum_aligned(cell);
            }
        } else if any_opened
            || (self.ground.run_length < SHORT_RUN && self.ground.count > SHORT_RUN)
        {
            self.sum_by_points(cell, None)?;
        } else {
            self.sum_by_runs(cell);
        }
        Ok(())
    }

    /// Over one orthogonal basis, sums of products follow from the coefficients.
    fn sum_aligned(&mut self, cell: u32) {
        let ground = &*self.ground;
        let members = &self.members[row(cell, ground.series.len())];
        let summary =
            |operand: u8| self.slots[members[usize::from(operand)] as usize].segment.summary();
        let centre = |operand: u8| self.centres[usize::from(operand)];
        let sums = &mut self.sums[row(cell, ground.layout().len())];
        for (factors, sum) in ground.monomials.factors().zip(sums) {
            *sum = match *factors {
                [a] => summary(a).mean_from(centre(a)) * summary(a).count.into(),
                [a, b] => {
                    ground.series[0].family.inner_product([a, b].map(summary), [a, b].map(centre))
                }
                _ => Ball::UNKNOWN,
            };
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
        let mut lines: SmallVec<[Part<Line>; 2]> = SmallVec::new();
        let mut polys: SmallVec<[Part<Poly>; 2]> = SmallVec::new();
        while index < end {
            host::check_interrupts();
            let (mut len, mut starts) = (end - index, [0; MAX_OPERANDS]);
            for ((slot, series), start) in slots().zip(&ground.series).zip(&mut starts) {
                let ranks = series.selection.run_at(index);
                *start = ranks.start - slot.segment.rank;
                len = len.min(ranks.len() as u32);
                if !ground.is_straight {
                    let count = slot.segment.summary().count;
                    len = len.min(series.family.piece_end(count, *start) - *start);
                }
            }
            for (slot, start) in slots().zip(starts) {
                let (summary, run) = (slot.segment.summary(), start..start + len);
                let (family, centre) =
                    (ground.series[slot.operand].family, self.centres[slot.operand]);
                let coordinate = Line::coordinate(summary.count, &run);
                let ramp = ground.needs_ramps(slot).then_some(coordinate);
                if ground.is_straight {
                    let fit = summary.line(centre, coordinate);
                    lines.push(Part { fit, coordinate: ramp.map(|[a, b]| Line::new(a, b)) });
                } else {
                    let fit = summary.curve(family, centre, &run);
                    polys.push(Part { fit, coordinate: ramp.map(Poly::new) });
                }
            }
            if ground.is_straight {
                ground.accumulate(&lines, &LineSums::new(len), sums);
            } else {
                let degree = polys.iter().map(|part| part.fit.degree()).fold(1, usize::max);
                ground.accumulate(&polys, &PowerSums::new(len, degree * ground.degree), sums);
            }
            lines.clear();
            polys.clear();
            index += len;
        }
    }
}
