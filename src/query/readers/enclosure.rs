//! What a reader finds.

use smallvec::SmallVec;

use crate::numeric::Interval;
use crate::query::bounds::{Total, Totals};
use crate::query::formula::{Knowledge, OperandKnowledge};
use crate::query::ground::{Extremes, Ground};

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
    pub fn knowledge(&self, ground: &Ground<'_>, count: u32, centres: &[f64]) -> Knowledge {
        let operand = |(&extremes, &centre): (&Extremes, &f64)| {
            let of_none = Extremes { min: Interval::ZERO, max: Interval::ZERO };
            let extremes @ Extremes { min, max } = if count == 0 { of_none } else { extremes };
            OperandKnowledge { centre, min, max, range: ground.bounds.range(extremes.range()) }
        };
        let mut covariations = self.covariations.clone();
        covariations.resize(ground.combinations.len(), Interval::ENTIRE);
        Knowledge {
            count: Interval::point(count.into()),
            operands: self.extremes.iter().zip(centres).map(operand).collect(),
            moments: self.totals.iter().map(Total::enclosure).collect(),
            covariations,
            measured: Interval::ENTIRE,
        }
    }
}
