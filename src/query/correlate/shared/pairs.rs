//! The correlation of each of some series with each of some others.
//!
//! The series go by in [strips](super::strip). The products of two are one product of matrices, and the
//! sums of each over the times of another are their [overlaps](super::overlaps).

use multiversion::multiversion;

use super::cells::Cells;
use super::finding::{CorrSums, Finding};
use super::grid::Grid;
use super::overlaps::Overlaps;
use super::strip::{Float, LENGTH, PANEL, Strip};
use crate::format::Forest;
use crate::numeric::{Ball, Upper, gamma};
use crate::query::Budget;
use crate::query::cost::effort;
use crate::series::Window;
use crate::{Result, memory};

/// About the memory for reading one series, and for the sums of one with another, in one direction.
const SERIES_BYTES: f64 = (128 << 10) as f64;
const PAIR_BYTES: f64 = 36.0;

/// However little memory there is, so many series are read together.
const FEWEST_IN_A_LOT: usize = 16;

/// Single precision is twice as quick, and mostly gives a bound below this.
pub const SINGLE_PRECISION: f64 = 0.004;

/// How the series of a table would be read.
pub struct Strips {
    grid: Grid,
    starts: Vec<i128>,
    window: Window,
    difference: Option<i64>,
    is_single: bool,
}

/// What one series has had read.
#[derive(Clone, Copy)]
struct Read {
    error: Upper,
    /// What its overlaps' sums and squares may have lost.
    lost: [Upper; 2],
    nodes: u64,
    points: u32,
}

/// The sums of each series of one lot with each of another, or of the same.
pub struct Products {
    rows: Vec<Read>,
    columns: Vec<Read>,
    products: Vec<f64>,
    /// Of each row over each column's times, and the other way round unless those are the same.
    overlaps: Overlaps,
    back: Option<Overlaps>,
    /// Bounds the error of a sum, as a share of that of its terms' magnitudes.
    rounding: Upper,
    least_square: f64,
    batch: Batch,
}

