//! The first or the last value of a series.

use std::ops::Range;

use smallvec::SmallVec;

use super::accumulator::Accumulator;
use crate::Result;
use crate::numeric::Interval;
use crate::query::formula::Estimates;
use crate::query::plan::{ColumnSet, Inputs, Pointwise};
use crate::query::scan::{Batch, Consumer, NodeSpan, Pass, Reply, Scanned, range_over};

pub struct End {
    series: Pointwise,
    is_last: bool,
    /// Holds the value in the first or the latest row so far.
    seen: Option<Interval>,
}

impl End {
    pub fn new(series: Pointwise, is_last: bool) -> Self {
        Self { series, is_last, seen: None }
    }
}

impl Consumer for End {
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
            let column = |column: usize| batch.columns[column].slice(place..place + 1).intervals();
            self.seen = Some(self.series.at(&column, batch.numbers, 1).at(0));
        }
        Ok(())
    }
}

impl Accumulator for End {
    fn finish(&mut self, scanned: &Scanned, numbers: &[Interval], into: &mut Estimates) -> bool {
        let beyond =
            if self.is_last { scanned.undecided.trailing() } else { scanned.undecided.leading() };
        let all =
            self.seen.unwrap_or(Interval::EMPTY).hull(range_over(beyond, &self.series, numbers));
        into.measured = if all == Interval::EMPTY { Interval::ENTIRE } else { all };
        false
    }
}
