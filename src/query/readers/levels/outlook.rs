//! What each level would leave of a cell's error, and what it would take, guessed from the tiles'
//! records alone. The guesses steer the work, and never enter a bound.

use std::array;

use super::tiling::{Cell, Entry, Tiling};
use crate::Result;
use crate::numeric::Share;
use crate::query::bounds::Weight;
use crate::query::ground::Ground;
use crate::query::readers::effort;
use crate::tree::levels::{Fit, Level};

/// One number for each level above the samples.
type Levels = [f64; 4];

/// The points to a mean.
const WIDTHS: Levels = [2048.0, 256.0, 64.0, 16.0];

/// For each [`Level`], in order.
pub struct Outlook {
    /// The cell's own so far.
    pub level: Level,
    /// As weighed.
    pub errors: [f64; 5],
    pub efforts: [f64; 5],
}

/// A tile's residual, for each of its points that take part.
#[derive(Clone, Copy, Default)]
struct Spread {
    norms: Levels,
    slacks: Levels,
    /// The share of a constant that lies outside the family, since some points take no part.
    gaps: Levels,
    /// The doubt about `Σ e²` that those leave.
    squares: Levels,
    /// The size of the centred values.
    magnitude: f64,
    peak: f64,
}

impl Spread {
    #[inline(always)]
    fn of(entry: &Entry, centre: f64) -> Self {
        let (tile, shared) = (&entry.tile, entry.span.len() as f64);
        let (offset, reach) = ((tile.mean - centre).abs(), tile.reach.get().get());
        let top = tile.norm.get().get() / shared.sqrt();
        let of_levels = |first: f64, share: fn(&Fit) -> Share, unit: f64| {
            let [a, b, c] = tile.fits.each_ref().map(|fit| share(fit).get() * unit);
            [first, a, b, c]
        };
        let mut spread = Self {
            norms: of_levels(top, |fit| fit.norm, top),
            slacks: of_levels(0.0, |fit| Share::rough(fit.slack), top),
            magnitude: offset + top.min(reach),
            peak: offset + reach,
            ..Self::default()
        };
        if !entry.is_whole() && !tile.is_constant() {
            let (absent, holes) =
                (f64::from(entry.count()) - shared, f64::from(entry.holes.max(1)));
            let peaks = of_levels(reach, |fit| Share::rough(fit.peak), reach);
            let cut = absent * shared / f64::from(entry.count());
            spread.gaps = WIDTHS.map(|width| (cut.min(holes * width / 4.0) / shared).sqrt());
            spread.squares = array::from_fn(|at| {
                0.5 * spread.norms[at].powi(2).min(peaks[at].powi(2) * absent / shared)
            });
        }
        spread
    }
}

