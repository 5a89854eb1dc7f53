//! One pass.
//!
//! The gauge takes a stretch whole if the nodes over it tell all that it needs. If not, the largest of those
//! is split, and at the leaves the gauge is shown the points. Nothing is kept but one path in each tree.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::clock::Clock;
use super::gauge::{Gauge, Grain, Stretch};
use super::lane::Lane;
use super::points::Points;
use super::reading::Reading;
use crate::numeric::Interval;
use crate::query::ground::Ground;
use crate::query::plan::InputSet;
use crate::{Result, host};

/// One grain of nodes is so many times finer than the one before.
const FINER: u32 = 16;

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
    let span = gauge.span(ground.count);
    Walk::new(ground, gauge, numbers)?.pass(gauge, span, grain, may)
}

pub struct Walk<'g> {
    /// Of the series that are read; never none.
    lanes: Vec<Lane<'g>>,
    /// Of those that the gauge only dips into.
    others: Vec<Lane<'g>>,
    clock: Option<Clock<'g>>,
    /// For each input, over the last stretch. That of time comes last.
    ranges: SmallVec<[Interval; 4]>,
    numbers: &'g [Interval],
}

impl<'g> Walk<'g> {
    pub fn new(ground: &'g Ground<'g>, gauge: &dyn Gauge, numbers: &'g [Interval]) -> Result<Self> {
        let (width, mut read) = (ground.series.len(), gauge.inputs());
        let has_time = read >> width & 1 == 1;
        // Time alone needs a series to go by.
        if read.trailing_zeros() as usize >= width {
            read |= 1;
        }
        let lanes_of = |inputs: InputSet| -> Vec<_> {
            let operands = (0..width).filter(|operand| inputs >> operand & 1 == 1);
            operands.map(|operand| Lane::new(ground, operand)).collect()
        };
        let (lanes, others) = (lanes_of(read), lanes_of(gauge.dips() & !read));
        let clock = has_time.then(|| Clock::new(lanes[0].series)).transpose()?;
        Ok(Self { lanes, others, clock, ranges: smallvec![Interval::ENTIRE; width + 1], numbers })
    }

    /// Makes one over shared times that come after those of any before.
    pub fn pass(
        &mut self,
        gauge: &mut dyn Gauge,
        mut span: Range<u32>,
        grain: Grain,
        may: &dyn Fn(u64) -> bool,
    ) -> Result<Option<Passed>> {
        let (most, mut passed) =
            (if let Grain::Nodes(most) = grain { most } else { 0 }, Passed::default());
        gauge.begin(grain, self.numbers)?;
        let skims = grain == Grain::Points && gauge.skims();
        while !span.is_empty() {
            host::check_interrupts();
            let stretch = self.stretch(span.clone())?;
            let (indexes, lanes) = (stretch.indexes.clone(), stretch.lanes.iter().enumerate());
            let largest = lanes
                .filter(|(_, lane)| {
                    !(lane.node().is_leaf() || (skims && lane.is_in_stride(indexes.start)))
                })
                .map(|(at, lane)| (lane.size(), at))
                .max();
            if gauge.take(&stretch, false)? {
                span.start = indexes.end;
            } else if let Some((_, at)) = largest.filter(|&(size, _)| size > most) {
                self.lanes[at].split()?;
            } else if grain == Grain::Points {
                while span.start < indexes.end && may(self.nodes()) {
                    span.start = self.show_points(span.start..indexes.end, gauge)?;
                }
            } else {
                gauge.take(&stretch, true)?;
                let of_nodes = largest.map(|_| Grain::Nodes(most / FINER));
                passed.finer = of_nodes.or(passed.finer).or(Some(Grain::Points));
                (passed.forced, span.start) = (passed.forced + stretch.count(), indexes.end);
            }
            if !may(self.nodes()) {
                return Ok(None);
            }
        }
        Ok(Some(Passed { nodes: self.nodes(), ..passed }))
    }

    pub fn nodes(&self) -> u64 {
        self.lanes.iter().chain(&self.others).map(Lane::nodes).sum()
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
        for lane in &mut self.lanes {
            indexes.end = lane.load(indexes.clone())?;
        }
        let (least_fall, time) = (self.lanes[0].least_falls(indexes.start), self.ranges.len() - 1);
        let mut series: SmallVec<[_; 4]> = smallvec![Reading::NONE; time + 1];
        for lane in &self.lanes {
            series[lane.operand] = lane.read(indexes.len() as u32);
        }
        if let Some(clock) = &mut self.clock {
            series[time] = clock.read(indexes.clone(), self.ranges[time])?;
        }
        let (others, numbers) = (&mut *self.others, self.numbers);
        let mut points = Points { indexes, series: &series, others, least_fall, numbers };
        gauge.take_points(&mut points).map(|()| points.indexes.end)
    }
}
