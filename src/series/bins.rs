//! What the readings in one bin come to.

use crate::numeric::{Upper, gamma, kernels, rounded_quotient};

/// In the order of their numbers in a stored tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bin {
    Mean,
    Sum,
    Min,
    Max,
    First,
    Last,
}

impl Bin {
    pub const NAMES: [(&str, Self); 6] = [
        ("mean", Self::Mean),
        ("sum", Self::Sum),
        ("min", Self::Min),
        ("max", Self::Max),
        ("first", Self::First),
        ("last", Self::Last),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    /// Takes at least one, in order of time. A sum or a mean is its exact value, rounded once.
    #[inline]
    pub fn of(self, values: &[f64]) -> f64 {
        let terms = values.iter().map(|&value| (value, 1));
        match (self, values) {
            (Self::First, [value, ..]) | (Self::Last, [.., value]) | (_, [value]) => *value,
            (Self::Min, _) => kernels::extremes(values).0,
            (Self::Max, _) => kernels::extremes(values).1,
            (Self::Sum, _) => rounded_quotient(terms, 1),
            _ => rounded_quotient(terms, values.len() as u64),
        }
    }

    /// Bounds how far [`of`](Self::of) some values is from that of any which are each within `error` of them.
    pub fn error(self, values: &[f64], error: Upper) -> Upper {
        if error == Upper::ZERO || values.len() == 1 || !matches!(self, Self::Mean | Self::Sum) {
            return error;
        }
        let (min, max) = kernels::extremes(values);
        let magnitude = Upper::new(min).max(Upper::new(max)) + error;
        // Each of the two bins rounds once.
        let rounding = gamma(1) * magnitude;
        let of_mean = error + rounding + rounding;
        if self == Self::Sum { of_mean * Upper::from(values.len() as u32) } else { of_mean }
    }
}

/// The mean over time of readings that each hold until the next, and the last until `end`, rounded once.
/// Takes at least one, in order of time and within one step before `end`.
pub(super) fn held_mean(readings: impl Iterator<Item = (i64, f64)> + Clone, end: i128) -> f64 {
    let ticks = |from: i64, to: i128| (to - i128::from(from)) as u64;
    let length = readings.clone().next().map_or(1, |(first, _)| ticks(first, end));
    let ends = readings.clone().skip(1).map(|(time, _)| time.into()).chain([end]);
    let held = readings.zip(ends).map(|((time, value), end)| (value, ticks(time, end)));
    rounded_quotient(held, length)
}
