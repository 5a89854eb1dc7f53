//! Interval arithmetic, rounded outwards only where an operation is inexact.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Ball, two_sum};

/// A real number between `lo` and `hi`. An end may be infinite; neither is ever NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub lo: f64,
    pub hi: f64,
}

impl Interval {
    pub const ZERO: Self = Self::point(0.0);
    pub const ENTIRE: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    /// Holds nothing, and is only for a [`hull`](Self::hull) to start from.
    pub const EMPTY: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY);

    pub const fn new(lo: f64, hi: f64) -> Self {
        Self { lo, hi }
    }

    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    /// Of fewer than 85 bits.
    pub fn of_integer(value: impl Into<i128>) -> Self {
        let value = value.into();
        Self::point((value >> 32 << 32) as f64) + Self::point(f64::from(value as u32))
    }

    /// Holds every number that is within `error` of one in it.
    #[must_use]
    pub fn widened(self, error: f64) -> Self {
        self + Self::new(-error, error)
    }

    pub fn is_point(self) -> bool {
        self.lo == self.hi
    }

    pub fn is_bounded(self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    pub fn width(self) -> f64 {
        self.hi - self.lo
    }

    /// The middle of a bounded interval.
    pub fn mid(self) -> f64 {
        self.lo.midpoint(self.hi)
    }

    /// About `share` of a bounded interval, around its middle. It encloses nothing.
    #[must_use]
    pub fn scaled(self, share: f64) -> Self {
        let reach = 0.5 * share * self.width();
        if reach.is_finite() { Self::new(self.mid() - reach, self.mid() + reach) } else { self }
    }

    /// The point of the interval nearest to `value`.
    pub fn nearest(self, value: f64) -> f64 {
        value.max(self.lo).min(self.hi)
    }

    /// Bounds the distance from `value` to either end.
    #[inline]
    pub fn reach_from(self, value: f64) -> f64 {
        sum_above(self.hi, -value).max(sum_above(value, -self.lo))
    }

    /// What two enclosures of one number have in common. Should they be disjoint, as estimates or
    /// those of a damaged tree can be, this is the nearest point of `limits`.
    pub fn within(self, limits: Self) -> Self {
        Self::new(limits.nearest(self.lo), limits.nearest(self.hi))
    }

    /// Encloses the lesser of two numbers.
    pub fn min(self, other: Self) -> Self {
        Self::new(self.lo.min(other.lo), self.hi.min(other.hi))
    }

    /// Encloses the greater of two numbers.
    pub fn max(self, other: Self) -> Self {
        Self::new(self.lo.max(other.lo), self.hi.max(other.hi))
    }

    pub fn abs(self) -> Self {
        Self::new(self.nearest(0.0).abs(), self.lo.abs().max(self.hi.abs()))
    }

    pub fn square(self) -> Self {
        let Self { lo, hi } = self.abs();
        Self::new(product(lo, lo).lo.max(0.0), product(hi, hi).hi)
    }

    /// The roots of the non-negative part; `None` if there is none.
    pub fn sqrt(self) -> Option<Self> {
        (self.hi >= 0.0).then(|| Self::new(root(self.lo.max(0.0)).lo, root(self.hi).hi))
    }

    /// Encloses an exact result, given its rounded value and the sign of what the rounding lost
    /// (NaN where that is not known).
    #[inline]
    fn around(rounded: f64, lost: f64) -> Self {
        if rounded.is_normal() && !lost.is_nan() {
            // The sign of a loss is as good as random, so this takes no branch on it.
            let (bits, up) =
                (rounded.to_bits().cast_signed(), rounded.to_bits().cast_signed() >> 63 | 1);
            let moved = |places: i64| f64::from_bits((bits + places * up).cast_unsigned());
            return Self::new(moved(-i64::from(lost < 0.0)), moved(i64::from(lost > 0.0)));
        }
        if rounded.is_nan() {
            return Self::ENTIRE;
        }
        let lo = if lost >= 0.0 && rounded < f64::INFINITY { rounded } else { rounded.next_down() };
        let hi =
            if lost <= 0.0 && rounded > f64::NEG_INFINITY { rounded } else { rounded.next_up() };
        Self::new(lo, hi)
    }

    /// Encloses a monotonic operation by its values at the corners.
    fn corners(self, other: Self, operation: fn(f64, f64) -> Self) -> Self {
        let across = |a: f64| {
            let first = operation(a, other.lo);
            if other.lo == other.hi { first } else { first.hull(operation(a, other.hi)) }
        };
        if self.lo == self.hi { across(self.lo) } else { across(self.lo).hull(across(self.hi)) }
    }

    /// Encloses both.
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.lo.min(other.lo), self.hi.max(other.hi))
    }
}

/// `a·b − c` with the right sign, or NaN where underflow could hide it.
fn excess(a: f64, b: f64, c: f64) -> f64 {
    // Above this, the last place of `a·b` is no finer than the smallest subnormal.
    const NO_UNDERFLOW: f64 = f64::MIN_POSITIVE / (f64::EPSILON * f64::EPSILON);
    if c.abs() >= NO_UNDERFLOW && c.is_finite() { a.mul_add(b, -c) } else { f64::NAN }
}

/// The least float that is sure to be no less than `a + b`.
#[inline(always)]
fn sum_above(a: f64, b: f64) -> f64 {
    let (rounded, lost) = two_sum(a, b);
    if lost.is_finite() {
        // A sum that loses anything is not zero. The sign of a loss is as good as random, so this takes no branch on it.
        let bits = rounded.to_bits().cast_signed();
        return f64::from_bits((bits + i64::from(lost > 0.0) * (bits >> 63 | 1)).cast_unsigned());
    }
    Interval::around(rounded, f64::NAN).hi
}

fn product(a: f64, b: f64) -> Interval {
    if a == 0.0 || b == 0.0 {
        return Interval::ZERO;
    }
    Interval::around(a * b, excess(a, b, a * b))
}

fn quotient(a: f64, b: f64) -> Interval {
    if a == 0.0 {
        return Interval::ZERO;
    }
    Interval::around(a / b, -excess(a / b, b, a) * b.signum())
}

fn root(a: f64) -> Interval {
    if a == 0.0 {
        return Interval::ZERO;
    }
    Interval::around(a.sqrt(), -excess(a.sqrt(), a.sqrt(), a))
}

impl From<Ball> for Interval {
    #[inline]
    fn from(ball: Ball) -> Self {
        let (mid, radius) = (ball.mid(), ball.radius().get());
        if !(mid.is_finite() && radius.is_finite()) {
            return Self::ENTIRE;
        }
        Self::point(mid) + Self::new(-radius, radius)
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.hi, -self.lo)
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(0.0 - sum_above(-self.lo, -other.lo), sum_above(self.hi, other.hi))
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if self.lo > 0.0 && other.lo > 0.0 {
            return Self::new(product(self.lo, other.lo).lo, product(self.hi, other.hi).hi);
        }
        self.corners(other, product)
    }
}

/// A divisor that may be zero gives the entire line.
impl Div for Interval {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        if divisor.lo <= 0.0 && divisor.hi >= 0.0 {
            return Self::ENTIRE;
        }
        if divisor.is_point() && divisor.lo > 0.0 {
            return Self::new(quotient(self.lo, divisor.lo).lo, quotient(self.hi, divisor.lo).hi);
        }
        self.corners(divisor, quotient)
    }
}
