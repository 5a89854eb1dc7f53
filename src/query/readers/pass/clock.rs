//! The times in a pass.

use std::ops::Range;

use super::reading::Reading;
use crate::Result;
use crate::format::{Estimates, Form};
use crate::numeric::{Interval, UNIT, Upper};
use crate::query::ground::Series;
use crate::series::Cursor;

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

pub struct Clock<'g> {
    series: &'g Series<'g>,
    /// For the first times of stretches, and for the last, so that neither goes far back.
    cursors: [Cursor<'g>; 2],
    ticks: [Vec<i64>; 2],
    values: Vec<f64>,
}

impl<'g> Clock<'g> {
    pub fn new(series: &'g Series<'g>) -> Result<Self> {
        let cursors = [Cursor::new(&*series.forest)?, Cursor::new(&*series.forest)?];
        Ok(Self { series, cursors, ticks: Default::default(), values: Vec::new() })
    }

    pub fn over(&mut self, indexes: &Range<u32>) -> Result<Times> {
        let (series, ranks, [early, late]) =
            (self.series, self.series.ranks(indexes), &mut self.cursors);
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

    /// Some shared times within one block of the series, all of which `limits` hold.
    pub fn read(&mut self, indexes: Range<u32>, limits: Interval) -> Result<Reading<'_>> {
        const EXACT: f64 = 1.0 / UNIT;
        let (ranks, [all, shared]) = (self.series.ranks(&indexes), &mut self.ticks);
        all.clear();
        shared.clear();
        self.cursors[0].append_times(ranks.clone(), all)?;
        self.series.selection.gather(indexes, ranks.start, all, shared);
        self.values.clear();
        self.values.extend(shared.iter().map(|ticks| ticks.wrapping_sub(self.series.shift) as f64));
        let most = limits.abs().hi;
        let error = Upper::new(if most <= EXACT { 0.0 } else { most * UNIT });
        let block = Estimates { form: Form::Floats(&self.values), error, limits };
        Ok(Reading { block, kept: None, count: self.values.len() })
    }
}
