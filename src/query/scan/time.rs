//! The time as a column of a scan. Times on a grid are codes, as samples are.

use std::ops::Range;

use super::held::Held;
use super::input::Series;
use crate::Result;
use crate::format::{Errors, Form, Vector};
use crate::numeric::kernels::Lattice;
use crate::numeric::{Buffer, Interval, Mask, UNIT, Upper, packing};
use crate::series::Cursor;
use crate::tree::samples::Key;

/// The first and the last of some times, no two of which are closer than `spacing`.
#[derive(Clone, Copy)]
pub struct Times {
    pub first: i64,
    pub last: i64,
    pub spacing: i64,
}

impl Times {
    pub fn range(self) -> Interval {
        Interval::of_integer(self.first).hull(Interval::of_integer(self.last))
    }
}

/// Reads the times of the rows from the axis of one of the series.
pub struct TimeCursor<'g> {
    series: &'g Series<'g>,
    /// For the first times of spans, and for their last, so that neither goes far back.
    cursors: [Cursor<'g>; 2],
    pub held: Held,
    points: Points,
}

/// The times of some consecutive points: as codes if they are on a grid, and otherwise as floats.
#[derive(Default)]
struct Points {
    is_on_grid: bool,
    codes: Buffer<u32>,
    key: Key,
    floats: Vec<f64>,
    errors: Errors,
}

impl Points {
    #[inline]
    fn vector(&self) -> Vector<'_> {
        let form = if self.is_on_grid {
            Form::Codes(&self.codes, &self.key)
        } else {
            Form::Floats(&self.floats)
        };
        Vector { form, errors: &self.errors }
    }
}

impl<'g> TimeCursor<'g> {
    pub fn new(series: &'g Series<'g>) -> Result<Self> {
        let cursors = [Cursor::new(&*series.forest)?, Cursor::new(&*series.forest)?];
        Ok(Self { series, cursors, held: Held::default(), points: Points::default() })
    }

    pub fn over(&mut self, rows: &Range<u32>) -> Result<Times> {
        let (series, ranks, [early, late]) =
            (self.series, self.series.ranks(rows), &mut self.cursors);
        let block = early.block_at(ranks.start)?;
        let spacing = match series.forest.recipe().step {
            _ if (block.is_regular() || block.is_bitmap()) && ranks.end <= block.end() => {
                block.stride.try_into().unwrap_or(i64::MAX)
            }
            Some(step) => step,
            None => series.forest.spacing()?.try_into().unwrap_or(i64::MAX),
        };
        Ok(Times {
            first: series.time_at(ranks.start, early)?,
            last: series.time_at(ranks.end - 1, late)?,
            spacing,
        })
    }

    /// Loads the times of the first few of some rows, unless it has the first already. Returns the row after those in hand.
    pub fn load(&mut self, rows: Range<u32>) -> Result<u32> {
        /// Up to here, every integer is a float.
        const EXACT: f64 = 1.0 / UNIT;

        let Self { series, cursors: [cursor, _], held, points } = self;
        if held.rows.contains(&rows.start) {
            return Ok(held.rows.end);
        }
        let Range { start, end } = series.ranks(&rows);
        let ranks = start..end.min(start + Mask::MAX_LEN as u32);
        let first = series.time_at(start, cursor)?;
        let stride = cursor.cells(ranks.clone(), &mut points.codes)?;
        let last = series.time_at(ranks.end - 1, cursor)?;
        let limits = Interval::of_integer(first).hull(Interval::of_integer(last));
        let most = limits.abs().hi;
        points.is_on_grid = stride.is_some() && most < EXACT / 2.0;
        if points.is_on_grid {
            points.key.lattice = Lattice::plain(first as f64, stride.unwrap_or(0) as f64);
            points.key.bits = packing::width(points.codes[ranks.len() - 1].into());
        } else {
            let mut ticks = Vec::new();
            cursor.append_times(ranks.clone(), &mut ticks)?;
            points.floats =
                ticks.iter().map(|ticks| ticks.wrapping_sub(series.shift) as f64).collect();
        }
        let peak = Upper::new(if most <= EXACT { 0.0 } else { most * UNIT });
        points.errors =
            Errors { block: start, peak, norm: peak * Upper::root_of(ranks.len() as u32), limits };
        held.hold(&series.selection, rows.start, ranks);
        Ok(held.rows.end)
    }

    /// The times of the points in hand.
    pub fn points(&self) -> Vector<'_> {
        self.points.vector()
    }

    pub fn compact(&mut self) {
        self.held.compact(self.points.vector());
    }
}
