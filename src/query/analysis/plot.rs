//! A series in buckets, for a chart.
//!
//! Only the nodes that straddle the end of a bucket are split, so the work follows the number of
//! buckets and not the number of points.

use std::ops::Range;

use super::at_least;
use crate::error::Quantity;
use crate::format::{Forest, SampleStream, Segment};
use crate::limits::MAX_BUCKETS;
use crate::numeric::{Ball, Interval, PowerSums, kernels};
use crate::series::{Axis, Cursor, Window};
use crate::{Error, Result, host, memory};

#[derive(Clone, Debug)]
pub struct Bucket {
    pub start: i64,
    pub count: u32,
    /// As accurate as the samples or, without those, the leaves' fits.
    mean: f64,
    /// Holds every value.
    envelope: Interval,
}

impl Bucket {
    /// The mean and the envelope, unless there are no points.
    pub fn contents(&self) -> Option<(f64, Interval)> {
        (self.count > 0).then(|| (self.envelope.nearest(self.mean), self.envelope))
    }

    fn add(&mut self, count: u32, mean: f64, envelope: Interval) {
        self.count += count;
        self.mean += (mean - self.mean) * (f64::from(count) / f64::from(self.count));
        self.envelope = self.envelope.hull(envelope);
    }
}

/// Cuts `range`, or where that is open the series' span, into at most `buckets`.
pub fn plot(series: &Forest<'_>, range: &Window, buckets: i64) -> Result<Vec<Bucket>> {
    let buckets = at_least("buckets", 1, buckets, buckets)?;
    if buckets > MAX_BUCKETS {
        return Err(Error::TooMany(Quantity::Buckets, buckets.into()));
    }
    let Some((first, last)) = plotted_times(series, range) else { return Ok(Vec::new()) };
    let length = i128::from(last) - i128::from(first) + 1;
    let buckets = length.min(buckets.into()) as usize;
    let cut = |nth: usize| i128::from(first) + length * nth as i128 / buckets as i128;
    plot_between(series, range, &memory::collect((0..buckets + 1).map(cut))?)
}

/// The ends of `range`, or where that is open those of the series.
pub fn plotted_times(series: &Forest<'_>, range: &Window) -> Option<(i64, i64)> {
    let (since, through) = range.ends()?;
    let is_closed = |end: i64| series.recipe().kind.holds(end) && i64::MIN < end && end < i64::MAX;
    let first = if is_closed(since) { since } else { series.span().0.max(since) };
    let last = if is_closed(through) { through } else { series.span().1.min(through) };
    (first <= last).then_some((first, last))
}

/// A bucket from each of some times to the next. One that is empty only for lying between two readings
/// that are about as far apart as most is left out, since it would show as a gap.
pub fn plot_between(series: &Forest<'_>, range: &Window, cuts: &[i128]) -> Result<Vec<Bucket>> {
    let (mut cursor, mut sweep) = (Cursor::new(series)?, Sweep::new(series)?);
    let (mut plotted, mut usual) = (memory::with_capacity(cuts.len())?, None);
    for ends in cuts.windows(2) {
        host::check_interrupts();
        let mut bucket =
            Bucket { start: ends[0] as i64, count: 0, mean: 0.0, envelope: Interval::EMPTY };
        for &(first, last) in Window::between(ends[0], ends[1] - 1).intersect(range).ranges() {
            sweep.add(cursor.rank_of(first)?..cursor.rank_after(last)?, &mut bucket)?;
        }
        if bucket.count == 0
            && let next = cursor.rank_of(bucket.start)?
            && (1..series.points()).contains(&next)
        {
            let usual = match usual {
                Some(known) => known,
                None => *usual.insert(usual_gap(series, next)?),
            };
            if gap_before(&mut cursor, next)? <= usual.saturating_add(usual / 2) {
                continue;
            }
        }
        plotted.push(bucket);
    }
    Ok(plotted)
}

fn gap_before(cursor: &mut Cursor<'_>, rank: u32) -> Result<u64> {
    Ok(cursor.time_at(rank - 1)?.abs_diff(cursor.time_at(rank)?))
}

