//! Puts readings on a regular grid: a value for each bin, and optionally values for empty bins.

use std::borrow::Cow;
use std::iter;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::bins::{Bin, held_mean};
use super::{AxisEncoder, AxisKind, INTERRUPT_STRIDE, Series, Time, admit, check_point_count};
use crate::limits::MAX_FILLED;
use crate::numeric::rounded_quotient;
use crate::{Error, Result, host, memory};

/// What an empty bin between two readings gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fill {
    None,
    Previous,
    Linear,
    /// The last reading, which also holds up to the first in a bin that has any.
    Hold,
}

/// Bins of `step` ticks, counted from tick 0.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    pub step: i64,
    pub bin: Bin,
    pub fill: Fill,
    /// Bins further apart than this have nothing filled in between them.
    pub max_gap: Option<i64>,
    /// Only the bins that start from the one time to the other are points.
    pub first: i64,
    pub last: i64,
}

/// Refuses a series whose first bin would start before any time of its kind.
pub fn check_first_bin(first: Time, step: i64) -> Result<()> {
    let start = first.ticks.checked_sub(first.ticks.rem_euclid(step));
    let is_held = start.is_some_and(|start| first.kind.holds(start));
    if is_held { Ok(()) } else { Err(Error::TimeOutOfRange(first)) }
}

impl Grid {
    /// Bins readings that are sorted by time.
    pub(super) fn bin(
        self,
        kind: AxisKind,
        times: &[i64],
        values: &[f64],
    ) -> Result<Series<'static>> {
        let mut means = memory::with_capacity(self.count_points(kind, times)? as usize)?;
        let mut axis = AxisEncoder::default();
        let mut push = |time: i64, value: f64| {
            if means.len().is_multiple_of(INTERRUPT_STRIDE) {
                host::check_interrupts();
            }
            means.push(value + 0.0);
            axis.push(time)
        };
        let mut previous: Option<(i64, f64)> = None;
        let mut own = 0..0;
        for (start, rows) in self.bins(times) {
            own = own.end..own.end + rows;
            let (times, values) = (&times[own.clone()], &values[own.clone()]);
            let (value, carried) = if self.fill == Fill::Hold {
                let held = previous.filter(|&(earlier, _)| self.bridges(earlier, start));
                let all = held
                    .map(|(_, before)| (start, before))
                    .into_iter()
                    .chain(iter::zip(times, values).map(|(&time, &value)| (time, value)));
                (held_mean(all, i128::from(start) + i128::from(self.step)), values[rows - 1])
            } else {
                let value = self.bin.of(values);
                (value, value)
            };
            if self.bin == Bin::Sum {
                admit(kind.time(start), value)?;
            }
            if let Some((earlier, before)) = previous {
                let missing = self.filled_between(earlier, start);
                for nth in self.kept_of(earlier, missing) {
                    let time = earlier.wrapping_add(self.step.wrapping_mul(nth.cast_signed()));
                    push(time, self.interpolate(before, value, nth, missing + 1))?;
                }
            }
            if self.keeps(start) {
                push(start, value)?;
            }
            previous = Some((start, carried));
        }
        Ok(Series { axis: axis.finish()?, values: Cow::Owned(means) })
    }

    /// The points that sorted times give. An absurd fill is refused here, before any of it is made.
    pub fn count_points(self, kind: AxisKind, times: &[i64]) -> Result<u32> {
        times.first().map_or(Ok(()), |&first| check_first_bin(kind.time(first), self.step))?;
        let (mut bins, mut filled) = (0_u64, 0);
        let mut previous = None;
        for (start, _) in self.bins(times) {
            if bins.is_multiple_of(INTERRUPT_STRIDE as u64) {
                host::check_interrupts();
            }
            bins += u64::from(self.keeps(start));
            let kept =
                previous.map(|before| self.kept_of(before, self.filled_between(before, start)));
            filled += kept.map_or(0, |kept| kept.end.saturating_sub(kept.start));
            previous = Some(start);
        }
        if filled > MAX_FILLED {
            return Err(Error::TooMuchFill { points: filled });
        }
        check_point_count(bins + filled)
    }

    /// The start and the number of rows of each bin that has any.
    fn bins(self, mut times: &[i64]) -> impl Iterator<Item = (i64, usize)> {
        let step = self.step.unsigned_abs();
        let mut next: Option<i64> = None;
        iter::from_fn(move || {
            let first = *times.first()?;
            // Most bins follow the one before, which saves a division.
            let start = next
                .filter(|&next| first.abs_diff(next) < step)
                .unwrap_or_else(|| first - first.rem_euclid(self.step));
            let rows = times.iter().take_while(|time| time.abs_diff(start) < step).count();
            times = &times[rows..];
            next = start.checked_add(self.step);
            Some((start, rows))
        })
    }

    fn keeps(self, bin: i64) -> bool {
        (self.first..=self.last).contains(&bin)
    }

    /// Which of so many filled bins after one are points, counted from 1.
    fn kept_of(self, before: i64, missing: u64) -> Range<u64> {
        if missing == 0 || self.last <= before {
            return 0..0;
        }
        let (step, to) = (self.step.unsigned_abs(), |time: i64| time.max(before).abs_diff(before));
        to(self.first).div_ceil(step).max(1)..(to(self.last) / step).min(missing) + 1
    }

    /// How many bins are filled in between the two that start at these times.
    pub fn filled_between(self, before: i64, after: i64) -> u64 {
        if self.bridges(before, after) {
            after.abs_diff(before) / self.step.unsigned_abs() - 1
        } else {
            0
        }
    }

    fn bridges(self, before: i64, after: i64) -> bool {
        self.fill != Fill::None
            && self.max_gap.is_none_or(|most| after.abs_diff(before) <= most.unsigned_abs())
    }

    /// The value of the `nth` bin after one with the value `before`, where the next is `steps` bins on.
    fn interpolate(self, before: f64, after: f64, nth: u64, steps: u64) -> f64 {
        match self.fill {
            Fill::Linear => {
                rounded_quotient([(before, steps - nth), (after, nth)].into_iter(), steps)
            }
            Fill::Previous | Fill::Hold | Fill::None => before,
        }
    }
}
