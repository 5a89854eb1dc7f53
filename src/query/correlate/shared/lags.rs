//! The correlation of two series at every lag.
//!
//! With gaps, that takes six sums at each lag: of the products of a power of x and one of y, where the
//! zeroth power is 1 at a point and 0 in a gap. The series go by in *frames*, each of x beside a longer
//! one of y. `Σxy` always comes from Fourier transforms, and the other five where gaps are many.

use std::ops::Range;

use multiversion::multiversion;

use super::cells::Cells;
use super::finding::{CorrSums, Finding};
use super::grid::Grid;
use super::masks::{self, AtLags, Totals};
use crate::format::Forest;
use crate::numeric::{Ball, Correlator, Spectrum, Transform, Upper};
use crate::query::Budget;
use crate::query::cost::effort;
use crate::series::Window;
use crate::{Result, memory};

/// The powers of x and of y in each sum.
const POWERS: [[usize; 2]; 6] = [[1, 1], [0, 0], [0, 1], [0, 2], [1, 0], [2, 0]];

/// The memory for each cell of a transform's length, and the longest that is quick enough to interrupt.
const CELL_BYTES: u64 = 480;
const LONGEST: usize = 1 << 21;

/// How the lags of two series would be read.
pub struct Frames {
    grid: Grid,
    /// The longest lag, and a transform's length, in cells.
    reach: usize,
    len: usize,
    /// The time at which each frame of x starts.
    starts: Vec<i128>,
}

/// The sums at every lag of a grid.
pub struct Lagged {
    spacing: u64,
    reach: usize,
    sums: [AtLags; 6],
    errors: [Upper; 2],
    points: u32,
    pub nodes: u64,
}

impl Frames {
    /// For lags of up to `longest` ticks. `None` if that would take more than some effort or memory.
    pub fn new(x: &Forest<'_>, grid: Grid, longest: u64, most: (f64, u64)) -> Result<Option<Self>> {
        let (most_effort, bytes) = most;
        let reach = (longest / grid.spacing).min(LONGEST as u64) as usize;
        // A transform takes two frames, and those of x and of y each need one.
        let of_frame = |len: usize| len as f64 * (effort::TRANSFORMED + 2.0 * effort::GRID_CELL);
        let of_all = |len: usize, frames: f64| {
            (frames / 2.0).ceil() * 2.0 * of_frame(len) + len as f64 * effort::TRANSFORM_TABLES
        };
        let guess = |&len: &usize| {
            of_all(len, (f64::from(grid.points) / (len - 2 * reach) as f64).ceil()) as u64
        };
        let lens = (0..5).map(|doublings| (3 * reach).max(64).next_power_of_two() << doublings);
        let lens =
            lens.filter(|&len| len <= LONGEST && len as u64 * CELL_BYTES <= bytes.max(1 << 20));
        let Some(len) = lens.min_by_key(guess) else { return Ok(None) };
        let most_frames = (most_effort - of_all(len, 0.0)) / of_frame(len);
        let starts = grid.strips(&[x], len - 2 * reach, most_frames)?;
        Ok(starts.map(|starts| Self { grid, reach, len, starts }))
    }

    /// `None` if the time ran out first.
    pub fn read(
        &self,
        [x, y]: [&Forest<'_>; 2],
        window: &Window,
        difference: Option<i64>,
        budget: Budget,
    ) -> Result<Option<Lagged>> {
        let (&Self { grid, reach, len, .. }, longest) = (self, self.grid.after(0, self.reach));
        let Some((first, last)) = window.ends() else { return Ok(None) };
        let around = Window::between(i128::from(first) - longest, i128::from(last) + longest);
        let mut x = Cells::new(x, grid, window, difference)?;
        let mut y = Sliding::new(Cells::new(y, grid, &around, difference)?, grid, len)?;

        let mut frame_sums = FrameSums::new(len, 2 * reach + 1)?;
        for starts in self.starts.chunks(2) {
            if budget.is_out_of_time() {
                return Ok(None);
            }
            for (at, [of_x, of_y]) in frame_sums.frames.iter_mut().enumerate() {
                match starts.get(at) {
                    Some(&start) => {
                        x.read(start, &mut of_x[..len - 2 * reach])?;
                        of_y.copy_from_slice(y.move_to(start - longest)?);
                    }
                    None => [of_x, of_y].into_iter().for_each(|frame| frame.fill(f64::NAN)),
                }
            }
            frame_sums.add()?;
        }
        let (sums, y) = (frame_sums.finish(), y.cells);
        let (errors, points) = ([x.error(), y.error()], x.points.min(y.points));
        let lagged = Lagged {
            spacing: grid.spacing,
            reach,
            sums,
            errors,
            points,
            nodes: x.nodes() + y.nodes(),
        };
        // A count must be known exactly.
        Ok(Some(lagged).filter(|lagged| lagged.sums[1].error.get() < 0.5))
    }
}

impl Lagged {
    /// For a lag that is a whole number of cells, and within reach.
    pub fn finding(&self, lag: i64) -> Finding {
        let cells = (lag.unsigned_abs() / self.spacing) as usize;
        let at = if lag < 0 { self.reach - cells } else { self.reach + cells };
        let [products, count, y, yy, x, xx] =
            self.sums.each_ref().map(|sum| Ball::new(sum.sums[at], sum.error));
        let sums = CorrSums {
            count: (count.mid() + 0.5) as u32,
            sums: [x, y],
            squares: [xx, yy],
            products,
        };
        Finding::new(&sums, self.errors, self.nodes, self.points.saturating_sub(cells as u32))
    }

