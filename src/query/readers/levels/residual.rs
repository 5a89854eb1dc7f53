//! The residual of a tile, as the formulas see it.

use super::means::Means;
use crate::numeric::{Upper, gamma};
use crate::query::bounds::{Peaks, Projection, Residual, Size};
use crate::tree::levels::Level;
use crate::tree::samples::MAX_BLOCK;

/// Bounds the rounding of any sum over one tile, as a share of its points times its factors' magnitudes.
/// Such a sum has at most one term for each point, and a distance is made of three sums.
#[inline(always)]
pub fn rounding() -> Upper {
    gamma(4 * MAX_BLOCK)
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
            by_mean: Vec::new(),
        }
    }

    /// Starts on a tile. One that is not at a packed level gets one row, which is never read.
    #[inline(always)]
    pub fn reset(&mut self, means: &Means<'_>) {
        let mut by_mean = std::mem::take(&mut self.by_mean);
        by_mean.clear();
        by_mean.resize(means.level.packed().map_or(1, |_| means.values.len()), [0.0; N]);
        *self = Self { by_mean, ..Self::new() };
    }
}

pub struct OfTile<'t, const N: usize> {
    pub operand: usize,
    pub size: Size,
    pub means: &'t Means<'t>,
    pub met: &'t Met<N>,
}

impl<const N: usize> OfTile<'_, N> {
    /// `‖Ph‖²`, given the sum of `h` over the points of each mean.
    #[inline(always)]
    fn projected_squares(&self, sum_at: impl Fn(&[f64; N], f64) -> f64) -> f64 {
        let (rows, values) = (&self.met.by_mean, &self.means.values);
        let (width, last) = (1 << self.means.level.shift(), rows.len() - 1);
        let square = |(row, &mean)| sum_at(row, mean).powi(2);
        let of_full: f64 = rows[..last].iter().zip(values).map(square).sum();
        let of_last = square((&rows[last], &values[last]));
        of_full / f64::from(width) + of_last / f64::from(self.size.count - last as u32 * width)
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

    #[inline(always)]
    fn projection(&self, fit_of: Option<usize>) -> Projection {
        let (met, me, points) = (self.met, self.operand, f64::from(self.met.points));
        let (sum, squares, magnitude) = match fit_of {
            Some(other) => (met.sums[other], met.squares[other], met.magnitudes[other]),
            None => (points, points, Upper::ONE),
        };
        let allowance = rounding() * Upper::new(points) * (magnitude * magnitude);
        let root = |squares: f64| (Upper::new(squares) + allowance).sqrt();
        let norm = root(squares);
        let varying = || root(squares - sum * (sum / f64::from(self.size.count)));
        match self.means.level {
            Level::Top => Projection { norm, outside: varying(), varying: Upper::ZERO },
            Level::Samples => Projection { norm, outside: Upper::ZERO, varying: norm },
            _ => {
                let projected = match fit_of {
                    None => self.projected_squares(|row, _| row[me]),
                    Some(other) if other == me => {
                        self.projected_squares(|row, mean| row[me] * mean)
                    }
                    Some(other) => self.projected_squares(|row, _| row[other]),
                };
                Projection { norm, outside: root(squares - projected), varying: varying() }
            }
        }
    }

    #[inline(always)]
    fn norm_of(&self, other: usize) -> Upper {
        self.met.residual_squares[other].sqrt()
    }

    fn peaks(&self) -> &[Peaks] {
        &self.met.peaks
    }
}
