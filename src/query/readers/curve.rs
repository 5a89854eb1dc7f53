//! Functions over consecutive shared times, and the sums of their products.

use smallvec::{SmallVec, smallvec};

use crate::numeric::{Ball, Dense, Line, LineSums, Poly, PowerSums, kernels};
use crate::query::plan::Monomials;

/// One for each monomial.
pub type Sums = SmallVec<[Ball; 5]>;

pub trait Curve: Sized {
    /// Whatever summing needs to know about those times.
    type Points;

    fn sum(&self, points: &Self::Points) -> Ball;
    fn dot(&self, other: &Self, points: &Self::Points) -> Ball;

    /// `None` if the product is no curve of this kind.
    fn times(&self, other: &Self) -> Option<Self>;
}

/// Adds the sum of each monomial of some curves to `sums`.
#[inline]
pub fn add_moments<'c, C: Curve + 'c>(
    monomials: &Monomials,
    curve: impl Fn(usize) -> &'c C,
    points: &C::Points,
    sums: &mut [Ball],
) {
    let curve = |operand: u8| curve(operand.into());
    for (factors, sum) in monomials.factors().zip(sums) {
        *sum += match *factors {
            [] => Ball::ZERO,
            [a] => curve(a).sum(points),
            [a, b] => curve(a).dot(curve(b), points),
            [a, b, ref rest @ .., last] => curve(a)
                .times(curve(b))
                .and_then(|first| {
                    rest.iter().try_fold(first, |product, &c| product.times(curve(c)))
                })
                .map_or(Ball::UNKNOWN, |product| product.dot(curve(last), points)),
        };
    }
}

/// The exact sum of each monomial, of no more than two factors, of some series' codes.
#[inline]
pub fn sum_codes<'c>(
    monomials: &Monomials,
    codes: impl Fn(usize) -> &'c [u32],
    bits: u8,
) -> SmallVec<[u64; 5]> {
    let (width, mut done) = (monomials.square(0), 0_u32);
    let mut sums = smallvec![0; monomials.count()];
    // A product brings the sums and the squares of its factors with it.
    let mut multiply = |a: usize, b: usize, sums: &mut [u64]| {
        if a == b && done >> a & 1 == 1 {
            return sums[width + a];
        }
        let (of_a, of_b, product) = kernels::code_sums(codes(a), codes(b), bits);
        for (operand, own) in [(a, of_a), (b, of_b)] {
            (sums[operand], sums[width + operand]) = (own.sum, own.squares);
        }
        done |= 1 << a | 1 << b;
        product
    };
    for (at, pair) in monomials.factors().enumerate().skip(2 * width) {
        sums[at] = multiply(pair[0].into(), pair[1].into(), &mut sums);
    }
    for operand in 0..width {
        multiply(operand, operand, &mut sums);
    }
    sums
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

    fn times(&self, _: &Self) -> Option<Self> {
        None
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

    fn times(&self, other: &Self) -> Option<Self> {
        Some(Poly::times(self, other))
    }
}

impl Curve for Dense {
    type Points = ();

    fn sum(&self, (): &()) -> Ball {
        Dense::sum(self)
    }

    fn dot(&self, other: &Self, (): &()) -> Ball {
        Dense::dot(self, other)
    }

    fn times(&self, other: &Self) -> Option<Self> {
        Some(Dense::times(self, other))
    }
}
