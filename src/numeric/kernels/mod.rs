//! The loops over points, compiled for AVX-512, for AVX2 and for any processor, and chosen at run time.
//!
//! Each kernel keeps [`LANES`] partial results and joins them in a fixed order, and Rust never fuses
//! or reorders floating-point operations. All builds therefore give the same bits, and the number
//! of roundings in each sum is known.

use multiversion::multiversion;

use super::{Ball, UNDERFLOW, Upper, gamma};

const LANES: usize = 8;

/// The most coefficients that [`residuals`] takes.
pub const MAX_COEFFICIENTS: usize = 14;

/// The most roundings that a term goes through when a kernel adds up `count` of them.
pub fn sum_roundings(count: usize) -> usize {
    count.div_ceil(LANES).min(count) + (LANES - 1).min(count)
}

/// Encloses the exact sum of `count` squares, given a kernel's.
pub fn enclose_squares(squares: f64, count: usize) -> Ball {
    let rounding = gamma(sum_roundings(count) + 1) * Upper::new(squares);
    Ball::new(squares, rounding + Upper::new(UNDERFLOW))
}

/// What [`centre`] saw: the extremes before centring, and the sums after.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scan {
    pub min: f64,
    pub max: f64,
    pub sum: f64,
    pub squares: f64,
}

/// Sums over the residuals `e` of a polynomial `f`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Residuals {
    /// `Σ e·uʲ`, for as many `j` as `f` has coefficients.
    pub moments: [f64; MAX_COEFFICIENTS],
    pub absolute: f64,
    pub squares: f64,
    pub peak: f64,
    /// The least and the greatest value of `f`.
    pub fitted: (f64, f64),
}

/// The points in a [`Run`].
pub const RUN: usize = 16;

/// What [`runs`] saw of a few consecutive values, less their centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Run {
    pub count: f64,
    pub mean: f64,
    /// About the run's own mean.
    pub squares: f64,
    pub min: f64,
    pub max: f64,
}

/// The exact sums of some codes and of their squares.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CodeSums {
    pub sum: u64,
    pub squares: u64,
}

/// With no more bits than this, none of those overflows over a block.
pub const MAX_SUMMED_BITS: u8 = 25;

/// How far [`spread_means`] may look past its codes.
pub const SPARE_BYTES: usize = 8;

/// Fewer than 256 codes of at most 16 bits. Each stands for `2^shift` points, and the last for the rest.
#[derive(Clone, Copy, Debug)]
pub struct MeanCodes {
    pub bits: u8,
    pub shift: u32,
    pub points: u32,
}

/// The most decimal places; every power of ten up to there is an exact float.
pub const MAX_DECIMALS: u8 = 22;

pub const POWERS_OF_TEN: [f64; MAX_DECIMALS as usize + 1] = {
    let (mut powers, mut at) = ([1.0; MAX_DECIMALS as usize + 1], 1);
    while at < powers.len() {
        (powers[at], at) = (powers[at - 1] * 10.0, at + 1);
    }
    powers
};

/// Turns integer codes into values: `(base + code · scale) / 10^decimals`, each step rounded.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lattice {
    pub base: f64,
    pub scale: f64,
    pub decimals: u8,
    /// Whether the value is then rounded to single precision.
    pub is_real: bool,
}

impl Lattice {
    pub fn plain(base: f64, scale: f64) -> Self {
        Self { base, scale, decimals: 0, is_real: false }
    }

    #[inline(always)]
    pub fn divisor(self) -> f64 {
        POWERS_OF_TEN[usize::from(self.decimals)]
    }

    #[inline(always)]
    pub fn value(self, code: u32) -> f64 {
        self.narrowed((self.base + f64::from(code) * self.scale) / self.divisor())
    }

    #[inline(always)]
    fn narrowed(self, value: f64) -> f64 {
        if self.is_real { f64::from(value as f32) } else { value }
    }
}

