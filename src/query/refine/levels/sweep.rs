//! Adds up the cells that are not at their samples, in order of time.
//!
//! A cell gives the sums of the fits' products. A tile gives those of its own series, and what its
//! residual can add to any, once, however many cells it spans.

use std::array;

use multiversion::multiversion;
use smallvec::{SmallVec, smallvec};

use super::means::Means;
use super::pieces::{FitSums, Pieces};
use super::residual::{Met, OfTile, rounding};
use super::tiling::{Cell, Tiling};
use super::whole::WholeTiles;
use crate::numeric::{Ball, Upper};
use crate::query::bounds::{Projection, Term, Total, Totals, l2, paper};
use crate::query::scan::AlignedInput;
use crate::tree::levels::Level;
use crate::{Result, host};

/// The cells between checks for an interrupt or a deadline.
const STRIDE: usize = 64;

/// `None` if it was told to stop.
#[multiversion(targets("x86_64+avx2+bmi2"))]
pub fn sweep<const N: usize>(
    input: &AlignedInput<'_>,
    centres: &[f64],
    tiling: &Tiling,
    must_stop: &dyn Fn() -> bool,
) -> Result<Option<Totals>> {
    let mut sweep = Sweep::<N>::new(input, centres, tiling);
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
    for operand in 0..centres.len() {
        sweep.close(operand);
        let [sum, squares] = sweep.whole[operand].moments();
        sweep.totals[operand].fits += sum;
        sweep.totals[input.monomials.square(operand)].fits += squares;
    }
    Ok(Some(sweep.totals))
}

struct Sweep<'g, const N: usize> {
    input: &'g AlignedInput<'g>,
    /// Past the last series, these are never used.
    means: [Means<'g>; N],
    met: [Met<N>; N],
    /// For each series, the tile whose residual is still to be counted.
    open: [Option<usize>; N],
    whole: [WholeTiles; N],
    /// The number of each product of two series, and those.
    pairs: SmallVec<[(usize, usize, usize); 1]>,
    totals: Totals,
}

impl<'g, const N: usize> Sweep<'g, N> {
    fn new(input: &'g AlignedInput<'g>, centres: &[f64], tiling: &'g Tiling) -> Self {
        let pairs =
            input.monomials.factors().enumerate().filter_map(|(index, factors)| match *factors {
                [a, b] if a != b => Some((index, a.into(), b.into())),
                _ => None,
            });
        let means = array::from_fn(|operand| {
            let operand = operand.min(centres.len() - 1);
            Means::new(&input.series[operand], &tiling.by_series[operand], centres[operand])
        });
        Self {
            input,
            means,
            met: array::from_fn(|_| Met::new()),
            open: [None; N],
            whole: [WholeTiles::default(); N],
            pairs: pairs.collect(),
            totals: smallvec![Total::default(); input.monomials.count()],
        }
    }

    #[inline(always)]
    fn width(&self) -> usize {
        if N == 2 { 2 } else { self.input.series.len().min(N) }
    }

    #[inline(always)]
    fn add(&mut self, cell: &Cell<N>) -> Result<()> {
        let mut is_aligned = self.input.degree <= 2;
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
        let width = self.width();
        let Self { input, means, met, totals, .. } = self;
        let longer =
            |values: &[f64], points| add_longer_products(input, means, values, points, totals);
        let sums = Pieces { width, means, met }
            .sum(cell.span.clone(), (input.degree > 2).then_some(longer))?;
        self.add_sums(&sums, cell.span.len() as u32);
        Ok(())
    }

    /// For whole tiles over the same times at one level, each of whose fits is in the others' family.
    #[inline(always)]
    fn add_aligned(&mut self) {
        let (level, count) = (self.means[0].level, self.means[0].size.count);
        let root = Upper::root_of(count);
        for (means, whole) in
            self.means.iter_mut().zip(&mut self.whole).take(self.input.series.len())
        {
            means.size.sum = means.size.drift * root;
            whole.add(&means.entry.tile, means.offset());
        }
        // A fit is the tile's mean, plus the projection of the top level's residual less its own.
        let fit = |means: &Means<'_>| {
            let norm = match level {
                Level::Top => Upper::ZERO,
                _ => means.entry.tile.norm.get() + means.size.slack,
            };
            Projection { offset: means.magnitude, norm, outside: Upper::ZERO }
        };
        for &(index, a, b) in &self.pairs {
            let (x, y) = (&self.means[a], &self.means[b]);
            let last = x.values.len() - 1;
            let in_last = f64::from(count - ((last as u32) << level.shift()));
            let mut sum = in_last * x.values[last] * y.values[last];
            if last > 0 {
                sum += f64::from(1 << level.shift()) * dot(&x.values[..last], &y.values[..last]);
            }
            let (f, g, total) = (fit(x), fit(y), &mut self.totals[index]);
            total.fits += Ball::new(sum, rounding() * Upper::from(count) * (f.offset * g.offset));
            total.add(&Term {
                open: l2::of_aligned([(&x.size, &f), (&y.size, &g)]),
                ..Term::default()
            });
        }
    }

    #[inline(always)]
    fn add_sums(&mut self, sums: &FitSums<N>, points: u32) {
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
                if self.input.degree > 2 {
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
            let residual = OfTile::new(operand, means, met, self.input.degree > 2);
            let (me, totals) = (operand as u8, self.totals.as_mut_slice());
            if !is_whole {
                totals[operand].add(&l2::term(&residual, &[me]));
                totals[width + operand].add(&l2::term(&residual, &[me, me]));
            }
            for &(index, a, b) in
                self.pairs.iter().filter(|&&(_, a, b)| a == operand || b == operand)
            {
                let side = usize::from(b == operand);
                totals[index].add(&l2::pair(&residual, [b, a][side], side));
            }
            if self.input.degree > 2 {
                for (factors, total) in longer_products(self.input, totals) {
                    total.add(&paper::term(&residual, factors));
                }
            }
        }
        if is_whole {
            self.whole[operand].add(&means.entry.tile, means.offset());
        }
    }
}

/// A tile has too few means for a kernel's call to pay.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest), mut sums) = (a.as_chunks::<4>(), b.as_chunks::<4>(), [0.0; 4]);
    for (a, b) in a.iter().zip(b) {
        sums = array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    (sums[0] + sums[2])
        + (sums[1] + sums[3])
        + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn longer_products<'t>(
    input: &'t AlignedInput<'_>,
    totals: &'t mut [Total],
) -> impl Iterator<Item = (&'t [u8], &'t mut Total)> {
    input.monomials.factors().zip(totals).filter(|(factors, _)| factors.len() > 2)
}

#[cold]
fn add_longer_products(
    input: &AlignedInput<'_>,
    means: &[Means<'_>],
    values: &[f64],
    points: u32,
    totals: &mut [Total],
) {
    for (factors, total) in longer_products(input, totals) {
        let fit = |&k: &u8| {
            Ball::new(values[usize::from(k)], rounding() * means[usize::from(k)].magnitude)
        };
        total.fits +=
            factors.iter().map(fit).fold(Ball::from(points), |product, fit| product * fit);
    }
}
