//! Up to a block's worth of a series' values, as well as the tree knows them. Samples stay codes for as long as they can.

use std::ops::Range;

use crate::numeric::{Buffer, Interval, Intervals, Mask, TriMask, Upper, kernels};
use crate::tree::samples::Key;

#[derive(Clone, Copy)]
pub enum Form<'v> {
    Floats(&'v [f64]),
    Codes(&'v [u32], &'v Key),
}

/// How far the samples or the fit of one block are from the true values.
#[derive(Clone, Copy)]
pub struct Errors {
    /// The rank of the block's first point, which tells one block from another.
    pub block: u32,
    /// Bounds the error of each value, and the norm of the errors of the whole block.
    pub peak: Upper,
    pub norm: Upper,
    /// Holds all true values.
    pub limits: Interval,
}

impl Default for Errors {
    fn default() -> Self {
        Self::NONE
    }
}

impl Errors {
    const NONE: Self =
        Self { block: 0, peak: Upper::ZERO, norm: Upper::ZERO, limits: Interval::ENTIRE };

    #[inline]
    pub fn is_exact(&self) -> bool {
        self.peak == Upper::ZERO
    }

    /// Bounds the norm of the errors of any `count` values.
    #[inline]
    pub fn norm_over(&self, count: u32) -> Upper {
        if self.is_exact() { Upper::ZERO } else { self.norm.min(Upper::root_of(count) * self.peak) }
    }

    /// Holds the true value of any sample from `least` to `greatest`.
    #[inline]
    pub fn enclose(&self, (least, greatest): (f64, f64)) -> Interval {
        let samples = Interval::new(least, greatest);
        if self.is_exact() { samples } else { samples.widened(self.peak.get()) }.within(self.limits)
    }
}

#[derive(Clone, Copy)]
pub struct Vector<'v> {
    pub form: Form<'v>,
    pub errors: &'v Errors,
}

/// An end of a range, and whether that is part of it.
pub type Limit = (f64, bool);

impl<'v> Vector<'v> {
    pub const NONE: Self = Self { form: Form::Floats(&[]), errors: &Errors::NONE };

    #[inline]
    pub fn count(&self) -> usize {
        match self.form {
            Form::Floats(values) => values.len(),
            Form::Codes(codes, _) => codes.len(),
        }
    }

    #[inline]
    #[must_use]
    pub fn slice(self, places: Range<usize>) -> Self {
        let form = match self.form {
            Form::Floats(values) => Form::Floats(&values[places]),
            Form::Codes(codes, key) => Form::Codes(&codes[places], key),
        };
        Self { form, ..self }
    }

    /// Appends all of its samples.
    #[inline]
    pub fn decode(&self, out: &mut Vec<f64>) {
        match self.form {
            Form::Floats(values) => out.extend_from_slice(values),
            Form::Codes(codes, key) => key.decode(codes, out),
        }
    }

    /// Returns its samples as floats, by way of `buffer` unless they are floats already.
    #[inline]
    pub fn floats<'b>(&self, buffer: &'b mut Vec<f64>) -> &'b [f64]
    where
        'v: 'b,
    {
        let Form::Floats(values) = self.form else {
            buffer.clear();
            self.decode(buffer);
            return buffer;
        };
        values
    }

    /// Holds each true value.
    pub fn intervals(&self) -> Intervals {
        let mut values = Vec::new();
        self.decode(&mut values);
        Intervals::around(values, self.errors.peak, self.errors.limits)
    }

    /// The least and the greatest of at least one sample.
    #[inline]
    pub fn extremes(&self) -> (f64, f64) {
        match self.form {
            Form::Floats(values) => kernels::extremes(values),
            Form::Codes(codes, key) => key.extremes(codes),
        }
    }

    /// Writes the places whose true values are sure to lie below a range, and those that may lie below it or in it.
    #[inline]
    pub fn up_to(&self, [(lo, has_lo), (hi, has_hi)]: [Limit; 2], out: &mut TriMask) {
        // A value under the first cut is below the range. A value under the second is below the range or in it.
        let cuts = |lo: f64, hi: f64| {
            [if has_lo { lo } else { lo.next_up() }, if has_hi { hi.next_up() } else { hi }]
        };
        let ([start, end], error) = (cuts(lo, hi), self.errors.peak.get());
        let [mut below, mut not_above] = match error > 0.0 {
            true => cuts((lo - error).next_down(), (hi + error).next_up()),
            false => [start, end],
        };
        if self.errors.limits.hi < start {
            below = f64::INFINITY;
        }
        if self.errors.limits.lo >= end {
            not_above = f64::NEG_INFINITY;
        }
        match self.form {
            Form::Floats(values) => {
                for (mask, limit) in
                    out.reset(below != not_above).iter_mut().zip([below, not_above])
                {
                    mask.fill_less(values, &vec![limit; values.len()]);
                }
            }
            Form::Codes(codes, key) => key.below(codes, [below, not_above], out),
        }
    }
}

/// Memory for the values that a mask picks out of a vector.
#[derive(Default)]
pub struct Picked {
    codes: Buffer<u32>,
    floats: Buffer<f64>,
}

impl Picked {
    /// The mask has a place for each of the vector's values.
    #[inline]
    pub fn pick<'p>(&'p mut self, from: Vector<'p>, places: &Mask) -> Vector<'p> {
        match from.form {
            Form::Floats(values) => places.pick_floats(values, &mut self.floats),
            Form::Codes(codes, _) => places.pick_codes(codes, &mut self.codes),
        }
        self.vector(from)
    }

    /// Returns what was last picked out of `from`.
    #[inline]
    pub fn vector<'p>(&'p self, from: Vector<'p>) -> Vector<'p> {
        let form = match from.form {
            Form::Floats(_) => Form::Floats(&self.floats),
            Form::Codes(_, key) => Form::Codes(&self.codes, key),
        };
        Vector { form, ..from }
    }
}
