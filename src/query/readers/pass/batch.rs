//! One series' samples that a [`Catch`](super::Catch) has still to sum.

use crate::format::{Estimates, Form};
use crate::numeric::kernels::{self, Lattice};
use crate::numeric::{Ball, Dense, Interval, Mask, Upper};

/// Samples of one block that are exact, and lie on a line in their codes but for some rounding.
#[derive(Clone, Default)]
pub struct Coded {
    pub codes: Vec<u32>,
    pub bits: u8,
    line: Lattice,
    rounding: Upper,
}

impl Coded {
    /// About the value that a mean of its codes stands for.
    pub fn at(&self, code: f64) -> f64 {
        self.line.base + code * self.line.scale
    }

    /// Any of its values less a centre is the first, plus its code times the second.
    pub fn line(&self, centre: f64) -> [Ball; 2] {
        [
            Ball::new(self.line.base, self.rounding) - Ball::exact(centre),
            Ball::exact(self.line.scale),
        ]
    }
}

#[derive(Clone)]
pub struct Batch {
    values: Vec<f64>,
    /// Those that were added last, if they need not be decoded.
    pub coded: Coded,
    /// Bound the sum of the squares of the values' errors, and the greatest error.
    squares: Upper,
    peak: Upper,
    limits: Interval,
    /// Memory that one sum leaves to the next.
    spare: Vec<f64>,
}

impl Default for Batch {
    fn default() -> Self {
        let (values, coded, squares, peak, spare) = Default::default();
        Self { values, coded, squares, peak, limits: Interval::EMPTY, spare }
    }
}

impl Batch {
    /// Takes those at some places of a block.
    pub fn add(&mut self, block: &Estimates<'_>, places: &Mask) {
        self.decode();
        let (hasty, before) = (block.hasty(), self.values.len());
        self.limits = self.limits.hull(block.limits);
        if let Form::Codes(codes, key) = hasty.form
            && let Some((line, bits)) = key.line().filter(|_| block.error == Upper::ZERO)
        {
            places.pick_codes(codes, &mut self.coded.codes);
            (self.coded.line, self.coded.bits, self.coded.rounding) = (line, bits, hasty.error);
        } else {
            hasty.pick(places, &mut self.coded.codes, &mut self.values);
            self.coded.codes.clear();
            self.note(self.values.len() - before, hasty.error);
        }
    }

    /// Turns its codes into values.
    pub fn decode(&mut self) {
        if !self.coded.codes.is_empty() {
            kernels::dequantise(&self.coded.codes, self.coded.line, &mut self.values);
            self.note(self.coded.codes.len(), self.coded.rounding);
            self.coded.codes.clear();
        }
    }

    fn note(&mut self, count: usize, error: Upper) {
        if error > Upper::ZERO {
            self.squares += error * error * Upper::from(count as u32);
            self.peak = self.peak.max(error);
        }
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Holds those that it has as values.
    pub fn range(&self) -> Interval {
        let (least, greatest) = kernels::extremes(&self.values);
        Interval::new(least, greatest).widened(self.peak.get()).within(self.limits)
    }

    pub fn centred(&mut self, centre: f64) -> Dense {
        // The second is for errors whose squares are too small or too large for a float.
        let error = self.squares.sqrt().min(self.peak * Upper::root_of(self.values.len() as u32));
        Dense::centred_in(std::mem::take(&mut self.spare), &self.values, centre, error)
    }

    pub fn recycle(&mut self, centred: Dense) {
        self.spare = centred.into_buffer();
    }

    pub fn clear(&mut self) {
        self.values.clear();
        self.coded.codes.clear();
        (self.squares, self.peak, self.limits) = (Upper::ZERO, Upper::ZERO, Interval::EMPTY);
    }
}
