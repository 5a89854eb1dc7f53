//! Sums and weighted means of floats, as their exact values rounded once.
//!
//! The sum is taken in twice the precision, with a bound on what even that loses. Only where the bound
//! leaves the rounding in doubt, as when huge terms cancel, is it taken again in big integers.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, float::FloatCore};

use super::{UNIT, two_sum};
use crate::host;

/// Integers up to this are exact as floats.
const EXACT_INTEGERS: u64 = 1 << f64::MANTISSA_DIGITS;

/// A sum above this leaves an exact remainder when it is divided, and its quotient's last place is far
/// above anything that underflow can lose.
const NO_UNDERFLOW: f64 = 1e-200;

/// The decoded exponent of a float is at least the negative of this.
const FINEST_PLACE: i32 = 1075;

/// The float nearest to `Σ value · weight / divisor`, with ties to even. The divisor must be positive
/// and no less than any weight, and no product may overflow.
#[inline]
pub fn rounded_quotient(terms: impl Iterator<Item = (f64, u64)> + Clone, divisor: u64) -> f64 {
    let total = terms.clone().fold(Total::default(), Total::plus);
    total.over(divisor).unwrap_or_else(|| in_big_integers(terms, divisor))
}

/// The exact sum is within twice `doubt` of `high + low`.
#[derive(Clone, Copy, Default)]
struct Total {
    high: f64,
    low: f64,
    doubt: f64,
}

impl Total {
    #[inline]
    fn plus(mut self, (value, weight): (f64, u64)) -> Self {
        let (product, lost);
        if weight == 1 {
            product = value;
        } else {
            product = value * weight as f64;
            self.add_low(value.mul_add(weight as f64, -product));
        }
        (self.high, lost) = two_sum(self.high, product);
        self.add_low(lost);
        self
    }

    #[inline]
    fn add_low(&mut self, term: f64) {
        let (low, lost) = two_sum(self.low, term);
        (self.low, self.doubt) = (low, self.doubt + lost.abs());
    }

    /// The rounded quotient, if it is sure.
    #[inline]
    fn over(self, divisor: u64) -> Option<f64> {
        let (high, low) = two_sum(self.high, self.low);
        if divisor > EXACT_INTEGERS {
            return None;
        } else if high.abs() < NO_UNDERFLOW {
            return (high == 0.0 && self.doubt == 0.0).then_some(0.0);
        }
        let divisor = divisor as f64;
        let rough = high / divisor;
        let (rest, lost) = two_sum(rough.mul_add(-divisor, high), low);
        let correction = rest / divisor;
        // The correction has rounded twice, and each end below rounds once more.
        let reach = 8.0 * UNIT * correction.abs() + 4.0 * self.doubt / divisor;
        let is_clear = rough + (correction - reach) == rough + (correction + reach);
        // A mean of few readings often lies just between two floats.
        let is_exact =
            || self.doubt == 0.0 && lost == 0.0 && correction.mul_add(-divisor, rest) == 0.0;
        (is_clear || is_exact()).then_some(rough + correction)
    }
}

#[cold]
fn in_big_integers(terms: impl Iterator<Item = (f64, u64)>, divisor: u64) -> f64 {
    let in_finest_places = |(value, weight): (f64, u64)| {
        host::check_interrupts();
        let (digits, exponent, sign) = value.integer_decode();
        let product = i128::from(sign) * i128::from(digits) * i128::from(weight);
        BigInt::from(product) << (i32::from(exponent) + FINEST_PLACE)
    };
    let total = terms.map(in_finest_places).sum();
    // Only a ratio of zero to zero has no float.
    BigRational::new_raw(total, BigInt::from(divisor) << FINEST_PLACE).to_f64().unwrap_or(0.0)
}
