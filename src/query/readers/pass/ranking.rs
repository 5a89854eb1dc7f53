//! A percentile of so few points that all can be kept, which takes only one pass.

use std::iter::repeat_n;

use super::gauge::{Gauge, Stretch};
use super::place::{LOWER, Place, UPPER};
use super::points::Points;
use crate::Result;
use crate::numeric::{Interval, kernels};
use crate::query::formula::Knowledge;
use crate::query::plan::{InputSet, Pointwise};

const MOST_POINTS: u32 = 1 << 16;

pub struct Ranking {
    series: Pointwise,
    place: Place,
    /// The lower and the upper end of each point so far, and whether those are the same for all.
    ends: [Vec<f64>; 2],
    is_exact: bool,
    found: Interval,
}

impl Ranking {
    /// Of at least one point; `None` if they are too many.
    pub fn new(series: Pointwise, fraction: f64, count: u32) -> Option<Self> {
        (count <= MOST_POINTS).then(|| Self {
            series,
            place: Place::new(fraction, count, (0, Interval::EMPTY)),
            ends: [(); 2].map(|()| Vec::with_capacity(count as usize)),
            is_exact: true,
            found: Interval::ENTIRE,
        })
    }
}

/// The values that have two ranks, the same or consecutive.
fn select(values: &mut [f64], [first, second]: [u32; 2]) -> [f64; 2] {
    let (_, &mut value, later) = values.select_nth_unstable_by(first as usize, f64::total_cmp);
    [value, if second > first { kernels::extremes(later).0 } else { value }]
}

impl Gauge for Ranking {
    fn inputs(&self) -> InputSet {
        self.series.inputs()
    }

    fn take(&mut self, stretch: &Stretch<'_>, is_forced: bool) -> Result<bool> {
        let range = self.series.over(&stretch.inputs());
        if is_forced || range.is_point() {
            self.ends[LOWER].extend(repeat_n(range.lo, stretch.indexes.len()));
            self.ends[UPPER].extend(repeat_n(range.hi, stretch.indexes.len()));
            self.is_exact &= range.is_point();
        }
        Ok(is_forced || range.is_point())
    }

    fn take_points(&mut self, points: &mut Points<'_, '_>) -> Result<()> {
        let values = points.column(&self.series);
        self.ends[LOWER].extend_from_slice(values.lo());
        self.ends[UPPER].extend_from_slice(values.hi());
        self.is_exact &= values.is_exact();
        Ok(())
    }

    fn finish(&mut self) -> bool {
        let mut known = None;
        [_, self.found] = self.place.enclose(|side, ranks| match known {
            Some((same, values)) if same == ranks && self.is_exact => values,
            _ => known.insert((ranks, select(&mut self.ends[side], ranks))).1,
        });
        false
    }

    fn report(&self, known: &mut Knowledge) {
        known.measured = self.found;
    }
}
