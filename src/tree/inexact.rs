//! Nodes and samples of values that are known only to within an error each, as resampled ones may be.

use std::ops::Range;

use super::samples;
use crate::Result;
use crate::limits::MAX_MAGNITUDE;
use crate::model::{Family, Summary};
use crate::numeric::{Interval, Upper};

/// An error this many times the usual one, such as the rounding of a sentinel, is kept out of the others' block.
const FAR: f64 = 64.0;

#[derive(Clone, Copy)]
pub(super) struct Inexact<'a> {
    values: &'a [f64],
    errors: &'a [Upper],
}

impl<'a> Inexact<'a> {
    /// Some of a series' values. `None` if those are exact, as all are where there are no `errors`.
    pub fn among(values: &'a [f64], errors: &'a [Upper], ranks: Range<usize>) -> Option<Self> {
        let (values, errors) = (&values[ranks.clone()], errors.get(ranks)?);
        errors.iter().any(|&error| error > Upper::ZERO).then_some(Self { values, errors })
    }

    pub fn fit(self, family: Family) -> Summary {
        let limits = |(&value, error): (&f64, &Upper)| {
            (Interval::point(value) + Interval::new(-error.get(), error.get()))
                .within(Interval::new(-MAX_MAGNITUDE, MAX_MAGNITUDE))
        };
        let all =
            self.values.iter().zip(self.errors).map(limits).fold(Interval::EMPTY, Interval::hull);
        let (peak, norm) = samples::peak_and_norm(self.errors);
        family.fit_near(self.values, (all.lo + 0.0, all.hi + 0.0), peak, norm)
    }

    /// Appends the blocks of a leaf.
    pub fn encode(self, max_bits: u8, out: &mut Vec<u8>) -> Result<()> {
        let points = samples::tile_points(self.values.len());
        for (mut values, errors) in self.values.chunks(points).zip(self.errors.chunks(points)) {
            let mut sizes: Vec<f64> =
                errors.iter().map(|error| error.get()).filter(|&size| size > 0.0).collect();
            sizes.sort_unstable_by(f64::total_cmp);
            let far = Upper::new(FAR * sizes.get(sizes.len() / 4).unwrap_or(&0.0));
            for errors in errors.chunk_by(|a, b| (*a > far) == (*b > far)) {
                let (own, start) =
                    (values.split_off(..errors.len()).unwrap_or_default(), out.len());
                samples::encode(own, 0..own.len(), max_bits, out)?;
                samples::widen(&mut out[start..], errors)?;
            }
        }
        Ok(())
    }
}
