//! Fits each level to the samples of a tile, and measures its residual.
//!
//! One pass finds the mean and the spread of each run of the finest level. Every level's residual is
//! then the spread within those runs, plus the distance of their means from the level's.

use super::tile::{Errors, Fit, Level, MAX_BITS, Tile};
use crate::numeric::kernels::{self, RUN, Run, SPARE_BYTES};
use crate::numeric::{Share, Short, Upper, gamma, packing};
use crate::tree::samples::{Decoded, MAX_BLOCK};
use crate::{Result, memory};

/// The slack that rounding the means leaves is to cost about this share of what the residual does.
const SLACK_SHARE: f64 = 1.0 / 16.0;

/// Sums of squares underflow below the square of this.
const LEAST_NORM: f64 = 1e-150;

const _: () = assert!(RUN == 1 << Level::Of16.shift());

/// Scratch space, and what is known of the tile in hand.
#[derive(Default)]
pub(super) struct Fitter {
    /// About the tile's mean.
    runs: Vec<Run>,
    count: u32,
    /// Bounds the distance of any sample from the tile's mean.
    reach: Upper,
    sample_peak: Upper,
    sample_norm: Upper,
    means: Vec<f64>,
    codes: Vec<u32>,
    packed: Vec<u8>,
}

/// A residual as computed, and how far the true one can be from that, in norm.
struct Measured {
    norm: f64,
    projection: f64,
    peak: Upper,
    doubt: Upper,
}

impl Measured {
    fn norm(&self) -> Upper {
        Upper::new(self.norm) + self.doubt
    }

    /// Given the norm as it will be stored.
    fn slack(&self, stored: Upper) -> Upper {
        let excess = Upper::distance(stored.get(), self.norm);
        (excess.max(Upper::new(self.projection)) + self.doubt).min(stored)
    }

    /// `None` if it is too large beside the top level's.
    fn as_shares(&self, tile: &Tile, fit: Fit) -> Option<Fit> {
        let Errors { norm: unit, peak: reach, .. } = tile.errors(Level::Top);
        let norm = Share::above(self.norm(), unit)?;
        let slack = Share::roughly_above(self.slack(norm.of(unit)), unit)?;
        Some(Fit { norm, slack, peak: Share::roughly_above(self.peak, reach)?, ..fit })
    }
}

impl Fitter {
    /// Appends the tile's codes to each level's. `None` if its measures overflow.
    pub fn tile(
        &mut self,
        samples: &Decoded,
        sample_bytes: u16,
        codes: &mut [Vec<u8>; 3],
    ) -> Result<Option<Tile>> {
        let (values, count) = (&samples.values, samples.values.len() as u16);
        let (min, max) = kernels::extremes(values);
        let mut tile = Tile { count, sample_bytes, mean: min, ..Tile::default() };
        if min == max && samples.peak_error == Upper::ZERO {
            return Ok(Some(tile).filter(Tile::is_well_formed));
        }
        tile.mean += kernels::mean_above(values, min);
        kernels::runs(values, tile.mean, &mut self.runs);
        self.count = count.into();
        self.reach = Upper::distance(max, tile.mean).max(Upper::distance(min, tile.mean));
        (self.sample_peak, self.sample_norm) = (samples.peak_error, samples.error_norm);

        let top = self.measure(Level::Top, &[0.0], Upper::ZERO);
        tile.reach = Short::above(top.peak.max(Upper::new(LEAST_NORM)));
        tile.norm = Short::above(top.norm());
        let norm = tile.norm.get();
        let Some(slack) = Share::roughly_above(top.slack(norm), norm) else { return Ok(None) };
        if !tile.is_well_formed() {
            return Ok(None);
        }
        tile.slack = slack;
        for ((level, place), out) in Level::PACKED.into_iter().zip(0..).zip(codes) {
            tile.fits[place] = self.fit(&tile, level)?.unwrap_or(TOP_AGAIN);
            memory::extend(out, &self.packed[..tile.code_bytes(place) as usize])?;
        }
        Ok(Some(tile))
    }

    /// Leaves the level's packed codes in `self`.
    fn fit(&mut self, tile: &Tile, level: Level) -> Result<Option<Fit>> {
        let mut means = std::mem::take(&mut self.means);
        means.clear();
        means.extend(self.runs.chunks(runs_in(level)).map(|runs| {
            let (count, sum) = runs.iter().fold((0.0, 0.0), |(count, sum), run| {
                (count + run.count, sum + run.count * run.mean)
            });
            sum / count
        }));
        let (least, greatest) = kernels::extremes(&means);
        let step = self.step(tile, level, &means).max((greatest - least) / 65_000.0);
        let step = Share::roughly_above(Upper::new(step), tile.reach.get()).unwrap_or(u8::MAX);
        let mut fit = Fit { step: step.max(1), ..Fit::default() };

        self.codes.resize(means.len(), 0);
        kernels::quantise(&means, least, tile.step(&fit), (1 << MAX_BITS) - 1, &mut self.codes);
        fit.bits = packing::width(self.codes.iter().copied().max().unwrap_or(0).into());
        self.packed.clear();
        packing::pack(&self.codes, fit.bits, &mut self.packed)?;
        self.packed.extend([0; SPARE_BYTES]);
        let magnitude = tile.unpack(level, &fit, &self.packed, tile.mean, &mut means);
        let measured = self.measure(level, &means, magnitude);
        self.means = means;

        Ok(measured.as_shares(tile, fit))
    }

    /// The slack meets the whole spread of another series, and the residual only that series' residual.
    /// So the smoother a tile is, the finer its means must be. A rough one may meet a smooth one.
    fn step(&self, tile: &Tile, level: Level, means: &[f64]) -> f64 {
        let norm = self.measure(level, means, Upper::ZERO).norm;
        let of_a_random_walk = (f64::from(1 << level.shift()) / 1024.0).sqrt();
        let others_share = (norm / tile.norm.get().get()).min(of_a_random_walk);
        // Rounding to a step leaves an error of that step over √12.
        SLACK_SHARE * others_share * norm * (12.0 / f64::from(self.count)).sqrt()
    }

    /// Measures the fit that has these means, about the tile's, none of which exceeds `magnitude`.
    fn measure(&self, level: Level, means: &[f64], magnitude: Upper) -> Measured {
        let (mut squares, mut projected, mut peak) = (0.0, 0.0, 0.0_f64);
        for (runs, mean) in self.runs.chunks(runs_in(level)).zip(means) {
            let (mut count, mut sum) = (0.0, 0.0);
            for run in runs {
                let gap = run.mean - mean;
                squares += run.squares + run.count * gap * gap;
                (count, sum) = (count + run.count, sum + run.count * gap);
                peak = peak.max(run.max - mean).max(mean - run.min);
            }
            projected += sum * (sum / count);
        }
        // No number here has been through more roundings than a tile has points.
        let rounding = gamma(MAX_BLOCK) * (self.reach + magnitude);
        Measured {
            norm: squares.sqrt(),
            projection: projected.sqrt(),
            peak: Upper::new(peak) + rounding + self.sample_peak,
            doubt: rounding * Upper::root_of(self.count)
                + Upper::new(LEAST_NORM)
                + self.sample_norm,
        }
    }
}

/// The top level's fit, which will do for any level.
const TOP_AGAIN: Fit = {
    let [_, one] = Share::ONE.0.to_le_bytes();
    Fit { norm: Share::ONE, slack: one, peak: one, step: 0, bits: 0 }
};

fn runs_in(level: Level) -> usize {
    (1 << level.shift()) / RUN
}
