//! What a scan offers, and the trait of those who take it.

use std::ops::Range;

use super::cursor::Cursor;
use super::time::Times;
use crate::Result;
use crate::format::Vector;
use crate::numeric::{Interval, Intervals, Mask};
use crate::query::plan::{ColumnSet, Inputs, Pointwise};

/// How far down the trees a pass may go.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// It splits the nodes that have more rows than this, and reads no samples.
    Nodes(u32),
    Samples,
}

/// How much the sums of samples may lose to rounding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accuracy {
    /// Codes are summed wherever they can be, which allows for the rounding of a value at its full magnitude.
    Quick,
    /// Nothing that the samples hold is lost.
    Full,
}

/// One run of a scan over some rows.
#[derive(Clone)]
pub struct Pass<'p> {
    pub rows: Range<u32>,
    pub depth: Depth,
    pub accuracy: Accuracy,
    /// The value of each of the formula's operations, for the numbers in a filter or a series.
    pub numbers: &'p [Interval],
}

impl Pass<'_> {
    /// A pass down to the samples, for a query that has no filter and no expression.
    pub fn plain(rows: Range<u32>) -> Self {
        Self { rows, depth: Depth::Samples, accuracy: Accuracy::Full, numbers: &[] }
    }
}

/// A consumer's reply to a [`NodeSpan`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reply {
    /// The nodes told it all that it needs of these rows.
    Taken,
    /// It wants the samples, and no smaller node would spare it any.
    Read,
    /// It wants smaller nodes, or at the leaves the samples.
    Split,
}

/// Takes the rows that are sure to pass the scan's filter, in order, and each in just one of the three ways.
pub trait Consumer {
    /// The columns that it needs in spans and batches.
    fn columns(&self) -> ColumnSet;

    /// Starts a pass, and forgets any that was cut short.
    fn begin(&mut self, _: &Pass<'_>) {}

    /// Takes the first few of some rows without their values, and returns the row after those.
    fn skip(&mut self, rows: Range<u32>) -> Result<u32> {
        Ok(rows.start)
    }

    /// It must take a span that `is_forced`, however little the nodes tell.
    fn add_summary(&mut self, span: &NodeSpan<'_>, is_forced: bool) -> Result<Reply>;

    /// Whether a filtered batch needs its columns, or only its mask.
    fn needs_values(&self) -> bool {
        true
    }

    fn add_batch(&mut self, batch: &Batch<'_>) -> Result<()>;
}

/// Consecutive rows that lie in one node of each series.
#[derive(Clone)]
pub struct NodeSpan<'s> {
    pub rows: Range<u32>,
    /// One for each series. Those of the consumer's columns have these nodes in hand.
    pub cursors: &'s [Cursor<'s>],
    /// For each column, it holds all values in these rows.
    pub ranges: &'s [Interval],
    /// Unless the consumer has no use for the time.
    pub times: Option<Times>,
    pub numbers: &'s [Interval],
}

impl NodeSpan<'_> {
    pub fn count(&self) -> u32 {
        self.rows.len() as u32
    }

    /// Whether the rows are all points of a series' node.
    pub fn is_whole(&self, series: usize) -> bool {
        self.count() == self.cursors[series].node().summary().count
    }

    /// Holds every value of an expression.
    pub fn range_of(&self, series: &Pointwise) -> Interval {
        series.over(&Inputs { series: self.ranges, numbers: self.numbers })
    }
}

/// At least one of some rows that lie in one vector of each series.
#[derive(Clone)]
pub struct Batch<'b> {
    pub rows: Range<u32>,
    /// Which of those rows it has, unless it has all.
    pub mask: Option<&'b Mask>,
    pub count: u32,
    /// One for each series and then for the time, with `count` values if the consumer has asked for the column.
    pub columns: &'b [Vector<'b>],
    pub cursors: &'b [Cursor<'b>],
    pub numbers: &'b [Interval],
}

impl Batch<'_> {
    /// From the first row that it has to the last.
    pub fn own_rows(&self) -> Range<u32> {
        let ends = self.mask.and_then(|mask| mask.first_from(0).zip(mask.last()));
        ends.map_or(self.rows.clone(), |(first, last)| {
            self.rows.start + first as u32..self.rows.start + last as u32 + 1
        })
    }

    /// Holds an expression's value in each row.
    pub fn values_of(&self, series: &Pointwise) -> Intervals {
        series.at(&|column| self.columns[column].intervals(), self.numbers, self.count as usize)
    }
}
