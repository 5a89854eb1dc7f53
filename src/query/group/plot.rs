//! A series in buckets, for a chart.
//!
//! Only the nodes that straddle the end of a bucket are split, so the work follows the number of
//! buckets and not the number of points.

use std::rc::Rc;

use crate::error::Quantity;
use crate::format::{Forest, Segment};
use crate::limits::MAX_BUCKETS;
use crate::numeric::{Ball, Interval, PowerSums, kernels};
use crate::query::correlate::at_least;
use crate::query::plan::ColumnSet;
use crate::query::scan::{
    Access, AlignedInput, Batch, Consumer, NodeSpan, Pass, Reply, Scan, Series,
};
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

    /// Adds some rows of a leaf that has no samples.
    fn add_fit(&mut self, series: &Series<'_>, leaf: &Segment, span: &NodeSpan<'_>) {
        let (summary, mut row) = (leaf.summary(), span.rows.start);
        while row < span.rows.end {
            let ranks = series.selection.run_at(row);
            let (start, len) =
                (ranks.start - leaf.rank, (ranks.len() as u32).min(span.rows.end - row));
            for run in series.family.pieces(summary.count, start..start + len) {
                let (curve, count) = (summary.curve(series.family, 0.0, &run), run.len() as u32);
                let mean =
                    curve.sum(&PowerSums::new(count, curve.degree())).mid() / f64::from(count);
                let values: Ball = curve.enclosure().widen(summary.measures.peak);
                self.add(count, mean, Interval::from(values).within(summary.limits()));
            }
            row += len;
        }
    }
}

/// Cuts `range`, or where that is open the series' span, into at most `buckets`.
pub fn plot(series: &Rc<Forest<'_>>, range: &Window, buckets: i64) -> Result<Vec<Bucket>> {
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
pub fn plot_between(series: &Rc<Forest<'_>>, range: &Window, cuts: &[i128]) -> Result<Vec<Bucket>> {
    let (input, mut cursor) = (AlignedInput::of_trees(&[series], range)?, Cursor::new(&**series)?);
    let mut scan = Scan::new(&input, 1, input.count, Access::Sparse)?;
    let mut start = cuts.first().map_or(Ok(0), |&cut| input.series[0].row_of(cut, &mut cursor))?;
    let (mut plotted, mut usual) = (memory::with_capacity(cuts.len())?, None);
    for ends in cuts.windows(2) {
        host::check_interrupts();
        let mut bucket =
            Bucket { start: ends[0] as i64, count: 0, mean: 0.0, envelope: Interval::EMPTY };
        let end = input.series[0].row_of(ends[1], &mut cursor)?.max(start);
        scan.run(&mut bucket, &Pass::plain(std::mem::replace(&mut start, end)..end), |_, _| true)?;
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

impl Consumer for Bucket {
    fn columns(&self) -> ColumnSet {
        1
    }

    fn add_summary(&mut self, span: &NodeSpan<'_>, _: bool) -> Result<Reply> {
        let (series, node) = (span.cursors[0].series, span.cursors[0].node());
        if span.is_whole(0) {
            self.add(span.count(), node.summary().mean(), node.summary().limits());
        } else if node.is_leaf() && !node.node.sampled {
            self.add_fit(series, node, span);
        } else {
            return Ok(Reply::Split);
        }
        Ok(Reply::Taken)
    }

    fn add_batch(&mut self, batch: &Batch<'_>) -> Result<()> {
        let (samples, mut buffer) = (&batch.columns[0], Vec::new());
        let values = samples.floats(&mut buffer);
        let extremes = kernels::extremes(values);
        self.add(
            batch.count,
            extremes.0 + kernels::mean_above(values, extremes.0),
            samples.errors.enclose(extremes),
        );
        Ok(())
    }
}
