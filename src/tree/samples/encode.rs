//! Chooses the codes of a block: exact decimals where they fit, or else an even grid.
//!
//! Either way a few outliers are kept apart as exceptions, so that a glitch does not coarsen its
//! block, and the error is measured by decoding.

use num_integer::Integer;

use super::header::{BlockHeader, EXCEPTION_BYTES, MAX_BLOCK, MAX_DECIMALS, power_of_ten};
use crate::numeric::{Dense, Upper, kernels, packing};
use crate::{Result, host, memory};

/// Up to one point in this many may be kept apart as an outlier.
const OUTLIER_SHARE: usize = 64;

/// How many evenly spaced points stand for a block when its shape is guessed.
const PROBES: usize = 32;

/// Appends the blocks of a leaf; none if `max_bits` is 0.
pub fn encode(values: &[f64], max_bits: u8, out: &mut Vec<u8>) -> Result<()> {
    if max_bits == 0 {
        return Ok(());
    }
    for block in values.chunks(values.len().div_ceil(values.len().div_ceil(MAX_BLOCK))) {
        host::check_interrupts();
        let bulk = bulk_range(block);
        let coded =
            as_decimals(block, bulk, max_bits).unwrap_or_else(|| on_grid(block, bulk, max_bits));
        coded.write(block, out)?;
    }
    Ok(())
}

struct Coded {
    header: BlockHeader,
    codes: Vec<u32>,
    exceptions: Vec<u16>,
}

impl Coded {
    /// Codes for the nearest of `base + code · scale`, with no error noted yet.
    fn new(values: &[f64], base: f64, scale: f64, top: u32, exceptions: Vec<u16>) -> Self {
        let mut codes = vec![0; values.len()];
        kernels::quantise(values, base, scale, top, &mut codes);
        let header = BlockHeader {
            count: values.len() as u16,
            exceptions: exceptions.len() as u16,
            bits: packing::width(top.into()),
            decimals: 0,
            base,
            scale,
            peak_error: Upper::ZERO,
            error_norm: Upper::ZERO,
        };
        Self { header, codes, exceptions }
    }

    fn write(mut self, values: &[f64], out: &mut Vec<u8>) -> Result<()> {
        self.measure_errors(values);
        self.header.write(out)?;
        packing::pack(&self.codes, self.header.bits, out)?;
        for place in self.exceptions {
            memory::extend(out, &place.to_le_bytes())?;
            memory::extend(out, &values[usize::from(place)].to_le_bytes())?;
        }
        Ok(())
    }

    fn measure_errors(&mut self, values: &[f64]) {
        let mut errors = vec![0.0; values.len()];
        kernels::dequantise(&self.codes, self.header.lattice(), &mut errors);
        errors.iter_mut().zip(values).for_each(|(decoded, value)| *decoded -= value);
        self.exceptions.iter().for_each(|&place| errors[usize::from(place)] = 0.0);
        // Centring on 0 rounds nothing, so its allowance covers the subtraction above.
        let errors = Dense::centred(&errors, 0.0, Upper::ZERO);
        (self.header.peak_error, self.header.error_norm) = (errors.peak(), errors.norm());
    }
}

/// The least and the greatest of the values that are not outliers.
fn bulk_range(values: &[f64]) -> (f64, f64) {
    let spare = values.len().div_ceil(OUTLIER_SHARE).min((values.len() - 1) / 8);
    let fenced = |low: f64, high: f64| {
        let reach = 2.0 * (high - low);
        kernels::extremes_between(values, low - reach, high + reach)
    };
    let mut probes: Vec<f64> = probes(values).collect();
    probes.sort_unstable_by(f64::total_cmp);
    let trimmed = probes.len() / 8;
    let (min, max, outliers) = fenced(probes[trimmed], probes[probes.len() - 1 - trimmed]);
    if outliers <= spare {
        return (min, max);
    }
    // The probes misled, so find the points that are really farthest out.
    let median = probes[probes.len() / 2];
    let mut distances: Vec<f64> = values.iter().map(|value| (value - median).abs()).collect();
    let (_, &mut farthest, _) =
        distances.select_nth_unstable_by(values.len() - 1 - spare, f64::total_cmp);
    let (min, max, _) = fenced(median - farthest, median + farthest);
    (min, max)
}

fn probes(values: &[f64]) -> impl Iterator<Item = f64> {
    values.iter().copied().step_by(values.len().div_ceil(PROBES))
}

fn places_where(values: &[f64], is_exception: impl Fn(f64) -> bool) -> Vec<u16> {
    (0..).zip(values).filter(|&(_, &value)| is_exception(value)).map(|(place, _)| place).collect()
}

fn on_grid(values: &[f64], (min, max): (f64, f64), bits: u8) -> Coded {
    let top = if min < max { u32::MAX >> (32 - bits) } else { 0 };
    let scale = (max - min) / f64::from(top.max(1));
    Coded::new(values, min, scale, top, places_where(values, |value| value < min || value > max))
}

/// Exact codes for decimal readings, if they take no more room than the grid may.
fn as_decimals(values: &[f64], (min, max): (f64, f64), max_bits: u8) -> Option<Coded> {
    let allowance = packing::packed_len(values.len(), max_bits)
        + EXCEPTION_BYTES * (values.len() / OUTLIER_SHARE);
    let mut integers = vec![0.0; values.len()];
    let mut best: Option<Coded> = None;
    for decimals in likely_decimals(values)?..=MAX_DECIMALS {
        let factor = power_of_ten(decimals);
        kernels::scale_exactly(values, factor, &mut integers);
        let (lo, hi) = ((min * factor).round(), (max * factor).round());
        let (base, highest, outside) = kernels::extremes_between(&integers, lo, hi);
        let is_exception = |integer: f64| !(lo..=hi).contains(&integer);
        let scale =
            common_step(integers.iter().copied().filter(|&integer| !is_exception(integer)), base);
        let top = (highest - base) / scale;
        if !(0.0..=f64::from(u32::MAX >> (32 - max_bits))).contains(&top) {
            break;
        }
        let exceptions =
            if outside == 0 { Vec::new() } else { places_where(&integers, is_exception) };
        let mut coded = Coded::new(&integers, base, scale, top as u32, exceptions);
        coded.header.decimals = decimals;
        if best.as_ref().is_some_and(|best| best.header.block_bytes() <= coded.header.block_bytes())
        {
            break;
        }
        best = Some(coded);
        // One more decimal place costs over three bits a point, so few exceptions are cheaper.
        if 8 * EXCEPTION_BYTES * outside <= 3 * values.len() {
            break;
        }
    }
    best.filter(|best| best.header.block_bytes() <= BlockHeader::BYTES + allowance)
}

/// The fewest decimal places that write nearly all of the probes exactly.
fn likely_decimals(values: &[f64]) -> Option<u8> {
    let probes: Vec<f64> = probes(values).collect();
    let mut integers = vec![0.0; probes.len()];
    (0..=MAX_DECIMALS).find(|&decimals| {
        kernels::scale_exactly(&probes, power_of_ten(decimals), &mut integers);
        integers.iter().filter(|integer| integer.is_nan()).count() <= probes.len() / 8
    })
}

/// The greatest common divisor of the integers' distances from `base`, and at least 1.
fn common_step(integers: impl Iterator<Item = f64>, base: f64) -> f64 {
    let mut step = 0_u64;
    for distance in integers.map(|integer| (integer - base) as u64) {
        if !distance.is_multiple_of(step) {
            step = step.gcd(&distance);
            if step == 1 {
                break;
            }
        }
    }
    step.max(1) as f64
}
