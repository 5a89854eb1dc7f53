//! Floating-point arithmetic that keeps count of its own rounding.
//!
//! Everything here rests on IEEE 754 round-to-nearest: one operation is off by at most [`UNIT`]
//! times its result, plus half the smallest subnormal if a product or quotient underflows.
//! `docs/bounds.md` derives the terms.

mod ball;
mod bits;
mod buffer;
mod compact;
mod correlator;
mod dense;
mod interval;
mod intervals;
pub mod kernels;
mod line;
mod mask;
pub mod packing;
mod pair_sums;
mod poly;
mod quotient;
mod sequence;
mod upper;

pub use ball::Ball;
pub use bits::{first_set_bit, low_bits, plain_deposit, plain_extract, set_bits};
pub use buffer::Buffer;
pub use compact::{Share, Short};
pub use correlator::{Correlator, Spectrum, Transform};
pub use dense::Dense;
pub use interval::Interval;
pub use intervals::Intervals;
pub use line::{Line, LineSums};
pub use mask::{Mask, TriMask, list_places, nth_bit, squeeze};
pub use pair_sums::PairSums;
pub use poly::{Poly, PowerSums};
pub use quotient::rounded_quotient;
pub use sequence::ConfidenceSequence;
pub use upper::Upper;

/// The unit roundoff, 2⁻⁵³.
pub const UNIT: f64 = f64::EPSILON / 2.0;

/// Covers the underflow of up to 2⁵³ operations.
const UNDERFLOW: f64 = f64::MIN_POSITIVE;

/// The relative error of a result that went through at most `roundings` roundings in a row.
///
/// The textbook bound is `k·u / (1 − k·u)`, which is under `(k + 1)·u` for `k` below 2²⁶ and under
/// `2·k·u` for any `k` that a computer can reach.
#[inline]
pub fn gamma(roundings: usize) -> Upper {
    let units = if roundings < 1 << 26 { roundings + 1 } else { 2 * roundings };
    Upper::new(units as f64 * UNIT)
}

/// `a + b` as rounded, and exactly what the rounding lost (Knuth's two-sum).
#[inline]
pub fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let b_part = sum - a;
    (sum, (a - (sum - b_part)) + (b - b_part))
}
