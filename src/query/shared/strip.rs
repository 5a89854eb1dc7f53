//! Some series over the same few cells, as the rows of a matrix, and their products with others.

use std::ops::Range;

use multiversion::multiversion;
use ndarray::linalg::general_mat_mul;
use ndarray::{ArrayView2, ArrayViewMut2, LinalgScalar};

use super::cells::Cells;
use crate::numeric::kernels;
use crate::{Result, host, memory};

/// The cells in a strip.
pub const LENGTH: usize = 512;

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
    const UNIT: f64 = f64::EPSILON / 2.0;
    const LEAST_SQUARE: f64 = 1e-250;

    fn nearest(value: f64) -> Self {
        value
    }
}

/// The count, the sum and the squares of one series, over the times of another.
pub type Met = [f64; 3];

pub struct Strip<'a, F> {
    pub series: Vec<Cells<'a>>,
    /// A row for each series, with zero in its gaps, and the same squared.
    values: Vec<F>,
    squares: Vec<F>,
    /// For each series, its sums over the strip and the number of its mask.
    totals: Vec<(Met, usize)>,
    /// No two are the same.
    masks: Vec<Mask>,
    /// Those after [`FULL`], as rows of ones and zeros.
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
        let mut cells = [0.0; LENGTH];
        for (series, row) in self.series.iter_mut().zip(self.values.as_chunks_mut().0) {
            host::check_interrupts();
            let mut number = FULL;
            let points = series.read(start, &mut cells)?;
            if points < LENGTH {
                let mask = take_gaps(&mut cells);
                number = self.masks.iter().position(|known| *known == mask).unwrap_or_else(|| {
                    let ones = &mut self.ones[(self.masks.len() - 2) * LENGTH..][..LENGTH];
                    for (at, one) in ones.iter_mut().enumerate() {
                        *one =
                            if mask[at / 64] >> (at % 64) & 1 == 1 { F::one() } else { F::zero() };
                    }
                    self.masks.push(mask);
                    self.masks.len() - 1
                });
            }
            let sum = kernels::mean_above(&cells, 0.0) * LENGTH as f64;
            self.totals.push(([points as f64, sum, kernels::dot(&cells, &cells)], number));
            *row = cells.map(F::nearest);
        }
        Ok(())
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
            multiply(rows(&self.values, &band), &others.values[first * LENGTH..], scratch)?;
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
                multiply(rows(&self.values, &band), ones, &mut scratch[0])?;
                multiply(rows(&self.squares, &band), ones, &mut scratch[1])?;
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

/// The rows that are multiplied at once: enough to pay for packing the other side.
fn bands(rows: usize) -> impl Iterator<Item = Range<usize>> {
    let height = (rows / 6).next_multiple_of(16).clamp(48, 256);
    (0..rows).step_by(height).map(move |start| start..rows.min(start + height))
}

fn rows<'m, F>(matrix: &'m [F], rows: &Range<usize>) -> &'m [F] {
    &matrix[rows.start * LENGTH..rows.end * LENGTH]
}

/// Replaces `out` by the product of each row of `a` with each of `b`.
fn multiply<F: Float>(a: &[F], b: &[F], out: &mut Vec<F>) -> Result<()> {
    const SHAPE: &str = "a matrix must have whole rows";
    host::check_interrupts();
    let [a, b] = [a, b]
        .map(|rows| ArrayView2::from_shape((rows.len() / LENGTH, LENGTH), rows).expect(SHAPE));
    out.clear();
    memory::grow(out, a.nrows() * b.nrows(), F::zero())?;
    let mut out = ArrayViewMut2::from_shape((a.nrows(), b.nrows()), out).expect(SHAPE);
    general_mat_mul(F::one(), &a, &b.t(), F::zero(), &mut out);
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
