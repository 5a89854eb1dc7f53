//! Functions over consecutive shared times, and the sums of their products.

use smallvec::SmallVec;

use crate::numeric::{Ball, Dense, Line, LineSums, Poly, PowerSums};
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

/// What the sums of some monomials of up to two factors, over so many points, become if an offset is added to each factor.
pub fn moved(
    monomials: &Monomials,
    (count, sums): (u32, &[Ball]),
    offset: impl Fn(usize) -> Ball,
) -> Sums {
    let gain = |factors: &[u8]| {
        let a = usize::from(factors[0]);
        match factors.get(1).map(|&b| usize::from(b)) {
            None => Ball::from(count) * offset(a),
            Some(b) => product_gain(count, [sums[a], sums[b]], [offset(a), offset(b)]),
        }
    };
    monomials.factors().zip(sums).map(|(factors, &sum)| sum + gain(factors)).collect()
}

/// `Σ (x + d)(y + e) − Σ xy`, given `Σ x` and `Σ y` over so many points.
#[inline(always)]
pub fn product_gain(count: u32, [x, y]: [Ball; 2], [d, e]: [Ball; 2]) -> Ball {
    d * y + e * (x + Ball::from(count) * d)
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
