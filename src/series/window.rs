//! Sets of times.

use smallvec::SmallVec;

use crate::numeric::Interval;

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
        let ticks: i128 =
            self.0.iter().map(|&(first, last)| i128::from(last.abs_diff(first)) + 1).sum();
        Interval::of_integer(ticks)
    }

    #[must_use]
    pub fn intersect(&self, other: &Self) -> Self {
        let pairs =
            self.0.iter().flat_map(|a| other.0.iter().map(|b| (a.0.max(b.0), a.1.min(b.1))));
        Self(pairs.filter(|(first, last)| first <= last).collect())
    }

    /// The times so many ticks later.
    #[must_use]
    pub fn shifted(&self, ticks: i128) -> Self {
        let moved = |&(first, last): &(i64, i64)| {
            Self::between(i128::from(first) + ticks, i128::from(last) + ticks).0
        };
        Self(self.0.iter().flat_map(moved).collect())
    }

    /// The least range that has both.
    #[must_use]
    pub fn hull(&self, other: &Self) -> Self {
        let ends = self.ends().into_iter().chain(other.ends());
        Self(ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).into_iter().collect())
    }

    /// One range, from so many ticks before the first time to as many after the last.
    #[must_use]
    pub fn widened(&self, ticks: i128) -> Self {
        let widen =
            |(first, last)| Self::between(i128::from(first) - ticks, i128::from(last) + ticks);
        self.ends().map_or_else(|| self.clone(), widen)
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
