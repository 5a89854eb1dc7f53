//! What each level would leave of a cell's error, and what it would take, guessed from the tiles'
//! records alone. The guesses steer the work, and never enter a bound.

use std::array;

use multiversion::multiversion;

use super::tiling::{Cell, Entry, Tiling};
use crate::Result;
use crate::numeric::Share;
use crate::query::bounds::Weight;
use crate::query::cost::effort;
use crate::query::scan::AlignedInput;
use crate::tree::levels::Level;

/// One number for each level above the samples.
type Levels = [f64; 4];

/// The most cells in a stretch.
const STRETCH_CELLS: u32 = 12;

/// The points to a mean.
const WIDTHS: Levels = [2048.0, 256.0, 64.0, 16.0];

/// For each [`Level`], in order.
pub struct Forecast {
    /// How many cells it is for, and the coarsest level of any so far.
    pub cells: u32,
    pub level: Level,
    /// As weighed.
    pub errors: [f64; 5],
    pub efforts: [f64; 5],
}

impl Forecast {
    const NONE: Self =
        Self { cells: 0, level: Level::Samples, errors: [0.0; 5], efforts: [0.0; 5] };
}

/// A tile's residual, for each of its points that take part.
#[derive(Clone, Copy, Default)]
struct Spread {
    norms: Levels,
    slacks: Levels,
    /// The size of the centred mean, and of any value.
    offset: f64,
    peak: f64,
    gaps: Option<Gaps>,
}

/// What the points of a tile that take no part leave in doubt.
#[derive(Clone, Copy)]
struct Gaps {
    /// `Σ e` and `Σ e²`.
    sums: Levels,
    squares: Levels,
    /// The product with a fit, for each unit of that fit's spread.
    products: Levels,
}

#[inline(always)]
fn levels(at: impl FnMut(usize) -> f64) -> Levels {
    array::from_fn(at)
}

impl Spread {
    #[inline(always)]
    fn of(entry: &Entry, centre: f64) -> Self {
        let (tile, each) = (&entry.tile, f64::from(entry.span.end - entry.span.start).recip());
        let (offset, reach) = ((tile.mean - centre).abs(), tile.reach.get().get());
        let (top, [a, b, c]) = (tile.norm.get().get() * each.sqrt(), &tile.fits);
        let norms = [1.0, a.norm.get(), b.norm.get(), c.norm.get()].map(|share| share * top);
        let rough = |bytes: [u8; 4], unit: f64| levels(|at| Share::rough(bytes[at]).get() * unit);
        let gaps = (!entry.is_whole() && !tile.is_constant()).then(|| {
            let absent = f64::from(entry.count() - (entry.span.end - entry.span.start));
            let peaks = rough([(Share::ONE.0 >> 8) as u8, a.peak, b.peak, c.peak], reach);
            // Only the means that a hole cuts are harmed by it.
            let (cut, holes) = (absent / f64::from(entry.count()), f64::from(entry.holes.max(1)));
            let outside = levels(|at| cut.min(holes * each * WIDTHS[at] / 4.0).sqrt() * norms[at]);
            Gaps {
                sums: levels(|at| outside[at].min(absent * each * peaks[at])),
                squares: levels(|at| {
                    0.5 * (norms[at] * norms[at]).min(absent * each * peaks[at] * peaks[at])
                }),
                products: [0.0, outside[1], outside[2], outside[3]],
            }
        });
        Self {
            norms,
            slacks: rough([0, a.slack, b.slack, c.slack], top),
            offset,
            peak: offset + reach,
            gaps,
        }
    }

    /// Its part in the product with another's fit, were their means aligned.
    #[inline(always)]
    fn with_fit_of(&self, other: &Self) -> Levels {
        match &self.gaps {
            None => levels(|at| self.slacks[at] * other.norms[0]),
            Some(gaps) => levels(|at| {
                (self.slacks[at] + gaps.products[at]) * other.norms[0]
                    + gaps.sums[at] * other.offset
            }),
        }
    }
}

