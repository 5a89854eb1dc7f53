//! Questions that take many queries, or that stop on something other than a bound.

mod best_lag;
mod buckets;
mod contest;
mod holding;
mod inquiry;
mod lags;
mod matrix;
mod peak;
mod plot;
mod rolling;
mod table;
mod threshold;
mod top;

pub use best_lag::best_lag;
pub use buckets::Buckets;
pub use contest::Standing;
pub use inquiry::Inquiry;
pub use lags::{Correlogram, Lags};
pub use matrix::Matrix;
pub use peak::{Extreme, peak};
pub use plot::{Bucket, plot, plot_between, plotted_times};
pub use rolling::Rolling;
pub use threshold::is_above;
pub use top::most_correlated;

use crate::{Error, Result};

/// Refuses a length or a count that is under `least`, which is 0 or 1.
pub fn at_least(name: &'static str, least: i64, given: i64, shown: impl ToString) -> Result<u64> {
    let valid = if least == 0 { "zero or more" } else { "positive" };
    let invalid = || Error::InvalidArgument { name, valid, value: shown.to_string() };
    if given < least { Err(invalid()) } else { Ok(given.unsigned_abs()) }
}
