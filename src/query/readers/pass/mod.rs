//! What moments of trees do not give: a [`pass`] goes through a domain's shared times in order, and shows
//! them to a [`Gauge`], of which there is one for each kind of statistic.

mod batch;
mod catch;
mod clock;
mod doubt;
mod end;
mod gauge;
mod histogram;
mod increase;
mod lane;
mod percentile;
mod place;
mod points;
mod ranking;
mod reading;
mod scout;
mod sieve;
mod timed;
mod tour;
mod walk;

pub use catch::Catch;
pub use doubt::{Doubt, Doubtful, from_roots, of_any_part};
use end::End;
pub use gauge::{Gauge, Grain};
use increase::Increase;
use percentile::Percentile;
pub use sieve::Sieve;
use timed::Timed;
pub use tour::{Leg, Tour};
pub use walk::pass;

use crate::numeric::Interval;
use crate::query::ground::Ground;
use crate::query::language::Measure;
use crate::query::plan::Aim;

/// The one for so many points of a domain that has been through any filter; `None` if other readers can serve it.
pub fn gauge_for(
    ground: &Ground<'_>,
    count: u32,
    doubt: &Doubt,
    numbers: &[Interval],
) -> Option<Box<dyn Gauge>> {
    let Aim::Measure(measure, series, range) = &ground.task.aim else {
        return ground.task.has_time.then(|| Box::new(Timed::new(ground, doubt.count > 0)) as _);
    };
    let series = series.clone();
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
