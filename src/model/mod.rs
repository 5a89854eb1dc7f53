//! Models: the paper's compression functions.
//!
//! A model is a family of functions of rank, given by an orthogonal basis. That is all that fitting,
//! merging and the navigator know of it, so a new model is one file and one line in [`MODELS`].

mod chebyshev;
mod constant;
mod fit;
mod fourier;
mod haar;
mod join;
mod linear;
mod summary;

use std::fmt;
use std::iter;
use std::ops::{Range, RangeInclusive};

pub use summary::{Coefficients, Measures, Summary, enclose_squares};

use crate::numeric::{Ball, Poly, Upper};

/// Every model. A stored tree names its model by its place here, so new ones go at the end.
pub const MODELS: [&dyn Model; 5] =
    [&constant::Constant, &linear::Linear, &chebyshev::Chebyshev, &fourier::Fourier, &haar::Haar];

/// Basis functions `φ₀ = 1, φ₁, …` that are orthogonal over a segment of any `count` points.
pub trait Model: Sync {
    /// The value of the `model` option.
    fn name(&self) -> &'static str;

    /// The values that the `terms` option may take.
    fn terms(&self) -> RangeInclusive<u8>;

    fn default_terms(&self) -> u8 {
        *self.terms().end()
    }

    /// How many basis functions a segment has room for.
    fn capacity(&self, count: u32) -> u32 {
        count
    }

    /// Whether the first `k` functions span the polynomials of degree under `k`, with `φ₁` the
    /// segment's coordinate.
    fn is_polynomial(&self) -> bool;

    /// `Σ φₖ²` over the segment.
    fn squared_norm(&self, k: usize, count: u32) -> Ball;

    /// Where the piece that holds point `at` ends. On a piece, each of the first `terms` functions
    /// is as good as a polynomial.
    fn piece_end(&self, _terms: usize, count: u32, _at: u32) -> u32 {
        count
    }

    /// `φₖ` over a run of points inside one piece, in at most
    /// [`MAX_COEFFICIENTS`](crate::numeric::kernels::MAX_COEFFICIENTS) coefficients.
    fn basis(&self, k: usize, count: u32, run: &Range<u32>) -> Poly;

    /// A way to work a fit out point by point, if the pieces of such a segment are too short to pay
    /// for their polynomials.
    fn evaluator(&self, _terms: usize, _count: u32) -> Option<Evaluator> {
        None
    }
}

/// Takes a fit's coefficients, the number of points in its segment and a run of those. Appends the fit
/// less its first term at each point of the run, and returns a bound on the error of any.
pub type Evaluator = fn(&[f64], u32, Range<u32>, &mut Vec<f64>) -> Upper;

/// The functions that one tree's nodes are fitted from: the first `terms` of a model.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Family {
    id: u8,
    terms: u8,
}

impl Family {
    pub const CONSTANT: Self = Self { id: 0, terms: 1 };
    pub const LINEAR: Self = Self { id: 1, terms: 2 };

    /// `None` unless the model exists and allows that many terms.
    pub fn new(id: u8, terms: u8) -> Option<Self> {
        MODELS.get(usize::from(id))?.terms().contains(&terms).then_some(Self { id, terms })
    }

    pub fn id(self) -> u8 {
        self.id
    }

    pub fn model(self) -> &'static dyn Model {
        MODELS[usize::from(self.id)]
    }

    pub fn terms(self) -> usize {
        self.terms.into()
    }

    /// How many of the terms a segment of `count` points uses.
    pub fn terms_for(self, count: u32) -> usize {
        self.terms().min(self.model().capacity(count) as usize)
    }

    /// Whether every straight line is in the family. Every constant always is.
    pub fn holds_lines(self) -> bool {
        self == Self::LINEAR || (self.terms >= 2 && self.model().is_polynomial())
    }

    /// Whether nothing but lines or constants is in the family.
    pub fn is_straight(self) -> bool {
        self.terms == 1 || (self.terms == 2 && self.model().is_polynomial())
    }

    /// The sum of the product of two fits to one segment, each less its centre. The basis is
    /// orthogonal, so only like coefficients meet.
    #[inline]
    pub fn inner_product(self, [a, b]: [&Summary; 2], centres: [f64; 2]) -> Ball {
        let mut sum = a.mean_from(centres[0]) * a.count.into() * b.mean_from(centres[1]);
        for k in 1..self.terms_for(a.count) {
            sum += Ball::exact(a.coefficients[k])
                * Ball::exact(b.coefficients[k])
                * self.model().squared_norm(k, a.count);
        }
        sum
    }

    pub fn piece_end(self, count: u32, at: u32) -> u32 {
        self.model().piece_end(self.terms_for(count), count, at)
    }

    pub fn evaluator(self, count: u32) -> Option<Evaluator> {
        self.model().evaluator(self.terms_for(count), count)
    }

    /// Cuts a range of a segment's points at the ends of its pieces.
    pub fn pieces(self, count: u32, mut range: Range<u32>) -> impl Iterator<Item = Range<u32>> {
        iter::from_fn(move || {
            let start = range.start;
            range.start =
                (start < range.end).then(|| self.piece_end(count, start).min(range.end))?;
            Some(start..range.start)
        })
    }

    /// `offset + Σ cₖ·φₖ` over a run inside one piece of a segment.
    pub fn curve(self, coefficients: &[f64], offset: Ball, count: u32, run: &Range<u32>) -> Poly {
        let mut curve = Poly::constant(offset + Ball::exact(coefficients[0]));
        for (k, &coefficient) in coefficients.iter().enumerate().take(self.terms_for(count)).skip(1)
        {
            curve.add_scaled(Ball::exact(coefficient), &self.model().basis(k, count, run));
        }
        curve
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.model().terms().len() {
            1 => f.write_str(self.model().name()),
            _ => write!(f, "{} with {} terms", self.model().name(), self.terms),
        }
    }
}

impl fmt::Debug for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::{Interval, PowerSums};

    fn inner_product(family: Family, count: u32, j: usize, k: usize) -> Interval {
        let over = |run: Range<u32>| {
            let model = family.model();
            let product = model.basis(j, count, &run).times(&model.basis(k, count, &run));
            product.sum(&PowerSums::new(run.len() as u32, product.degree()))
        };
        family.pieces(count, 0..count).map(over).sum::<Ball>().into()
    }

    #[test]
    fn every_basis_is_orthogonal_and_has_the_norms_that_it_declares() {
        for (id, model) in (0..).zip(MODELS) {
            let family = Family::new(id, *model.terms().end()).unwrap();
            for count in (1..40).chain([100, 257, 1000, 1_000_000_000]) {
                for k in 0..family.terms_for(count) {
                    for j in 0..=k {
                        let found = inner_product(family, count, j, k);
                        let declared =
                            if j == k { model.squared_norm(k, count) } else { Ball::ZERO };
                        let gap = found - declared.into();
                        let place = format!("{family}, {count} points, functions {j} and {k}");
                        assert!(gap.lo <= 0.0 && gap.hi >= 0.0, "{place}: {gap:?}");
                        assert!(gap.width() < 1e-11 * f64::from(count), "{place}: {gap:?}");
                    }
                }
            }
        }
    }
}
