//! Keeps the intervals of a few points, and selects among their ends.

use std::iter::repeat_n;

use super::place::{LOWER, Position, UPPER};
use crate::numeric::{Interval, Intervals};

#[derive(Default)]
pub struct Ranking {
    /// The [keys](key) of the points' lower ends, and of their upper ends once any differs.
    ends: [Vec<i64>; 2],
}

impl Ranking {
    pub fn clear(&mut self) {
        self.ends.iter_mut().for_each(Vec::clear);
    }

    pub fn add(&mut self, values: &Intervals) {
        self.extend([values.lo(), values.hi()].map(|ends| ends.iter().copied()), values.is_exact());
    }

    pub fn add_range(&mut self, range: Interval, count: usize) {
        self.extend([range.lo, range.hi].map(|end| repeat_n(end, count)), range.is_point());
    }

    fn extend<I: Iterator<Item = f64>>(&mut self, [lo, hi]: [I; 2], is_exact: bool) {
        let [lower, upper] = &mut self.ends;
        if !(is_exact && upper.is_empty()) {
            upper.extend_from_slice(&lower[upper.len()..]);
            upper.extend(hi.map(key));
        }
        lower.extend(lo.map(key));
    }

    /// As [`Position::enclose`].
    pub fn enclose(&mut self, place: &Position) -> [Interval; 2] {
        // Mostly both sides are asked for the same ranks.
        let (mut last, is_exact) = (None, self.ends[UPPER].is_empty());
        place.enclose(|side, ranks| {
            let side = if is_exact { LOWER } else { side };
            match last {
                Some((asked, values)) if asked == (side, ranks) => values,
                _ => last.insert(((side, ranks), select(&mut self.ends[side], ranks))).1,
            }
        })
    }
}

/// Floats compare as these do, which is quicker.
fn key(value: f64) -> i64 {
    flipped(value.to_bits().cast_signed())
}

/// Reverses the order of the negative ones, or restores it.
fn flipped(bits: i64) -> i64 {
    bits ^ (bits >> 63 & i64::MAX)
}

/// The values that have two ranks, the same or consecutive.
fn select(keys: &mut [i64], [first, second]: [u32; 2]) -> [f64; 2] {
    let (_, &mut own, later) = keys.select_nth_unstable(first as usize);
    let next = if second > first { later.iter().copied().min() } else { None };
    [own, next.unwrap_or(own)].map(|key| f64::from_bits(flipped(key).cast_unsigned()))
}
