//! What the codes of a block stand for, for work that decodes few of them.

use crate::numeric::kernels::{self, Lattice};
use crate::numeric::{Blurred, Mask, Upper, gamma};

/// Marks the code of an exception, among codes of fewer than 32 bits.
pub const EXCEPTION: u32 = 1 << 31;

/// A greater code never has a lesser value, unless it is an exception's.
#[derive(Clone, Copy)]
pub struct Key<'b> {
    pub(super) lattice: Lattice,
    /// No code but an exception's is as great.
    pub(super) end: u32,
    pub(super) exceptions: &'b [(u32, f64)],
    /// The place in the block of the first of the codes that it is for.
    pub(super) first: u32,
}

impl Key<'_> {
    /// For its codes after so many.
    #[must_use]
    pub fn after(self, codes: usize) -> Self {
        Self { first: self.first + codes as u32, ..self }
    }

    /// Appends the value of each code.
    pub fn decode(&self, codes: &[u32], out: &mut Vec<f64>) {
        let start = out.len();
        kernels::dequantise(codes, self.lattice, out);
        if !self.exceptions.is_empty() {
            let exact = |place: usize| self.exceptions[(codes[place] - EXCEPTION) as usize].1;
            // Only the codes of exceptions are negative.
            let mut places = Mask::default();
            places.fill_below(codes, 0);
            places.iter().for_each(|place| out[start + place] = exact(place));
        }
    }

    /// One that needs no division, and a bound on how far its values, and the line that they are
    /// rounded from, are from those of this one.
    pub fn hasty(self) -> (Self, Upper) {
        let (Lattice { base, scale, is_real, .. }, divisor) =
            (self.lattice, self.lattice.divisor());
        if is_real {
            return (self, Upper::ZERO);
        }
        let line = Lattice::plain(base / divisor, scale / divisor);
        let widest = Upper::new(line.base) + Upper::new(line.scale) * Upper::from(self.end);
        // Each rounds three times.
        (Self { lattice: line, ..self }, gamma(6) * widest)
    }

    /// Its lattice and the bits of its codes, if no value is off that line by more than its rounding.
    pub fn line(&self) -> Option<(Lattice, u8)> {
        let is_plain = self.lattice.decimals == 0 && !self.lattice.is_real;
        (is_plain && self.exceptions.is_empty()).then(|| (self.lattice, self.end.ilog2() as u8))
    }

    /// Writes the places among its codes of those whose values are less than a limit, which lies between two.
    pub fn below(&self, codes: &[u32], limits: [f64; 2], out: &mut Blurred) {
        let (first, is_sharp) = (self.codes_below(limits[0]), limits[1] == limits[0]);
        let ends = [first, if is_sharp { first } else { self.codes_below(limits[1]) }];
        let is_sharp = is_sharp || (ends[0] == ends[1] && self.exceptions.is_empty());
        for ((mask, end), limit) in out.reset(!is_sharp).iter_mut().zip(ends).zip(limits) {
            match end == 0 || end == self.end {
                true => mask.fill(codes.len(), end > 0),
                false => mask.fill_below(codes, end),
            }
            for &(place, value) in self.exceptions {
                let place = place.wrapping_sub(self.first) as usize;
                if place < codes.len() {
                    mask.set(place, value < limit);
                }
            }
        }
    }

    /// How many codes stand for less than a number.
    fn codes_below(&self, limit: f64) -> u32 {
        let is_below = |code: u32| self.lattice.value(code) < limit;
        let guess = (limit * self.lattice.divisor() - self.lattice.base) / self.lattice.scale;
        let guess = (guess as u32).min(self.end);
        // Mostly it is the guess or the next, but many codes can round to one value.
        let (mut start, mut end) = (guess, self.end.min(guess + 1));
        if start > 0 && !is_below(start - 1) {
            start = 0;
        } else if end < self.end && is_below(end) {
            end = self.end;
        }
        while start < end {
            let middle = start.midpoint(end);
            (start, end) = if is_below(middle) { (middle + 1, end) } else { (start, middle) };
        }
        start
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_codes_below_a_limit_are_found_however_many_share_a_value() {
        let lattices = [
            Lattice { base: -700.0, scale: 5.0, decimals: 2, is_real: false },
            Lattice { base: 1e9, scale: 1.0, decimals: 3, is_real: true },
            Lattice::plain(1e16, 0.01),
            Lattice::plain(3.0, 0.0),
        ];
        for lattice in lattices {
            let key = Key { lattice, end: 1024, exceptions: &[], first: 0 };
            let values: Vec<f64> = (0..1024).map(|code| lattice.value(code)).collect();
            let near = values.iter().flat_map(|value| [value.next_down(), *value, value.next_up()]);
            for limit in near.chain([f64::NEG_INFINITY, f64::INFINITY]) {
                let below = values.partition_point(|&value| value < limit);
                assert_eq!(key.codes_below(limit) as usize, below, "{lattice:?}, {limit}");
            }
        }
    }
}
