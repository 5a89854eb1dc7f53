//! One accumulator for each statistic. Each takes the rows of a [scan](super::scan), and encloses its statistic over them.

mod accumulator;
mod end;
mod extreme;
mod increase;
mod moments;
mod passing;
mod percentile;
pub mod products;
pub mod samples;

pub use accumulator::{Accumulator, unknown};
use end::FirstOrLast;
use extreme::MinOrMax;
use increase::Increase;
pub use moments::Moments;
pub use passing::{Count, PassingRows};
use percentile::Percentile;

use crate::query::language::Measure;
use crate::query::plan::Aim;
use crate::query::scan::AlignedInput;

/// The accumulator of a domain's statistic.
pub fn accumulator_for(input: &AlignedInput<'_>) -> Box<dyn Accumulator> {
    let (measure, series, range) = match &input.task.aim {
        Aim::Count => return Box::new(Count),
        Aim::Moments => return Box::new(Moments::new(input)),
        Aim::Measure(measure, series, range) => (*measure, series.clone(), *range),
    };
    match measure {
        Measure::Percentile(end @ (0.0 | 1.0)) => Box::new(MinOrMax::new(series, end == 1.0)),
        Measure::Percentile(fraction) => {
            Box::new(Percentile::new(series, range, fraction, input.task.filter.is_some()))
        }
        Measure::First | Measure::Last => {
            Box::new(FirstOrLast::new(series, measure == Measure::Last))
        }
        Measure::Increase => Box::new(Increase::new(series, input)),
    }
}
