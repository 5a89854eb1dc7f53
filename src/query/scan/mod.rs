//! The one scan: it goes forwards through the rows of some aligned series, applies their filter, and gives the rows
//! that pass to a [`Consumer`].
//!
//! The consumer is first offered the nodes over some rows. If those tell it too little, the largest is split, and at
//! the leaves it gets [`Batch`]es of samples. Gaps and filters are masks, which pick a batch's values out of each
//! block. Nothing is kept but one path and one vector of each series, so a pass can start where the last one ended.

mod consumer;
mod cursor;
mod filter;
mod held;
mod input;
mod sources;
mod time;
mod undecided;

use std::ops::Range;

pub use consumer::{Accuracy, Batch, Consumer, Depth, NodeSpan, Pass, Reply};
pub use cursor::{Access, Cursor};
use filter::Filter;
pub use input::{AlignedInput, Centres, Extremes, Series};
use sources::Sources;
pub use time::Times;
use undecided::Group;
pub use undecided::{Undecided, range_over};

use crate::format::Place;
use crate::numeric::Interval;
use crate::query::plan::{ColumnSet, Inputs};
use crate::{Result, host};

/// Each depth of nodes is so many times finer than the one before.
const FINER: u32 = 16;

/// Under a filter, finding the bytes of fewer rows than this takes longer than their fetches save.
const WORTH_PLANNING: usize = 1 << 15;

/// What a pass has found, besides what its consumer has.
#[derive(Default)]
pub struct Scanned {
    /// How many rows are sure to pass.
    pub passed: u32,
    pub undecided: Undecided,
    /// Whether any value that the consumer got was not exact.
    pub is_rounded: bool,
    /// How many rows were forced on it for want of depth, and the next depth, if that would tell more.
    pub forced: u32,
    pub deeper: Option<Depth>,
}

impl Scanned {
    /// Holds the number of rows that pass.
    #[inline]
    pub fn count(&self) -> Interval {
        Interval::new(self.passed.into(), (self.passed + self.undecided.count).into())
    }
}

pub struct Scan<'g> {
    sources: Sources<'g>,
    /// The consumer's.
    columns: ColumnSet,
    filter: Option<Box<Filter<'g>>>,
    /// No pass goes beyond this row.
    end: u32,
    /// The rows before this one are to be read as batches, and the flag says whether those need the filter.
    batches: (u32, bool),
    /// Of the last pass.
    pub scanned: Scanned,
}

impl<'g> Scan<'g> {
    /// Starts a scan of some columns, for passes that end no later than the row `end`.
    pub fn new(
        input: &'g AlignedInput<'g>,
        columns: ColumnSet,
        end: u32,
        access: Access,
    ) -> Result<Self> {
        let time: ColumnSet = 1 << input.series.len();
        // The time has no nodes of its own to split.
        let with_nodes = |columns: ColumnSet| columns | ColumnSet::from(columns & !time == 0);
        let filter = input.task.filter.as_ref();
        let filter = filter.map(|test| {
            Box::new(Filter::new(test, with_nodes(test.columns()), input.series.len() + 1))
        });
        let sources = Sources::new(
            &input.series,
            columns | filter.as_ref().map_or(0, |filter| filter.columns),
            access,
        )?;
        let columns = if columns == 0 { 0 } else { with_nodes(columns) };
        Ok(Self { sources, columns, filter, end, batches: (0, false), scanned: Scanned::default() })
    }

    /// How many nodes it has read below the roots, with each block as one more.
    #[inline]
    pub fn nodes(&self) -> u64 {
        self.sources.cursors.iter().map(Cursor::nodes).sum()
    }

