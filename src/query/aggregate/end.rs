//! The first or the last value of a series.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::accumulator::Accumulator;
use crate::Result;
use crate::numeric::{Interval, set_bits};
use crate::query::formula::Estimates;
use crate::query::plan::{ColumnSet, Inputs, Pointwise};
use crate::query::scan::{Batch, Consumer, Cursor, NodeSpan, Pass, Reply, Scanned, range_over};

pub struct FirstOrLast {
    series: Pointwise,
    is_last: bool,
    /// Holds the value in the first or the latest row so far.
    seen: Option<Interval>,
}

impl FirstOrLast {
    pub fn new(series: Pointwise, is_last: bool) -> Self {
        Self { series, is_last, seen: None }
    }
}

impl Consumer for FirstOrLast {
    fn columns(&self) -> ColumnSet {
        self.series.columns()
    }

    fn begin(&mut self, _: &Pass<'_>) {
        self.seen = None;
    }

    fn skip(&mut self, rows: Range<u32>) -> Result<u32> {
        Ok(if self.is_last {
            rows.end - 1
        } else if self.seen.is_some() {
            rows.end
        } else {
            rows.start
        })
    }

    fn add_summary(&mut self, span: &NodeSpan<'_>, is_forced: bool) -> Result<Reply> {
        let mut ranges: SmallVec<[_; 4]> = span.ranges.into();
        for (column, cursor) in
            span.cursors.iter().enumerate().filter(|(column, _)| self.columns() >> column & 1 == 1)
        {
            ranges[column] = cursor.ends(&span.rows)[usize::from(self.is_last)];
        }
        let value = self.series.over(&Inputs { series: &ranges, numbers: span.numbers });
        if self.needs_values() && (is_forced || value.is_point()) {
            self.seen = Some(value);
        } else if self.needs_values() {
            return Ok(Reply::Split);
        }
        Ok(Reply::Taken)
    }

    fn needs_values(&self) -> bool {
        self.is_last || self.seen.is_none()
    }

    fn add_batch(&mut self, batch: &Batch<'_>) -> Result<()> {
        if self.needs_values() {
            let place = if self.is_last { batch.count as usize - 1 } else { 0 };
            let mut ranges: SmallVec<[_; 4]> = smallvec![Interval::ENTIRE; batch.columns.len()];
            for column in set_bits(self.columns().into()).map(|column| column as usize) {
                let samples = batch.columns[column].slice(place..place + 1);
                let of_node =
                    |cursor: &Cursor<'_>| cursor.ends(&batch.own_rows())[usize::from(self.is_last)];
                let of_node = batch.cursors.get(column).map_or(Interval::ENTIRE, of_node);
                ranges[column] = samples.errors.enclose(samples.extremes()).within(of_node);
            }
            self.seen = Some(self.series.over(&Inputs { series: &ranges, numbers: batch.numbers }));
        }
        Ok(())
    }
}

impl Accumulator for FirstOrLast {
    fn finish(&mut self, scanned: &Scanned, numbers: &[Interval], into: &mut Estimates) -> bool {
        let beyond =
            if self.is_last { scanned.undecided.trailing() } else { scanned.undecided.leading() };
        let all =
            self.seen.unwrap_or(Interval::EMPTY).hull(range_over(beyond, &self.series, numbers));
        into.measured = if all == Interval::EMPTY { Interval::ENTIRE } else { all };
        false
    }
}
