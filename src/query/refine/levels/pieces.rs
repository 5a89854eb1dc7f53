//! Sums over the *pieces* of a cell, on each of which every series' fit is one of its means.

use std::array;
use std::ops::Range;

use super::means::Means;
use super::residual::Met;
use crate::series::Runs;
use crate::{Error, Result};

/// The sums of the fits and of their products. Only `products[j][k]` with `j ≤ k` count.
pub struct FitSums<const N: usize> {
    pub fits: [f64; N],
    pub products: [[f64; N]; N],
}

/// The first `width` series' tiles in one cell.
pub struct Pieces<'p, 'g, const N: usize> {
    pub width: usize,
    pub means: &'p [Means<'g>; N],
    /// Each gets the sums for its own means.
    pub met: &'p mut [Met<N>; N],
}

impl<const N: usize> Pieces<'_, '_, N> {
    /// `visit`, if any, is shown each piece's fits and its number of points.
    #[inline(always)]
    pub fn sum(
        mut self,
        span: Range<u32>,
        mut visit: Option<impl FnMut(&[f64], u32)>,
    ) -> Result<FitSums<N>> {
        let (width, means) = (self.width, self.means);
        let mut sums = FitSums { fits: [0.0; N], products: [[0.0; N]; N] };
        let is_paired = N == 2
            && visit.is_none()
            && means[0].level == means[1].level
            && means[0].level.packed().is_some();
        let mut runs: [Runs<'_>; N] = array::from_fn(|k| {
            if k < width { means[k].runs_from(span.start) } else { Runs::default() }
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
                let shift = means[0].level.shift();
                let points = if is_paired && run >> shift > 0 && places[0].trailing_zeros() >= shift
                {
                    self.add_paired([places[0], places[1]], (run >> shift) as usize, &mut sums)
                } else {
                    let (values, points) = self.add_piece(&places, run, &mut sums);
                    visit.iter_mut().for_each(|visit| visit(&values, points));
                    points
                };
                places.iter_mut().for_each(|place| *place += points);
                run -= points;
            }
        }
        Ok(sums)
    }

    /// Adds the piece that starts at these places in the tiles, as far as `most` points.
    #[inline(always)]
    fn add_piece(
        &mut self,
        places: &[u32; N],
        most: u32,
        sums: &mut FitSums<N>,
    ) -> ([f64; N], u32) {
        let (mut points, mut rows, mut values) = (most, [0; N], [0.0; N]);
        for (k, means) in self.means[..self.width].iter().enumerate() {
            let at = places[k] >> means.level.shift();
            points = points.min(((at + 1) << means.level.shift()) - places[k]);
            values[k] = means.values[at as usize];
            rows[k] = means.level.packed().map_or(0, |_| at as usize);
        }
        let weight = f64::from(points);
        let weighted = values.map(|value| weight * value);
        for j in 0..self.width {
            sums.fits[j] += weighted[j];
            (j..self.width).for_each(|k| sums.products[j][k] += weighted[j] * values[k]);
            let row = &mut self.met[j].by_mean[rows[j]];
            (0..self.width).for_each(|k| row[k] += if j == k { weight } else { weighted[k] });
        }
        (values, points)
    }

    /// Adds so many whole means of the first of two series at one level, and says how many points those
    /// are. Each overlaps two of the second's, always in the same proportion.
    #[inline(always)]
    fn add_paired(&mut self, places: [u32; 2], count: usize, sums: &mut FitSums<N>) -> u32 {
        let ([x, y, ..], [of_x, of_y, ..]) = (&self.means[..], &mut self.met[..]) else { return 0 };
        let (shift, [first, other]) =
            (x.level.shift(), places.map(|place| (place >> x.level.shift()) as usize));
        let (width, late) = (f64::from(1 << shift), f64::from(places[1] & ((1 << shift) - 1)));
        let (early, next) = (width - late, other + usize::from(late > 0.0));
        let fits =
            x.values[first..first + count].iter().zip(&y.values[other..]).zip(&y.values[next..]);
        let rows = of_x.by_mean[first..].iter_mut().zip(&mut of_y.by_mean[other..]);

        let [mut sum_x, mut sum_y, mut xx, mut xy, mut yy] = [0.0; 5];
        // What the mean before has left for the second series' next one: a sum, and its points.
        let mut carried = [0.0; 2];
        for (((&f, &g), &next_g), (row_x, row_y)) in fits.zip(rows) {
            let (of_early, of_late) = (early * g, late * next_g);
            let under_f = of_early + of_late;
            (sum_x, sum_y) = (sum_x + f, sum_y + under_f);
            (xx, xy, yy) = (xx + f * f, xy + f * under_f, yy + (of_early * g + of_late * next_g));
            (row_x[0], row_x[1]) = (width, under_f);
            (row_y[0], row_y[1]) =
                (row_y[0] + (carried[0] + early * f), row_y[1] + (carried[1] + early));
            carried = [late * f, late];
        }
        if late > 0.0 {
            let row_y = &mut of_y.by_mean[other + count];
            (row_y[0], row_y[1]) = (row_y[0] + carried[0], row_y[1] + carried[1]);
        }
        sums.fits[0] += width * sum_x;
        sums.fits[1] += sum_y;
        sums.products[0][0] += width * xx;
        sums.products[0][1] += xy;
        sums.products[1][1] += yy;
        (count as u32) << shift
    }
}
