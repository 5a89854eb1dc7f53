//! Calls that give many correlations: at many lags, of many pairs, or in many windows. They [share](shared) one reading
//! of the samples where that is quicker than a navigator for each.

mod best_lag;
mod blocked_pairs;
mod lags;
mod matrix;
mod ranking;
mod rolling;
pub(super) mod shared;
mod sharing;
mod table;
mod top;

pub use best_lag::best_lag;
pub use lags::{Correlogram, Lags};
pub use matrix::Matrix;
pub use ranking::Ranked;
pub use rolling::Rolling;
pub use top::most_correlated;

use crate::{Error, Result};

/// Refuses a length or a count that is under `least`, which is 0 or 1.
pub fn at_least(name: &'static str, least: i64, given: i64, shown: impl ToString) -> Result<u64> {
    let valid = if least == 0 { "zero or more" } else { "positive" };
    let invalid = || Error::InvalidArgument { name, valid, value: shown.to_string() };
    if given < least { Err(invalid()) } else { Ok(given.unsigned_abs()) }
}
