//! Adds up the cells that are not at their samples, in order of time.
//!
//! A cell gives the sums of the fits' products. A tile gives those of its own series, and what its
//! residual can add to any, once, however many cells it spans.

use std::array;
use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::means::Means;
use super::residual::{Met, OfTile, rounding};
use super::tiling::{Cell, Tiling};
use crate::numeric::{Ball, Upper, kernels};
use crate::query::bounds::{Projection, Size, Term, Total, Totals, l2};
use crate::query::ground::Ground;
use crate::tree::levels::Level;
use crate::{Error, Result, host};

/// The cells between checks for an interrupt or a deadline.
const STRIDE: usize = 64;

/// `None` if it was told to stop.
pub fn sweep<const N: usize>(
    ground: &Ground<'_>,
    centres: &[f64],
    tiling: &Tiling,
    must_stop: &dyn Fn() -> bool,
) -> Result<Option<Totals>> {
    let mut sweep = Sweep::<N>::new(ground, centres, tiling);
    for (number, cell) in tiling.cells::<N>().enumerate() {
        if number % STRIDE == STRIDE - 1 {
            host::check_interrupts();
            if must_stop() {
                return Ok(None);
            }
        }
        if tiling.level(&cell) < Level::Samples {
            sweep.add(&cell)?;
        }
    }
    (0..sweep.width()).for_each(|operand| sweep.close(operand));
    Ok(Some(sweep.totals))
}

struct Sweep<'g, const N: usize> {
    ground: &'g Ground<'g>,
    /// Past the last series, these are never used.
    means: [Means<'g>; N],
    met: [Met<N>; N],
    /// For each series, the tile whose residual is still to be counted.
    open: [Option<usize>; N],
    /// The number of each product of two series, and those.
    pairs: SmallVec<[(usize, usize, usize); 1]>,
    totals: Totals,
}

/// The sums of the fits and of their products over one cell. Only `products[j][k]` with `j ≤ k` count.
struct Sums<const N: usize> {
    fits: [f64; N],
    products: [[f64; N]; N],
}

impl<'g, const N: usize> Sweep<'g, N> {
    fn new(ground: &'g Ground<'g>, centres: &[f64], tiling: &'g Tiling) -> Self {
        let pairs =
            ground.monomials.factors().enumerate().filter_map(|(index, factors)| match *factors {
                [a, b] if a != b => Some((index, a.into(), b.into())),
                _ => None,
            });
        let means = array::from_fn(|operand| {
            let operand = operand.min(centres.len() - 1);
            Means::new(&ground.series[operand], &tiling.lanes[operand], centres[operand])
        });
        Self {
            ground,
            means,
            met: array::from_fn(|_| Met::new()),
            open: [None; N],
            pairs: pairs.collect(),
            totals: smallvec![Total::default(); ground.monomials.count()],
        }
    }

    #[inline(always)]
    fn width(&self) -> usize {
        if N == 2 { 2 } else { self.ground.series.len().min(N) }
    }

    #[inline(always)]
    fn add(&mut self, cell: &Cell<N>) -> Result<()> {
        let mut is_aligned = self.ground.degree <= 2;
        for operand in 0..self.width() {
            if self.open[operand] != Some(cell.at[operand]) {
                self.close(operand);
                self.means[operand].move_to(cell.at[operand])?;
            }
            let Means { entry, level, .. } = self.means[operand];
            is_aligned &=
                entry.span == cell.span && entry.is_whole() && level == self.means[0].level;
        }
        if is_aligned {
            self.add_aligned();
            return Ok(());
        }
        for operand in 0..self.width() {
            if self.open[operand].replace(cell.at[operand]).is_none() {
                self.met[operand].reset(&self.means[operand]);
            }
        }
        let sums = self.sum_pieces(cell.span.clone())?;
        self.add_sums(&sums, cell.span.len() as u32);
        Ok(())
    }