impl Strips {
    /// For so many pairs of some series. `None` if they would take more than some effort.
    pub fn new(
        series: &[&Forest<'_>],
        pairs: f64,
        (window, difference): (&Window, Option<i64>),
        is_single: bool,
        most_effort: f64,
    ) -> Result<Option<Self>> {
        let Some(grid) = Grid::new(series, &[], difference.into_iter(), window)? else {
            return Ok(None);
        };
        let of_product = if is_single { effort::PRODUCT } else { 2.0 * effort::PRODUCT };
        let of_strip =
            LENGTH as f64 * (series.len() as f64 * effort::GRID_CELL + pairs * of_product);
        let starts = grid.strips(series, LENGTH, most_effort / of_strip)?;
        Ok(starts.map(|starts| Self {
            grid,
            starts,
            window: window.clone(),
            difference,
            is_single,
        }))
    }

    /// How many of so many series make a lot: all if they fit in some memory, or else what lets two lots fit.
    pub fn lot(&self, series: usize, bytes: u64) -> usize {
        let of_series = SERIES_BYTES * if self.difference.is_some() { 2.0 } else { 1.0 };
        let fitting = |bytes: f64| {
            let half = of_series / PAIR_BYTES / 2.0;
            ((half * half + bytes / PAIR_BYTES).sqrt() - half) as usize
        };
        let lot =
            if fitting(bytes as f64) >= series { series } else { fitting(bytes as f64 / 2.0) };
        lot.max(FEWEST_IN_A_LOT)
    }

    /// With no `columns`, the rows meet each other. Each has a series. `None` if the time ran out first.
    pub fn read(
        &self,
        rows: &[&Forest<'_>],
        columns: Option<&[&Forest<'_>]>,
        budget: Budget,
    ) -> Result<Option<Products>> {
        match self.is_single {
            true => self.read_as::<f32>(rows, columns, budget),
            false => self.read_as::<f64>(rows, columns, budget),
        }
    }

    fn read_as<'a, F: Float>(
        &self,
        rows: &[&'a Forest<'a>],
        columns: Option<&[&'a Forest<'a>]>,
        budget: Budget,
    ) -> Result<Option<Products>> {
        let strip = |lot: &[&'a Forest<'a>]| {
            let mut series = memory::with_capacity(lot.len())?;
            for forest in lot {
                series.push(Cells::new(forest, self.grid, &self.window, self.difference)?);
            }
            Strip::<F>::new(series)
        };
        let (height, width) = (rows.len(), columns.unwrap_or(rows).len());
        let (mut products, mut scratch) = (memory::filled(height * width, 0.0)?, Vec::new());
        let mut overlaps = Overlaps::new(height, width)?;
        let mut back = columns.map(|_| Overlaps::new(width, height)).transpose()?;
        let (mut rows, mut columns) = (strip(rows)?, columns.map(strip).transpose()?);
        for &start in &self.starts {
            if budget.is_out_of_time() {
                return Ok(None);
            }
            rows.read(start)?;
            if let Some((columns, back)) = columns.as_mut().zip(back.as_mut()) {
                columns.read(start)?;
                back.add(columns, &rows.masks)?;
            }
            let others = columns.as_ref().unwrap_or(&rows);
            overlaps.add(&rows, &others.masks)?;
            rows.add_products(others, &mut products, &mut scratch)?;
        }
        let read = |strip: &Strip<'_, F>, overlaps: &Overlaps| {
            let read = |(at, cells): (usize, &Cells<'_>)| Read {
                error: cells.error(),
                lost: overlaps.errors(at),
                nodes: cells.nodes(),
                points: cells.points,
            };
            memory::collect(strip.series.iter().enumerate().map(read))
        };
        // In whatever order a strip is summed, a term rounds once for each cell, and a few times before.
        let rounding = Upper::new((LENGTH + 16) as f64 * F::UNIT) + gamma(self.starts.len());
        let columns = read(columns.as_ref().unwrap_or(&rows), back.as_ref().unwrap_or(&overlaps))?;
        let (rows, least_square) = (read(&rows, &overlaps)?, F::LEAST_SQUARE);
        Ok(Some(Products {
            rows,
            columns,
            products,
            overlaps,
            back,
            rounding,
            least_square,
            batch: Batch::default(),
        }))
    }
}

impl Products {
    /// Within one lot, the row must come before the column.
    #[inline(always)]
    pub fn finding(&mut self, row: usize, column: usize) -> Finding {
        let (first, lane) = (column / PANEL * PANEL, column % PANEL);
        if self.batch.start != Some((row, first)) {
            self.batch = batch(self, row, first);
        }
        let (Batch { counts, mids, radii, .. }, x, y) =
            (&self.batch, &self.rows[row], &self.columns[column]);
        let correlation = Ball::new(mids[lane], radii[lane]);
        Finding::of(counts[lane], correlation, x.nodes + y.nodes, x.points.min(y.points))
    }
}

/// The correlations of one row with a panel of columns, which are worked out side by side.
#[derive(Default)]
struct Batch {
    /// The row, and the first column.
    start: Option<(usize, usize)>,
    counts: [u32; PANEL],
    mids: [f64; PANEL],
    radii: [Upper; PANEL],
}

#[multiversion(targets("x86_64+avx2"))]
fn batch(all: &Products, row: usize, first: usize) -> Batch {
    let (x, back) = (all.rows[row], all.back.as_ref().unwrap_or(&all.overlaps));
    let (mut counts, mut sums) = ([0; PANEL], [[0.0; PANEL]; 5]);
    let mut of_y = [[Upper::ZERO; PANEL]; 3];
    for (lane, column) in (first..all.columns.len()).enumerate().take(PANEL) {
        let ([count, x_sum, xx], [_, y_sum, yy]) =
            (all.overlaps.get(row, column), back.get(column, row));
        let (xy, y) = (all.products[row * all.columns.len() + column], all.columns[column]);
        counts[lane] = count as u32;
        sums.iter_mut().zip([x_sum, y_sum, xx, yy, xy]).for_each(|(sums, sum)| sums[lane] = sum);
        of_y.iter_mut().zip([y.error, y.lost[0], y.lost[1]]).for_each(|(all, one)| all[lane] = one);
    }
    let mut batch = Batch { start: Some((row, first)), counts, ..Batch::default() };
    for lane in 0..PANEL {
        let enclose = |squares: f64, lost: Upper| {
            let known = Ball::new(squares, all.rounding * (Upper::new(squares) + lost) + lost);
            if squares - lost.get() >= f64::from(counts[lane]) * all.least_square {
                known
            } else {
                Ball::UNKNOWN
            }
        };
        let squares = [enclose(sums[2][lane], x.lost[1]), enclose(sums[3][lane], of_y[2][lane])];
        let mut own = CorrSums::rounded(
            counts[lane],
            [sums[0][lane], sums[1][lane]],
            squares,
            sums[4][lane],
            all.rounding,
        );
        own.sums = [own.sums[0].widen(x.lost[0]), own.sums[1].widen(of_y[1][lane])];
        let correlation = own.correlation([x.error, of_y[0][lane]]);
        (batch.mids[lane], batch.radii[lane]) = (correlation.mid(), correlation.radius());
    }
    batch
}
