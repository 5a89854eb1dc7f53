//! What the codes of a block stand for, for work that decodes few of them.

use crate::numeric::kernels::{self, Lattice};
use crate::numeric::{Mask, TriMask, Upper, gamma};

/// Marks the code of an exception, among codes of fewer than 32 bits.
pub(super) const EXCEPTION: u32 = 1 << 31;

/// So few codes are quicker one by one than in a kernel.
const FEW: usize = 12;

/// Unless a method says otherwise, the key must be [ordered](Self::is_ordered), and the codes may be any of the block's,
/// in their order.
#[derive(Default)]
pub struct Key {
    pub lattice: Lattice,
    /// The most bits of any code but an exception's, which is [`EXCEPTION`] plus its number.
    pub bits: u8,
    /// The points of the block.
    pub count: usize,
    /// Places in the block in ascending order, with their values.
    pub exceptions: Vec<(u32, f64)>,
}

impl Key {
    /// Whether exceptions can be told by their codes, and among other codes a greater one never has a lesser value.
    #[inline]
    pub fn is_ordered(&self) -> bool {
        self.bits < 31 && self.lattice.scale >= 0.0
    }

    /// It takes no branch on whether the code is an exception's.
    #[inline(always)]
    pub fn value(&self, code: u32) -> f64 {
        let on_lattice = self.lattice.value(code);
        let Some(last) = self.exceptions.len().checked_sub(1) else { return on_lattice };
        let exception = self.exceptions[((code & !EXCEPTION) as usize).min(last)].1;
        f64::from_bits(std::hint::select_unpredictable(
            code >= EXCEPTION,
            exception.to_bits(),
            on_lattice.to_bits(),
        ))
    }

    /// Calls `visit` with the place among `codes` and the value of each exception.
    #[inline]
    fn exceptions_among(&self, codes: &[u32], mut visit: impl FnMut(usize, f64)) {
        if self.exceptions.is_empty() {
            return;
        } else if codes.len() == self.count {
            return self.exceptions.iter().for_each(|&(place, value)| visit(place as usize, value));
        }
        let mut places = Mask::default();
        places.fill_below(codes, 0);
        places
            .iter()
            .for_each(|place| visit(place, self.exceptions[(codes[place] - EXCEPTION) as usize].1));
    }

    /// Appends the value of each code.
    #[inline]
    pub fn decode(&self, codes: &[u32], out: &mut Vec<f64>) {
        if codes.len() <= FEW {
            return out.extend(codes.iter().map(|&code| self.value(code)));
        }
        let start = out.len();
        kernels::dequantise(codes, self.lattice, out);
        self.exceptions_among(codes, |place, value| out[start + place] = value);
    }

    /// The least and the greatest value of at least one code.
    #[inline]
    pub fn extremes(&self, codes: &[u32]) -> (f64, f64) {
        let (mut least, mut greatest) = (f64::INFINITY, f64::NEG_INFINITY);
        let mut add = |value: f64| {
            (least, greatest) = (
                if value < least { value } else { least },
                if value > greatest { value } else { greatest },
            );
        };
        if codes.len() <= FEW {
            codes.iter().for_each(|&code| add(self.value(code)));
        } else {
            let ends = kernels::code_extremes(codes, true);
            ends.iter()
                .filter(|_| ends[0] <= ends[1])
                .for_each(|&code| add(self.lattice.value(code)));
            self.exceptions_among(codes, |_, value| add(value));
        }
        (least, greatest)
    }

    /// Returns a lattice that decodes with no division, and a bound on how far its values are from the key's.
    /// The key need not be ordered.
    #[inline]
    pub fn without_division(&self) -> (Lattice, Upper) {
        let (Lattice { base, scale, is_real, decimals }, divisor) =
            (self.lattice, self.lattice.divisor());
        if is_real || decimals == 0 {
            return (self.lattice, Upper::ZERO);
        }
        let line = Lattice::plain(base / divisor, scale / divisor);
        let widest = Upper::new(line.base)
            + Upper::new(line.scale) * Upper::new((1_u64 << self.bits) as f64);
        // Each of the two values rounds three times.
        (line, gamma(6) * widest)
    }

    /// Writes the places of the codes whose values are less than a limit, which lies between two `limits`.
    pub fn below(&self, codes: &[u32], limits: [f64; 2], out: &mut TriMask) {
        let (first, is_sharp) = (self.codes_below(limits[0]), limits[1] == limits[0]);
        let ends = [first, if is_sharp { first } else { self.codes_below(limits[1]) }];
        let is_sharp = is_sharp || (ends[0] == ends[1] && self.exceptions.is_empty());
        for ((mask, end), limit) in out.reset(!is_sharp).iter_mut().zip(ends).zip(limits) {
            match end == 0 || end == 1 << self.bits {
                true => mask.fill(codes.len(), end > 0),
                false => mask.fill_below(codes, end),
            }
            self.exceptions_among(codes, |place, value| mask.set(place, value < limit));
        }
    }

    /// How many codes stand for less than a number.
    fn codes_below(&self, limit: f64) -> u32 {
        let is_below = |code: u32| self.lattice.value(code) < limit;
        let guess = (limit * self.lattice.divisor() - self.lattice.base) / self.lattice.scale;
        let (guess, all) = ((guess as u32).min(1 << self.bits), 1 << self.bits);
        // Mostly it is the guess or the next, but many codes can round to one value.
        let (mut start, mut end) = (guess, (guess + 1).min(all));
        if start > 0 && !is_below(start - 1) {
            start = 0;
        } else if end < all && is_below(end) {
            end = all;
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
            let key = Key { lattice, bits: 10, ..Key::default() };
            let values: Vec<f64> = (0..1024).map(|code| lattice.value(code)).collect();
            let near = values.iter().flat_map(|value| [value.next_down(), *value, value.next_up()]);
            for limit in near.chain([f64::NEG_INFINITY, f64::INFINITY]) {
                let below = values.partition_point(|&value| value < limit);
                assert_eq!(key.codes_below(limit) as usize, below, "{lattice:?}, {limit}");
            }
        }
    }
}
