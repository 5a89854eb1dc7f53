//! Times, lengths of time, and sets of times.

use std::fmt;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::host;
use crate::numeric::Interval;

/// What the integers on an axis mean. Timestamps count microseconds from 2000-01-01 00:00.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum AxisKind {
    Integer,
    Timestamp,
    TimestampTz,
}

impl AxisKind {
    /// Whether an axis of this kind can have a point at `ticks`. Timestamps run from 4714 BC to
    /// the end of 294276 AD, as SQL's finite ones do.
    pub fn holds(self, ticks: i64) -> bool {
        self == Self::Integer
            || (-211_813_488_000_000_000..9_223_371_331_200_000_000).contains(&ticks)
    }

    pub fn time(self, ticks: i64) -> Time {
        Time { kind: self, ticks }
    }

    pub fn span(self, ticks: i64) -> Span {
        Span { kind: self, ticks }
    }
}

impl fmt::Display for AxisKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Integer => "bigint",
            Self::Timestamp => "timestamp",
            Self::TimestampTz => "timestamptz",
        })
    }
}

/// A point in time, for messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Time {
    pub kind: AxisKind,
    pub ticks: i64,
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match host::get() {
            Some(host) => f.write_str(&(host.show_time)(*self)),
            None => self.ticks.fmt(f),
        }
    }
}

/// A length of time, for messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub kind: AxisKind,
    pub ticks: i64,
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match host::get() {
            Some(host) => f.write_str(&(host.show_span)(*self)),
            None => self.ticks.fmt(f),
        }
    }
}

/// A set of times: disjoint ranges in ascending order, each with both of its ends.
///
/// One range would do, but for local times: around a change of the clocks, those that are later
/// than an instant need not be contiguous.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Window(SmallVec<[(i64, i64); 1]>);

impl Window {
    pub fn all() -> Self {
        Self::between(i64::MIN, i64::MAX)
    }

    /// The times from `first` to `last`, both included. Ends beyond any axis are cut back.
    pub fn between(first: impl Into<i128>, last: impl Into<i128>) -> Self {
        let first = i64::try_from(first.into().max(i64::MIN.into())).ok();
        let last = i64::try_from(last.into().min(i64::MAX.into())).ok();
        Self(first.zip(last).filter(|(first, last)| first <= last).into_iter().collect())
    }

    /// The times from `start` up to but not including `stop`. A missing end is open.
    pub fn half_open(start: Option<i64>, stop: Option<i64>) -> Self {
        let last = stop.map_or(i64::MAX.into(), |stop| i128::from(stop) - 1);
        Self::between(start.unwrap_or(i64::MIN), last)
    }

    pub fn ranges(&self) -> &[(i64, i64)] {
        &self.0
    }

    /// The first and the last time, if there are any.
    pub fn ends(&self) -> Option<(i64, i64)> {
        Some((self.0.first()?.0, self.0.last()?.1))
    }

    /// Encloses the number of ticks.
    pub fn size(&self) -> Interval {
        let ticks: u128 =
            self.0.iter().map(|&(first, last)| u128::from(last.abs_diff(first)) + 1).sum();
        Interval::point((ticks >> 32 << 32) as f64) + Interval::point(f64::from(ticks as u32))
    }

    #[must_use]
    pub fn intersect(&self, other: &Self) -> Self {
        let pairs =
            self.0.iter().flat_map(|a| other.0.iter().map(|b| (a.0.max(b.0), a.1.min(b.1))));
        Self(pairs.filter(|(first, last)| first <= last).collect())
    }

    #[must_use]
    pub fn complement(&self) -> Self {
        let mut gaps = SmallVec::new();
        let mut start = i128::from(i64::MIN);
        for &(first, last) in &self.0 {
            gaps.extend(Self::between(start, i128::from(first) - 1).0);
            start = i128::from(last) + 1;
        }
        gaps.extend(Self::between(start, i64::MAX).0);
        Self(gaps)
    }
}
