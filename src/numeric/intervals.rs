//! An interval for each of some points, laid out for loops over all of them.

use super::{Interval, Upper, two_sum};

pub struct Intervals {
    lo: Vec<f64>,
    /// `None` if they are the lower ends too.
    hi: Option<Vec<f64>>,
}

impl Intervals {
    /// The numbers within `error` of each value, and within `limits`.
    pub fn around(values: Vec<f64>, error: Upper, limits: Interval) -> Self {
        if error == Upper::ZERO {
            return Self { lo: values, hi: None };
        }
        // This makes up for rounding the reach, and then each end.
        let error = (error * Upper::new(1.0 + 2.0 * f64::EPSILON)).get();
        let ends = |sign: f64| {
            let end = |value: &f64| {
                (value + sign * (error + f64::EPSILON * value.abs())).clamp(limits.lo, limits.hi)
            };
            values.iter().map(end).collect()
        };
        Self { lo: ends(-1.0), hi: Some(ends(1.0)) }
    }

    pub fn constant(value: Interval, len: usize) -> Self {
        Self { lo: vec![value.lo; len], hi: (!value.is_point()).then(|| vec![value.hi; len]) }
    }

    pub fn is_exact(&self) -> bool {
        self.hi.is_none()
    }

    pub fn lo(&self) -> &[f64] {
        &self.lo
    }

    pub fn hi(&self) -> &[f64] {
        self.hi.as_deref().unwrap_or(&self.lo)
    }

    pub fn at(&self, place: usize) -> Interval {
        Interval::new(self.lo()[place], self.hi()[place])
    }

    pub fn iter(&self) -> impl Iterator<Item = Interval> {
        self.lo().iter().zip(self.hi()).map(|(&lo, &hi)| Interval::new(lo, hi))
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self::sums([self.lo(), self.hi()], [other.lo(), other.hi()], 1.0)
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self::sums([self.lo(), self.hi()], [other.hi(), other.lo()], -1.0)
    }

    /// An end moves outwards only if it was rounded inwards, so that exact ties stay ties.
    fn sums(a: [&[f64]; 2], b: [&[f64]; 2], sign: f64) -> Self {
        let ends = |side: usize, outwards: f64| {
            let end = |(&a, &b): (&f64, &f64)| {
                let (sum, lost) = two_sum(a, sign * b);
                let moved = sum + outwards * f64::EPSILON * sum.abs();
                let moved = if moved.is_nan() { outwards * f64::INFINITY } else { moved };
                if outwards * lost <= 0.0 { sum } else { moved }
            };
            a[side].iter().zip(b[side]).map(end).collect()
        };
        Self { lo: ends(0, -1.0), hi: Some(ends(1, 1.0)) }
    }
}

impl FromIterator<Interval> for Intervals {
    fn from_iter<I: IntoIterator<Item = Interval>>(all: I) -> Self {
        let (lo, hi): (Vec<_>, Vec<_>) = all.into_iter().map(|one| (one.lo, one.hi)).unzip();
        Self { lo, hi: Some(hi) }
    }
}
