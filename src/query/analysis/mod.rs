//! Questions that take many queries, or that stop on something other than a bound.

mod contest;
mod lags;
mod pairs;
mod plot;
mod rolling;
mod threshold;

pub use contest::Standing;
pub use lags::{Lags, best_lag};
pub use pairs::{AllPairs, most_correlated};
pub use plot::{Bucket, plot};
pub use rolling::windows;
pub use threshold::is_above;

use super::{Expr, Literals, Navigator, Plan, Settings, Trees, common_axis};
use crate::series::{AxisKind, Window};
use crate::{Error, Result};

/// Starts on the correlation of the first tree at `t` with the second at `t + lag`.
pub fn correlation<'a>(
    trees: &Trees<'a>,
    lag: i64,
    window: &Window,
    settings: Settings,
) -> Result<Navigator<'a>> {
    let (kind, _) = common_axis(trees)?;
    let plan = Plan::new(&Expr::cross_correlation(lag), kind, window, &NoLiterals)?;
    Navigator::new(plan, trees, settings)
}

/// For a query that was not written as text.
struct NoLiterals;

impl Literals for NoLiterals {
    fn time(&self, text: &str, kind: AxisKind) -> Result<i64> {
        Err(Error::LiteralMismatch { literal: text.into(), kind })
    }

    fn lag(&self, text: &str) -> Result<i64> {
        self.time(text, AxisKind::Timestamp)
    }
}

/// Refuses a length or a count that is under `least`, which is 0 or 1.
pub fn at_least(name: &'static str, least: i64, given: i64, shown: impl ToString) -> Result<u64> {
    let valid = if least == 0 { "zero or more" } else { "positive" };
    let invalid = || Error::InvalidArgument { name, valid, value: shown.to_string() };
    if given < least { Err(invalid()) } else { Ok(given.unsigned_abs()) }
}
