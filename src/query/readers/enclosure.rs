//! What a reader finds.

use smallvec::SmallVec;

use crate::numeric::Interval;
use crate::query::bounds::Totals;
use crate::query::ground::Extremes;

/// The moments of a domain, and the extremes of each of its series.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Enclosure {
    pub totals: Totals,
    pub extremes: SmallVec<[Extremes; 2]>,
    /// For the domain's pairs of combinations; none unless they were formed point by point.
    pub covariations: Vec<Interval>,
}
