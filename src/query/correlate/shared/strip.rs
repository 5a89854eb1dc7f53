//! Some series over the same few cells, as the columns of a matrix, and their products with others.

use std::array;
use std::ops::{Deref, DerefMut, Range};

use multiversion::multiversion;
use ndarray::linalg::general_mat_mul;
use ndarray::{ArrayView2, ArrayViewMut2, Axis, LinalgScalar};

use super::cells::Cells;
use crate::numeric::UNIT;
use crate::{Result, host, memory};

/// The cells in a strip.
pub const LENGTH: usize = 1024;

/// The series that are turned into columns at once, and summed side by side.
pub const PANEL: usize = 16;

/// Which cells have a point.
pub type Mask = [u64; LENGTH / 64];

/// What the matrices are made of.
pub trait Float: LinalgScalar + Into<f64> {
    /// The unit roundoff.
    const UNIT: f64;
    /// Above this mean square, underflow loses less than one rounding does.
    const LEAST_SQUARE: f64;

    fn nearest(value: f64) -> Self;

    /// `self² + sum`, with one rounding. It is slow unless the processor has that.
    fn square_onto(self, sum: Self) -> Self;

    /// Zero only for a positive zero, which only a gap is.
    fn mark(self) -> u32;

    /// Takes a cell, which is NaN in a gap.
    #[inline(always)]
    fn of_cell(cell: f64) -> Self {
        let near = Self::nearest(cell);
        let point = if near.mark() != 0 { near } else { Self::nearest(-0.0) };
        if cell.is_nan() { Self::zero() } else { point }
    }
}

impl Float for f32 {
    const UNIT: f64 = f32::EPSILON as f64 / 2.0;
    const LEAST_SQUARE: f64 = 1e-20;

    fn nearest(value: f64) -> Self {
        value as Self
    }

    #[inline(always)]
    fn square_onto(self, sum: Self) -> Self {
        self.mul_add(self, sum)
    }

    fn mark(self) -> u32 {
        self.to_bits()
    }
}

impl Float for f64 {
    const UNIT: f64 = UNIT;
    const LEAST_SQUARE: f64 = 1e-250;

    fn nearest(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn square_onto(self, sum: Self) -> Self {
        self.mul_add(self, sum)
    }

    fn mark(self) -> u32 {
        (self.to_bits() >> 32) as u32 | self.to_bits() as u32
    }
}

/// The columns of a few series, close together in memory. No row straddles two lines of the cache.
#[repr(C, align(64))]
pub struct Panel<F> {
    pub values: [[F; PANEL]; LENGTH],
}

impl<F: Float> Panel<F> {
    pub fn new() -> Self {
        Self { values: [[F::zero(); PANEL]; LENGTH] }
    }
}

pub struct Strip<'a, F> {
    pub series: Vec<Cells<'a>>,
    /// One for each series.
    pub masks: Vec<Mask>,
    /// A row of whole panels for each cell, with zero in the gaps. Products are quickest that way.
    values: Rows<F>,
}

/// They start with a line of the processor's cache, so that none straddles two.
struct Rows<F> {
    floats: Vec<F>,
    own: Range<usize>,
}

impl<F: Float> Rows<F> {
    fn zeros(count: usize) -> Result<Self> {
        let floats = memory::filled((count + 1) * PANEL, F::zero())?;
        let start = floats.as_ptr().align_offset(align_of::<Panel<F>>()).min(PANEL);
        Ok(Self { floats, own: start..start + count * PANEL })
    }
}

impl<F> Deref for Rows<F> {
    type Target = [[F; PANEL]];

    fn deref(&self) -> &Self::Target {
        self.floats[self.own.clone()].as_chunks().0
    }
}

impl<F> DerefMut for Rows<F> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.floats[self.own.clone()].as_chunks_mut().0
    }
}

impl<'a, F: Float> Strip<'a, F> {
    pub fn new(series: Vec<Cells<'a>>) -> Result<Self> {
        let values = Rows::zeros(series.len().div_ceil(PANEL) * LENGTH)?;
        Ok(Self { masks: memory::filled(series.len(), Mask::default())?, series, values })
    }

