//! The residual of a tile, as the formulas see it.

use super::means::Means;
use crate::numeric::{Upper, gamma};
use crate::query::bounds::{Peaks, Projection, Residual, Size, l2};
use crate::tree::levels::Level;
use crate::tree::samples::MAX_BLOCK;

/// Bounds the rounding of any sum over one tile, as a share of its points times its factors' magnitudes.
/// Such a sum has at most one term for each point, and a distance is made of a few sums.
#[inline(always)]
pub fn rounding() -> Upper {
    gamma(16 * MAX_BLOCK)
}

/// What has met a tile's residual, over the cells so far: each series' fit, and its residual.
pub struct Met<const N: usize> {
    pub points: u32,
    pub sums: [f64; N],
    pub squares: [f64; N],
    pub magnitudes: [Upper; N],
    pub residual_squares: [Upper; N],
    pub peaks: [Peaks; N],
    /// The sums again for each of the tile's means, if it is at a packed level. In the place of its own
    /// series stands the number of points.
    pub by_mean: Vec<[f64; N]>,
}

impl<const N: usize> Met<N> {
    pub fn new() -> Self {
        Self {
            points: 0,
            sums: [0.0; N],
            squares: [0.0; N],
            magnitudes: [Upper::ZERO; N],
            residual_squares: [Upper::ZERO; N],
            peaks: [Peaks::default(); N],
            by_mean: vec![[0.0; N]],
        }
    }

    /// Starts on a tile. One that is not at a packed level uses one row, which is never read.
    #[inline(always)]
    pub fn reset(&mut self, means: &Means<'_>) {
        if means.level.packed().is_some() {
            self.by_mean.clear();
            self.by_mean.resize(means.values.len(), [0.0; N]);
        }
        (self.points, self.sums, self.squares) = (0, [0.0; N], [0.0; N]);
        (self.magnitudes, self.residual_squares) = ([Upper::ZERO; N], [Upper::ZERO; N]);
        self.peaks = [Peaks::default(); N];
    }
}

pub struct OfTile<'t, const N: usize> {
    operand: usize,
    size: Size,
    means: &'t Means<'t>,
    met: &'t Met<N>,
}

impl<'t, const N: usize> OfTile<'t, N> {
    #[inline(always)]
    pub fn new(operand: usize, means: &'t Means<'t>, met: &'t Met<N>, wants_l1: bool) -> Self {
        let mut tile =
            Self { operand, size: Size { shared: met.points, ..means.size }, means, met };
        if wants_l1 {
            tile.size.l1 = Upper::root_of(met.points) * tile.size.norm_over(met.points);
        }
        tile.size.sum = l2::sum(&tile);
        tile
    }

    /// `‖Ph‖²`, given the sum of `h` over the points of each mean.
    #[inline(always)]
    fn projected_squares(&self, sum_at: impl Fn(&[f64; N], f64) -> f64) -> f64 {
        let (rows, values) = (&self.met.by_mean, &self.means.values);
        let (width, last) = (1 << self.means.level.shift(), rows.len() - 1);
        let square = |row: &[f64; N], mean: f64| sum_at(row, mean) * sum_at(row, mean);
        let ((row_pairs, odd), (pairs, _)) = (rows[..last].as_chunks(), values.as_chunks());
        let [mut even_sum, mut odd_sum] =
            [odd.first().map_or(0.0, |row| square(row, values[last - 1])), 0.0];
        for ([first_row, second_row], &[first, second]) in row_pairs.iter().zip(pairs) {
            even_sum += square(first_row, first);
            odd_sum += square(second_row, second);
        }
        let in_last = self.size.count - last as u32 * width;
        (even_sum + odd_sum) / f64::from(width)
            + square(&rows[last], values[last]) / f64::from(in_last)
    }
}

impl<const N: usize> Residual for OfTile<'_, N> {
    #[inline(always)]
    fn operand(&self) -> usize {
        self.operand
    }

    #[inline(always)]
    fn size(&self) -> &Size {
        &self.size
    }

    /// The offset of a fit is its mean over the points that take part.
    #[inline(always)]
    fn projection(&self, fit_of: Option<usize>) -> Projection {
        let (met, me, level) = (self.met, self.operand, self.means.level);
        let (points, count) = (f64::from(met.points), f64::from(self.size.count));
        let (offset, squares, magnitude) = match fit_of {
            Some(other) if other == me && level == Level::Top => {
                return Projection { offset: met.magnitudes[me], ..Projection::default() };
            }
            Some(other) => {
                let offset = met.sums[other] / points;
                (offset, met.squares[other] - offset * met.sums[other], met.magnitudes[other])
            }
            None => (0.0, points, Upper::ONE),
        };
        let allowance = rounding() * Upper::new(points) * (magnitude * magnitude);
        let root = |squares: f64| (Upper::new(squares) + allowance).sqrt();
        let norm = root(squares);
        let outside = match (level, fit_of) {
            (Level::Samples, _) => Upper::ZERO,
            (Level::Top, Some(_)) => norm,
            (Level::Top, None) => root(points - points * points / count),
            (_, None) => root(squares - self.projected_squares(|row, _| row[me])),
            (_, Some(other)) if other == me => {
                root(squares - self.projected_squares(|row, mean| row[me] * (mean - offset)))
            }
            (_, Some(other)) => {
                root(squares - self.projected_squares(|row, _| row[other] - offset * row[me]))
            }
        };
        Projection { offset: Upper::new(offset), norm, outside }
    }

    #[inline(always)]
    fn norm_of(&self, other: usize) -> Upper {
        self.met.residual_squares[other].sqrt()
    }

    fn peaks(&self) -> &[Peaks] {
        &self.met.peaks
    }
}
