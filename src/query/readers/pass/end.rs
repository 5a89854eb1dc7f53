//! The first or the last value of a series.

use std::ops::Range;

use smallvec::SmallVec;

use super::gauge::{Gauge, Stretch};
use super::points::Points;
use crate::Result;
use crate::numeric::Interval;
use crate::query::formula::Knowledge;
use crate::query::plan::{InputSet, Inputs, Pointwise};

pub struct End {
    series: Pointwise,
    /// Of that one point, if there is any.
    indexes: Range<u32>,
    /// Holds the values beyond it that may pass a filter.
    beyond: Interval,
    seen: Interval,
    found: Interval,
}

impl End {
    pub fn new(beyond: Interval, series: Pointwise, indexes: Range<u32>) -> Self {
        Self { series, indexes, beyond, seen: Interval::EMPTY, found: Interval::ENTIRE }
    }
}

impl Gauge for End {
    fn inputs(&self) -> InputSet {
        self.series.inputs()
    }

    fn span(&self, _: u32) -> Range<u32> {
        self.indexes.clone()
    }

    fn take(&mut self, stretch: &Stretch<'_>, is_forced: bool) -> Result<bool> {
        let mut ranges: SmallVec<[_; 4]> = stretch.ranges.into();
        stretch.lanes.iter().for_each(|lane| ranges[lane.operand] = lane.ends(&stretch.indexes)[0]);
        self.seen = self.series.over(&Inputs { series: &ranges, numbers: stretch.numbers });
        Ok(is_forced || self.seen.is_point())
    }

    fn take_points(&mut self, points: &mut Points<'_, '_>) -> Result<()> {
        self.seen = points.column(&self.series).at(0);
        Ok(())
    }

    fn finish(&mut self) -> bool {
        self.found = Some(self.seen.hull(self.beyond))
            .filter(|&all| all != Interval::EMPTY)
            .unwrap_or(self.found);
        false
    }

    fn report(&self, known: &mut Knowledge) {
        known.measured = self.found;
    }
}
