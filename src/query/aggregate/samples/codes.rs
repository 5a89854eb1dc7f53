//! Sums over samples without turning them into floats.
//!
//! A block's values lie on a line in its codes, up to rounding. The sums of the codes and of their
//! products are exact integers, and give those of the values in a few operations for each block.

use crate::format::Errors;
use crate::numeric::kernels::{CodeSums, Lattice};
use crate::numeric::{Ball, UNIT, Upper, gamma};
use crate::tree::samples::Key;

/// The most that rounding to a `real` loses: this share of the value, or else a subnormal.
const REAL_ROUNDING: (f64, f64) =
    (f32::EPSILON as f64 / 2.0 * (1.0 + 1e-9), f32::MIN_POSITIVE as f64);

/// Some of a block's centred values, as `middle + step · (code − origin)`.
#[derive(Clone, Copy, Default)]
pub struct Coded {
    count: i64,
    /// Near the mean code, so that nothing cancels.
    origin: i64,
    /// Of the codes less that.
    sum: i64,
    squares: i64,
    middle: f64,
    step: f64,
    /// Bounds the norm of the line.
    norm: Upper,
    /// Bound the norm of its distance from the samples, with what the sums round, and of theirs from
    /// the values.
    rounding: Upper,
    sampling: Upper,
}

impl Coded {
    /// For so many codes, of which there is at least one.
    #[inline(always)]
    pub fn new(key: &Key, errors: &Errors, centre: f64, count: u32, codes: CodeSums) -> Self {
        let (Lattice { base, scale, is_real, decimals }, divisor) =
            (key.lattice, key.lattice.divisor());
        let (n, sum) = (i64::from(count), codes.sum as i64);
        let origin = sum / n;
        let squares = codes.squares as i64 - origin * (2 * sum - n * origin);
        let (middle, step) = ((base + origin as f64 * scale) / divisor - centre, scale / divisor);

        let root = Upper::root_of(count);
        let spread = (Upper::new(squares as f64) * Upper::new(1.0 + f64::EPSILON)).sqrt();
        let norm = Upper::new(middle) * root + Upper::new(step) * spread;
        let widest =
            (Upper::new(base) + Upper::new(scale) * Upper::from((1 << key.bits) - 1)) / divisor;
        let is_whole = |number: f64| number as i64 as f64 == number;
        let are_integers =
            decimals == 0 && is_whole(base) && is_whole(scale) && widest.get() < 1.0 / UNIT;
        // A sample rounds three times, and so does the line's middle, unless they are integers. A sum's terms round six times.
        let mut rounding = gamma(7) * if are_integers { norm } else { widest * root + norm };
        if is_real {
            rounding += (widest * Upper::new(REAL_ROUNDING.0) + Upper::new(REAL_ROUNDING.1)) * root;
        }
        let sampling = errors.norm_over(count);
        Self {
            count: n,
            origin,
            sum: sum - n * origin,
            squares,
            middle,
            step,
            norm,
            rounding,
            sampling,
        }
    }

    /// Whether floats would give much the same bounds.
    #[inline]
    pub fn is_as_good_as_floats(&self) -> bool {
        self.rounding.get() <= self.sampling.get().max(1e-13 * self.norm.get())
    }

    /// Bounds the norm of the centred samples.
    #[inline]
    pub fn norm(&self) -> Upper {
        self.norm + self.rounding
    }

    /// This and the next two are sums of the samples, without their errors.
    #[inline]
    pub fn sum(&self) -> Ball {
        let sum = self.count as f64 * self.middle + self.step * self.sum as f64;
        Ball::new(sum, self.rounding * Upper::root_of(self.count as u32))
    }

    #[inline]
    pub fn squares(&self) -> Ball {
        self.product(self, self.squares)
    }

    /// Given the sum of the products of the two's codes.
    #[inline]
    pub fn dot(&self, other: &Self, products: u64) -> Ball {
        let shifts = self.origin * other.sum + other.origin * (self.sum + self.count * self.origin);
        self.product(other, products as i64 - shifts)
    }

    #[inline]
    fn product(&self, other: &Self, products: i64) -> Ball {
        let with_middle = self.count as f64 * other.middle + other.step * other.sum as f64;
        let with_codes = other.middle * self.sum as f64 + other.step * products as f64;
        let error = self.rounding * (other.norm + other.rounding) + other.rounding * self.norm;
        Ball::new(self.middle * with_middle + self.step * with_codes, error)
    }
}
