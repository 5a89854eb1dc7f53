//! The sums of products of some series, and perhaps of the time: from whole nodes where those give them, and
//! otherwise from [samples](super::samples).
//!
//! Over a node, time is a line in the rank, but for what its gaps add. So it meets a fit in closed form,
//! and the residual of a family that has the lines only through its slack and those gaps.

use std::ops::Range;

use smallvec::SmallVec;

use super::accumulator::{Accumulator, moments_of_up_to};
use super::products::{Sums, add_moments, moved};
use super::samples::SampleSums;
use crate::Result;
use crate::model::{Family, Summary};
use crate::numeric::{Ball, Interval, Poly, PowerSums, Upper};
use crate::query::bounds::l2;
use crate::query::formula::{Estimates, OperandEstimates};
use crate::query::plan::ColumnSet;
use crate::query::scan::{
    Accuracy, AlignedInput, Batch, Centres, Consumer, Depth, Extremes, NodeSpan, Pass, Reply,
    Scanned, Times, Undecided,
};

/// A centre that is too many deviations from the mean is moved, as often as a sentinel's digits can call for.
const MAX_MOVES: u32 = 32;

/// How many deviations are too many: for a mean, for a spread, and for a spread that the samples' errors widen by that distance.
const FAR_FOR_A_MEAN: f64 = 32.0;
const FAR: f64 = 4.0;
const FAR_IF_ROUNDED: f64 = 1.0;

/// An undecided row widens the moments by its distance from the centres. Products of more than two factors cannot be
/// moved to nearer centres, so they are summed again.
const FAR_IF_UNDECIDED: f64 = 1.0 / 64.0;

/// The first pass tolerates gaps of one in so many ticks, and each later one so many times fewer.
const FIRST_SHARE: u64 = 1024;
const FINER: u64 = 4;

pub struct Moments {
    sums: SampleSums,
    /// Whether whole nodes give the sums: there is one series, and no product of more than two factors.
    takes_nodes: bool,
    has_time: bool,
    rows: Range<u32>,
    reads_samples: bool,
    moves: u32,
    /// The most ticks of gaps in a node that a pass takes whole, and whether it has taken one with any.
    tolerance: u64,
    has_strayed: bool,
    /// The tolerance of a first pass over all rows, and their number.
    first_tolerance: (u64, u32),
    /// The centres of that pass. Where there are none, the first rows give them.
    first_centres: Centres,
    /// What each later pass divides the tolerance by.
    finer: u64,
}

impl Moments {
    pub fn new(input: &AlignedInput<'_>) -> Self {
        let tolerance = input.times.map_or(0.0, Interval::width) as u64 / FIRST_SHARE;
        Self {
            sums: SampleSums::new(input, Centres::new(), Accuracy::Quick),
            takes_nodes: input.task.summed == 1 && input.degree <= 2,
            has_time: input.task.has_time,
            rows: 0..0,
            reads_samples: false,
            moves: 0,
            tolerance: 0,
            has_strayed: false,
            first_tolerance: (tolerance, input.count),
            // The first rows are as far from the middle of the time as any can be.
            first_centres: if input.task.has_time { input.centres() } else { Centres::new() },
            // Each pass applies a filter anew, so under one there are only two.
            finer: if input.task.filter.is_some() { u64::MAX } else { FINER },
        }
    }

    /// Adds a whole node of the one series.
    fn add_node(&mut self, family: Family, node: &Summary) {
        let centre = self.sums.centres[0];
        let fits = [
            node.mean_from(centre) * node.count.into(),
            family.inner_product([node; 2], [centre; 2]),
        ];
        let own = l2::whole(fits, node.count, node.measures.norm, node.measures.slack);
        self.sums.sums.iter_mut().zip(own).for_each(|(sum, own)| *sum += own);
    }

