//! Lines up the columns of a scan: a cursor for each series, and one for the time.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::consumer::NodeSpan;
use super::cursor::{Access, Cursor};
use super::held::Held;
use super::input::Series;
use super::time::{TimeCursor, Times};
use crate::Result;
use crate::format::{Picked, Vector};
use crate::numeric::{Interval, Mask, set_bits};
use crate::query::plan::ColumnSet;

/// One for each series, and then one for the time.
pub type Vectors<'v> = SmallVec<[Vector<'v>; 3]>;

pub struct Sources<'g> {
    pub cursors: Vec<Cursor<'g>>,
    time: Option<Box<TimeCursor<'g>>>,
    /// For each column, and for the time, what was known when it was last summarised.
    pub ranges: SmallVec<[Interval; 3]>,
    times: Option<Times>,
}

impl<'g> Sources<'g> {
    /// `columns` are all that will be read.
    pub fn new(series: &'g [Series<'g>], columns: ColumnSet, access: Access) -> Result<Self> {
        let has_time = columns >> series.len() != 0;
        Ok(Self {
            cursors: series.iter().map(|series| Cursor::new(series, access)).collect(),
            time: has_time.then(|| TimeCursor::new(&series[0]).map(Box::new)).transpose()?,
            ranges: smallvec![Interval::ENTIRE; series.len() + 1],
            times: None,
        })
    }

    #[inline(always)]
    pub fn series_in(&self, columns: ColumnSet) -> impl Iterator<Item = usize> + use<> {
        set_bits(u64::from(columns) & ((1 << self.cursors.len()) - 1)).map(|series| series as usize)
    }

    #[inline(always)]
    fn has_time(&self, columns: ColumnSet) -> bool {
        columns >> self.cursors.len() != 0
    }

    /// Takes the nodes at the first of some rows in hand, and returns the row after those that they all have. The times
    /// are those of the rows before `time_end`.
    #[inline]
    pub fn summarise(
        &mut self,
        columns: ColumnSet,
        mut rows: Range<u32>,
        time_end: u32,
    ) -> Result<u32> {
        for series in self.series_in(columns) {
            rows.end = rows.end.min(self.cursors[series].move_to(rows.start));
            self.ranges[series] = self.cursors[series].node().summary().limits();
        }
        if self.has_time(columns)
            && let Some(time) = &mut self.time
        {
            let times = time.over(&(rows.start..rows.end.min(time_end)))?;
            (self.times, self.ranges[self.cursors.len()]) = (Some(times), times.range());
        }
        Ok(rows.end)
    }

    #[inline]
    pub fn span<'s>(&'s self, rows: Range<u32>, numbers: &'s [Interval]) -> NodeSpan<'s> {
        NodeSpan { rows, cursors: &self.cursors, ranges: &self.ranges, times: self.times, numbers }
    }

    /// Takes the vectors at the first of some rows in hand, and returns the row after those that they all have.
    #[inline]
    pub fn load(&mut self, columns: ColumnSet, mut rows: Range<u32>) -> Result<u32> {
        let wanted = rows.clone();
        for series in self.series_in(columns) {
            rows.end = rows.end.min(self.cursors[series].load(wanted.clone())?);
        }
        if self.has_time(columns)
            && let Some(time) = &mut self.time
        {
            rows.end = rows.end.min(time.load(rows.clone())?);
        }
        Ok(rows.end)
    }

    /// The points that a column has in hand, and their rows.
    #[inline(always)]
    pub fn held(&self, column: usize) -> (Vector<'_>, &Held) {
        match (self.cursors.get(column), &self.time) {
            (None, Some(time)) => (time.points(), &time.held),
            _ => (self.cursors[column].points(), &self.cursors[column].held),
        }
    }

    /// The values of some columns in some rows that they have in hand.
    #[inline(always)]
    pub fn vectors(
        &mut self,
        columns: ColumnSet,
        rows: &Range<u32>,
    ) -> (Vectors<'_>, &[Cursor<'_>]) {
        self.series_in(columns).for_each(|series| self.cursors[series].compact());
        if self.has_time(columns) {
            self.time.iter_mut().for_each(|time| time.compact());
        }
        let mut vectors = self.no_vectors();
        for column in set_bits(columns.into()).map(|column| column as usize) {
            let (points, held) = self.held(column);
            vectors[column] = held.vector(points, rows);
        }
        (vectors, &self.cursors)
    }

    /// The same in those of the rows that a mask has. There is `memory` for each column.
    #[inline]
    pub fn picked<'p>(
        &'p self,
        columns: ColumnSet,
        rows: (&Range<u32>, &Mask),
        memory: &'p mut [Picked],
    ) -> Vectors<'p> {
        let mut vectors = self.no_vectors();
        for (column, memory) in
            memory.iter_mut().enumerate().filter(|(column, _)| columns >> column & 1 == 1)
        {
            let (points, held) = self.held(column);
            vectors[column] = held.pick(points, rows, memory);
        }
        vectors
    }

    #[inline(always)]
    pub fn no_vectors<'v>(&self) -> Vectors<'v> {
        match self.cursors.len() + 1 {
            width @ ..=3 => SmallVec::from_buf_and_len([Vector::NONE; 3], width),
            width => smallvec![Vector::NONE; width],
        }
    }

    /// Whether any of some columns has values in hand that are not exact.
    #[inline(always)]
    pub fn is_rounded(&self, columns: ColumnSet) -> bool {
        set_bits(columns.into()).any(|column| !self.held(column as usize).0.errors.is_exact())
    }
}
