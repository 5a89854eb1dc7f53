//! Exact codes for readings that are short decimals, or the nearest `real`s to such.

use num_integer::Integer;

use super::coded::{Coded, Inliers, MAX_SUMMED};
use super::outliers::{OUTLIER_SHARE, probes};
use crate::numeric::kernels::{self, Lattice, MAX_DECIMALS};
use crate::numeric::packing;
use crate::tree::samples::header::{BlockHeader, EXCEPTION_BYTES};

/// `None` unless they take no more room than a grid may, besides that of so many `outliers`.
pub fn code(values: &[f64], inliers: Inliers, outliers: usize, max_bits: u8) -> Option<Coded> {
    let allowance = BlockHeader::MOST_BYTES
        + packing::packed_len(values.len(), max_bits)
        + EXCEPTION_BYTES * (outliers + values.len() / OUTLIER_SHARE);
    let probes: Vec<f64> = probes(values).filter(|&value| inliers.holds(value)).collect();
    let are_reals = probes.iter().all(|&value| f64::from(value as f32) == value);
    let fewest = |is_real| fewest_decimals(&probes, is_real);
    let (plain, real) = (fewest(false), are_reals.then(|| fewest(true)).flatten());
    let ways =
        [plain.zip(Some(false)), real.filter(|_| real != plain || plain > Some(0)).zip(Some(true))];
    let coded =
        ways.into_iter().flatten().filter_map(|way| code_from(values, inliers, way, max_bits));
    coded.min_by_key(Coded::bytes).filter(|best| best.bytes() <= allowance)
}

/// Tries so many decimal places, and more while that gives fewer bytes.
fn code_from(
    values: &[f64],
    inliers: Inliers,
    (fewest, is_real): (u8, bool),
    max_bits: u8,
) -> Option<Coded> {
    let mut integers = vec![0.0; values.len()];
    let mut best: Option<Coded> = None;
    for decimals in fewest..=MAX_DECIMALS {
        let unit = Lattice { base: 0.0, scale: 1.0, decimals, is_real };
        kernels::scale_exactly(values, unit, &mut integers);
        let [lo, hi] = [inliers.min, inliers.max].map(|end| (end * unit.divisor()).round());
        let (min, max, outside) = widened(&integers, lo, hi, max_bits);
        let exact = Inliers { min, max };
        let exceptions = if outside == 0 { Vec::new() } else { exact.exceptions(&integers) };
        if outside > 0 {
            integers = exact.bridged(&integers);
        }
        let scale = common_step(&integers, min);
        let fits = (0.0..=MAX_SUMMED.max(f64::from(u32::MAX >> (32 - max_bits))))
            .contains(&((max - min) / scale));
        let coded = fits.then(|| {
            Coded::new(&integers, Lattice { base: min, scale, ..unit }, exceptions, max_bits)
        });
        match coded.flatten() {
            Some(coded) if best.as_ref().is_none_or(|best| coded.bytes() < best.bytes()) => {
                best = Some(coded)
            }
            _ => break,
        }
        // One more decimal place costs over three bits a point, so few exceptions are cheaper.
        if 8 * EXCEPTION_BYTES * outside <= 3 * values.len() {
            break;
        }
    }
    best
}

/// The extremes of the integers from `lo` to `hi`, and how many others there are. It takes in the
/// outliers too, unless they are clearly smaller apart, since exceptions are slower to sum.
fn widened(integers: &[f64], lo: f64, hi: f64, max_bits: u8) -> (f64, f64, usize) {
    let narrow = kernels::extremes_between(integers, lo, hi);
    if narrow.2 == 0 {
        return narrow;
    }
    let wide = kernels::extremes_between(integers, f64::MIN, f64::MAX);
    let bits = |(min, max, _): (f64, f64, usize)| usize::from(packing::width((max - min) as u64));
    let is_worth_it =
        (bits(wide) - bits(narrow)) * integers.len() <= 12 * EXCEPTION_BYTES * (narrow.2 - wide.2);
    if is_worth_it && bits(wide) <= max_bits.into() { wide } else { narrow }
}

/// The fewest decimal places that write nearly all of the probes exactly.
fn fewest_decimals(probes: &[f64], is_real: bool) -> Option<u8> {
    let mut integers = vec![0.0; probes.len()];
    (0..=MAX_DECIMALS).find(|&decimals| {
        kernels::scale_exactly(
            probes,
            Lattice { base: 0.0, scale: 1.0, decimals, is_real },
            &mut integers,
        );
        integers.iter().filter(|integer| integer.is_nan()).count() <= probes.len() / 8
    })
}

/// The greatest common divisor of the integers' distances from `base`, and at least 1.
fn common_step(integers: &[f64], base: f64) -> f64 {
    let mut step = 0_u64;
    for distance in integers.iter().map(|integer| (integer - base) as u64) {
        if !distance.is_multiple_of(step) {
            step = step.gcd(&distance);
            if step == 1 {
                break;
            }
        }
    }
    step.max(1) as f64
}
