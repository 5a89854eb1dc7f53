//! A percentile of so few points that all can be kept, which takes only one pass.

use std::iter::repeat_n;

use super::gauge::{Gauge, Stretch};
use super::place::{LOWER, Place, UPPER};
use super::points::Points;
use crate::Result;
use crate::numeric::Interval;
use crate::query::formula::Knowledge;
use crate::query::plan::{InputSet, Pointwise};

/// Their keys are then well within the allocator's reserve.
const MOST_POINTS: u32 = 1 << 16;

pub struct Ranking {
    series: Pointwise,
    place: Place,
    /// The [keys](key) of the points' lower ends, and of their upper ends once any differs.
    ends: [Vec<i64>; 2],
    found: Interval,
}

impl Ranking {
    /// Of at least one point; `None` if they are too many.
    pub fn new(series: Pointwise, fraction: f64, count: u32) -> Option<Self> {
        (count <= MOST_POINTS).then(|| Self {
            series,
            place: Place::new(fraction, count, (0, Interval::EMPTY)),
            ends: [Vec::with_capacity(count as usize), Vec::new()],
            found: Interval::ENTIRE,
        })
    }

    fn add<I: Iterator<Item = f64>>(&mut self, [lo, hi]: [I; 2], is_exact: bool) {
        let [lower, upper] = &mut self.ends;
        if !(is_exact && upper.is_empty()) {
            upper.extend_from_slice(&lower[upper.len()..]);
            upper.extend(hi.map(key));
        }
        lower.extend(lo.map(key));
    }
}

/// Floats compare as these do, which is quicker.
fn key(value: f64) -> i64 {
    flipped(value.to_bits().cast_signed())
}

/// Reverses the order of the negative ones, or restores it.
fn flipped(bits: i64) -> i64 {
    bits ^ (bits >> 63 & i64::MAX)
}

/// The values that have two ranks, the same or consecutive.
fn select(keys: &mut [i64], [first, second]: [u32; 2]) -> [f64; 2] {
    let (_, &mut own, later) = keys.select_nth_unstable(first as usize);
    let next = if second > first { later.iter().copied().min() } else { None };
    [own, next.unwrap_or(own)].map(|key| f64::from_bits(flipped(key).cast_unsigned()))
}

impl Gauge for Ranking {
    fn inputs(&self) -> InputSet {
        self.series.inputs()
    }

    fn take(&mut self, stretch: &Stretch<'_>, is_forced: bool) -> Result<bool> {
        let range = self.series.over(&stretch.inputs());
        if is_forced || range.is_point() {
            let ends = [range.lo, range.hi].map(|end| repeat_n(end, stretch.indexes.len()));
            self.add(ends, range.is_point());
        }
        Ok(is_forced || range.is_point())
    }

    fn take_points(&mut self, points: &mut Points<'_, '_>) -> Result<()> {
        let values = points.column(&self.series);
        self.add([values.lo(), values.hi()].map(|ends| ends.iter().copied()), values.is_exact());
        Ok(())
    }

    fn finish(&mut self) -> bool {
        // With no point in doubt, both sides are asked for the same ranks unless the place was rounded.
        let (mut last, is_exact) = (None, self.ends[UPPER].is_empty());
        [_, self.found] = self.place.enclose(|side, ranks| {
            let side = if is_exact { LOWER } else { side };
            match last {
                Some((asked, values)) if asked == (side, ranks) => values,
                _ => last.insert(((side, ranks), select(&mut self.ends[side], ranks))).1,
            }
        });
        false
    }

    fn report(&self, known: &mut Knowledge) {
        known.measured = self.found;
    }
}
