//! What a reader finds.

use smallvec::SmallVec;

use crate::numeric::Interval;
use crate::query::bounds::{Total, Totals};
use crate::query::formula::{Estimates, OperandEstimates};
use crate::query::scan::{AlignedInput, Extremes};

/// The moments of a domain, and the extremes of each of its series.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Enclosure {
    pub totals: Totals,
    pub extremes: SmallVec<[Extremes; 2]>,
    /// For the domain's pairs of combinations; none unless they were formed point by point.
    pub covariations: Vec<Interval>,
}

impl Enclosure {
    /// For so many of a domain's shared times.
    pub fn estimates(&self, input: &AlignedInput<'_>, count: u32, centres: &[f64]) -> Estimates {
        let operand = |(&extremes, &centre): (&Extremes, &f64)| {
            let of_none = Extremes { min: Interval::ZERO, max: Interval::ZERO };
            let extremes @ Extremes { min, max } = if count == 0 { of_none } else { extremes };
            OperandEstimates { centre, min, max, range: input.bounds.range(extremes.range()) }
        };
        let mut covariations = self.covariations.clone();
        covariations.resize(input.combinations.len(), Interval::ENTIRE);
        Estimates {
            count: Interval::point(count.into()),
            operands: self.extremes.iter().zip(centres).map(operand).collect(),
            moments: self.totals.iter().map(Total::enclosure).collect(),
            covariations,
            measured: Interval::ENTIRE,
        }
    }
}
