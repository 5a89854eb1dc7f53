//! The residual of a slot, as the formulas see it.

use std::cell::OnceCell;
use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::cells::{Cells, row};
use super::slot::Slot;
use super::sums::{Layout, needs_ramps};
use crate::numeric::{Ball, Upper, gamma};
use crate::query::bounds::{Peaks, Projection, Residual, Size, Term, l2};
use crate::query::scan::AlignedInput;

/// The peaks of each operand over some node's span.
pub type Surroundings = SmallVec<[Peaks; 8]>;

/// A frontier of nodes with its cells' sums, from which any slot's terms follow.
#[derive(Clone, Copy)]
pub struct View<'v> {
    pub input: &'v AlignedInput<'v>,
    pub centres: &'v [f64],
    pub cells: &'v Cells,
    /// For each cell, [`Layout::len`] sums.
    pub sums: &'v [Ball],
}

impl View<'_> {
    /// Works out what a slot's residual adds to each moment.
    pub fn terms(self, slot: &Slot, terms: &mut [Term]) {
        let Some(size) = slot.size().filter(|size| size.l1 > Upper::ZERO) else {
            return terms.fill(Term::default());
        };
        let width = Layout::of(self.input).len();
        let mut total: SmallVec<[Ball; 16]>;
        let mut sums = &self.sums[row(slot.first_cell, width)];
        if slot.cells > 1 {
            total = SmallVec::from_slice(sums);
            for cell in self.cells.cells_of(slot).skip(1) {
                let own = &self.sums[row(cell, width)];
                total.iter_mut().zip(own).for_each(|(total, &sum)| *total += sum);
            }
            sums = &total;
        }
        let mut residual = OfSlot { view: self, slot, size, sums, peaks: OnceCell::new() };
        if self.input.bounds.are_centred() {
            residual.size.sum = l2::sum(&residual);
        }
        for (factors, term) in self.input.monomials.factors().zip(terms) {
            *term = self.input.bounds.term(&residual, factors);
        }
    }

    pub fn surroundings(self, slot: &Slot) -> Surroundings {
        self.peaks_over(slot, &slot.span, |_| true)
    }

    /// The peaks over part of a slot's span, of the slots that `counts`.
    pub fn peaks_over(
        self,
        slot: &Slot,
        span: &Range<u32>,
        counts: impl Fn(u32) -> bool,
    ) -> Surroundings {
        let Self { cells, centres, .. } = self;
        let mut around: Surroundings = smallvec![Peaks::default(); centres.len()];
        for cell in cells.cells_of(slot).filter(|&cell| overlap(&cells.cell(cell).span, span)) {
            for ((peaks, &id), &centre) in around.iter_mut().zip(cells.members(cell)).zip(centres) {
                if counts(id) {
                    *peaks = peaks.max(cells.slot(id).peaks(centre));
                }
            }
        }
        around
    }
}

pub fn overlap(a: &Range<u32>, b: &Range<u32>) -> bool {
    a.start < b.end && b.start < a.end
}

struct OfSlot<'v> {
    view: View<'v>,
    slot: &'v Slot,
    size: Size,
    /// Those of the slot's cells, added up.
    sums: &'v [Ball],
    peaks: OnceCell<Surroundings>,
}

impl Residual for OfSlot<'_> {
    fn operand(&self) -> usize {
        self.slot.operand
    }

    fn size(&self) -> &Size {
        &self.size
    }

    #[inline]
    fn projection(&self, fit_of: Option<usize>) -> Projection {
        let (View { input, cells, .. }, slot) = (self.view, self.slot);
        let (sum, squares) = match fit_of {
            Some(operand) => (self.sums[operand], self.sums[input.monomials.square(operand)]),
            None => (self.size.shared.into(), self.size.shared.into()),
        };
        let is_in_family = match fit_of {
            Some(other) if other != slot.operand => cells.cell(slot.first_cell).is_aligned,
            _ => slot.is_whole(),
        };
        let norm = squares.magnitude().sqrt();
        let outside = if is_in_family {
            Upper::ZERO
        } else {
            self.distance(squares, sum, self.sums[Layout::of(input).ramp(slot.operand, fit_of)])
        };
        Projection { offset: Upper::ZERO, norm, outside }
    }

    #[inline]
    fn norm_of(&self, other: usize) -> Upper {
        let (cells, span) = (self.view.cells, &self.slot.span);
        let partners = cells.cells_of(self.slot).filter_map(|cell| {
            let partner = cells.slot(cells.members(cell)[other]);
            let shared = partner.span.start.max(span.start)..partner.span.end.min(span.end);
            let is_first = cells.cell(cell).span.start == shared.start;
            Some(partner.size().filter(|_| is_first)?.norm_over(shared.len() as u32))
        });
        partners.fold(Upper::ZERO, Upper::hypot)
    }

    fn peaks(&self) -> &[Peaks] {
        self.peaks.get_or_init(|| self.view.surroundings(self.slot))
    }
}

impl OfSlot<'_> {
    /// Bounds the distance of a function from the family's constants and, if it has them, lines.
    #[inline]
    fn distance(&self, squares: Ball, sum: Ball, ramp: Ball) -> Upper {
        let n = f64::from(self.size.count);
        let mut rest = squares - sum * (sum * Ball::ratio(1.0, n));
        if self.size.count > 1 && needs_ramps(self.view.input, self.slot) {
            // The coordinate's squares sum to `(n² − 1) / 3n`.
            let inverse = 3.0 * n / ((n - 1.0) * (n + 1.0));
            rest = rest - ramp * (ramp * Ball::new(inverse, gamma(2) * Upper::new(inverse)));
        }
        rest.magnitude().sqrt()
    }
}
