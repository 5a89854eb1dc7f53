//! How many readings a tree was built from, and where they lie. With a step, its points do not tell.

use serde::{Deserialize, Serialize};

/// The real readings behind a tree's points. Points that `fill` has made do not count.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Coverage {
    pub readings: u64,
    /// The starts of the first and the last bin that have a reading. With no reading, both are zero.
    pub first: i64,
    pub last: i64,
    /// With `hold`, the value of the last reading, which fills the periods after it. Otherwise zero.
    pub held: f64,
}

impl Coverage {
    pub const EMPTY: Self = Self { readings: 0, first: 0, last: 0, held: 0.0 };

    /// The coverage of the readings at some times, which may come in any order.
    pub fn of(times: impl Iterator<Item = i64>, step: i64) -> Self {
        let each = times.map(|time| Self { readings: 1, first: time, last: time, held: 0.0 });
        each.fold(Self::EMPTY, Self::join).in_bins(step)
    }

    /// The coverage of the readings of both.
    #[must_use]
    pub fn join(self, other: Self) -> Self {
        match (self.readings, other.readings) {
            (0, _) => other,
            (_, 0) => self,
            (own, others) => Self {
                readings: own.saturating_add(others),
                first: self.first.min(other.first),
                last: self.last.max(other.last),
                held: if other.last < self.last { self.held } else { other.held },
            },
        }
    }

    /// The same readings in bins of `step`.
    #[must_use]
    pub fn in_bins(self, step: i64) -> Self {
        let start = |time: i64| time.saturating_sub(time.rem_euclid(step));
        Self { first: start(self.first), last: start(self.last), ..self }
    }

    /// Whether these readings are no fewer than those of `other`, start no later and end no earlier.
    pub fn includes(self, other: Self) -> bool {
        other.readings == 0
            || (self.readings >= other.readings
                && self.first <= other.first
                && self.last >= other.last)
    }
}