    pub fn are_rounded(&self) -> bool {
        self.errors != [Upper::ZERO; 2]
    }
}

/// Frames of y, each of which keeps what it has in common with the one before.
struct Sliding<'a> {
    cells: Cells<'a>,
    grid: Grid,
    frame: Vec<f64>,
    start: Option<i128>,
}

impl<'a> Sliding<'a> {
    fn new(cells: Cells<'a>, grid: Grid, len: usize) -> Result<Self> {
        Ok(Self { cells, grid, frame: memory::filled(len, f64::NAN)?, start: None })
    }

    fn move_to(&mut self, start: i128) -> Result<&[f64]> {
        let len = self.frame.len();
        let moved = |before: i128| {
            ((start - before) / i128::from(self.grid.spacing)).min(len as i128) as usize
        };
        let passed = self.start.replace(start).map_or(len, moved);
        self.frame.copy_within(passed.., 0);
        self.cells.read(self.grid.after(start, len - passed), &mut self.frame[len - passed..])?;
        Ok(&self.frame)
    }
}

/// Adds up two pairs of frames at a time.
struct FrameSums {
    /// Each of x and y. Those of x end in empty cells, so that no lag wraps around.
    frames: [[Vec<f64>; 2]; 2],
    transform: Transform,
    correlators: [Correlator; 6],
    /// Those of x are in the opposite order of lags until the end.
    sums: [AtLags; 6],
    runs: [[Vec<Range<usize>>; 2]; 2],
    powers: [Vec<f64>; 2],
    spectra: [[Spectrum; 3]; 2],
    totals: [Totals; 2],
}

impl FrameSums {
    fn new(len: usize, lags: usize) -> Result<Self> {
        let (frame, sums) = (|| memory::filled(len, f64::NAN), || AtLags::new(lags));
        Ok(Self {
            frames: [[frame()?, frame()?], [frame()?, frame()?]],
            transform: Transform::new(len)?,
            correlators: Default::default(),
            sums: [sums()?, sums()?, sums()?, sums()?, sums()?, sums()?],
            runs: Default::default(),
            powers: [frame()?, frame()?],
            spectra: Default::default(),
            totals: Default::default(),
        })
    }

    fn add(&mut self) -> Result<()> {
        let (len, lags, mut runs) = (self.powers[0].len(), self.sums[0].sums.len(), 0);
        for (frame, own) in self.frames.as_flattened().iter().zip(self.runs.as_flattened_mut()) {
            masks::runs(frame, own)?;
            runs += own.len();
        }
        // Four more transforms and five more products take about this long.
        let by_runs =
            (runs * lags) as f64 * effort::RUN_AT_LAG < 9.0 * effort::TRANSFORMED * len as f64;
        for series in 0..2 {
            for power in if by_runs { 1..2 } else { 0..3 } {
                self.transform_power(series, power)?;
            }
        }
        let [of_x, of_y] = &self.spectra;
        for (correlator, [x, y]) in
            self.correlators.iter_mut().zip(POWERS).take(if by_runs { 1 } else { 6 })
        {
            correlator.add(&of_x[x], &of_y[y])?;
        }
        for ([x, y], [x_runs, y_runs]) in self.frames.iter().zip(&self.runs).filter(|_| by_runs) {
            self.totals[1].of(y, y_runs, [0, 0])?;
            (0..3).for_each(|power| self.sums[1 + power].add(&self.totals[1], power, x_runs));
            self.totals[0].of(&x[..len - (lags - 1)], x_runs, [lags - 1; 2])?;
            (1..3).for_each(|power| self.sums[3 + power].add(&self.totals[0], power, y_runs));
        }
        Ok(())
    }

    fn transform_power(&mut self, series: usize, power: usize) -> Result<()> {
        for (frames, out) in self.frames.iter().zip(&mut self.powers) {
            raise(&frames[series], power, out);
        }
        self.transform
            .spectrum([&self.powers[0], &self.powers[1]], &mut self.spectra[series][power])
    }

    fn finish(mut self) -> [AtLags; 6] {
        self.sums[4..].iter_mut().for_each(|of_x| of_x.sums.reverse());
        let mut sums = self.sums.map(AtLags::finish);
        for (sum, correlator) in sums.iter_mut().zip(self.correlators) {
            sum.error += correlator.finish(&mut self.transform, &mut sum.sums);
        }
        sums
    }
}

/// The zeroth, first or second power of each cell, with zero in the gaps.
#[multiversion(targets("x86_64+avx2"))]
fn raise(cells: &[f64], power: usize, out: &mut [f64]) {
    for (&cell, out) in cells.iter().zip(out) {
        let raised = if power == 0 { 1.0 } else { cell * if power == 1 { 1.0 } else { cell } };
        *out = if cell.is_nan() { 0.0 } else { raised };
    }
}