    /// The same with its times, which are within `stray` of a line.
    fn add_timed_node(
        &mut self,
        (family, summary): (Family, &Summary),
        times: Times,
        stray: Upper,
    ) {
        let SampleSums { monomials, centres, sums, .. } = &mut self.sums;
        let (count, measures, half) = (summary.count, summary.measures, Ball::exact(0.5));
        let ball = |ticks: Interval| Ball::between(ticks.lo, ticks.hi);
        let [first, last] = [times.first, times.last]
            .map(|end| ball(Interval::of_integer(end) - Interval::point(centres[1])));
        let spacing = ball(Interval::of_integer(times.spacing));
        let line = Poly::new([(first + last) * half, spacing * count.into() * half]);
        let fit = summary.curve(family, centres[0], &(0..count));
        let with_slack =
            |of: &Poly| measures.slack * (of.magnitude() + of.error()) * Upper::root_of(count);
        let (with_fit, with_time) = (with_slack(&fit), with_slack(&line) + measures.l1 * stray);
        let (powers, curves) =
            (PowerSums::new(count, 2 * fit.degree().max(1)), [fit, line.widen(stray)]);
        add_moments(monomials, |operand| &curves[operand], &powers, sums);
        for (factors, sum) in monomials.factors().zip(sums) {
            *sum = match factors {
                [0] => sum.widen(measures.slack * Upper::root_of(count)),
                [0, 0] => (*sum + measures.squares()).widen(with_fit + with_fit),
                [0, 1] => sum.widen(with_time),
                _ => continue,
            };
        }
    }

    /// Adds some rows of which only the range of each factor is known.
    fn add_ranges(&mut self, span: &NodeSpan<'_>) {
        let SampleSums { monomials, columns, centres, sums, .. } = &mut self.sums;
        let centred = |(&column, &centre): (&usize, &f64)| {
            Poly::constant(
                Ball::between(span.ranges[column].lo, span.ranges[column].hi) - Ball::exact(centre),
            )
        };
        let curves: SmallVec<[_; 3]> = columns.iter().zip(&*centres).map(centred).collect();
        add_moments(monomials, |operand| &curves[operand], &PowerSums::new(span.count(), 0), sums);
    }

    /// Counts the rows of a span that is being taken. If they are the first, their means are the centres.
    fn enter(&mut self, span: &NodeSpan<'_>) {
        let SampleSums { columns, centres, extremes, count, .. } = &mut self.sums;
        let node = |column: usize| span.cursors.get(column).map(|cursor| cursor.node());
        if centres.is_empty() {
            let mean = |&column: &usize| {
                node(column).map_or(span.ranges[column].mid(), |node| node.summary().mean())
            };
            *centres = columns.iter().map(mean).collect();
        }
        for (extremes, &column) in extremes.iter_mut().zip(&*columns) {
            let range = Extremes { min: span.ranges[column], max: span.ranges[column] };
            *extremes = extremes
                .join(node(column).map_or(range, |node| Extremes::of(node, span.rows.len())));
        }
        *count += span.count();
    }

    /// Sums whatever has been put off.
    pub fn flush(&mut self) {
        self.sums.flush();
    }

    /// Whether it has taken no row.
    pub fn is_empty(&self) -> bool {
        self.sums.count == 0
    }

    /// Adds its rows to what is known of some other rows. No monomial may have more than two factors.
    pub fn add_to(&self, known: &mut Estimates) {
        let (SampleSums { monomials, centres, extremes, count, sums, .. }, is_alone) =
            (&self.sums, known.count.hi == 0.0);
        for ((operand, &centre), &own) in known.operands.iter_mut().zip(centres).zip(extremes) {
            let OperandEstimates { min, max, .. } = *operand;
            let (centre, all) = if is_alone {
                (centre, own)
            } else {
                (operand.centre, own.join(Extremes { min, max }))
            };
            *operand = OperandEstimates { centre, min: all.min, max: all.max, range: all.range() };
        }
        let offset = |operand: usize| {
            Ball::exact(centres[operand]) - Ball::exact(known.operands[operand].centre)
        };
        let more = moved(monomials, (*count, sums), offset);
        known.moments.iter_mut().zip(more).for_each(|(sum, more)| *sum = *sum + more.into());
        known.count = known.count + Interval::point((*count).into());
        known.covariations.fill(Interval::ENTIRE);
    }

