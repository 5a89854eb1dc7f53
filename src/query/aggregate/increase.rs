//! The increase of a counter.
//!
//! A rise adds the difference, and a fall the value after it, which is the difference plus the value before.
//! The differences telescope, so all is the last value less the first, plus the value before each fall.

use std::ops::Range;

use super::accumulator::Accumulator;
use crate::Result;
use crate::numeric::{Ball, Interval, Upper, gamma};
use crate::query::formula::Estimates;
use crate::query::plan::{ColumnSet, Pointwise};
use crate::query::scan::{
    AlignedInput, Batch, Consumer, Cursor, NodeSpan, Pass, Reply, Scanned, range_over,
};

pub struct Increase {
    series: Pointwise,
    /// The column, if the series is one tree. Nodes know the falls of their own values only.
    tree: Option<usize>,
    /// The first and the latest value so far, and the row of the latest.
    ends: Option<[Interval; 2]>,
    latest_row: u32,
    /// The sum of the values before falls, and a range of all values.
    before_falls: Interval,
    range: Interval,
    /// Only undecided rows need that range.
    is_filtered: bool,
}

impl Increase {
    pub fn new(series: Pointwise, input: &AlignedInput<'_>) -> Self {
        let tree = if let Pointwise::Column(column) = series {
            Some(column).filter(|&column| column < input.series.len())
        } else {
            None
        };
        Self {
            series,
            tree,
            ends: None,
            latest_row: 0,
            before_falls: Interval::ZERO,
            range: Interval::EMPTY,
            is_filtered: input.task.filter.is_some(),
        }
    }

    /// The least that the values can fall, if they do: in the step to a row, and in the later steps of its node.
    fn least_falls(&self, cursors: &[Cursor<'_>], row: u32, has_all_rows: bool) -> [f64; 2] {
        self.tree
            .map_or([0.0; 2], |tree| cursors[tree].least_falls(self.latest_row, row, has_all_rows))
    }

    fn append(
        &mut self,
        rows: &Range<u32>,
        [first, last]: [Interval; 2],
        inside: Interval,
        least_fall: f64,
    ) {
        let entry = self.ends.map_or(Interval::ZERO, |[_, before]| step(before, first, least_fall));
        self.before_falls = self.before_falls + entry + inside;
        (self.ends, self.latest_row) =
            (Some([self.ends.map_or(first, |[earliest, _]| earliest), last]), rows.end - 1);
    }
}

/// What a step adds to the sum of the values before falls, if none is less than `least_fall`.
#[inline(always)]
fn step(before: Interval, after: Interval, least_fall: f64) -> Interval {
    let most = before.hi - after.lo;
    let (is_sure, is_possible) = (after.hi < before.lo, (most > 0.0) & (most >= least_fall));
    let end =
        |end: f64, is_outwards: bool| if is_sure | (is_possible & is_outwards) { end } else { 0.0 };
    Interval::new(end(before.lo, before.lo < 0.0), end(before.hi, before.hi > 0.0))
}

impl Consumer for Increase {
    fn columns(&self) -> ColumnSet {
        self.series.columns()
    }

    fn begin(&mut self, _: &Pass<'_>) {
        (self.ends, self.before_falls, self.range) = (None, Interval::ZERO, Interval::EMPTY);
    }

    fn add_summary(&mut self, span: &NodeSpan<'_>, is_forced: bool) -> Result<Reply> {
        let (range, [entry, inside]) =
            (span.range_of(&self.series), self.least_falls(span.cursors, span.rows.start, true));
        let rising = self.tree.filter(|_| inside == f64::INFINITY);
        let ends = rising.map_or([range; 2], |tree| span.cursors[tree].ends(&span.rows));
        if !(is_forced || ends.iter().all(|end| end.is_point())) {
            return Ok(Reply::Split);
        }
        let steps = Interval::point(f64::from(span.count() - 1));
        self.append(&span.rows, ends, steps * step(range, range, inside), entry);
        self.range = self.range.hull(range);
        Ok(Reply::Taken)
    }

    fn add_batch(&mut self, batch: &Batch<'_>) -> Result<()> {
        let (rows, all, count) =
            (batch.own_rows(), batch.values_of(&self.series), batch.count as usize);
        let [entry, inside] = self.least_falls(batch.cursors, rows.start, rows.len() == count);
        let (mut lo, mut hi, mut magnitude) = (0.0, 0.0, 0.0);
        for (before, after) in all.iter().zip(all.iter().skip(1)) {
            let added = step(before, after, inside);
            (lo, hi, magnitude) =
                (lo + added.lo, hi + added.hi, magnitude + (added.lo.abs() + added.hi.abs()));
        }
        let rounding = gamma(2 * count) * Upper::new(magnitude);
        let [lo, hi] = [lo, hi].map(|sum| Interval::from(Ball::new(sum, rounding)));
        self.append(&rows, [all.at(0), all.at(count - 1)], lo.hull(hi), entry);
        if self.is_filtered {
            self.range = all.iter().fold(self.range, Interval::hull);
        }
        Ok(())
    }
}

impl Accumulator for Increase {
    fn finish(&mut self, scanned: &Scanned, numbers: &[Interval], into: &mut Estimates) -> bool {
        let ([first, last], undecided) =
            (self.ends.unwrap_or([Interval::ZERO; 2]), &scanned.undecided);
        into.measured =
            if scanned.passed > 1 { last - first + self.before_falls } else { Interval::ZERO };
        if undecided.count > 0 {
            // One more point changes it by at most twice the largest magnitude.
            let (most, range) = (
                2.0 * f64::from(undecided.count),
                range_over(&undecided.groups, &self.series, numbers),
            );
            into.measured = into.measured + Interval::new(-most, most) * range.hull(self.range);
        }
        false
    }
}
