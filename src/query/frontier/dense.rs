//! A cell's sums point by point: for samples, and for shared times too ragged for closed forms.

use std::ops::Range;
use std::rc::Rc;
use std::time::Instant;

use smallvec::SmallVec;

use super::sums::{Curve, Part, sum_of_product};
use super::{Frontier, Series, Slot, row};
use crate::format::{SampleBlock, SampleStream, StreamMemory};
use crate::numeric::{Ball, Dense, Poly, Upper};
use crate::{Result, host};

/// The most shared times to a kernel call.
const CHUNK: u32 = 2048;

/// A stream's pace is judged only after this many points, when its start has been paid for.
const WARM_UP: u32 = 16 * CHUNK;

impl Curve for Dense {
    type Points = ();

    fn sum(&self, (): &()) -> Ball {
        Dense::sum(self)
    }

    fn dot(&self, other: &Self, (): &()) -> Ball {
        Dense::dot(self, other)
    }

    fn product(factors: &[&Self], (): &()) -> Ball {
        sum_of_product(factors, Dense::times, &())
    }
}

impl Frontier<'_> {
    /// Returns the number of blocks of samples read, or `None` if the deadline would be missed.
    pub(super) fn sum_by_points(&mut self, cell: u32, pace: Option<Pace>) -> Result<Option<u64>> {
        let ground = Rc::clone(&self.ground);
        let span = self.cell(cell).span.clone();
        let mut streams = Vec::new();
        for (operand, series) in ground.series.iter().enumerate() {
            let slot = self.member(cell, operand);
            let ranks = series.selection.run_at(span.start).start
                ..series.selection.run_at(span.end - 1).start + 1;
            streams.push(
                slot.is_opened()
                    .then(|| {
                        SampleStream::new(
                            series.forest.tree_of(&slot.segment),
                            &slot.segment,
                            ranks,
                        )
                    })
                    .transpose()?,
            );
        }

        for stream in streams.iter_mut().flatten() {
            stream.reuse(self.scratch.streams.pop().unwrap_or_default());
        }

        let sums = &mut self.sums[row(cell, ground.layout().len())];
        sums.fill(Ball::ZERO);
        let scratch = &mut self.scratch;
        let mut parts: SmallVec<[Part<Dense>; 2]> = SmallVec::new();
        let mut chunk = span.start..span.start;
        while chunk.end < span.end {
            host::check_interrupts();
            chunk = chunk.end..span.end.min(chunk.end + CHUNK);
            if pace.is_some_and(|pace| pace.would_miss(chunk.start)) {
                return Ok(None);
            }
            // A chunk stays within one block of each series, so samples are read where they lie.
            let mut blocks: SmallVec<[_; 2]> = SmallVec::new();
            for (stream, series) in streams.iter_mut().zip(&ground.series) {
                let ranks = series.selection.run_at(chunk.start);
                let block =
                    stream.as_mut().map(|stream| stream.block_at(ranks.start)).transpose()?;
                if let Some(block) = &block {
                    chunk.end = chunk.end.min(series.selection.index_of(block.ranks.end));
                }
                blocks.push(block.zip(Some(ranks)));
            }
            for (&member, block) in self.members[row(cell, blocks.len())].iter().zip(blocks) {
                let slot = &mut self.slots[member as usize];
                let (series, centre) = (&ground.series[slot.operand], self.centres[slot.operand]);
                let summary = slot.segment.summary();
                let coordinate = |run: &Range<u32>| Poly::coordinate(summary.count, run);
                let coordinate =
                    ground.needs_ramps(slot).then(|| evaluate(series, slot, &chunk, coordinate));
                let fit = match block {
                    Some((block, run)) => {
                        let samples = scratch.read(series, &chunk, &block, &run, centre);
                        slot.observe(samples.extremes(), block.header.peak_error);
                        samples
                    }
                    None => evaluate(series, slot, &chunk, |run| {
                        summary.curve(series.family, centre, run)
                    }),
                };
                parts.push(Part { fit, coordinate });
            }
            ground.accumulate(&parts, &(), sums);
            scratch.buffers.clear();
            scratch.buffers.extend(parts.drain(..).map(|part| part.fit.into_buffer()));
        }
        let blocks = streams.iter().flatten().map(SampleStream::blocks_read).sum();
        scratch.streams.extend(streams.into_iter().flatten().map(SampleStream::into_memory));
        Ok(Some(blocks))
    }
}

/// How a stream over all shared times is doing against a deadline.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    began: Instant,
    deadline: Instant,
    total: u32,
}

impl Pace {
    pub fn new(deadline: Instant, total: u32) -> Self {
        Self { began: Instant::now(), deadline, total }
    }

    fn would_miss(self, done: u32) -> bool {
        let whole = if done < WARM_UP { 1.0 } else { f64::from(self.total) / f64::from(done) };
        self.began.elapsed().mul_f64(whole) > self.deadline.saturating_duration_since(self.began)
    }
}

/// Memory that one chunk or cell leaves to the next.
#[derive(Default)]
pub(super) struct Scratch {
    streams: Vec<StreamMemory>,
    gathered: Vec<f64>,
    buffers: Vec<Vec<f64>>,
}

impl Scratch {
    /// The samples at some shared times of one block. `run` has the ranks of the first few, or all.
    fn read(
        &mut self,
        series: &Series<'_>,
        indexes: &Range<u32>,
        block: &SampleBlock<'_>,
        run: &Range<u32>,
        centre: f64,
    ) -> Dense {
        let values = if run.len() >= indexes.len() {
            &block.values[(run.start - block.ranks.start) as usize..][..indexes.len()]
        } else {
            self.gathered.clear();
            series.selection.gather(
                indexes.clone(),
                block.ranks.start,
                block.values,
                &mut self.gathered,
            );
            &self.gathered
        };
        let by_peak = Upper::root_of(indexes.len() as u32) * block.header.peak_error;
        let buffer = self.buffers.pop().unwrap_or_default();
        Dense::centred_in(buffer, values, centre, block.header.error_norm.min(by_peak))
    }
}

/// A function of a node's points, given piece by piece, at some shared times.
fn evaluate(
    series: &Series<'_>,
    slot: &Slot,
    indexes: &Range<u32>,
    piece: impl Fn(&Range<u32>) -> Poly,
) -> Dense {
    let (rank, count) = (slot.segment.rank, slot.segment.summary().count);
    let last = series.selection.run_at(indexes.end - 1).start - rank;
    let (mut values, mut scratch) = (Vec::with_capacity(indexes.len()), Vec::new());
    let (mut index, mut error) = (indexes.start, Upper::ZERO);
    while index < indexes.end {
        let start = series.selection.run_at(index).start - rank;
        let run = start..series.family.piece_end(count, start).min(last + 1).min(start + CHUNK);
        let poly = piece(&run);
        poly.evaluate(run.len(), &mut scratch);
        let end = series.selection.index_of(rank + run.end);
        series.selection.gather(index..end, rank + start, &scratch, &mut values);
        (index, error) = (end, error.max(poly.evaluation_error()));
    }
    Dense::centred(&values, 0.0, error * Upper::root_of(indexes.len() as u32))
}
