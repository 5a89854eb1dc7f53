//! What one residual `e` can add to sums of one or two series, by the L2 measures.
//!
//! ```text
//! Σ x  = Σ f  + <e, 1>
//! Σ x² = Σ f² + 2<e, f> + Σ e²
//! Σ xy = Σ fg + <e, g> + <d, f> + <e, d>
//! ```

use smallvec::SmallVec;

use super::totals::Term;
use super::{Frontier, Slot, row};
use crate::model::Measures;
use crate::numeric::{Ball, Upper, gamma};

/// A function `h` on a node, zero at the points that take no part.
struct Function {
    squares: Ball,
    /// Its inner products with 1 and with the node's coordinate; `None` if it is in the family.
    projections: Option<[Ball; 2]>,
}

/// The residual of a slot.
pub(super) struct Residual<'a> {
    frontier: &'a Frontier<'a>,
    slot: &'a Slot,
    measures: &'a Measures,
    /// The sums of the slot's cells.
    sums: &'a [Ball],
    /// Bounds the norm over the points that take part.
    norm: Upper,
    /// Whether the slack and the doubt about `Σ e²` are only rounding, which no step would remove.
    is_settled: bool,
}

impl Slot {
    /// Bounds the norm of the residual over any `count` of the points.
    fn norm_over(&self, count: u32) -> Upper {
        match self.measures() {
            Some(measures) if count == self.segment.summary().count => measures.norm,
            Some(measures) => measures.norm.min(Upper::root_of(count) * measures.peak),
            None => Upper::ZERO,
        }
    }
}

impl Frontier<'_> {
    /// Calls `visit` with the residual of a slot that is not opened.
    #[inline]
    pub(super) fn with_residual(&self, slot: &Slot, visit: impl FnOnce(&Residual<'_>)) {
        let width = self.ground.layout().len();
        let mut total: SmallVec<[Ball; 16]>;
        let mut sums = &self.sums[row(slot.first_cell, width)];
        if slot.cells > 1 {
            total = SmallVec::from_slice(sums);
            for cell in self.cells_of(slot).skip(1) {
                total
                    .iter_mut()
                    .zip(&self.sums[row(cell, width)])
                    .for_each(|(total, &sum)| *total += sum);
            }
            sums = &total;
        }
        let summary = slot.segment.summary();
        let norm = slot.norm_over(slot.span.len() as u32);
        let is_settled = slot.is_whole() && summary.is_least_squares();
        visit(&Residual {
            frontier: self,
            slot,
            measures: &summary.measures,
            sums,
            norm,
            is_settled,
        });
    }
}

impl Residual<'_> {
    /// Its part in `Σ x`.
    pub fn of_sum(&self) -> Term {
        let count = Ball::from(self.slot.span.len() as u32);
        let projections = (!self.slot.is_whole()).then(|| [count, self.ramp(None)]);
        self.product(&Function { squares: count, projections })
    }

    /// Its part in `Σ x²`.
    pub fn of_square(&self) -> Term {
        let once = self.product(&self.fit_of(self.slot.operand, self.slot.is_whole()));
        let squares = self.squares();
        let mut term =
            Term { shift: squares.mid(), noise: once.noise + once.noise, ..Term::default() };
        *self.sure_part(&mut term) =
            squares.radius() + (once.settled + once.known) * Upper::new(2.0);
        term
    }

    /// Its part in `Σ xy`. The error `<e, d>` is bounded once over each series' nodes, and `side`
    /// says which of those totals this slot counts towards.
    pub fn of_pair(&self, other: usize, side: usize) -> Term {
        let aligned = self.frontier.cell(self.slot.first_cell).aligned;
        let mut term = self.product(&self.fit_of(other, aligned));
        term.either[side] = self.norm * self.norm_of(other);
        term
    }

    /// Bounds the inner product of this node's residual with `h`.
    ///
    /// The residual is orthogonal to the node's family, up to `slack`, so only the part of `h` that
    /// lies outside the family can contribute.
    #[inline]
    fn product(&self, h: &Function) -> Term {
        let h_norm = h.squares.magnitude().sqrt();
        let mut term = Term::default();
        *self.sure_part(&mut term) = self.measures.slack * h_norm;
        let Some(projections) = h.projections else { return term };
        term.noise = self.measures.norm * self.distance(h.squares, projections);
        // Where few points take part, plain Cauchy-Schwarz over those is tighter.
        let plain = self.norm * h_norm;
        if term.noise + term.known <= plain {
            term
        } else {
            Term { noise: plain, ..Term::default() }
        }
    }

    /// Bounds the distance of a function from the family's constants and, if it has them, lines.
    fn distance(&self, squares: Ball, [sum, ramp]: [Ball; 2]) -> Upper {
        let count = self.slot.segment.summary().count;
        let n = f64::from(count);
        let mut rest = squares - sum * (sum * Ball::ratio(1.0, n));
        if count > 1 && self.frontier.ground.needs_ramps(self.slot) {
            // The coordinate's squares sum to `(n² − 1) / 3n`.
            let inverse = 3.0 * n / ((n - 1.0) * (n + 1.0));
            rest = rest - ramp * (ramp * Ball::new(inverse, gamma(2) * Upper::new(inverse)));
        }
        rest.magnitude().sqrt()
    }

    #[inline]
    fn fit_of(&self, operand: usize, is_in_family: bool) -> Function {
        let squares = self.sums[self.frontier.ground.monomials.square(operand)];
        Function {
            squares,
            projections: (!is_in_family).then(|| [self.sums[operand], self.ramp(Some(operand))]),
        }
    }

    fn ramp(&self, other: Option<usize>) -> Ball {
        self.sums[self.frontier.ground.layout().ramp(self.slot.operand, other)]
    }

    /// Encloses `Σ e²` over the points that take part.
    fn squares(&self) -> Ball {
        let whole = self.measures.squares();
        if self.slot.is_whole() {
            return whole;
        }
        let absent = Upper::from(self.slot.segment.summary().count - self.slot.span.len() as u32);
        let most_absent = absent * self.measures.peak * self.measures.peak;
        let least = (whole.least_magnitude() - most_absent.get()).next_down().max(0.0);
        Ball::between(least, (self.norm * self.norm).get())
    }

    /// Bounds the norm of another series' residual over this slot's span.
    #[inline]
    fn norm_of(&self, other: usize) -> Upper {
        let (frontier, span) = (self.frontier, &self.slot.span);
        let partners = frontier.cells_of(self.slot).filter_map(|cell| {
            let partner = frontier.member(cell, other);
            let shared = partner.span.start.max(span.start)..partner.span.end.min(span.end);
            (frontier.cell(cell).span.start == shared.start)
                .then(|| partner.norm_over(shared.len() as u32))
        });
        partners.fold(Upper::ZERO, Upper::hypot)
    }

    #[inline]
    fn sure_part<'t>(&self, term: &'t mut Term) -> &'t mut Upper {
        if self.is_settled { &mut term.settled } else { &mut term.known }
    }
}