    /// For whole tiles over the same times at one level, each of whose fits is in the others' family.
    #[inline(always)]
    fn add_aligned(&mut self) {
        let (level, count) = (self.means[0].level, self.means[0].size.count);
        let root = Upper::root_of(count);
        let fit = |means: &Means<'_>| {
            let varying = match level {
                Level::Top => Upper::ZERO,
                _ => means.entry.tile.norm.get() + means.size.slack,
            };
            Projection { norm: root * means.magnitude, outside: Upper::ZERO, varying }
        };
        for &(index, a, b) in &self.pairs {
            let (x, y) = (&self.means[a], &self.means[b]);
            let last = x.values.len() - 1;
            let in_last = f64::from(count - ((last as u32) << level.shift()));
            let mut sum = in_last * x.values[last] * y.values[last];
            if last > 0 {
                sum += f64::from(1 << level.shift())
                    * kernels::dot(&x.values[..last], &y.values[..last]);
            }
            let (f, g, total) = (fit(x), fit(y), &mut self.totals[index]);
            total.fits += Ball::new(sum, rounding() * (f.norm * g.norm));
            total.add(&Term {
                open: l2::of_aligned([(&x.size, &f), (&y.size, &g)]),
                ..Term::default()
            });
        }
        (0..self.width()).for_each(|operand| self.add_whole(operand));
    }

    /// A whole tile knows the sums of its own series at its top level.
    #[inline(always)]
    fn add_whole(&mut self, operand: usize) {
        let means = &self.means[operand];
        let (count, top) = (means.size.count, means.entry.tile.errors(Level::Top));
        let sum = f64::from(count) * means.offset();
        let fits = [sum, sum * means.offset()];
        let fits = fits.map(|sum| {
            Ball::new(sum, rounding() * Upper::new(sum) + Upper::new(f64::MIN_POSITIVE))
        });
        let [sum, squares] = l2::whole(fits, count, top.norm, top.slack);
        self.totals[operand].fits += sum;
        let square = self.width() + operand;
        self.totals[square].fits += squares;
    }

    /// Goes through the pieces of a cell on which every fit is constant.
    #[inline(always)]
    fn sum_pieces(&mut self, span: Range<u32>) -> Result<Sums<N>> {
        let width = self.width();
        let Self { ground, means, met, totals, .. } = self;
        let mut sums = Sums { fits: [0.0; N], products: [[0.0; N]; N] };
        let shifts: [u32; N] = array::from_fn(|k| means[k].level.shift());
        let rows: [usize; N] =
            array::from_fn(|k| means[k].level.packed().map_or(0, |_| usize::MAX));
        let mut runs: [_; N] = array::from_fn(|k| {
            if k < width { means[k].runs_from(span.start) } else { Default::default() }
        });
        let mut left = span.end - span.start;
        while left > 0 {
            let (mut run, mut places) = (left, [0; N]);
            for k in 0..width {
                let ranks = runs[k].ahead();
                places[k] = ranks.start.wrapping_sub(means[k].entry.mark.rank);
                run = run
                    .min(ranks.end - ranks.start)
                    .min(means[k].size.count.saturating_sub(places[k]));
            }
            if run == 0 {
                return Err(Error::Damaged("the tiles do not cover the series"));
            }
            left -= run;
            runs[..width].iter_mut().for_each(|runs| runs.ahead().start += run);

            while run > 0 {
                let (mut len, mut at, mut values) = (run, [0; N], [0.0; N]);
                for k in 0..width {
                    at[k] = (places[k] >> shifts[k]) as usize;
                    len = len.min(((at[k] as u32 + 1) << shifts[k]) - places[k]);
                    values[k] = means[k].values[at[k]];
                }
                let weight = f64::from(len);
                for j in 0..width {
                    let weighted = weight * values[j];
                    sums.fits[j] += weighted;
                    (j..width).for_each(|k| sums.products[j][k] += weighted * values[k]);
                    for k in 0..width {
                        met[k].by_mean[at[k] & rows[k]][j] +=
                            if j == k { weight } else { weighted };
                    }
                    places[j] += len;
                }
                if ground.degree > 2 {
                    add_longer_products(ground, means, &values, len, totals);
                }
                run -= len;
            }
        }
        Ok(sums)
    }

    #[inline(always)]
    fn add_sums(&mut self, sums: &Sums<N>, points: u32) {
        let allowance = rounding() * Upper::from(points);
        for &(index, a, b) in &self.pairs {
            let magnitude = self.means[a].magnitude * self.means[b].magnitude;
            self.totals[index].fits += Ball::new(sums.products[a][b], allowance * magnitude);
        }
        let width = self.width();
        for (j, means) in self.means[..width].iter().enumerate() {
            let norm = means.size.norm_over(points);
            for met in &mut self.met[..width] {
                met.sums[j] += sums.fits[j];
                met.squares[j] += sums.products[j][j];
                met.magnitudes[j] = met.magnitudes[j].max(means.magnitude);
                met.residual_squares[j] += norm * norm;
                if self.ground.degree > 2 {
                    met.peaks[j] = met.peaks[j].max(means.peaks());
                }
            }
            self.met[j].points += points;
        }
    }

    /// Counts the tile in hand, if it is open.
    #[inline(always)]
    fn close(&mut self, operand: usize) {
        if self.open[operand].take().is_none() {
            return;
        }
        let (means, met, width) = (&self.means[operand], &self.met[operand], self.width());
        let is_whole = met.points == means.size.count && means.level < Level::Samples;
        if !is_whole {
            let allowance = rounding() * Upper::from(met.points) * means.magnitude;
            self.totals[operand].fits += Ball::new(met.sums[operand], allowance);
            self.totals[width + operand].fits +=
                Ball::new(met.squares[operand], allowance * means.magnitude);
        }
        if means.size.norm > Upper::ZERO {
            let mut size = Size { shared: met.points, ..means.size };
            if self.ground.degree > 2 {
                size.l1 = Upper::root_of(size.shared) * size.norm_over(size.shared);
            }
            let residual = OfTile { operand, size, means, met };
            let moments = self.ground.monomials.factors().zip(&mut self.totals);
            for (factors, total) in moments.skip(if is_whole { 2 * width } else { 0 }) {
                if factors.contains(&(operand as u8)) {
                    total.add(&self.ground.bounds.term(&residual, factors));
                }
            }
        }
        if is_whole {
            self.add_whole(operand);
        }
    }
}

#[cold]
fn add_longer_products(
    ground: &Ground<'_>,
    means: &[Means<'_>],
    values: &[f64],
    points: u32,
    totals: &mut [Total],
) {
    for (factors, total) in
        ground.monomials.factors().zip(totals).filter(|(factors, _)| factors.len() > 2)
    {
        let fit = |&k: &u8| {
            Ball::new(values[usize::from(k)], rounding() * means[usize::from(k)].magnitude)
        };
        total.fits +=
            factors.iter().map(fit).fold(Ball::from(points), |product, fit| product * fit);
    }
}
