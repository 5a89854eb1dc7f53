//! Some series over the same few cells, as the columns of a matrix, and their products with others.

use std::ops::Range;

use multiversion::multiversion;
use ndarray::linalg::general_mat_mul;
use ndarray::{ArrayView2, ArrayViewMut2, Axis, LinalgScalar};

use super::cells::Cells;
use crate::numeric::{UNIT, kernels};
use crate::{Result, host, memory};

/// The cells in a strip.
pub const LENGTH: usize = 512;

/// The series that are turned into columns at once.
const BLOCK: usize = 16;

/// Which cells have a point.
type Mask = [u64; LENGTH / 64];

/// The kinds of mask that need no product. Others are numbered after them.
const EMPTY: usize = 0;
const FULL: usize = 1;

/// What the matrices are made of.
pub trait Float: LinalgScalar + Into<f64> {
    /// The unit roundoff.
    const UNIT: f64;
    /// Above this mean square, underflow loses less than one rounding does.
    const LEAST_SQUARE: f64;

    fn nearest(value: f64) -> Self;
}

impl Float for f32 {
    const UNIT: f64 = f32::EPSILON as f64 / 2.0;
    const LEAST_SQUARE: f64 = 1e-20;

    fn nearest(value: f64) -> Self {
        value as Self
    }
}

impl Float for f64 {
    const UNIT: f64 = UNIT;
    const LEAST_SQUARE: f64 = 1e-250;

    fn nearest(value: f64) -> Self {
        value
    }
}

/// The count, the sum and the squares of one series, over the times of another.
pub type Met = [f64; 3];

pub struct Strip<'a, F> {
    pub series: Vec<Cells<'a>>,
    /// A row for each cell, with zero in the gaps, and the same squared. Products are quickest that way.
    values: Vec<F>,
    squares: Vec<F>,
    /// For each series, its sums over the strip and the number of its mask.
    totals: Vec<(Met, usize)>,
    /// No two are the same.
    masks: Vec<Mask>,
    /// Those after [`FULL`], as columns of ones and zeros.
    ones: Vec<F>,
}

impl<'a, F: Float> Strip<'a, F> {
    pub fn new(series: Vec<Cells<'a>>) -> Result<Self> {
        let (rows, count) = (|| memory::filled(series.len() * LENGTH, F::zero()), series.len());
        let (values, squares, ones) = (rows()?, rows()?, rows()?);
        let (totals, masks) = (memory::with_capacity(count)?, memory::with_capacity(count + 2)?);
        Ok(Self { series, values, squares, totals, masks, ones })
    }

    /// Moves on to the cells from a time on.
    pub fn read(&mut self, start: i128) -> Result<()> {
        self.totals.clear();
        self.masks.clear();
        self.masks.extend([0, u64::MAX].map(|word| [word; LENGTH / 64]));
        let (width, mut columns) = (self.series.len(), memory::filled(BLOCK, [F::zero(); LENGTH])?);
        for first in (0..width).step_by(BLOCK) {
            host::check_interrupts();
            let columns = &mut columns[..BLOCK.min(width - first)];
            for (at, column) in (first..).zip(&mut *columns) {
                *column = self.read_one(at, start)?.map(F::nearest);
            }
            for (cell, row) in (0..LENGTH).zip(self.values.chunks_mut(width)) {
                row[first..]
                    .iter_mut()
                    .zip(&*columns)
                    .for_each(|(value, column)| *value = column[cell]);
            }
        }
        let partial = &self.masks[2..];
        for (cell, row) in (0..LENGTH).zip(self.ones.chunks_mut(partial.len().max(1))) {
            for (one, mask) in row.iter_mut().zip(partial) {
                *one = if mask[cell / 64] >> (cell % 64) & 1 == 1 { F::one() } else { F::zero() };
            }
        }
        Ok(())
    }

    #[inline]
    fn read_one(&mut self, at: usize, start: i128) -> Result<[f64; LENGTH]> {
        let (mut cells, mut number) = ([0.0; LENGTH], FULL);
        let points = self.series[at].read(start, &mut cells)?;
        if points < LENGTH {
            let (mask, masks) = (take_gaps(&mut cells), &mut self.masks);
            number = masks
                .iter()
                .position(|known| known[0] == mask[0] && *known == mask)
                .unwrap_or_else(|| {
                    masks.push(mask);
                    masks.len() - 1
                });
        }
        let sum = kernels::mean_above(&cells, 0.0) * LENGTH as f64;
        self.totals.push(([points as f64, sum, kernels::dot(&cells, &cells)], number));
        Ok(cells)
    }

