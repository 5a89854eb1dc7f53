//! The increase of a counter.
//!
//! A rise adds the difference, and a fall the value after it, which is the difference plus the value before.
//! The differences telescope, so all is the last value less the first, plus the value before each fall.

use super::gauge::{Gauge, Grain, Stretch};
use super::points::Points;
use crate::Result;
use crate::numeric::{Ball, Interval, Upper, gamma};
use crate::query::formula::Knowledge;
use crate::query::plan::{InputSet, Pointwise};

pub struct Increase {
    series: Pointwise,
    /// How many points may pass a filter, and a range of their values.
    doubt: (u32, Interval),
    /// The first and the latest value so far, the sum of those before falls, and a range of all.
    ends: Option<[Interval; 2]>,
    before_falls: Interval,
    range: Interval,
    found: Interval,
}

impl Increase {
    pub fn new(doubt: (u32, Interval), series: Pointwise) -> Self {
        let (before_falls, range) = (Interval::ZERO, Interval::EMPTY);
        Self { series, doubt, ends: None, before_falls, range, found: Interval::ENTIRE }
    }

    /// The nodes know the falls of their own values only.
    fn own(&self, least_falls: [f64; 2], time: usize) -> [f64; 2] {
        if matches!(self.series, Pointwise::Input(input) if input < time) {
            least_falls
        } else {
            [0.0; 2]
        }
    }

    fn append(&mut self, [first, last]: [Interval; 2], inside: Interval, least_fall: f64) {
        let entry = self.ends.map_or(Interval::ZERO, |[_, before]| step(before, first, least_fall));
        self.before_falls = self.before_falls + entry + inside;
        self.ends = Some([self.ends.map_or(first, |[earliest, _]| earliest), last]);
    }
}

/// What a step adds to the sum of the values before falls, if none is less than `least_fall`.
#[inline(always)]
fn step(before: Interval, after: Interval, least_fall: f64) -> Interval {
    let most = before.hi - after.lo;
    let (is_sure, is_possible) = (after.hi < before.lo, (most > 0.0) & (most >= least_fall));
    let end =
        |end: f64, is_outwards: bool| if is_sure | (is_possible & is_outwards) { end } else { 0.0 };
    Interval::new(end(before.lo, before.lo < 0.0), end(before.hi, before.hi > 0.0))
}

impl Gauge for Increase {
    fn inputs(&self) -> InputSet {
        self.series.inputs()
    }

    fn begin(&mut self, _: Grain, _: &[Interval]) -> Result<()> {
        (self.ends, self.before_falls, self.range) = (None, Interval::ZERO, self.doubt.1);
        Ok(())
    }

    fn take(&mut self, stretch: &Stretch<'_>, is_forced: bool) -> Result<bool> {
        let (lane, range) = (&stretch.lanes[0], self.series.over(&stretch.inputs()));
        let [entry, inside] =
            self.own(lane.least_falls(stretch.indexes.start), stretch.ranges.len() - 1);
        let ends = if inside == f64::INFINITY { lane.ends(&stretch.indexes) } else { [range; 2] };
        if !(is_forced || ends.iter().all(|end| end.is_point())) {
            return Ok(false);
        }
        let steps = Interval::point(f64::from(stretch.count() - 1));
        self.append(ends, steps * step(range, range, inside), entry);
        self.range = self.range.hull(range);
        Ok(true)
    }

    fn take_points(&mut self, points: &mut Points<'_, '_>) -> Result<()> {
        let [entry, inside] = self.own(points.least_fall, points.series.len() - 1);
        let (all, count) = (points.column(&self.series), points.count());
        let (mut lo, mut hi, mut magnitude) = (0.0, 0.0, 0.0);
        for (before, after) in all.iter().zip(all.iter().skip(1)) {
            let added = step(before, after, inside);
            (lo, hi, magnitude) =
                (lo + added.lo, hi + added.hi, magnitude + (added.lo.abs() + added.hi.abs()));
        }
        let rounding = gamma(2 * count) * Upper::new(magnitude);
        let [lo, hi] = [lo, hi].map(|sum| Interval::from(Ball::new(sum, rounding)));
        self.append([all.at(0), all.at(count - 1)], lo.hull(hi), entry);
        if self.doubt.0 > 0 {
            self.range = all.iter().fold(self.range, Interval::hull);
        }
        Ok(())
    }

    fn finish(&mut self) -> bool {
        let [first, last] = self.ends.unwrap_or([Interval::ZERO; 2]);
        self.found = last - first + self.before_falls;
        if self.doubt.0 > 0 {
            // One more point changes it by at most twice the largest magnitude.
            let most = 2.0 * f64::from(self.doubt.0);
            self.found = self.found + Interval::new(-most, most) * self.range;
        }
        false
    }

    fn report(&self, known: &mut Knowledge) {
        known.measured = self.found;
    }
}
