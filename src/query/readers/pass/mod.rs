//! Goes through a domain's shared times in order, and shows them to a [`Gauge`].
//!
//! The gauge takes a stretch whole if the nodes over it tell all that it needs. If not, the largest of those
//! is split, and at the leaves the gauge is shown the points. A pass keeps nothing but one path in each tree.

mod doubt;
mod end;
mod gauge;
mod histogram;
mod increase;
mod lane;
mod percentile;
mod sieve;
mod timed;

use smallvec::{SmallVec, smallvec};

pub use doubt::{Doubt, Doubtful, from_roots};
use end::End;
pub use gauge::Gauge;
use gauge::{Points, Stretch};
use increase::Increase;
use lane::{Clock, Lane};
use percentile::Percentile;
pub use sieve::Sieve;
use timed::Timed;

use crate::format::Estimates;
use crate::numeric::{Interval, Upper};
use crate::query::ground::Ground;
use crate::query::language::Measure;
use crate::query::plan::Aim;
use crate::{Result, host};

/// How far down a pass may go.
#[derive(Clone, Copy, PartialEq)]
pub enum Grain {
    /// It splits the nodes that have more shared times than this.
    Nodes(u32),
    Points,
}

pub struct Passed {
    pub nodes: u64,
    /// How many shared times the gauge was forced to take.
    pub forced: u32,
    /// The coarsest grain at which the gauge would have been told more, if there is one.
    pub finer: Option<Grain>,
}

/// The one for a domain that has been through any filter; `None` if other readers can serve it.
pub fn gauge_for(
    ground: &Ground<'_>,
    doubt: &Doubt,
    numbers: &[Interval],
) -> Option<Box<dyn Gauge>> {
    let Aim::Measure(measure, series, range) = &ground.task.aim else {
        return ground.task.has_time.then(|| Box::new(Timed::new(ground)) as _);
    };
    let (series, count) = (series.clone(), ground.count);
    let among = |indexes| doubt.range_of(&series, indexes, numbers);
    Some(match *measure {
        Measure::Percentile(fraction) => {
            let doubt = (doubt.count, among(0..doubt.count));
            Box::new(Percentile::new(series, *range, fraction, count, doubt))
        }
        Measure::First => Box::new(End::new(among(0..doubt.inside.start), series, 0..count.min(1))),
        Measure::Last => Box::new(End::new(
            among(doubt.inside.end..doubt.count),
            series,
            count.saturating_sub(1)..count,
        )),
        Measure::Increase => Box::new(Increase::new((doubt.count, among(0..doubt.count)), series)),
    })
}

/// `numbers` are the values of the formula. `None` as soon as it has read more nodes than it `may`.
pub fn pass(
    ground: &Ground<'_>,
    gauge: &mut dyn Gauge,
    (grain, numbers): (Grain, &[Interval]),
    may: &dyn Fn(u64) -> bool,
) -> Result<Option<Passed>> {
    let (width, inputs, mut span) = (ground.series.len(), gauge.inputs(), gauge.span(ground.count));
    // Time alone needs a series to go by.
    let is_read = |operand: &usize| {
        inputs >> operand & 1 == 1 || (*operand == 0 && inputs.trailing_zeros() as usize >= width)
    };
    let mut lanes: Vec<_> =
        (0..width).filter(is_read).map(|operand| Lane::new(ground, operand)).collect();
    let mut clock =
        (inputs >> width == 1).then(|| Clock::new(&ground.series[lanes[0].operand])).transpose()?;
    let (mut ranges, mut finer): (SmallVec<[_; 4]>, _) =
        (smallvec![Interval::ENTIRE; width + 1], None);
    let mut forced = 0;
    let nodes = |lanes: &[Lane<'_>]| lanes.iter().map(Lane::nodes).sum();
    let most = if let Grain::Nodes(most) = grain { most } else { 0 };
    gauge.begin(span.len() as u32 / most.max(1), numbers)?;

    while !span.is_empty() {
        host::check_interrupts();
        let mut indexes = span.clone();
        for lane in &mut lanes {
            indexes.end = indexes.end.min(lane.move_to(span.start));
            ranges[lane.operand] = lane.node().summary().limits();
        }
        let times = clock.as_mut().map(|clock| clock.over(&indexes)).transpose()?;
        ranges[width] = times.map_or(Interval::ENTIRE, |times| times.range());
        let largest = (0..lanes.len())
            .filter(|&at| !lanes[at].node().is_leaf())
            .max_by_key(|&at| lanes[at].size());
        let split = largest.filter(|&at| lanes[at].size() > most);

        let stretch =
            Stretch { indexes: indexes.clone(), lanes: &lanes, ranges: &ranges, times, numbers };
        if gauge.take(&stretch, false)? {
            span.start = indexes.end;
        } else if let Some(at) = split {
            lanes[at].split()?;
        } else if grain != Grain::Points {
            gauge.take(&stretch, true)?;
            forced += stretch.count();
            finer = largest.map(|_| Grain::Nodes(most / 16)).or(finer).or(Some(Grain::Points));
            span.start = indexes.end;
        } else {
            while span.start < indexes.end && may(nodes(&lanes)) {
                host::check_interrupts();
                let unread =
                    Estimates { values: &[], error: Upper::ZERO, limits: Interval::ENTIRE };
                let (mut series, mut own): (SmallVec<[_; 4]>, _) =
                    (smallvec![unread; width + 1], span.start..indexes.end);
                for lane in &mut lanes {
                    own.end = lane.load(own.clone())?;
                }
                let least_fall = lanes[0].least_falls(own.start);
                for lane in &mut lanes {
                    let operand = lane.operand;
                    series[operand] = lane.read(own.clone())?;
                }
                if let Some(clock) = &mut clock {
                    series[width] = clock.read(own.clone(), ranges[width])?;
                }
                span.start = own.end;
                gauge.take_points(&Points {
                    indexes: own,
                    series: &series,
                    least_fall,
                    numbers,
                })?;
            }
        }
        if !may(nodes(&lanes)) {
            return Ok(None);
        }
    }
    Ok(Some(Passed { nodes: nodes(&lanes), forced, finer }))
}
