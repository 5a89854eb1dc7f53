//! What the readings in one bin come to.

use crate::numeric::{Upper, gamma, kernels, two_sum};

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

    /// Takes at least one, in order of time.
    #[inline]
    pub fn of(self, values: &[f64]) -> f64 {
        match (self, values) {
            (Self::First, [value, ..]) | (Self::Last, [.., value]) | (_, [value]) => *value,
            (Self::Min, _) => kernels::extremes(values).0,
            (Self::Max, _) => kernels::extremes(values).1,
            (Self::Sum, _) => Total::of(values.iter().copied()).over(1.0),
            _ => Total::of(values.iter().copied()).over(values.len() as f64),
        }
    }

    /// Bounds how far [`of`](Self::of) some values is from that of any which are each within `error` of them.
    pub fn error(self, values: &[f64], error: Upper) -> Upper {
        if error == Upper::ZERO || values.len() == 1 || !matches!(self, Self::Mean | Self::Sum) {
            return error;
        }
        let (min, max) = kernels::extremes(values);
        let magnitude = Upper::new(min).max(Upper::new(max)) + error;
        // Each of the two totals rounds a few times at the end, and so does the sum of what it lost.
        let rounding = (gamma(4) + gamma(values.len()) * gamma(values.len())) * magnitude;
        let of_mean = error + rounding + rounding;
        if self == Self::Sum { of_mean * Upper::from(values.len() as u32) } else { of_mean }
    }
}

/// The mean over time of readings that each hold until the next, and the last until `end`. Takes at
/// least one, in order of time and before that.
pub(super) fn held_mean(readings: impl Iterator<Item = (i64, f64)> + Clone, end: i128) -> f64 {
    let ends = readings.clone().skip(1).map(|(time, _)| time.into()).chain([end]);
    let held =
        readings.zip(ends).map(|((time, value), end)| (value, (end - i128::from(time)) as f64));
    let (mut length, mut least, mut most) = (0.0, f64::INFINITY, f64::NEG_INFINITY);
    let total = Total::of(held.filter(|&(_, ticks)| ticks > 0.0).map(|(value, ticks)| {
        (length, least, most) = (length + ticks, least.min(value), most.max(value));
        value * ticks
    }));
    total.over(length).max(least).min(most)
}

/// A sum in twice the precision, so that equal readings average to themselves.
struct Total {
    sum: f64,
    lost: f64,
}

impl Total {
    #[inline]
    fn of(terms: impl Iterator<Item = f64>) -> Self {
        terms.fold(Self { sum: 0.0, lost: 0.0 }, |Self { sum, lost }, term| {
            let (sum, error) = two_sum(sum, term);
            Self { sum, lost: lost + error }
        })
    }

    #[inline]
    fn over(self, divisor: f64) -> f64 {
        let rough = self.sum / divisor;
        rough + (rough.mul_add(-divisor, self.sum) + self.lost) / divisor
    }
}
