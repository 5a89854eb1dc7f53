//! One pass.
//!
//! The gauge takes a stretch whole if the nodes over it tell all that it needs. If not, the largest of those
//! is split, and at the leaves the gauge is shown the points. Nothing is kept but one path in each tree.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::clock::Clock;
use super::gauge::{Gauge, Points, Stretch};
use super::lane::Lane;
use crate::format::Estimates;
use crate::numeric::{Interval, Upper};
use crate::query::ground::Ground;
use crate::query::plan::InputSet;
use crate::{Result, host};

/// One grain of nodes is so many times finer than the one before.
const FINER: u32 = 16;

/// How far down a pass may go.
#[derive(Clone, Copy, PartialEq)]
pub enum Grain {
    /// It splits the nodes that have more shared times than this.
    Nodes(u32),
    Points,
}

#[derive(Default)]
pub struct Passed {
    pub nodes: u64,
    /// How many shared times the gauge was forced to take.
    pub forced: u32,
    /// The next grain at which it would be told more, if there is one.
    pub finer: Option<Grain>,
}

/// `numbers` are the values of the formula. `None` as soon as it has read more nodes than it `may`.
pub fn pass(
    ground: &Ground<'_>,
    gauge: &mut dyn Gauge,
    (grain, numbers): (Grain, &[Interval]),
    may: &dyn Fn(u64) -> bool,
) -> Result<Option<Passed>> {
    let (mut walk, mut span) =
        (Walk::new(ground, gauge.inputs(), numbers)?, gauge.span(ground.count));
    let (most, mut passed) =
        (if let Grain::Nodes(most) = grain { most } else { 0 }, Passed::default());
    gauge.begin(span.len() as u32 / most.max(1), numbers)?;
    while !span.is_empty() {
        host::check_interrupts();
        let stretch = walk.stretch(span.clone())?;
        let (indexes, lanes) = (stretch.indexes.clone(), stretch.lanes.iter().enumerate());
        let largest = lanes
            .filter(|(_, lane)| !lane.node().is_leaf())
            .map(|(at, lane)| (lane.size(), at))
            .max();
        if gauge.take(&stretch, false)? {
            span.start = indexes.end;
        } else if let Some((_, at)) = largest.filter(|&(size, _)| size > most) {
            walk.lanes[at].split()?;
        } else if grain == Grain::Points {
            while span.start < indexes.end && may(walk.nodes()) {
                span.start = walk.show_points(span.start..indexes.end, gauge)?;
            }
        } else {
            gauge.take(&stretch, true)?;
            let of_nodes = largest.map(|_| Grain::Nodes(most / FINER));
            passed.finer = of_nodes.or(passed.finer).or(Some(Grain::Points));
            (passed.forced, span.start) = (passed.forced + stretch.count(), indexes.end);
        }
        if !may(walk.nodes()) {
            return Ok(None);
        }
    }
    Ok(Some(Passed { nodes: walk.nodes(), ..passed }))
}

struct Walk<'g> {
    /// Of the series that are read; never none.
    lanes: Vec<Lane<'g>>,
    clock: Option<Clock<'g>>,
    /// For each input, over the last stretch. That of time comes last.
    ranges: SmallVec<[Interval; 4]>,
    numbers: &'g [Interval],
}

impl<'g> Walk<'g> {
    fn new(ground: &'g Ground<'g>, inputs: InputSet, numbers: &'g [Interval]) -> Result<Self> {
        let (width, is_read) = (ground.series.len(), |input: &usize| inputs >> input & 1 == 1);
        let mut lanes: Vec<_> =
            (0..width).filter(is_read).map(|operand| Lane::new(ground, operand)).collect();
        // Time alone needs a series to go by.
        if lanes.is_empty() {
            lanes.push(Lane::new(ground, 0));
        }
        let clock = is_read(&width).then(|| Clock::new(lanes[0].series)).transpose()?;
        Ok(Self { lanes, clock, ranges: smallvec![Interval::ENTIRE; width + 1], numbers })
    }

    fn nodes(&self) -> u64 {
        self.lanes.iter().map(Lane::nodes).sum()
    }

    /// The first of some shared times, as far as they lie in the node that each lane has there.
    fn stretch(&mut self, mut indexes: Range<u32>) -> Result<Stretch<'_>> {
        for lane in &mut self.lanes {
            indexes.end = indexes.end.min(lane.move_to(indexes.start));
            self.ranges[lane.operand] = lane.node().summary().limits();
        }
        let times = self.clock.as_mut().map(|clock| clock.over(&indexes)).transpose()?;
        if let Some((times, range)) = times.zip(self.ranges.last_mut()) {
            *range = times.range();
        }
        Ok(Stretch {
            indexes,
            lanes: &self.lanes,
            ranges: &self.ranges,
            times,
            numbers: self.numbers,
        })
    }

    /// Shows the first points of the last stretch, as far as they lie in one block of each lane. Gives the
    /// index after them.
    fn show_points(&mut self, mut indexes: Range<u32>, gauge: &mut dyn Gauge) -> Result<u32> {
        host::check_interrupts();
        if let ([lane], None) = (&mut *self.lanes, &self.clock)
            && let Some((block, places)) = lane.codes(&indexes)?
            && gauge.take_codes(block, places.clone())?
        {
            return Ok(indexes.start + places.len() as u32);
        }
        for lane in &mut self.lanes {
            indexes.end = lane.load(indexes.clone())?;
        }
        let (least_fall, time) = (self.lanes[0].least_falls(indexes.start), self.ranges.len() - 1);
        let unread = Estimates { values: &[], error: Upper::ZERO, limits: Interval::ENTIRE };
        let mut series: SmallVec<[_; 4]> = smallvec![unread; time + 1];
        for lane in &mut self.lanes {
            let operand = lane.operand;
            series[operand] = lane.read(indexes.clone())?;
        }
        if let Some(clock) = &mut self.clock {
            series[time] = clock.read(indexes.clone(), self.ranges[time])?;
        }
        let points = Points { indexes, series: &series, least_fall, numbers: self.numbers };
        gauge.take_points(&points).map(|()| points.indexes.end)
    }
}
