//! The accumulators that are about which rows pass a filter: their count, and their list.

use std::ops::Range;

use super::accumulator::Accumulator;
use super::moments::Moments;
use crate::error::QueryLimit;
use crate::numeric::Interval;
use crate::query::formula::Estimates;
use crate::query::plan::ColumnSet;
use crate::query::scan::{Batch, Consumer, NodeSpan, Pass, Reply, Scanned};
use crate::series::Selection;
use crate::{Error, Result};

/// Fewer rows than this are only a part of a tile.
const WHOLE_BLOCK: usize = 512;

/// The scan itself counts the rows, so this takes nothing.
pub struct Count;

impl Consumer for Count {
    fn columns(&self) -> ColumnSet {
        0
    }

    fn skip(&mut self, rows: Range<u32>) -> Result<u32> {
        Ok(rows.end)
    }

    fn add_summary(&mut self, _: &NodeSpan<'_>, _: bool) -> Result<Reply> {
        Ok(Reply::Taken)
    }

    fn add_batch(&mut self, _: &Batch<'_>) -> Result<()> {
        Ok(())
    }
}

impl Accumulator for Count {
    fn gains_from_nodes(&self) -> bool {
        true
    }

    fn finish(&mut self, _: &Scanned, _: &[Interval], _: &mut Estimates) -> bool {
        false
    }
}

/// Lists the rows that pass, so that a frontier can enclose their moments without reading all of them.
pub struct PassingRows {
    pub rows: Selection,
    /// The most bytes that the list may take.
    room: usize,
    /// Sums the rows that are not listed, if there are to be any.
    pub moments: Moments,
    /// Whether scattered rows are summed at once. Their samples are at hand, and a frontier would be slow on them.
    sums_scattered: bool,
}

impl PassingRows {
    pub fn new(moments: Moments, sums_scattered: bool, room: usize) -> Self {
        Self { rows: Selection::default(), room, moments, sums_scattered }
    }

    fn check_room(&self) -> Result<()> {
        if self.rows.bytes() <= self.room {
            Ok(())
        } else {
            Err(Error::QueryTooLarge(QueryLimit::Memory))
        }
    }

    fn list(&mut self, rows: &Range<u32>) -> Result<()> {
        self.rows.push_run(rows.start, rows.len() as u32)?;
        self.check_room()
    }
}

impl Consumer for PassingRows {
    fn columns(&self) -> ColumnSet {
        self.moments.columns()
    }

    fn begin(&mut self, pass: &Pass<'_>) {
        self.rows = Selection::default();
        self.moments.begin(pass);
    }

    fn skip(&mut self, rows: Range<u32>) -> Result<u32> {
        let is_scattered = self.sums_scattered && rows.len() < WHOLE_BLOCK;
        if is_scattered { Ok(rows.start) } else { self.list(&rows).map(|()| rows.end) }
    }

    fn add_summary(&mut self, span: &NodeSpan<'_>, _: bool) -> Result<Reply> {
        self.list(&span.rows).map(|()| Reply::Taken)
    }

    fn needs_values(&self) -> bool {
        self.sums_scattered
    }

    fn add_batch(&mut self, batch: &Batch<'_>) -> Result<()> {
        match batch.mask {
            _ if self.sums_scattered => self.moments.add_batch(batch),
            Some(mask) => {
                self.rows.push_bits(batch.rows.start, mask.words()).and_then(|()| self.check_room())
            }
            None => self.list(&batch.rows),
        }
    }
}

impl Accumulator for PassingRows {
    fn finish(&mut self, _: &Scanned, _: &[Interval], _: &mut Estimates) -> bool {
        self.moments.flush();
        false
    }
}
