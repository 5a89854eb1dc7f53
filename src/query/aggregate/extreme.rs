//! The maximum or the minimum of an expression, or of a series under a filter. A minimum is the maximum of the negated values.

use std::ops::Range;

use super::accumulator::Accumulator;
use crate::Result;
use crate::numeric::{Interval, kernels};
use crate::query::formula::Estimates;
use crate::query::plan::{ColumnSet, Pointwise};
use crate::query::scan::{Batch, Consumer, Extremes, NodeSpan, Pass, Reply, Scanned, range_over};

const NONE: Interval = Interval::point(f64::NEG_INFINITY);

pub struct MinOrMax {
    series: Pointwise,
    is_max: bool,
    rows: Range<u32>,
    /// Holds the maximum of the rows so far. It starts at a value that an earlier pass has shown some row to reach.
    best: Interval,
}

impl MinOrMax {
    pub fn new(series: Pointwise, is_max: bool) -> Self {
        Self { series, is_max, rows: 0..0, best: NONE }
    }

    fn signed(&self, values: Interval) -> Interval {
        if self.is_max { values } else { -values }
    }

    fn add(&mut self, Extremes { min, max }: Extremes) {
        self.best = self.best.max(if self.is_max { max } else { -min });
    }
}

impl Consumer for MinOrMax {
    fn columns(&self) -> ColumnSet {
        self.series.columns()
    }

    fn begin(&mut self, pass: &Pass<'_>) {
        let is_again = std::mem::replace(&mut self.rows, pass.rows.clone()) == pass.rows;
        self.best = if is_again { Interval::point(self.best.lo) } else { NONE };
    }

    fn add_summary(&mut self, span: &NodeSpan<'_>, is_forced: bool) -> Result<Reply> {
        let range = span.range_of(&self.series);
        let known = match self.series {
            Pointwise::Column(column) if column < span.cursors.len() => {
                Extremes::of(span.cursors[column].node(), span.rows.len())
            }
            _ => Extremes { min: range, max: range },
        };
        if !(is_forced || known.max.is_point() || self.signed(range).hi <= self.best.lo) {
            return Ok(Reply::Split);
        }
        self.add(known);
        Ok(Reply::Taken)
    }

    fn add_batch(&mut self, batch: &Batch<'_>) -> Result<()> {
        if let Pointwise::Column(column) = self.series {
            let column = &batch.columns[column];
            if self.signed(column.errors.limits).hi > self.best.lo {
                self.add(Extremes::of_samples(column));
            }
        } else {
            let values = batch.values_of(&self.series);
            let [lo, hi] = [values.lo(), values.hi()].map(kernels::extremes);
            self.add(Extremes { min: Interval::new(lo.0, hi.0), max: Interval::new(lo.1, hi.1) });
        }
        Ok(())
    }
}

impl Accumulator for MinOrMax {
    fn gains_from_nodes(&self) -> bool {
        true
    }

    fn finish(&mut self, scanned: &Scanned, numbers: &[Interval], into: &mut Estimates) -> bool {
        let undecided = self.signed(range_over(&scanned.undecided.groups, &self.series, numbers));
        into.measured = match (scanned.passed, scanned.undecided.count) {
            (0, 0) => Interval::ENTIRE,
            (0, _) => self.signed(undecided),
            _ => self.signed(Interval::new(self.best.lo, self.best.hi.max(undecided.hi))),
        };
        false
    }
}
