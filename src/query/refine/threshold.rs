//! Whether a result is above a number, read only as far as that takes.

use crate::query::{Goal, Navigator};
use crate::{Error, Result};

/// `None` if the result is undefined, or if the trees or the budget end before it is clear.
pub fn is_above(navigator: &mut Navigator<'_>, threshold: f64) -> Result<Option<bool>> {
    if threshold.is_nan() {
        let value = "NaN".into();
        return Err(Error::InvalidArgument { name: "threshold", valid: "a number", value });
    }
    let mut is_running = true;
    loop {
        let Some(interval) = navigator.settled() else { return Ok(None) };
        if interval.is_bounded() && (interval.lo > threshold || interval.hi <= threshold) {
            return Ok(Some(interval.lo > threshold));
        }
        if !is_running {
            return Ok(None);
        }
        // The middle is the best guess, but one that is next to the threshold may be so by chance.
        let reach = 0.5 * interval.width();
        let eps = (0.9 * (interval.mid() - threshold).abs()).max(reach / 4.0).min(0.9 * reach);
        is_running = navigator.improve(Goal::Absolute(eps.min(f64::MAX)))?;
    }
}