    /// Adds the product of each series with each of `others` to a row of `sums`. If those are its own
    /// series, it may leave out any that come before it.
    pub fn add_products(
        &self,
        others: &Self,
        sums: &mut [f64],
        scratch: &mut Vec<F>,
    ) -> Result<()> {
        let width = others.series.len();
        for band in bands(self.series.len()) {
            let first = if std::ptr::eq(self, others) { band.start } else { 0 };
            multiply(
                columns(&self.values, &band),
                columns(&others.values, &(first..width)),
                scratch,
            )?;
            for (row, found) in band.zip(scratch.chunks(width - first)) {
                let sums = sums[row * width + first..].iter_mut();
                sums.zip(found).for_each(|(sum, &found)| *sum += found.into());
            }
        }
        Ok(())
    }

    /// Adds what each series has at the times of each of `others` to a row of `met`.
    pub fn add_met(&self, others: &Self, met: &mut [Met], scratch: &mut [Vec<F>; 2]) -> Result<()> {
        let ones = &others.ones[..(others.masks.len() - 2) * LENGTH];
        let (partial, mut by_mask) =
            (others.masks.len() - 2, memory::filled(others.masks.len(), [0.0; 3])?);
        for band in bands(self.series.len()) {
            if partial > 0 {
                multiply(columns(&self.values, &band), matrix(ones), &mut scratch[0])?;
                multiply(columns(&self.squares, &band), matrix(ones), &mut scratch[1])?;
            }
            for (nth, row) in band.enumerate().filter(|&(_, row)| self.totals[row].1 != EMPTY) {
                let (totals, own) = self.totals[row];
                by_mask[FULL] = totals;
                count_common(&self.masks[own], &others.masks[2..], &mut by_mask[2..]);
                for (at, [_, sum, squares]) in (nth * partial..).zip(&mut by_mask[2..]) {
                    (*sum, *squares) = (scratch[0][at].into(), scratch[1][at].into());
                }
                for (met, &(_, mask)) in
                    met[row * others.series.len()..].iter_mut().zip(&others.totals)
                {
                    *met = std::array::from_fn(|power| met[power] + by_mask[mask][power]);
                }
            }
        }
        Ok(())
    }

    /// Gets ready to meet the series of another strip, whose gaps call for its squares.
    pub fn prepare_for(&mut self, has_gaps: bool) {
        if has_gaps {
            self.squares
                .iter_mut()
                .zip(&self.values)
                .for_each(|(square, &value)| *square = value * value);
        }
    }

    pub fn has_gaps(&self) -> bool {
        self.masks.len() > 2
    }
}

/// The series that are multiplied at once: enough to pay for packing the other side.
fn bands(count: usize) -> impl Iterator<Item = Range<usize>> {
    let height = (count / 6).next_multiple_of(16).clamp(48, 256);
    (0..count).step_by(height).map(move |start| start..count.min(start + height))
}

const SHAPE: &str = "a matrix must have whole rows";

fn matrix<F>(cells: &[F]) -> ArrayView2<'_, F> {
    ArrayView2::from_shape((LENGTH, cells.len() / LENGTH), cells).expect(SHAPE)
}

fn columns<'m, F>(cells: &'m [F], columns: &Range<usize>) -> ArrayView2<'m, F> {
    matrix(cells).slice_axis_move(Axis(1), columns.clone().into())
}

/// Starts `out` with a row for each column of `a`, of its products with each of `b`.
fn multiply<F: Float>(a: ArrayView2<'_, F>, b: ArrayView2<'_, F>, out: &mut Vec<F>) -> Result<()> {
    host::check_interrupts();
    let count = a.ncols() * b.ncols();
    memory::grow(out, count.saturating_sub(out.len()), F::zero())?;
    let mut out =
        ArrayViewMut2::from_shape((a.ncols(), b.ncols()), &mut out[..count]).expect(SHAPE);
    general_mat_mul(F::one(), &a.t(), &b, F::zero(), &mut out);
    Ok(())
}

/// Puts zero in the gaps, and says where the points are.
#[multiversion(targets("x86_64+avx2"))]
fn take_gaps(cells: &mut [f64; LENGTH]) -> Mask {
    let mut mask = [0; LENGTH / 64];
    for (word, cells) in mask.iter_mut().zip(cells.as_chunks_mut::<64>().0) {
        for (bit, cell) in cells.iter_mut().enumerate() {
            *word |= u64::from(!cell.is_nan()) << bit;
            *cell = if cell.is_nan() { 0.0 } else { *cell };
        }
    }
    mask
}

#[multiversion(targets("x86_64+popcnt"))]
fn count_common(own: &Mask, others: &[Mask], out: &mut [Met]) {
    for (other, [count, ..]) in others.iter().zip(out) {
        *count = own.iter().zip(other).map(|(a, b)| (a & b).count_ones()).sum::<u32>().into();
    }
}
