//! A [`Poly`](super::Poly) of degree one at most, whose sums take a few operations and no loop.

use std::ops::Range;

use super::{Ball, UNDERFLOW, UNIT, Upper, gamma};

/// Makes up for the six roundings in a row in a radius's own formula, and for its own.
const INFLATE: f64 = 1.0 + 8.0 * UNIT;

/// A function that stays within `error` of `mean + slope·u` at every point of a run.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    mean: f64,
    slope: f64,
    error: Upper,
    /// Bounds the line, without its error.
    magnitude: Upper,
}

/// `Σ 1` and `Σ u²` over a run. The second has been through three roundings.
#[derive(Clone, Copy, Debug)]
pub struct LineSums {
    count: f64,
    squares: f64,
}

impl LineSums {
    #[inline]
    pub fn new(count: u32) -> Self {
        let count = f64::from(count);
        Self { count, squares: (count - 1.0) * (count + 1.0) / (3.0 * count) }
    }
}

impl Line {
    #[inline]
    pub fn new(mean: Ball, slope: Ball) -> Self {
        Self {
            mean: mean.mid(),
            slope: slope.mid(),
            error: mean.radius() + slope.radius(),
            magnitude: Upper::new(mean.mid()) + Upper::new(slope.mid()),
        }
    }

    /// The coordinate of a segment of `count` points, seen from a run inside it.
    #[inline]
    pub fn coordinate(count: u32, run: &Range<u32>) -> [Ball; 2] {
        let count = f64::from(count);
        let middle = f64::from(run.start) + f64::from(run.end) - count;
        [Ball::ratio(middle, count), Ball::ratio(run.len() as f64, count)]
    }

    /// The sum over the run.
    #[inline]
    pub fn sum(&self, sums: &LineSums) -> Ball {
        Ball::new(self.mean, self.error) * Ball::exact(sums.count)
    }

    /// The sum of the product over the run.
    #[inline]
    pub fn dot(&self, other: &Self, sums: &LineSums) -> Ball {
        let total = self.mean * other.mean * sums.count + self.slope * other.slope * sums.squares;
        // A term rounds three times here, and `Σ u²` is under the count.
        let [mine, theirs, my_error, their_error] =
            [self.magnitude, other.magnitude, self.error, other.error].map(Upper::get);
        let at_one_point = mine * (gamma(6).get() * theirs + their_error + UNDERFLOW)
            + (my_error * (theirs + their_error) + UNDERFLOW);
        Ball::new(total, Upper::new(at_one_point * sums.count * INFLATE))
    }
}
