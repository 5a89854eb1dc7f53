//! What a pass shows, and to whom.

use std::ops::Range;

use smallvec::SmallVec;

use super::clock::Times;
use super::lane::Lane;
use crate::Result;
use crate::format::Estimates;
use crate::numeric::{Column, Interval};
use crate::query::formula::Knowledge;
use crate::query::plan::{InputSet, Inputs};
use crate::tree::samples::Block;

/// Works one thing out from passes. One that is cut short is never finished, and must leave no trace.
pub trait Gauge {
    fn inputs(&self) -> InputSet;

    /// The indexes that it needs, of so many.
    fn span(&self, count: u32) -> Range<u32> {
        0..count
    }

    /// Whether a pass that stops short of the points may be enough, or may spare the next one work.
    fn gains_from_nodes(&self) -> bool {
        false
    }

    /// Starts a pass that will show about so many stretches or points, given the formula's values.
    fn begin(&mut self, _items: u32, _numbers: &[Interval]) -> Result<()> {
        Ok(())
    }

    /// Says whether it has taken the stretch, which it must if it `is_forced`.
    fn take(&mut self, stretch: &Stretch<'_>, is_forced: bool) -> Result<bool>;

    fn take_points(&mut self, points: &Points<'_>) -> Result<()>;

    /// Says whether it has taken the points at some places of a block, in no order. They are offered so first, if it
    /// reads nothing but one series.
    fn take_codes(&mut self, _: &Block, _: Range<usize>) -> Result<bool> {
        Ok(false)
    }

    /// Ends a pass, and says whether the same one again would tell more.
    fn finish(&mut self) -> bool;

    /// Adds what its passes have found to what the roots say.
    fn report(&self, known: &mut Knowledge);
}

/// Shared times that lie in one node of each series.
pub struct Stretch<'s> {
    pub indexes: Range<u32>,
    /// Those of the series that the gauge reads.
    pub lanes: &'s [Lane<'s>],
    /// One for each input, which holds all of its values there.
    pub ranges: &'s [Interval],
    pub times: Option<Times>,
    pub numbers: &'s [Interval],
}

impl Stretch<'_> {
    pub fn count(&self) -> u32 {
        self.indexes.len() as u32
    }

    pub fn inputs(&self) -> Inputs<'_, Interval> {
        Inputs { series: self.ranges, numbers: self.numbers }
    }
}

/// Shared times that lie in one block of each series.
pub struct Points<'p> {
    pub indexes: Range<u32>,
    /// One for each input, with no values unless the gauge reads it.
    pub series: &'p [Estimates<'p>],
    /// The [least falls](Lane::least_falls) of the first series that it reads.
    pub least_fall: [f64; 2],
    pub numbers: &'p [Interval],
}

impl Points<'_> {
    pub fn count(&self) -> usize {
        self.indexes.len()
    }

    pub fn with_inputs<T>(&self, visit: impl FnOnce(&Inputs<'_, Column<'_>>) -> T) -> T {
        let columns: SmallVec<[_; 4]> = self
            .series
            .iter()
            .map(|one| Column::around(one.values, one.error, one.limits))
            .collect();
        visit(&Inputs { series: &columns, numbers: self.numbers })
    }
}
