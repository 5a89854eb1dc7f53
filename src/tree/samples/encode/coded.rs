//! A block's codes before they are packed. Their error is measured by decoding.

use crate::numeric::kernels::{self, Lattice};
use crate::numeric::{Dense, Upper, packing};
use crate::tree::samples::header::{BlockHeader, EXCEPTION_BYTES, HALF_BYTES};
use crate::{Result, memory};

/// The greatest code of a block that stores their differences.
pub const MAX_SUMMED: f64 = i32::MAX as f64;

/// Differences are slower to decode, so they must make a grid this many times finer.
const WORTH_DIFFERENCES: f64 = 8.0;

/// The least and the greatest of the values that get a code.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Inliers {
    pub min: f64,
    pub max: f64,
}

impl Inliers {
    pub fn holds(self, value: f64) -> bool {
        (self.min..=self.max).contains(&value)
    }

    pub fn width(self) -> f64 {
        self.max - self.min
    }

    /// What the two have in common, or else `self`.
    pub fn within(self, other: Self) -> Self {
        let both = Self { min: self.min.max(other.min), max: self.max.min(other.max) };
        if both.min <= both.max { both } else { self }
    }

    /// The places of the other values.
    pub fn exceptions(self, values: &[f64]) -> Vec<u16> {
        (0..)
            .zip(values)
            .filter(|&(_, &value)| !self.holds(value))
            .map(|(place, _)| place)
            .collect()
    }

    /// The values, with an inlier from before it in the place of each exception.
    pub fn bridged(self, values: &[f64]) -> Vec<f64> {
        let mut last = values.iter().copied().find(|&value| self.holds(value)).unwrap_or(self.min);
        let bridge = |&value: &f64| {
            last = if self.holds(value) { value } else { last };
            last
        };
        values.iter().map(bridge).collect()
    }

    /// The step of the finest grid for these values whose codes, or else their differences, fit in `bits`.
    pub fn step(self, bridged: &[f64], bits: u8) -> f64 {
        let (width, top) = (self.width(), f64::from(u32::MAX >> (32 - bits)));
        let (least, greatest) = kernels::rises(bridged);
        // Rounding moves a difference by up to one either way.
        let by_differences = ((greatest - least) / (top - 3.0)).max(width / MAX_SUMMED);
        let is_finer = top > 3.0 && by_differences * WORTH_DIFFERENCES < width / top;
        if is_finer && by_differences > 0.0 { by_differences } else { width / top }
    }
}

pub struct Coded {
    header: BlockHeader,
    codes: Vec<u32>,
    exceptions: Vec<u16>,
    /// For a block that stores differences: the least, which is taken off each.
    least_rise: i32,
    /// How far an exception may be moved, so that half of its bytes will do.
    tolerance: f64,
}

impl Coded {
    /// Codes for the nearest of `base + code · scale` to each of `positions`, which are bridged. They are
    /// stored as differences if they do not fit in `max_bits`. `None` if those do not either.
    pub fn new(
        positions: &[f64],
        lattice: Lattice,
        exceptions: Vec<u16>,
        max_bits: u8,
    ) -> Option<Self> {
        let mut codes = vec![0; positions.len()];
        let top = if max_bits < 32 { MAX_SUMMED as u32 } else { u32::MAX };
        kernels::quantise(positions, lattice.base, lattice.scale, top, &mut codes);
        let mut header = BlockHeader::exact(positions.len(), exceptions.len(), lattice);
        let mut least_rise = 0;
        header.bits = packing::width(kernels::code_extremes(&codes, false)[1].into());
        if header.bits > max_bits {
            let rises = codes.windows(2).map(|pair| pair[1].wrapping_sub(pair[0]).cast_signed());
            let (least, greatest) =
                rises.fold((i32::MAX, i32::MIN), |(min, max), rise| (min.min(rise), max.max(rise)));
            (header.bits, header.has_differences) =
                (packing::width(greatest.abs_diff(least).into()), true);
            least_rise = least;
        }
        (header.bits <= max_bits).then_some(Self {
            header,
            codes,
            exceptions,
            least_rise,
            tolerance: 0.0,
        })
    }

