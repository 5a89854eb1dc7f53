//! The times at which any series has an exception, which are summed apart from the codes, as floats.

use smallvec::{SmallVec, smallvec};

use crate::numeric::{Ball, Dense, Upper};
use crate::query::plan::Monomials;
use crate::query::readers::curve::add_moments;
use crate::query::readers::points::{Points, sample_error};
use crate::tree::samples::{BlockHeader, EXCEPTION, MAX_BLOCK};

/// One series' codes at some shared times, and what they stand for.
pub struct Codes<'c> {
    pub codes: &'c mut [u32],
    pub bits: u8,
    pub points: &'c Points<'c>,
    pub header: &'c BlockHeader,
    pub exceptions: &'c [(u32, f64)],
}

pub struct Exceptions {
    /// Each series' values at those times, and a bound on the norm of their errors.
    lanes: SmallVec<[(Vec<f64>, Upper); 2]>,
    places: Vec<usize>,
}

impl Exceptions {
    pub fn new(width: usize) -> Self {
        Self { lanes: smallvec![Default::default(); width], places: Vec::new() }
    }

    /// Takes the values at such times, and leaves codes of zero. Says how many times those are.
    #[inline]
    pub fn take(&mut self, all: &mut [Codes<'_>]) -> u32 {
        self.places.clear();
        for Codes { exceptions, points, .. } in
            all.iter().filter(|lane| !lane.exceptions.is_empty())
        {
            self.places.extend(points.find(exceptions.iter().map(|&(place, _)| place)));
        }
        if self.places.is_empty() {
            return 0;
        }
        if all.iter().filter(|lane| !lane.exceptions.is_empty()).count() > 1 {
            self.places.sort();
            self.places.dedup();
        }
        let count = self.places.len() as u32;
        for (Codes { codes, header, exceptions, .. }, (values, error)) in
            all.iter_mut().zip(&mut self.lanes)
        {
            let lattice = header.lattice();
            values.extend(self.places.iter().map(|&place| {
                match std::mem::take(&mut codes[place]) {
                    code @ EXCEPTION.. => exceptions[(code - EXCEPTION) as usize].1,
                    code => lattice.value(code),
                }
            }));
            *error = error.hypot(sample_error(header, count));
        }
        count
    }

    pub fn are_many(&self) -> bool {
        self.lanes[0].0.len() > MAX_BLOCK / 2
    }

    /// Adds all that it has taken to the sums, and starts afresh.
    pub fn add_to(&mut self, monomials: &Monomials, centres: &[f64], sums: &mut [Ball]) {
        if !self.lanes[0].0.is_empty() {
            let lanes = self.lanes.iter_mut().map(std::mem::take).zip(centres);
            let all: SmallVec<[Dense; 2]> = lanes
                .map(|((values, error), &centre)| Dense::centred(&values, centre, error))
                .collect();
            add_moments(monomials, |operand| &all[operand], &(), sums);
        }
    }
}
