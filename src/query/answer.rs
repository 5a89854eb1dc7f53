//! What a query aims for, and what it returns.

use super::correlate::shared::Finding;
use crate::numeric::Interval;
use crate::numeric::kernels::POWERS_OF_TEN;
use crate::{Error, Result};

/// When an interval is narrow enough.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    /// The bound is at most this.
    Absolute(f64),
    /// The bound is at most this share of the answer's magnitude.
    Relative(f64),
}

impl Goal {
    pub fn within(eps: f64, relative: bool) -> Result<Self> {
        match eps {
            0.0.. if relative => Ok(Self::Relative(eps)),
            0.0.. => Ok(Self::Absolute(eps)),
            _ => Err(Error::InvalidEps(eps)),
        }
    }

    /// The largest bound that will do for this answer.
    pub(super) fn allowed(self, answer: f64) -> f64 {
        match self {
            Self::Absolute(eps) => eps,
            Self::Relative(share) => (share * answer.abs()).max(0.0),
        }
    }

    /// The goal that each of two results needs for their difference to be known to within this one.
    pub(super) fn halved(self) -> Self {
        self.times(0.5)
    }

    pub(super) fn times(self, factor: f64) -> Self {
        match self {
            Self::Absolute(eps) => Self::Absolute(eps * factor),
            Self::Relative(share) => Self::Relative(share * factor),
        }
    }

    #[inline]
    pub(super) fn accepts(self, interval: Interval, answer: f64) -> bool {
        interval.reach_from(answer) <= self.allowed(answer)
    }

    pub(super) fn is_met(self, interval: Interval) -> bool {
        interval.is_bounded() && self.accepts(interval, interval.mid())
    }

    /// About the share of its width that an interval may keep.
    pub(super) fn share_to_keep(self, interval: Interval) -> f64 {
        if interval.is_bounded() {
            2.0 * self.allowed(interval.mid()) / interval.width()
        } else {
            0.0
        }
    }

    /// The bound to work towards, while the answer may be anywhere in a bounded interval.
    pub(super) fn aim(self, interval: Interval) -> f64 {
        self.allowed(interval.mid().abs().max(interval.width() / 8.0))
    }

    /// Whether only the best that the trees hold will do.
    pub(super) fn is_exact(self) -> bool {
        matches!(self, Self::Absolute(0.0) | Self::Relative(0.0))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Answer {
    /// `None` where the result is undefined, all samples cannot tell whether it is, or nothing is known of it.
    pub value: Option<f64>,
    /// Holds the exact result, if there is one. `None` where that is sure to be undefined or the interval is unbounded.
    pub interval: Option<Interval>,
    pub met: bool,
    /// The points or pairs in the query's largest sum.
    pub count: u32,
    pub nodes: u64,
}

impl Answer {
    /// The answer about a series that has no points.
    pub const UNDEFINED: Self =
        Self { value: None, interval: None, met: false, count: 0, nodes: 0 };

    /// What shared reading has found, unless that leaves it in doubt whether there is an answer.
    #[inline(always)]
    pub(super) fn found(finding: &Finding, goal: Goal) -> Option<Self> {
        let (&Finding { count, nodes, .. }, undefined) = (finding, Self::UNDEFINED);
        if finding.is_undefined {
            return Some(Self { count, nodes, ..undefined });
        }
        let found = finding.interval?;
        // Nearly all need neither cutting off nor a shorter decimal.
        if found.lo > -1.0 && found.hi < 1.0 && found.width() > 1e-12 {
            let (value, interval) =
                (found.mid() + 0.0, Interval::new(found.lo + 0.0, found.hi + 0.0));
            let met = found.width() <= goal.allowed(value) || goal.accepts(interval, value);
            return Some(Self { value: Some(value), interval: Some(interval), met, count, nodes });
        }
        let cut = found.within(Interval::new(-1.0, 1.0));
        // Cutting one end off does not move the best guess.
        let bias = 2.0 * (found.mid() - cut.mid()) / cut.width();
        Some(Self { count, nodes, ..undefined }.leaning(
            cut,
            goal,
            if bias.is_finite() { bias } else { 0.0 },
        ))
    }

    /// The answer for a bounded interval. It leaves the middle by the share `bias` of the way to an end,
    /// as far as the goal allows, since that widens the bound.
    #[inline]
    pub(super) fn inside(interval: Interval, goal: Goal, bias: f64) -> f64 {
        let (mid, reach) = (interval.mid(), interval.width() / 2.0);
        let room = (0.99 * goal.allowed(mid) - reach).max(0.0);
        let leaning = Some(interval.nearest(mid + (bias * reach).min(room).max(-room)));
        let plain = without_noise(interval)
            .filter(|&plain| goal.accepts(interval, plain) || !goal.is_met(interval));
        plain.or(leaning.filter(|&value| goal.accepts(interval, value))).unwrap_or(mid) + 0.0
    }

    /// The same, with a bounded interval.
    #[inline]
    pub(super) fn with_interval(self, found: Interval, goal: Goal) -> Self {
        self.leaning(found, goal, 0.0)
    }

    fn leaning(self, found: Interval, goal: Goal, bias: f64) -> Self {
        let interval = Interval::new(found.lo + 0.0, found.hi + 0.0);
        let value = Self::inside(interval, goal, bias);
        Self {
            value: Some(value),
            interval: Some(interval),
            met: goal.accepts(interval, value),
            ..self
        }
    }

    /// Whether this says more than an earlier answer to the same query did.
    pub fn improves_on(&self, earlier: &Self) -> bool {
        self.interval != earlier.interval || (self.value.is_none() && earlier.value.is_some())
    }

    /// At least the distance from the value to either end of the interval.
    #[inline]
    pub fn bound(&self) -> Option<f64> {
        Some(self.interval?.reach_from(self.value?))
    }
}

/// A short decimal in the middle of an interval that only rounding has widened, so that the mean of
/// 1 and 3 shows as 2 and not as 2.0000000000000004.
fn without_noise(interval: Interval) -> Option<f64> {
    let mid = interval.mid();
    if interval.width() > 1e-12 * mid.abs() {
        return None;
    }
    // This has eleven digits before the point. A quotient of two exact floats is the nearest float to the decimal.
    let places = POWERS_OF_TEN.partition_point(|power| mid.abs() * power < 1e10);
    let short = match POWERS_OF_TEN.get(places).filter(|_| mid.abs() < 1e11) {
        _ if interval.is_point() => mid,
        Some(power) => (mid * power + 0.5_f64.copysign(mid)) as i64 as f64 / power,
        None => format!("{mid:.10e}").parse().ok()?,
    };
    ((short - mid).abs() <= interval.width() / 8.0).then_some(short)
}