/// Calls `visit` with the outlook of each cell, in order of time.
pub fn look_ahead<const N: usize>(
    ground: &Ground<'_>,
    centres: &[f64],
    tiling: &Tiling,
    weights: &[Weight],
    mut visit: impl FnMut(&Outlook) -> Result<()>,
) -> Result<()> {
    let width = tiling.width::<N>();
    let (mut spreads, mut held) = ([Spread::default(); N], [usize::MAX; N]);
    for cell in tiling.cells::<N>() {
        let level = tiling.level(&cell);
        if level == Level::Samples || tiling.entries(&cell).all(|entry| entry.tile.is_constant()) {
            visit(&Outlook { level: Level::Samples, errors: [0.0; 5], efforts: [0.0; 5] })?;
            continue;
        }
        for (k, entry) in tiling.entries(&cell).enumerate() {
            if std::mem::replace(&mut held[k], cell.at[k]) != cell.at[k] {
                spreads[k] = Spread::of(entry, centres[k]);
            }
        }

        let mut errors = [0.0; 4];
        let mut add = |error: &dyn Fn(usize) -> f64| (0..4).for_each(|at| errors[at] += error(at));
        for (k, x) in spreads[..width].iter().enumerate().filter(|(_, x)| x.gaps[0] > 0.0) {
            let (of_sum, of_square) = (weights[k].scale, weights[width + k].scale);
            let of_gaps = of_sum + 2.0 * of_square * x.magnitude;
            add(&|at| of_gaps * x.norms[at] * x.gaps[at] + of_square * x.squares[at]);
        }
        for (factors, weight) in ground.monomials.factors().zip(weights).skip(2 * width) {
            if let [a, b] = *factors {
                let [(x, first), (y, second)] =
                    [a, b].map(usize::from).map(|k| (&spreads[k], &tiling.lanes[k][cell.at[k]]));
                let offsets = misalignment(first, second);
                let one_way = |x: &Spread, y: &Spread, at: usize| {
                    x.norms[at] * x.gaps[at] * y.magnitude + x.slacks[at] * y.norms[0]
                };
                let both = |at| offsets[at] * x.norms[at] * y.norms[at];
                add(&|at| weight.scale * (both(at) + one_way(x, y, at) + one_way(y, x, at)));
            } else {
                let spreads = || factors.iter().map(|&k| &spreads[usize::from(k)]);
                let peak: f64 = spreads().map(|x| x.peak).product();
                let shares = |at: usize| spreads().map(|x| x.norms[at] / x.peak).sum::<f64>();
                add(&|at| if peak > 0.0 { weight.scale * peak * shares(at) } else { 0.0 });
            }
        }
        let [a, b, c, d] = errors.map(|error| error * cell.span.len() as f64);
        visit(&Outlook { level, errors: [a, b, c, d, 0.0], efforts: efforts(tiling, &cell) })?;
    }
    Ok(())
}

/// How many times `‖e‖ ‖d‖` the error of two tiles' product is. Where their means cover different times,
/// each fit lies outside the other's family by about as much as its own residual.
#[inline(always)]
fn misalignment(a: &Entry, b: &Entry) -> Levels {
    let absent = |entry: &Entry| entry.count() - entry.span.len() as u32;
    let (shift, slips) = (a.span.start.abs_diff(b.span.start), absent(a) + absent(b));
    if a.span == b.span && slips == 0 {
        return [1.0; 4];
    }
    let straddling = if a.span == b.span { 1.0 } else { 1.3 };
    array::from_fn(|at| {
        let phase = f64::from(shift % (1 << Level::ALL[at].shift())) / WIDTHS[at];
        let by_slips = if at == 0 { 0.0 } else { (f64::from(slips) / WIDTHS[at]).min(1.0) / 8.0 };
        straddling + (24.0 * (phase * (1.0 - phase)).max(by_slips)).sqrt()
    })
}

#[inline(always)]
fn efforts<const N: usize>(tiling: &Tiling, cell: &Cell<N>) -> [f64; 5] {
    let points = cell.span.len() as f64;
    let (mut varying, mut runs, mut of_samples, mut is_aligned) = (0.0, 0.0, 0.0, true);
    for entry in tiling.entries(cell) {
        let share = points / entry.span.len() as f64;
        varying += if entry.tile.is_constant() { 0.0 } else { 1.0 };
        runs += if entry.is_whole() { 0.0 } else { share * f64::from(entry.holes) };
        let block = effort::BLOCK
            + effort::BYTE * f64::from(entry.tile.sample_bytes)
            + effort::CODE * f64::from(entry.count());
        of_samples += share * block;
        is_aligned &= entry.is_whole() && entry.span == cell.span;
    }
    let of_mean = varying * if is_aligned { effort::ALIGNED_MEAN } else { effort::MEAN };
    let [_, a, b, c] =
        WIDTHS.map(|width| effort::TILE + effort::LEVEL_RUN * runs + of_mean * points / width);
    // Most samples that are read alone need a fetch of their own.
    [0.0, a, b, c, of_samples + effort::FETCH / 2.0]
}
