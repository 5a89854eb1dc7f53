//! Polynomials over a run of equally spaced points, and their sums in closed form.
//!
//! Point `j` of a run of `m` has the coordinate `u = (2j − (m − 1)) / m`, so `|u| < 1` and the odd
//! powers of `u` sum to zero.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::{Ball, Line, Upper, gamma, kernels};

/// A function that stays within `error` of a polynomial in `u` at every point of a run.
#[derive(Clone, Debug)]
pub struct Poly {
    coefficients: SmallVec<[f64; 3]>,
    error: Upper,
}

impl Poly {
    /// The polynomial with these coefficients, lowest power first. There must be at least one.
    #[inline]
    pub fn new(coefficients: impl IntoIterator<Item = Ball>) -> Self {
        let mut poly = Self { coefficients: SmallVec::new(), error: Upper::ZERO };
        for coefficient in coefficients {
            poly.coefficients.push(coefficient.mid());
            poly.error += coefficient.radius();
        }
        poly
    }

    #[inline]
    pub fn constant(value: Ball) -> Self {
        Self::new([value])
    }

    /// The coordinate of a segment of `count` points, seen from a run inside it.
    #[inline]
    pub fn coordinate(count: u32, run: &Range<u32>) -> Self {
        Self::new(Line::coordinate(count, run))
    }

    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    pub fn error(&self) -> Upper {
        self.error
    }

    #[must_use]
    pub fn widen(mut self, extra: Upper) -> Self {
        self.error += extra;
        self
    }

    /// Bounds the polynomial, without its error, over the run.
    #[inline]
    pub fn magnitude(&self) -> Upper {
        self.coefficients.iter().map(|&coefficient| Upper::new(coefficient)).sum()
    }

    /// Holds the function's value at every point of the run.
    pub fn enclosure(&self) -> Ball {
        let varying: Upper = self.coefficients[1..].iter().map(|&c| Upper::new(c)).sum();
        Ball::new(self.coefficients[0], varying + self.error)
    }

    /// How far a value from the kernels can be from the function: each degree costs Horner's rule
    /// two roundings and brings in the two of `u`.
    pub fn evaluation_error(&self) -> Upper {
        self.error + gamma(4 * self.degree()) * self.magnitude()
    }

    /// Replaces `out` by the values at all `count` points of the run.
    pub fn evaluate(&self, count: usize, out: &mut Vec<f64>) {
        out.resize(count, 0.0);
        kernels::evaluate(&self.coefficients, out);
    }

    /// Adds `factor · other`.
    #[inline]
    pub fn add_scaled(&mut self, factor: Ball, other: &Self) {
        if self.coefficients.len() < other.coefficients.len() {
            self.coefficients.resize(other.coefficients.len(), 0.0);
        }
        self.error += factor.magnitude() * other.error;
        for (mine, &theirs) in self.coefficients.iter_mut().zip(&other.coefficients) {
            let sum = Ball::exact(*mine) + factor * Ball::exact(theirs);
            *mine = sum.mid();
            self.error += sum.radius();
        }
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut coefficients = smallvec![0.0; self.degree() + other.degree() + 1];
        for (i, a) in self.coefficients.iter().enumerate() {
            for (j, b) in other.coefficients.iter().enumerate() {
                coefficients[i + j] += a * b;
            }
        }
        Self {
            coefficients,
            error: self.product_error(other, self.degree().min(other.degree()) + 1),
        }
    }

    /// The sum of the product over the run.
    #[inline]
    pub fn dot(&self, other: &Self, powers: &PowerSums) -> Ball {
        let mut total = 0.0;
        for (i, a) in self.coefficients.iter().enumerate() {
            for j in (i % 2..other.coefficients.len()).step_by(2) {
                total += a * other.coefficients[j] * powers.even[(i + j) / 2].mid();
            }
        }
        // No power sum exceeds the count, and each is within `powers.error` of its stated value.
        let roundings = self.coefficients.len() * other.coefficients.len() + 2;
        let scale = powers.even[0].magnitude() + powers.error;
        let of_powers = self.magnitude() * other.magnitude() * powers.error;
        Ball::new(total, self.product_error(other, roundings) * scale + of_powers)
    }

    /// The error at one point of a product whose terms go through so many roundings.
    #[inline]
    fn product_error(&self, other: &Self, roundings: usize) -> Upper {
        let (mine, theirs) = (self.magnitude(), other.magnitude());
        gamma(roundings) * (mine * theirs)
            + self.error * (theirs + other.error)
            + other.error * mine
    }

    /// The sum over the run.
    #[inline]
    pub fn sum(&self, powers: &PowerSums) -> Ball {
        let terms = self.coefficients.iter().step_by(2).enumerate();
        let total: Ball = terms.map(|(half, &c)| Ball::exact(c) * powers.even[half]).sum();
        total.widen(self.error * powers.even[0].magnitude())
    }
}

/// The sums of the even powers of `u` over one run.
pub struct PowerSums {
    even: SmallVec<[Ball; 3]>,
    /// The largest of their radii.
    error: Upper,
}

impl PowerSums {
    /// The sums that polynomials up to `degree` need, over `count` points.
    pub fn new(count: u32, degree: usize) -> Self {
        let mut sums = Self { even: smallvec![Ball::from(count)], error: Upper::ZERO };
        for power in (2..=degree).step_by(2) {
            // The recurrence cancels badly on runs shorter than the power.
            let short = power > 2 && count as usize <= power;
            let sum = if short { by_points(count, power) } else { sums.next(count) };
            sums.even.push(sum);
            sums.error = sums.error.max(sum.radius());
        }
        sums
    }

    /// With `h = 1/m` and `p` even, `Σ (u + h)^(p+1) − (u − h)^(p+1)` telescopes to 2. Expanding it
    /// gives the sum of `u^p` from those of the lower powers.
    fn next(&self, count: u32) -> Ball {
        let above = 2.0 * self.even.len() as f64 + 1.0;
        let m = Ball::from(count);
        let mut sum = Ball::ratio(m.mid(), above);
        let mut factor = Ball::ONE;
        for (step, &lower) in self.even.iter().rev().enumerate() {
            let i = 2.0 * step as f64 + 3.0;
            let growth = Ball::ratio((above - i + 2.0) * (above - i + 1.0), i * (i - 1.0));
            factor = factor * growth / (m * m);
            sum = sum - factor * lower;
        }
        sum
    }
}

fn by_points(count: u32, power: usize) -> Ball {
    let m = f64::from(count);
    let raised = |j: u32| {
        let u = Ball::ratio(2.0 * f64::from(j) + 1.0 - m, m);
        (0..power).fold(Ball::ONE, |product, _| product * u)
    };
    (0..count).map(raised).sum()
}