    /// Makes a pass, whose rows must come after those of any earlier one. It stops and returns false as soon as
    /// `may_go_on` refuses the nodes and the row that it has reached.
    #[inline]
    pub fn run<C: Consumer + ?Sized>(
        &mut self,
        consumer: &mut C,
        pass: &Pass<'_>,
        may_go_on: impl Fn(&Self, u32) -> bool,
    ) -> Result<bool> {
        let Scanned { passed, undecided, is_rounded, forced, deeper } = &mut self.scanned;
        (*passed, *is_rounded, *forced, *deeper) = Default::default();
        undecided.clear();
        consumer.begin(pass);
        let mut rows = pass.rows.clone();
        while !rows.is_empty() {
            host::check_interrupts();
            let skipped =
                if self.filter.is_none() { self.skip(consumer, rows.clone())? } else { None };
            rows.start = match skipped {
                Some(next) => next,
                None if rows.start < self.batches.0 => {
                    self.read(consumer, rows.start..rows.end.min(self.batches.0), pass.numbers)?
                }
                None => self.offer_nodes(consumer, rows.clone(), pass)?,
            };
            if !may_go_on(self, rows.start) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Says where a series' next samples lie, for a caller that [loads](Self::load) rows of its own choice.
    #[inline]
    pub fn seek(&mut self, series: usize, place: Place) {
        self.sources.cursors[series].seek(place);
    }

    /// Gives `take` the first few of some rows as a batch, whatever the filter, and returns the row after them.
    #[inline]
    pub fn load(
        &mut self,
        mut rows: Range<u32>,
        numbers: &[Interval],
        take: impl FnOnce(&Batch<'_>) -> Result<()>,
    ) -> Result<u32> {
        rows.end = self.sources.load(self.columns, rows.clone())?;
        self.scanned.is_rounded |= self.sources.is_rounded(self.columns);
        let (columns, cursors) = self.sources.vectors(self.columns, &rows);
        let batch = Batch {
            count: rows.len() as u32,
            rows,
            mask: None,
            columns: &columns,
            cursors,
            numbers,
        };
        take(&batch).map(|()| batch.rows.end)
    }

    /// Lets the consumer skip the first few of some rows that pass. Returns the row after those, if there are any.
    #[inline]
    fn skip<C: Consumer + ?Sized>(
        &mut self,
        consumer: &mut C,
        rows: Range<u32>,
    ) -> Result<Option<u32>> {
        let next = consumer.skip(rows.clone())?;
        Ok((next > rows.start).then(|| self.pass_on(rows.start..next)))
    }

    /// Counts some rows that the consumer has taken, and returns the row after them.
    #[inline]
    fn pass_on(&mut self, rows: Range<u32>) -> u32 {
        self.scanned.passed += rows.len() as u32;
        if self.filter.is_some() {
            self.scanned.undecided.add_passing();
        }
        rows.end
    }

    /// Settles the first few of some rows by their nodes, and returns the row after those. If it settles none, it has
    /// split a node or chosen to read batches.
    fn offer_nodes<C: Consumer + ?Sized>(
        &mut self,
        consumer: &mut C,
        rows: Range<u32>,
        pass: &Pass<'_>,
    ) -> Result<u32> {
        let (start, numbers, mut end) = (rows.start, pass.numbers, self.end);
        let (mut is_sure, mut to_split) = (true, self.columns);
        if let Some(filter) = &self.filter {
            end = self.sources.summarise(filter.columns, start..end, u32::MAX)?;
            let verdict = filter.test.over(&Inputs { series: &self.sources.ranges, numbers });
            if !verdict.possible {
                return Ok(end.min(rows.end));
            } else if !verdict.sure {
                (is_sure, to_split) = (false, filter.columns);
            } else if let Some(next) = self.skip(consumer, start..end.min(rows.end))? {
                return Ok(next);
            }
        }
        let mut reply = Reply::Split;
        if is_sure {
            end = self.sources.summarise(self.columns, start..end, rows.end)?;
            reply = consumer
                .add_summary(&self.sources.span(start..end.min(rows.end), numbers), false)?;
        }
        let own = start..end.min(rows.end);
        if reply == Reply::Taken {
            return Ok(self.pass_on(own));
        }

        let reads_samples = pass.depth == Depth::Samples;
        let cursors = || self.sources.series_in(to_split).map(|at| (at, &self.sources.cursors[at]));
        if reply == Reply::Read
            && reads_samples
            && cursors().all(|(_, cursor)| cursor.node().node.sampled)
        {
            if self.filter.is_none() || (start..end).len() >= WORTH_PLANNING {
                let last = if self.filter.is_none() { self.end } else { end };
                self.sources
                    .series_in(to_split)
                    .try_for_each(|at| self.sources.cursors[at].plan(start..last))?;
            }
            self.batches = (end, false);
            return Ok(start);
        }
        let is_final = |cursor: &Cursor<'_>| {
            cursor.node().is_leaf() || (reads_samples && !is_sure && cursor.is_in_streak(start))
        };
        let largest = cursors()
            .filter(|(_, cursor)| !is_final(cursor))
            .map(|(at, cursor)| (cursor.size(), at))
            .max();
        match (pass.depth, largest) {
            (Depth::Samples, None) => self.batches = (end, !is_sure),
            (Depth::Nodes(most), _) if largest.is_none_or(|(size, _)| size <= most) => {
                let of_nodes = largest.map(|_| Depth::Nodes(most / FINER));
                self.scanned.deeper = of_nodes.or(self.scanned.deeper).or(Some(Depth::Samples));
                return self.force(consumer, own, is_sure, numbers);
            }
            _ => largest.map_or(Ok(()), |(_, at)| self.sources.cursors[at].split())?,
        }
        Ok(start)
    }

    /// Settles the first few of some rows as well as the nodes in hand can, and returns the row after those.
    fn force<C: Consumer + ?Sized>(
        &mut self,
        consumer: &mut C,
        mut rows: Range<u32>,
        is_sure: bool,
        numbers: &[Interval],
    ) -> Result<u32> {
        rows.end = self.sources.summarise(self.columns, rows.clone(), rows.end)?;
        self.scanned.forced += rows.len() as u32;
        if is_sure {
            consumer.add_summary(&self.sources.span(rows.clone(), numbers), true)?;
            return Ok(self.pass_on(rows));
        }
        self.scanned
            .undecided
            .add(Group { count: rows.len() as u32, ranges: self.sources.ranges.clone() });
        Ok(rows.end)
    }

    /// Gives the consumer those of the first few of some rows that pass, and returns the row after them.
    #[inline]
    fn read<C: Consumer + ?Sized>(
        &mut self,
        consumer: &mut C,
        rows: Range<u32>,
        numbers: &[Interval],
    ) -> Result<u32> {
        if self.batches.1 {
            return self.read_filtered(consumer, rows, numbers);
        }
        let end = self.load(rows.clone(), numbers, |batch| consumer.add_batch(batch))?;
        Ok(self.pass_on(rows.start..end))
    }

    /// The consumer's columns are loaded only where some row may pass.
    fn read_filtered<C: Consumer + ?Sized>(
        &mut self,
        consumer: &mut C,
        mut rows: Range<u32>,
        numbers: &[Interval],
    ) -> Result<u32> {
        let Self { sources, filter: Some(filter), scanned, .. } = self else { return Ok(rows.end) };
        if !filter.rows.contains(&rows.start) {
            filter.apply(sources, rows.start..self.batches.0, numbers)?;
        }
        rows.end = rows.end.min(filter.rows.end);
        let first = filter.tested.possible().first_from((rows.start - filter.rows.start) as usize);
        rows.start = first.map_or(rows.end, |first| rows.end.min(filter.rows.start + first as u32));
        if rows.is_empty() {
            return Ok(rows.end);
        }
        let mut count = filter.select(&rows);
        if count as usize == rows.len()
            && let next = consumer.skip(rows.clone())?
            && next > rows.start
        {
            return Ok(self.pass_on(rows.start..next));
        }
        let needs_values =
            consumer.needs_values() || filter.part.undecided(&mut filter.undecided).is_some();
        let loaded = if needs_values { self.columns } else { 0 };
        let end = sources.load(loaded, rows.clone())?;
        if end < rows.end {
            rows.end = end;
            count = filter.select(&rows);
        }

        let Filter { part, undecided, picked, .. } = &mut **filter;
        scanned.is_rounded |= sources.is_rounded(loaded);
        if count > 0 {
            let mask = Some(part.sure()).filter(|_| (count as usize) < rows.len());
            let (columns, cursors) = match mask {
                Some(mask) => (sources.picked(loaded, (&rows, mask), picked), &sources.cursors[..]),
                None => sources.vectors(loaded, &rows),
            };
            consumer.add_batch(&Batch {
                rows: rows.clone(),
                mask,
                count,
                columns: &columns,
                cursors,
                numbers,
            })?;
            scanned.passed += count;
        }
        match part.undecided(undecided) {
            Some(mask) => scanned.undecided.add_batch(
                mask,
                &sources.picked(loaded, (&rows, mask), picked),
                part.sure(),
            ),
            None => scanned.undecided.add_passing(),
        }
        Ok(rows.end)
    }
}
