//! Periods, which are counted from tick 0, and stretches of them.

use serde::{Deserialize, Serialize};

use crate::series::AxisKind;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Before,
    After,
}

/// The ticks from `since` up to `until`. `None` is no limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stretch {
    pub since: Option<i64>,
    pub until: Option<i64>,
}

impl Stretch {
    pub const ALL: Self = Self { since: None, until: None };

    /// Ends beyond the ticks are no limits.
    pub fn new(start: i128, end: i128) -> Self {
        let clamped = |ticks: i128| ticks.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        Self {
            since: (start >= i64::MIN.into()).then(|| clamped(start)),
            until: (end <= i64::MAX.into()).then(|| clamped(end)),
        }
    }

    pub fn start(self) -> i128 {
        self.since.map_or(i128::from(i64::MIN) - 1, i128::from)
    }

    pub fn end(self) -> i128 {
        self.until.map_or(i128::from(i64::MAX) + 1, i128::from)
    }

    pub fn is_empty(self) -> bool {
        self.start() >= self.end()
    }

    pub fn holds(self, ticks: i64) -> bool {
        (self.start()..self.end()).contains(&ticks.into())
    }

    #[must_use]
    pub fn within(self, other: Self) -> Self {
        Self::new(self.start().max(other.start()), self.end().min(other.end()))
    }

    /// The least that covers both.
    #[must_use]
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.start().min(other.start()), self.end().max(other.end()))
    }

    /// All that lies on one side of it.
    #[must_use]
    pub fn beyond(self, side: Side) -> Self {
        let beyond = match side {
            Side::Before => self.since.map(|until| Self { since: None, until: Some(until) }),
            Side::After => self.until.map(|since| Self { since: Some(since), until: None }),
        };
        beyond.unwrap_or(Self::new(0, 0))
    }

    /// What lies before another, and what after it.
    pub fn outside(self, other: Self) -> impl Iterator<Item = Self> {
        let sides = [Side::Before, Side::After].map(|side| self.within(other.beyond(side)));
        sides.into_iter().filter(|side| !side.is_empty())
    }

    #[must_use]
    pub fn widened(self, ticks: i128) -> Self {
        Self::new(self.start() - ticks, self.end() + ticks)
    }
}

/// How an axis is cut into periods.
#[derive(Clone, Copy, Debug)]
pub struct Calendar {
    pub kind: AxisKind,
    /// Positive.
    pub length: i64,
}

impl Calendar {
    /// The start of the period that holds a time. `None` for a time that is in none: one that is
    /// infinite, or whose period would start before any time can.
    #[inline]
    pub fn period_of(self, ticks: i64) -> Option<i64> {
        let start = ticks.checked_sub(ticks.checked_rem_euclid(self.length)?)?;
        (self.kind.holds(ticks) && self.kind.holds(start)).then_some(start)
    }

    pub fn period(self, start: i64) -> Stretch {
        Stretch { since: Some(start), until: start.checked_add(self.length) }
    }

    /// The periods that hold any time from `first` to `last`. An end that is in no period is no limit.
    pub fn covering(self, first: Option<i64>, last: Option<i64>) -> Stretch {
        let [first, last] = [first, last].map(|end| end.and_then(|end| self.period_of(end)));
        Stretch { since: first, until: last.and_then(|last| self.period(last).until) }
    }

    /// The first and the last time of a stretch that are in a period.
    pub fn ends(self, stretch: Stretch) -> Option<[i64; 2]> {
        let (times, length) = (self.kind.ticks(), i128::from(self.length));
        let earliest = -(-i128::from(*times.start())).div_euclid(length) * length;
        let (first, last) =
            (stretch.start().max(earliest), (stretch.end() - 1).min((*times.end()).into()));
        (first <= last).then_some([first as i64, last as i64])
    }
}