/// The median of those around a point that is not the first.
fn usual_gap(series: &Forest<'_>, rank: u32) -> Result<u64> {
    const EACH_WAY: u32 = 32;
    let mut cursor = Cursor::new(series)?;
    let near = rank.saturating_sub(EACH_WAY).max(1)..series.points().min(rank + EACH_WAY);
    let mut gaps: Vec<_> = near.map(|rank| gap_before(&mut cursor, rank)).collect::<Result<_>>()?;
    gaps.sort_unstable();
    Ok(gaps[(gaps.len() - 1) / 2])
}

/// Goes once through a series, in order of time.
struct Sweep<'a> {
    series: &'a Forest<'a>,
    /// The nodes that cover what is left, the earliest last.
    ahead: Vec<Segment>,
    /// The rank of the leaf that was opened last, and its samples.
    opened: Option<(u32, SampleStream<'a>)>,
}

impl<'a> Sweep<'a> {
    fn new(series: &'a Forest<'a>) -> Result<Self> {
        let mut ahead = memory::with_capacity(series.parts().len())?;
        for part in (0..series.parts().len()).rev() {
            ahead.push(series.root(part)?);
        }
        Ok(Self { series, ahead, opened: None })
    }

    fn add(&mut self, ranks: Range<u32>, bucket: &mut Bucket) -> Result<()> {
        host::check_interrupts();
        while let Some(segment) =
            self.ahead.pop_if(|next| next.rank < ranks.end && !ranks.is_empty())
        {
            host::check_interrupts();
            let (own, summary) = (segment.ranks(), segment.summary());
            let shared = own.start.max(ranks.start)..own.end.min(ranks.end);
            if shared == own {
                bucket.add(summary.count, summary.mean(), summary.limits());
            } else if shared.is_empty() {
                continue;
            } else if let Some([left, right]) =
                self.series.tree_of(&segment).children_in_passing(&segment)?
            {
                memory::reserve(&mut self.ahead, 2)?;
                self.ahead.extend([right, left]);
            } else {
                if segment.node.sampled {
                    self.add_samples(&segment, shared, bucket)?;
                } else {
                    self.add_fit(&segment, shared, bucket);
                }
                if own.end > ranks.end {
                    self.ahead.push(segment);
                    break;
                }
            }
        }
        Ok(())
    }

    fn add_samples(
        &mut self,
        leaf: &Segment,
        mut ranks: Range<u32>,
        bucket: &mut Bucket,
    ) -> Result<()> {
        let stream = match self.opened.take() {
            Some((rank, stream)) if rank == leaf.rank => stream,
            _ => SampleStream::below(self.series.tree_of(leaf), leaf, leaf.ranks())?,
        };
        let (_, stream) = self.opened.insert((leaf.rank, stream));
        let limits = leaf.summary().limits();
        while !ranks.is_empty() {
            let (block, held) = stream.block_at(ranks.start)?;
            let (count, error) =
                (ranks.end.min(held.end) - ranks.start, block.header.peak_error.get());
            let values = &block.values()[(ranks.start - held.start) as usize..][..count as usize];
            let (min, max) = kernels::extremes(values);
            let mean = min + values.iter().map(|value| value - min).sum::<f64>() / f64::from(count);
            bucket.add(count, mean, Interval::new(min, max).widened(error).within(limits));
            ranks.start += count;
        }
        Ok(())
    }

    fn add_fit(&self, leaf: &Segment, ranks: Range<u32>, bucket: &mut Bucket) {
        let (family, summary) = (self.series.recipe().options.family, leaf.summary());
        for run in family.pieces(summary.count, ranks.start - leaf.rank..ranks.end - leaf.rank) {
            let (curve, count) = (summary.curve(family, 0.0, &run), run.len() as u32);
            let mean = curve.sum(&PowerSums::new(count, curve.degree())).mid() / f64::from(count);
            let values: Ball = curve.enclosure().widen(summary.measures.peak);
            bucket.add(count, mean, Interval::from(values).within(summary.limits()));
        }
    }
}