    /// Turns what is known of the rows that are sure to pass, of which there are `passed`, into what is known of all that do.
    pub fn allow_for(&self, undecided: &Undecided, passed: u32, known: &mut Estimates) {
        if undecided.count > 0 && (passed == 0 || self.sums.monomials.degree() <= 2) {
            self.centre_on_all(undecided, passed, known);
        }
        for (number, group) in undecided.groups.iter().enumerate() {
            let ranges: SmallVec<[_; 3]> =
                self.sums.columns.iter().map(|&column| group.ranges[column]).collect();
            for (OperandEstimates { min, max, range, .. }, &own) in
                known.operands.iter_mut().zip(&ranges)
            {
                *range = if passed == 0 && number == 0 { own } else { range.hull(own) };
                (*min, *max) = if passed == 0 {
                    (*range, *range)
                } else {
                    (min.hull(min.min(own)), max.hull(max.max(own)))
                };
            }
            let more = moments_of_up_to(
                group.count.into(),
                &self.sums.monomials,
                &known.operands,
                &ranges,
            );
            known.moments.iter_mut().zip(more).for_each(|(sum, more)| *sum = *sum + more);
            known.covariations.fill(Interval::ENTIRE);
        }
    }

    /// Moves the sums of the `passed` rows to the means of all rows that may pass, where undecided rows widen them least.
    fn centre_on_all(&self, undecided: &Undecided, passed: u32, known: &mut Estimates) {
        let (all, mut offsets) = (f64::from(passed + undecided.count), SmallVec::<[_; 3]>::new());
        for (at, (operand, &column)) in
            known.operands.iter_mut().zip(&self.sums.columns).enumerate()
        {
            let ranges = undecided.groups.iter().map(|group| (group.count, group.ranges[column]));
            let start =
                if passed == 0 { undecided.groups[0].ranges[column].mid() } else { operand.centre };
            let others: f64 =
                ranges.map(|(count, range)| f64::from(count) * (range.mid() - start)).sum();
            let mean =
                start + (others + if passed == 0 { 0.0 } else { known.moments[at].mid() }) / all;
            let centre = if mean.is_finite() { mean } else { operand.centre };
            offsets.push(
                Ball::exact(std::mem::replace(&mut operand.centre, centre)) - Ball::exact(centre),
            );
        }
        if passed > 0 && offsets.iter().any(|offset| offset.mid() != 0.0) {
            let sums: Sums =
                known.moments.iter().map(|sum| Ball::between(sum.lo, sum.hi)).collect();
            let sums = moved(&self.sums.monomials, (passed, &sums), |operand| offsets[operand]);
            known.moments = sums.into_iter().map(Interval::from).collect();
        }
    }

    /// Moves each centre that is far from the mean of its values, and returns whether any moved.
    fn move_centres(&mut self, scanned: &Scanned) -> bool {
        let SampleSums { monomials, centres, count, sums, extremes, .. } = &mut self.sums;
        let far = match monomials.used_degree {
            _ if scanned.undecided.count > 0 && monomials.degree() > 2 => FAR_IF_UNDECIDED,
            0 => return false,
            1 => FAR_FOR_A_MEAN,
            _ if scanned.is_rounded => FAR_IF_ROUNDED,
            _ => FAR,
        };
        let (each, mut has_moved) = (f64::from(*count).recip(), false);
        for (operand, (centre, extremes)) in centres.iter_mut().zip(&*extremes).enumerate() {
            let offset = sums[operand].mid() * each;
            let variance =
                sums[monomials.square(operand)].magnitude().get() * each - offset * offset;
            if self.moves < MAX_MOVES && offset * offset > far * far * variance {
                let mean = extremes.range().nearest(*centre + offset);
                has_moved |= std::mem::replace(centre, mean) != mean;
            }
        }
        self.moves += u32::from(has_moved);
        has_moved
    }
}

