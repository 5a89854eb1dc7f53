//! Numbers known to within a radius: the fast, branch-free way to carry rounding along.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use super::{UNDERFLOW, UNIT, Upper};

/// Makes up for the at most five roundings in a radius's own formula, and for its own.
const INFLATE: f64 = 1.0 + 8.0 * UNIT;

/// A real number that lies within `radius` of `mid`.
///
/// Overflow leaves an infinity or a NaN in either field, which means "unknown".
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ball {
    mid: f64,
    radius: f64,
}

impl Ball {
    pub const ZERO: Self = Self::exact(0.0);
    pub const ONE: Self = Self::exact(1.0);
    pub const UNKNOWN: Self = Self { mid: 0.0, radius: f64::INFINITY };

    #[inline]
    pub const fn exact(mid: f64) -> Self {
        Self { mid, radius: 0.0 }
    }

    #[inline]
    pub fn new(mid: f64, radius: Upper) -> Self {
        Self { mid, radius: radius.get() }
    }

    /// Holds every number from `lo` to `hi`.
    #[inline]
    pub fn between(lo: f64, hi: f64) -> Self {
        let mid = 0.5 * (lo + hi);
        Self::new(mid, Upper::distance(hi, mid).max(Upper::distance(mid, lo)))
    }

    /// The quotient of two exact numbers, neither tiny nor huge.
    #[inline]
    pub fn ratio(numerator: f64, denominator: f64) -> Self {
        let mid = numerator / denominator;
        Self { mid, radius: UNIT * mid.abs() }
    }

    #[inline]
    pub fn mid(self) -> f64 {
        self.mid
    }

    #[inline]
    pub fn radius(self) -> Upper {
        Upper::new(self.radius)
    }

    #[inline]
    pub fn widen(self, extra: Upper) -> Self {
        Self::new(self.mid, self.radius() + extra)
    }

    /// Bounds the absolute value.
    #[inline]
    pub fn magnitude(self) -> Upper {
        Upper::new(self.mid) + self.radius()
    }

    /// A number that the absolute value is sure to reach.
    #[inline]
    pub fn least_magnitude(self) -> f64 {
        (self.mid.abs() - self.radius).next_down().max(0.0)
    }
}

impl From<u32> for Ball {
    #[inline]
    fn from(count: u32) -> Self {
        Self::exact(f64::from(count))
    }
}

impl Neg for Ball {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { mid: -self.mid, ..self }
    }
}

impl Add for Ball {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let mid = self.mid + other.mid;
        Self { mid, radius: (self.radius + other.radius + UNIT * mid.abs()) * INFLATE }
    }
}

impl AddAssign for Ball {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Ball {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Ball {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let mid = self.mid * other.mid;
        let spread = self.mid.abs() * other.radius + self.radius * (other.mid.abs() + other.radius);
        Self { mid, radius: (spread + UNIT * mid.abs()) * INFLATE + UNDERFLOW }
    }
}

/// A divisor that may be zero gives an unknown result.
impl Div for Ball {
    type Output = Self;

    #[inline]
    fn div(self, divisor: Self) -> Self {
        let mid = self.mid / divisor.mid;
        let rounding = Upper::new(mid) * Upper::new(UNIT) + Upper::new(UNDERFLOW);
        let spread = self.radius() + (Upper::new(mid) + rounding) * divisor.radius();
        Self::new(mid, spread / divisor.least_magnitude() + rounding)
    }
}

impl Sum for Ball {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
