//! Upper bounds on magnitudes.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul};

use serde::Serialize;

use super::UNDERFLOW;

/// Multiplying a normal number by this moves it up by at least one place.
const UP: f64 = 1.0 + f64::EPSILON;

/// A non-negative number whose arithmetic rounds upwards. Zero stays exactly zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Serialize)]
pub struct Upper(f64);

impl Upper {
    pub const ZERO: Self = Self(0.0);
    pub const ONE: Self = Self(1.0);

    /// The magnitude of an exactly known number.
    #[inline]
    pub fn new(value: f64) -> Self {
        Self(value.abs())
    }

    /// Bounds `|a − b|`.
    #[inline]
    pub fn distance(a: f64, b: f64) -> Self {
        Self((a - b).abs() * UP)
    }

    /// Bounds the square root of a count.
    #[inline]
    pub fn root_of(count: u32) -> Self {
        Self::from(count).sqrt()
    }

    #[inline]
    pub fn get(self) -> f64 {
        self.0
    }

    #[inline]
    pub fn sqrt(self) -> Self {
        Self(self.0.sqrt() * UP)
    }

    /// Bounds `√(self² + other²)` even where those squares would underflow or overflow.
    #[inline]
    pub fn hypot(self, other: Self) -> Self {
        let (small, large) = if self < other { (self, other) } else { (other, self) };
        if small == Self::ZERO {
            return large;
        }
        if (1e-100..1e100).contains(&large.0) {
            return (small * small + large * large).sqrt();
        }
        let ratio = small / large.0;
        large * (Self::ONE + ratio * ratio).sqrt()
    }

    /// The tighter of two bounds on the same thing.
    #[inline]
    pub fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }
}

impl From<u32> for Upper {
    #[inline]
    fn from(count: u32) -> Self {
        Self(f64::from(count))
    }
}

impl Add for Upper {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        // A subnormal sum is exact, so there is no underflow to cover.
        Self((self.0 + other.0) * UP)
    }
}

impl AddAssign for Upper {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for Upper {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        if self.0 == 0.0 || other.0 == 0.0 {
            return Self::ZERO;
        }
        Self(self.0 * other.0 * UP + UNDERFLOW)
    }
}

/// Division by a positive number that is exact, or a lower bound.
impl Div<f64> for Upper {
    type Output = Self;

    #[inline]
    fn div(self, divisor: f64) -> Self {
        if self.0 == 0.0 {
            return Self::ZERO;
        }
        Self(self.0 / divisor * UP + UNDERFLOW)
    }
}

impl Sum for Upper {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
