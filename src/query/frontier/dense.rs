//! A cell's sums point by point: for samples, and for shared times too ragged for closed forms.

use std::ops::Range;
use std::rc::Rc;
use std::time::Instant;

use smallvec::SmallVec;

use super::sums::{Curve, Part};
use super::{Frontier, Series, Slot, row};
use crate::format::SampleStream;
use crate::numeric::{Ball, Dense, Interval, Poly, Upper};
use crate::{Result, host};

/// Shared times to a kernel call.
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

    fn times(&self, other: &Self) -> Self {
        Dense::times(self, other)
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
                slot.opened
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

        let sums = &mut self.sums[row(cell, ground.layout().len())];
        sums.fill(Ball::ZERO);
        for start in span.clone().step_by(CHUNK as usize) {
            host::check_interrupts();
            if pace.is_some_and(|pace| pace.would_miss(start)) {
                return Ok(None);
            }
            let chunk = start..span.end.min(start + CHUNK);
            let mut parts: SmallVec<[Part<Dense>; 2]> = SmallVec::new();
            for (&member, stream) in self.members[row(cell, streams.len())].iter().zip(&mut streams)
            {
                let slot = &mut self.slots[member as usize];
                let (series, centre) = (&ground.series[slot.operand], self.centres[slot.operand]);
                let summary = slot.segment.summary();
                let coordinate = |run: &Range<u32>| Poly::coordinate(summary.count, run);
                let coordinate =
                    ground.needs_ramps(slot).then(|| evaluate(series, slot, &chunk, coordinate));
                let fit = match stream {
                    Some(stream) => read(series, slot, &chunk, stream, centre)?,
                    None => evaluate(series, slot, &chunk, |run| {
                        summary.curve(series.family, centre, run)
                    }),
                };
                parts.push(Part { fit, coordinate });
            }
            ground.accumulate(&parts, &(), sums);
        }
        Ok(Some(streams.iter().flatten().map(SampleStream::blocks_read).sum()))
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

/// A slot's samples at some shared times. It also notes their extremes in the slot.
fn read(
    series: &Series<'_>,
    slot: &mut Slot,
    indexes: &Range<u32>,
    stream: &mut SampleStream<'_>,
    centre: f64,
) -> Result<Dense> {
    let mut values = Vec::with_capacity(indexes.len());
    let (mut index, mut error_norm, mut peak_error) = (indexes.start, Upper::ZERO, Upper::ZERO);
    while index < indexes.end {
        let block = stream.block_at(series.selection.run_at(index).start)?;
        let end = series.selection.index_of(block.ranks.end).min(indexes.end);
        series.selection.gather(index..end, block.ranks.start, block.values, &mut values);
        let error =
            block.header.error_norm.min(Upper::root_of(end - index) * block.header.peak_error);
        (error_norm, peak_error) =
            (error_norm.hypot(error), peak_error.max(block.header.peak_error));
        index = end;
    }
    let samples = Dense::centred(values, centre, error_norm);
    if !slot.is_whole() {
        let summary = slot.segment.summary();
        let enclose = |sample: f64| {
            Interval::from(Ball::new(sample, peak_error))
                .within(Interval::new(summary.min, summary.max))
        };
        let (min, max) = samples.extremes();
        (slot.min, slot.max) = (slot.min.min(enclose(min)), slot.max.max(enclose(max)));
    }
    Ok(samples)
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
    Dense::centred(values, 0.0, error * Upper::root_of(indexes.len() as u32))
}