impl Consumer for Moments {
    fn columns(&self) -> ColumnSet {
        self.sums.columns()
    }

    #[inline]
    fn begin(&mut self, pass: &Pass<'_>) {
        if std::mem::replace(&mut self.rows, pass.rows.clone()) != pass.rows {
            let (tolerance, all_rows) = self.first_tolerance;
            (self.moves, self.tolerance) = (0, 0);
            self.sums.centres.clear();
            if pass.rows.len() as u32 == all_rows {
                (self.tolerance, self.sums.centres) = (tolerance, self.first_centres.clone());
            }
        }
        (self.reads_samples, self.has_strayed) = (pass.depth == Depth::Samples, false);
        self.sums.begin(pass);
    }

    fn add_summary(&mut self, span: &NodeSpan<'_>, is_forced: bool) -> Result<Reply> {
        let (node, family) = (span.cursors[0].node(), span.cursors[0].series.family);
        let has_form = self.takes_nodes && (!self.has_time || family.holds_lines());
        if has_form && span.is_whole(0) {
            let times = span.times.filter(|_| self.has_time);
            let gaps = times.map_or(0, |times| {
                let least = times.spacing.unsigned_abs().saturating_mul((span.count() - 1).into());
                times.last.abs_diff(times.first).saturating_sub(least)
            });
            let is_last = is_forced || (node.is_leaf() && !node.node.sampled);
            let is_tight =
                gaps <= self.tolerance && node.summary().is_least_squares() && !node.node.is_loose;
            if !(is_last || is_tight) {
                return Ok(Reply::Split);
            }
            self.enter(span);
            self.has_strayed |= gaps > 0 && !is_last;
            match times {
                Some(times) => self.add_timed_node(
                    (family, node.summary()),
                    times,
                    Upper::new(gaps as f64) * Upper::new(0.5 + f64::EPSILON),
                ),
                None => self.add_node(family, node.summary()),
            }
        } else if is_forced {
            self.enter(span);
            self.add_ranges(span);
        } else {
            return if has_form || !self.reads_samples {
                Ok(Reply::Split)
            } else {
                Ok(Reply::Read)
            };
        }
        Ok(Reply::Taken)
    }

    #[inline]
    fn add_batch(&mut self, batch: &Batch<'_>) -> Result<()> {
        self.sums.add_batch(batch)
    }
}

impl Accumulator for Moments {
    fn finish(&mut self, scanned: &Scanned, _: &[Interval], into: &mut Estimates) -> bool {
        self.flush();
        let SampleSums { centres, extremes, sums, .. } = &self.sums;
        for (at, operand) in into.operands.iter_mut().enumerate() {
            let own @ Extremes { min, max } = if self.is_empty() {
                Extremes { min: Interval::ZERO, max: Interval::ZERO }
            } else {
                extremes[at]
            };
            *operand = OperandEstimates {
                centre: centres.get(at).copied().unwrap_or(0.0),
                min,
                max,
                range: own.range(),
            };
        }
        let used = self.sums.monomials.used_degree;
        for ((moment, &sum), factors) in
            into.moments.iter_mut().zip(sums).zip(self.sums.monomials.factors())
        {
            *moment = if factors.len() <= used { sum.into() } else { Interval::ENTIRE };
        }
        self.allow_for(&scanned.undecided, scanned.passed, into);
        self.tolerance /= self.finer;
        let may_round_less = self.reads_samples && self.sums.has_rounded_quickly;
        (!self.is_empty() && self.move_centres(scanned)) || self.has_strayed || may_round_less
    }
}