macro_rules! dispatched {
    ($targets:tt $($(#[$doc:meta])* fn $name:ident($($arg:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        $(#[$doc])*
        #[multiversion(targets $targets)]
        pub fn $name($($arg: $type),*) $(-> $result)? {
            portable::$name($($arg),*)
        }
    )*};
}

// Builds and fits use these.
dispatched! {
    ("x86_64+avx2")
    /// Fills `out` with `value − centre`.
    fn centre(values: &[f64], centre: f64, out: &mut [f64]) -> Scan;
    /// The mean of `value − base`.
    fn mean_above(values: &[f64], base: f64) -> f64;
    /// Replaces `out` by one entry for every [`RUN`] values, and one for the rest.
    fn runs(values: &[f64], centre: f64, out: &mut Vec<Run>);
    /// The least and the greatest difference of a value from the one before.
    fn rises(values: &[f64]) -> (f64, f64);
    /// No value is less than the one before by less than this, which is infinite if none is less.
    fn least_fall(values: &[f64]) -> f64;
    /// Evaluates a polynomial over a whole run.
    fn evaluate(poly: &[f64], out: &mut [f64]);
    /// Measures `(value − base) − poly(u)` over the points from `first` on of a run of `run`.
    fn residuals(values: &[f64], base: f64, poly: &[f64], first: u32, run: u32) -> Residuals;
    /// The nearest integers to each value times a lattice's divisor; NaN where those do not give it back.
    fn scale_exactly(values: &[f64], unit: Lattice, out: &mut [f64]);
    /// The nearest integers to `(value − base) / scale`, kept between 0 and `top`.
    fn quantise(values: &[f64], base: f64, scale: f64, top: u32, codes: &mut [u32]);
}

// Scans spend their time in these. The first target leaves out the early processors that AVX-512 slows down.
dispatched! {
    ("x86_64+avx512f+avx512bw+avx512dq+avx512vl+avx512vbmi+avx512vbmi2+bmi1+bmi2+popcnt+fma", "x86_64+avx2")
    /// The least and the greatest of the values between `lo` and `hi`, and how many lie outside.
    fn extremes_between(values: &[f64], lo: f64, hi: f64) -> (f64, f64, usize);
    fn count_equal(codes: &[u32], code: u32) -> u32;
    /// About `(value − base) · factor`, from 0 to `top`. A greater value never gets a lesser place.
    fn places(values: &[f64], base: f64, factor: f64, top: u32, places: &mut [u32]);
    /// `Σ x`, `Σ y`, `Σ x²`, `Σ y²` and `Σ xy`, where `x` and `y` are `a` and `b` less their centres.
    fn float_sums(a: &[f64], b: &[f64], centres: [f64; 2]) -> [f64; 5];
    fn dot(a: &[f64], b: &[f64]) -> f64;
    /// The sums of each series and of their products, for up to 2,048 codes of so many `bits`. With `has_marks`, it leaves
    /// out the places where either code is *marked*, by having its top bit set.
    fn code_sums(a: &[u32], b: &[u32], bits: u8, has_marks: bool) -> ([CodeSums; 2], u64);
    /// The least and the greatest code. With `has_marks`, marked codes are left out; if all are, the first result is the greater.
    fn code_extremes(codes: &[u32], has_marks: bool) -> [u32; 2];
    /// Replaces `out` by `offset + step · (code − c)` for the means of `points`, where `c` is the mean
    /// code of a point. `packed` must go on for [`SPARE_BYTES`] after them.
    fn spread_means(packed: &[u8], shape: MeanCodes, offset: f64, step: f64, out: &mut Vec<f64>);
    /// Appends the value of each code.
    fn dequantise(codes: &[u32], lattice: Lattice, out: &mut Vec<f64>);
}

/// The least and the greatest value.
pub fn extremes(values: &[f64]) -> (f64, f64) {
    let (min, max, _) = extremes_between(values, f64::NEG_INFINITY, f64::INFINITY);
    (min, max)
}

mod portable;

#[cfg(test)]
mod tests {
    use super::*;

    fn wave(count: usize) -> Vec<f64> {
        (0..count).map(|i| libm::sin(i as f64 * 0.7) * 1e3 + 0.1 * i as f64).collect()
    }

    #[test]
    fn the_vector_and_the_portable_kernels_give_the_same_bits() {
        for count in [1, 7, 8, 9, 255, 1000] {
            let values = wave(count);
            let (mut fast, mut plain) = (values.clone(), values.clone());
            assert_eq!(centre(&values, 0.3, &mut fast), portable::centre(&values, 0.3, &mut plain));
            assert_eq!(mean_above(&values, 0.3), portable::mean_above(&values, 0.3));
            let (mut found, mut expected) = (Vec::new(), Vec::new());
            runs(&values, 0.3, &mut found);
            portable::runs(&values, 0.3, &mut expected);
            assert_eq!(found, expected);
            assert_eq!(
                float_sums(&values, &fast, [0.3, 9.0]),
                portable::float_sums(&values, &plain, [0.3, 9.0])
            );
            assert_eq!(dot(&values, &fast), portable::dot(&values, &plain));
            assert_eq!(
                extremes_between(&values, -5e2, 7e2),
                portable::extremes_between(&values, -5e2, 7e2)
            );
            for terms in 1..=MAX_COEFFICIENTS {
                let poly = wave(terms);
                let expected = portable::residuals(&values, -3.0, &poly, 5, 2000);
                assert_eq!(residuals(&values, -3.0, &poly, 5, 2000), expected);
                evaluate(&poly, &mut fast);
                portable::evaluate(&poly, &mut plain);
                assert_eq!(fast, plain);
            }

            let (mut codes, mut plain_codes) = (vec![0; count], vec![0; count]);
            quantise(&values, -900.0, 0.03, 65535, &mut codes);
            portable::quantise(&values, -900.0, 0.03, 65535, &mut plain_codes);
            assert_eq!(codes, plain_codes);
            let lattice = Lattice { base: -9000.0, scale: 3.0, decimals: 2, is_real: count > 8 };
            let (mut fast, mut plain) = (Vec::new(), Vec::new());
            dequantise(&codes, lattice, &mut fast);
            portable::dequantise(&codes, lattice, &mut plain);
            assert_eq!(fast, plain);

            let decimals = fast.clone();
            scale_exactly(&decimals, lattice, &mut fast);
            portable::scale_exactly(&decimals, lattice, &mut plain);
            assert_eq!(fast, plain);
        }
    }
}