    pub fn on_grid(values: &[f64], inliers: Inliers, bits: u8) -> Self {
        let (bridged, width) = (inliers.bridged(values), inliers.width());
        let is_two_valued =
            bridged.iter().all(|&value| value == inliers.min || value == inliers.max);
        let mut step = if is_two_valued { width } else { inliers.step(&bridged, bits) };
        loop {
            match Self::new(
                &bridged,
                Lattice::plain(inliers.min, step),
                inliers.exceptions(values),
                bits,
            ) {
                Some(coded) => {
                    return coded.with_halves(values, if is_two_valued { 0.0 } else { step / 2.0 });
                }
                // A step that is subnormal may have been rounded far down.
                None => step = (2.0 * step).next_up(),
            }
        }
    }

    /// Stores the exceptions in halves, if that takes less room.
    fn with_halves(mut self, values: &[f64], tolerance: f64) -> Self {
        let is_long = |&&place: &&u16| upper_half(values[usize::from(place)], tolerance).is_none();
        let records = self.exceptions.len() + self.exceptions.iter().filter(is_long).count();
        if HALF_BYTES * records < EXCEPTION_BYTES * self.exceptions.len() {
            (self.header.exceptions, self.header.has_halves) = (records as u16, true);
            self.tolerance = tolerance;
        }
        self
    }

    /// An exception as it will come back, if that is from one half.
    fn halved(&self, value: f64) -> Option<f64> {
        upper_half(value, self.tolerance).filter(|_| self.header.has_halves)
    }

    pub fn bytes(&self) -> usize {
        self.header.block_bytes()
    }

    pub fn write(mut self, values: &[f64], out: &mut Vec<u8>) -> Result<()> {
        self.measure_errors(values);
        self.header.write(out)?;
        if self.header.has_differences {
            let least = self.least_rise.cast_unsigned();
            let mut before = self.codes[0].wrapping_sub(least);
            memory::extend(out, [before, least].map(u32::to_le_bytes).as_flattened())?;
            for code in &mut self.codes {
                (*code, before) = (code.wrapping_sub(before).wrapping_sub(least), *code);
            }
        }
        packing::pack(&self.codes, self.header.bits, out)?;
        for &place in &self.exceptions {
            let value = values[usize::from(place)];
            let (halved, place) = (self.halved(value), place.to_le_bytes());
            let bytes = halved.unwrap_or(value).to_le_bytes();
            let (lower, upper) = bytes.split_at(4);
            let record: &[&[u8]] = match halved {
                Some(_) => &[&place, upper],
                None if self.header.has_halves => &[&place, upper, &place, lower],
                None => &[&place, &bytes],
            };
            record.iter().try_for_each(|field| memory::extend(out, field))?;
        }
        Ok(())
    }

    fn measure_errors(&mut self, values: &[f64]) {
        let mut errors = Vec::new();
        kernels::dequantise(&self.codes, self.header.lattice(), &mut errors);
        errors.iter_mut().zip(values).for_each(|(decoded, value)| *decoded -= value);
        for place in self.exceptions.iter().map(|&place| usize::from(place)) {
            errors[place] = self.halved(values[place]).map_or(0.0, |near| near - values[place]);
        }
        // Centring on 0 rounds nothing, so its allowance covers the subtraction above.
        let errors = Dense::centred(&errors, 0.0, Upper::ZERO);
        (self.header.peak_error, self.header.error_norm) = (errors.peak(), errors.norm());
    }
}

/// The nearest float whose lower four bytes are zero, if that is near enough.
fn upper_half(value: f64, tolerance: f64) -> Option<f64> {
    let near = f64::from_bits((value.to_bits() + (1 << 31)) >> 32 << 32);
    ((near - value).abs() <= tolerance).then_some(near)
}
