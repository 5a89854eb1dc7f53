//! What a reader finds.

use smallvec::SmallVec;

use crate::query::bounds::Totals;
use crate::query::ground::Extremes;

/// The moments of a domain, and the extremes of each of its series.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Enclosure {
    pub totals: Totals,
    pub extremes: SmallVec<[Extremes; 2]>,
}
