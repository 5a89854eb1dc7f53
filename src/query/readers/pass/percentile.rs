//! A percentile, in memory that does not grow with the series.
//!
//! The value of some rank lies between that rank's among the lower ends of the points' intervals, and among
//! their upper ends. A pass counts both in bins of the *bracket*, which is what is known of those values so
//! far. The bins that have the ranks are the next bracket, and nodes outside it need never be split again.

use std::iter::repeat;
use std::ops::Range;

use super::gauge::{Gauge, Points, Stretch};
use super::histogram::Histogram;
use crate::Result;
use crate::numeric::{Interval, Upper};
use crate::query::formula::{Knowledge, Value};
use crate::query::plan::{InputSet, Pointwise};
use crate::tree::samples::Block;

const MOST_BINS: u32 = 4096;

/// The histograms: of lower ends, of upper ends, and of the values that are both.
const LOWER: usize = 0;
const UPPER: usize = 1;
const EXACT: usize = 2;

pub struct Percentile {
    series: Pointwise,
    /// Holds all of its values.
    range: Value,
    count: u32,
    /// Holds the percentile's place among those, from 0. Only points in doubt can take it beyond them.
    place: Interval,
    /// Holds the values of the points in doubt.
    doubtful: Interval,
    bracket: Interval,
    bins: u32,
    histograms: [Histogram; 3],
    /// Samples that are far finer than a bin are counted as if they were exact. None is off by more than this.
    blur: Upper,
    tally: (Vec<f64>, Vec<u32>),
    found: Interval,
}

impl Percentile {
    /// Of `count` points, and of some that are in doubt: how many, and a range of their values.
    pub fn new(
        series: Pointwise,
        range: Value,
        fraction: f64,
        count: u32,
        doubt: (u32, Interval),
    ) -> Self {
        let (fraction, more) = (Interval::point(fraction), Interval::point(doubt.0.into()));
        // Those may all be less than the rest, or all greater.
        let moved = ((fraction - Interval::point(1.0)) * more).hull(fraction * more);
        let place = fraction * Interval::point(f64::from(count) - 1.0) + moved;
        let ([bracket, found], (histograms, blur, tally)) =
            ([Interval::ENTIRE; 2], Default::default());
        Self {
            series,
            range,
            count,
            place,
            doubtful: doubt.1,
            bracket,
            bins: 0,
            histograms,
            blur,
            tally,
            found,
        }
    }

    /// Whether samples with such an error are to count as exact.
    fn blurs(&mut self, error: Upper) -> bool {
        let is_slight = error.get() * f64::from(8 * self.bins) <= self.bracket.width();
        if is_slight {
            self.blur = self.blur.max(error);
        }
        is_slight
    }

    /// Encloses the value that has a rank, as far as the lower or the upper ends tell.
    fn at_rank(&self, side: usize, rank: u32) -> Interval {
        let (counted, blur) =
            (self.histograms[side].at_rank(&self.histograms[EXACT], rank), self.blur.get());
        (counted + Interval::new(-blur, blur)).within(self.bracket)
    }

    /// Bounds the values on either side of a place from below or from above, and what lies between them there.
    fn at_place(&self, side: usize, place: f64) -> ([f64; 2], f64) {
        let end = |known: Interval| [known.lo, known.hi][side];
        let place = place.max(0.0).min(f64::from(self.count - 1));
        let [before, after] =
            [place.floor(), place.ceil()].map(|rank| end(self.at_rank(side, rank as u32)));
        let (start, share) = (Interval::point(before), Interval::point(place.fract()));
        let between = start + (Interval::point(after) - start) * share;
        ([before, after], end(between.within(Interval::new(before, after))))
    }
}

impl Gauge for Percentile {
    fn inputs(&self) -> InputSet {
        self.series.inputs()
    }

    fn gains_from_nodes(&self) -> bool {
        true
    }

    fn begin(&mut self, items: u32, numbers: &[Interval]) -> Result<()> {
        self.bracket = self.bracket.within(self.range.of(numbers));
        (self.bins, self.blur) = ((items / 4).clamp(64, MOST_BINS), Upper::ZERO);
        self.histograms.iter_mut().for_each(|histogram| histogram.clear(self.bracket, self.bins));
        Ok(())
    }

    fn take(&mut self, stretch: &Stretch<'_>, is_forced: bool) -> Result<bool> {
        // Cutting values off at the bracket moves none of those inside it to another rank.
        let range = self.series.over(&stretch.inputs()).within(self.bracket);
        if range.is_point() {
            self.histograms[EXACT].add(&[range.lo], [stretch.count()])?;
        } else if is_forced {
            self.histograms[LOWER].add(&[range.lo], [stretch.count()])?;
            self.histograms[UPPER].add(&[range.hi], [stretch.count()])?;
        }
        Ok(is_forced || range.is_point())
    }

    fn take_points(&mut self, points: &Points<'_>) -> Result<()> {
        if let Pointwise::Input(input) = self.series
            && self.blurs(points.series[input].error)
        {
            return self.histograms[EXACT].add(points.series[input].values, repeat(1));
        }
        points.with_inputs(|inputs| {
            let all = self.series.at(inputs, points.count());
            self.histograms[LOWER].add(all.lo(), repeat(1))?;
            self.histograms[UPPER].add(all.hi(), repeat(1))
        })
    }

    fn take_codes(&mut self, block: &Block, places: Range<usize>) -> Result<bool> {
        let is_taken = matches!(self.series, Pointwise::Input(_))
            && self.blurs(block.header.peak_error)
            && block.tally(places, &mut self.tally);
        if is_taken {
            self.histograms[EXACT].add(&self.tally.0, self.tally.1.iter().copied())?;
        }
        Ok(is_taken)
    }

    fn finish(&mut self) -> bool {
        if self.count == 0 {
            self.found = if self.doubtful == Interval::EMPTY { self.found } else { self.doubtful };
            return false;
        }
        let (([least, _], mut lo), ([_, most], mut hi)) =
            (self.at_place(LOWER, self.place.lo), self.at_place(UPPER, self.place.hi));
        if self.place.lo < 0.0 {
            lo = lo.min(self.doubtful.lo);
        }
        if self.place.hi > f64::from(self.count - 1) {
            hi = hi.max(self.doubtful.hi);
        }
        let earlier = std::mem::replace(&mut self.bracket, Interval::new(least, most));
        self.found = Interval::new(lo, hi);
        // The bins were off by at most their width, which matters while that is a good part of the result's.
        let is_blurred = self.found.width() < 16.0 * earlier.width() / f64::from(self.bins);
        !self.found.is_point() && is_blurred && self.bracket.width() < earlier.width() / 2.0
    }

    fn report(&self, known: &mut Knowledge) {
        known.measured = self.found;
    }
}