/// Calls `visit` with the forecast of each stretch, in order of time.
///
/// A *stretch* is the cells up to where all series' tiles end together, and mostly one cell. Under a lag
/// they seldom do, and it is a few: two tiles that meet at different levels gain little by the finer.
#[multiversion(targets("x86_64+avx2+bmi2"))]
pub fn look_ahead<const N: usize>(
    input: &AlignedInput<'_>,
    centres: &[f64],
    tiling: &Tiling,
    weights: &[Weight],
    mut visit: impl FnMut(&Forecast) -> Result<()>,
) -> Result<()> {
    let width = tiling.width::<N>();
    let (mut spreads, mut held) = ([Spread::default(); N], [usize::MAX; N]);
    let mut stretch = Forecast::NONE;
    for cell in tiling.cells::<N>() {
        let starts_all = tiling.entries(&cell).all(|entry| entry.span.start == cell.span.start);
        if stretch.cells == STRETCH_CELLS || (starts_all && stretch.cells > 0) {
            visit(&std::mem::replace(&mut stretch, Forecast::NONE))?;
        }
        stretch.cells += 1;
        let level = tiling.level(&cell);
        if level == Level::Samples || tiling.entries(&cell).all(|entry| entry.tile.is_constant()) {
            continue;
        }
        for (k, entry) in tiling.entries(&cell).enumerate() {
            if std::mem::replace(&mut held[k], cell.at[k]) != cell.at[k] {
                spreads[k] = Spread::of(entry, centres[k]);
            }
        }

        let mut errors = [0.0; 4];
        let mut add = |weight: &Weight, more: Levels| {
            errors = levels(|at| errors[at] + weight.scale * more[at])
        };
        for (k, x) in spreads[..width].iter().enumerate() {
            if let Some(gaps) = &x.gaps {
                let once = x.with_fit_of(x);
                add(&weights[k], gaps.sums);
                add(&weights[width + k], levels(|at| 2.0 * once[at] + gaps.squares[at]));
            }
        }
        for (factors, weight) in input.monomials.factors().zip(weights).skip(2 * width) {
            if let [a, b] = *factors {
                let (a, b) = (usize::from(a), usize::from(b));
                let (x, y) = (&spreads[a], &spreads[b]);
                let times = misalignment(
                    &tiling.by_series[a][cell.at[a]],
                    &tiling.by_series[b][cell.at[b]],
                );
                let (of_x, of_y) = (x.with_fit_of(y), y.with_fit_of(x));
                add(
                    weight,
                    levels(|at| times[at] * x.norms[at] * y.norms[at] + of_x[at] + of_y[at]),
                );
            } else {
                let spreads = || factors.iter().map(|&k| &spreads[usize::from(k)]);
                let peak: f64 = spreads().map(|x| x.peak).product();
                let shares = |at: usize| spreads().map(|x| x.norms[at] / x.peak).sum::<f64>();
                add(weight, levels(|at| if peak > 0.0 { peak * shares(at) } else { 0.0 }));
            }
        }
        let (points, efforts) =
            (f64::from(cell.span.end - cell.span.start), efforts(tiling, &cell));
        // No level makes a cell coarser than it is.
        for at in 0..Level::ALL.len() {
            let own = at.max(level as usize);
            stretch.errors[at] += errors.get(own).map_or(0.0, |error| error * points);
            stretch.efforts[at] += efforts[own];
        }
        stretch.level = stretch.level.min(level);
    }
    visit(&stretch)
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
    levels(|at| {
        let phase = f64::from(shift & (WIDTHS[at] as u32 - 1)) * (1.0 / WIDTHS[at]);
        let by_slips =
            (f64::from(slips) * [0.0, 1.0, 1.0, 1.0][at] * (1.0 / WIDTHS[at])).min(1.0) / 8.0;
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
    let [_, a, b, c] = WIDTHS
        .map(|width| effort::LEVEL + effort::LEVEL_RUN * runs + of_mean * points * (1.0 / width));
    // Most samples that are read alone need a fetch of their own.
    [0.0, a, b, c, of_samples + effort::FETCH / 2.0]
}
