//! What a pass shows, and to whom.

use std::ops::Range;

use super::clock::Times;
use super::lane::Lane;
use super::points::Points;
use crate::Result;
use crate::numeric::Interval;
use crate::query::formula::Knowledge;
use crate::query::plan::{InputSet, Inputs};

/// How far down a pass may go.
#[derive(Clone, Copy, PartialEq)]
pub enum Grain {
    /// It splits the nodes that have more shared times than this.
    Nodes(u32),
    Points,
}

/// Works one thing out from passes. One that is cut short is never finished, and must leave no trace.
pub trait Gauge {
    /// Those that it reads everywhere.
    fn inputs(&self) -> InputSet;

    /// Those that it may [dip](Points::dip) into.
    fn dips(&self) -> InputSet {
        0
    }

    /// Whether it would rather have samples sooner than have the limits of every leaf.
    fn skims(&self) -> bool {
        false
    }

    /// The indexes that it needs, of so many.
    fn span(&self, count: u32) -> Range<u32> {
        0..count
    }

    /// Whether a pass that stops short of the points may be enough, or may spare the next one work.
    fn gains_from_nodes(&self) -> bool {
        false
    }

    /// Starts a pass, given the formula's values.
    fn begin(&mut self, _: Grain, _: &[Interval]) -> Result<()> {
        Ok(())
    }

    /// Says whether it has taken the stretch, which it must if it `is_forced`.
    fn take(&mut self, stretch: &Stretch<'_>, is_forced: bool) -> Result<bool>;

    fn take_points(&mut self, points: &mut Points<'_, '_>) -> Result<()>;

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

    pub fn inputs(&self) -> Inputs<'_> {
        Inputs { series: self.ranges, numbers: self.numbers }
    }
}