    /// Moves on to the cells from a time on.
    pub fn read(&mut self, start: i128) -> Result<()> {
        let (panels, mut cells) = (self.values.len() / LENGTH, [0.0; LENGTH]);
        // Unpadded, the columns would all compete for the same few lines of the cache.
        let mut columns = Box::new([[F::zero(); LENGTH + PANEL]; PANEL]);
        let lots = self.series.chunks_mut(PANEL).zip(self.masks.chunks_mut(PANEL));
        for (panel, (series, masks)) in lots.enumerate() {
            host::check_interrupts();
            for ((one, mask), column) in series.iter_mut().zip(masks).zip(&mut *columns) {
                one.read(start, &mut cells)?;
                *mask = convert(&cells, &mut column[..LENGTH]);
            }
            for (cell, row) in (0..LENGTH).zip(self.values[panel..].iter_mut().step_by(panels)) {
                *row = array::from_fn(|lane| columns[lane][cell]);
            }
        }
        Ok(())
    }

    /// Any lanes past the last series mean nothing.
    pub fn copy_panel(&self, number: usize, out: &mut Panel<F>) {
        let rows = self.values[number..].iter().step_by(self.values.len() / LENGTH);
        out.values.iter_mut().zip(rows).for_each(|(out, row)| *out = *row);
    }

    /// Adds the product of each series with each of `others` to a row of `sums`. If those are its own
    /// series, it may leave out any that come before it.
    pub fn add_products(
        &self,
        others: &Self,
        sums: &mut [f64],
        scratch: &mut Vec<F>,
    ) -> Result<()> {
        let (width, mut parts) = (others.series.len(), Vec::new());
        match std::ptr::eq(self, others) {
            true => cover_triangle(0..width, &mut parts)?,
            false => cover([0..self.series.len(), 0..width], &mut parts)?,
        }
        for [band, across] in parts {
            multiply(columns(&self.values, &band), columns(&others.values, &across), scratch)?;
            for (row, found) in band.zip(scratch.chunks(across.len())) {
                let sums = sums[row * width + across.start..].iter_mut();
                sums.zip(found).for_each(|(sum, &found)| *sum += found.into());
            }
        }
        Ok(())
    }
}

/// The rows and the columns that are multiplied at once.
type Part = [Range<usize>; 2];

/// A part has enough rows to pay for packing its columns, and few enough to be cancelled.
fn cover([rows, columns]: Part, parts: &mut Vec<Part>) -> Result<()> {
    const HEIGHT: usize = 512;
    let mut starts = rows.clone().step_by(HEIGHT);
    starts.try_for_each(|start| {
        memory::push(parts, [start..rows.end.min(start + HEIGHT), columns.clone()])
    })
}

/// Covers the pairs within some series, and few others.
fn cover_triangle(series: Range<usize>, parts: &mut Vec<Part>) -> Result<()> {
    if series.len() <= 4 * PANEL {
        return cover([series.clone(), series], parts);
    }
    let middle = series.start + (series.len() / 2).next_multiple_of(PANEL);
    cover([series.start..middle, middle..series.end], parts)?;
    cover_triangle(series.start..middle, parts)?;
    cover_triangle(middle..series.end, parts)
}

const SHAPE: &str = "a matrix must have whole rows";

fn columns<'m, F>(rows: &'m [[F; PANEL]], columns: &Range<usize>) -> ArrayView2<'m, F> {
    let matrix = ArrayView2::from_shape((LENGTH, rows.len() / LENGTH * PANEL), rows.as_flattened());
    matrix.expect(SHAPE).slice_axis_move(Axis(1), columns.clone().into())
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

/// Says where the points are.
#[multiversion(targets("x86_64+avx2"))]
fn convert<F: Float>(cells: &[f64; LENGTH], column: &mut [F]) -> Mask {
    column.iter_mut().zip(cells).for_each(|(out, &cell)| *out = F::of_cell(cell));
    let mut mask = [0; LENGTH / 64];
    for (word, cells) in mask.iter_mut().zip(column.as_chunks::<64>().0) {
        for (bit, cell) in cells.iter().enumerate() {
            *word |= u64::from(cell.mark() != 0) << bit;
        }
    }
    mask
}
