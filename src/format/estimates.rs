//! Stand-ins for a block's worth of values, and what they say of those. Samples stay codes for as long as they can.

use std::ops::Range;

use crate::numeric::{Blurred, Interval, Mask, Upper};
use crate::tree::samples::Key;

#[derive(Clone, Copy)]
pub enum Form<'v> {
    Floats(&'v [f64]),
    Codes(&'v [u32], Key<'v>),
}

#[derive(Clone, Copy)]
pub struct Estimates<'v> {
    pub form: Form<'v>,
    /// Bounds the distance of each from its true value.
    pub error: Upper,
    /// Holds all of those.
    pub limits: Interval,
}

/// An end of a range, and whether that is part of it.
pub type End = (f64, bool);

impl Estimates<'_> {
    pub const NONE: Self =
        Self { form: Form::Floats(&[]), error: Upper::ZERO, limits: Interval::ENTIRE };

    pub fn count(&self) -> usize {
        match self.form {
            Form::Floats(values) => values.len(),
            Form::Codes(codes, _) => codes.len(),
        }
    }

    /// Those at some places.
    #[inline]
    #[must_use]
    pub fn part(self, places: Range<usize>) -> Self {
        let form = match self.form {
            Form::Floats(values) => Form::Floats(&values[places]),
            Form::Codes(codes, key) => Form::Codes(&codes[places.clone()], key.after(places.start)),
        };
        Self { form, ..self }
    }

    /// Appends all.
    pub fn decode(&self, out: &mut Vec<f64>) {
        match self.form {
            Form::Floats(values) => out.extend_from_slice(values),
            Form::Codes(codes, key) => key.decode(codes, out),
        }
    }

    /// Holds the true value of any stand-in between two.
    pub fn enclose(&self, (least, greatest): (f64, f64)) -> Interval {
        Interval::new(least, greatest).widened(self.error.get()).within(self.limits)
    }

    /// Holds the true values at some places, and is tight if they have one exact code.
    pub fn range_at(&self, places: &Mask) -> Interval {
        let (mut places, mut value) = (places.iter(), Vec::new());
        match (places.next(), self.form) {
            (None, _) => Interval::EMPTY,
            (Some(first), Form::Codes(codes, key))
                if places.all(|at| codes[at] == codes[first]) =>
            {
                key.decode(&[codes[first]], &mut value);
                self.enclose((value[0], value[0]))
            }
            _ => self.limits,
        }
    }

    /// Appends those at some places, by way of `picked`.
    pub fn pick(&self, places: &Mask, picked: &mut Vec<u32>, out: &mut Vec<f64>) {
        match self.form {
            Form::Floats(values) => places.pick(values, out),
            Form::Codes(codes, key) => {
                picked.clear();
                places.pick_codes(codes, picked);
                key.decode(picked, out);
            }
        }
    }

    /// The same, a little less exact and quicker to decode.
    #[must_use]
    pub fn hasty(self) -> Self {
        let Form::Codes(codes, key) = self.form else { return self };
        let (key, rounding) = key.hasty();
        Self { form: Form::Codes(codes, key), error: self.error + rounding, ..self }
    }

    /// Writes the places whose true values are sure to lie below a range, and those that may lie below it or in it.
    #[inline]
    pub fn up_to(&self, [(lo, has_lo), (hi, has_hi)]: [End; 2], out: &mut Blurred) {
        // What is less than these is below the range, and not above it.
        let cuts = |lo: f64, hi: f64| {
            [if has_lo { lo } else { lo.next_up() }, if has_hi { hi.next_up() } else { hi }]
        };
        let ([start, end], error) = (cuts(lo, hi), self.error.get());
        let [mut below, mut not_above] = match error > 0.0 {
            true => cuts((lo - error).next_down(), (hi + error).next_up()),
            false => [start, end],
        };
        if self.limits.hi < start {
            below = f64::INFINITY;
        }
        if self.limits.lo >= end {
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
