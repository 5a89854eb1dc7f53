//! A set of places among a block's worth of points.

mod words;

use std::ops::{BitAnd, Not, Range};

use words::WORDS;

use super::{low_bits, set_bits};

/// A bit for each of some places, lowest first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mask {
    /// No bit past the last place is set.
    words: [u64; WORDS],
    len: usize,
}

impl Mask {
    pub const MAX_LEN: usize = 64 * WORDS;

    /// Has none of so many places.
    #[inline]
    pub fn empty(len: usize) -> Self {
        Self { words: [0; WORDS], len }
    }

    /// Has all of so many places.
    #[inline]
    pub fn full(len: usize) -> Self {
        let mut mask = Self::empty(len);
        mask.invert();
        mask
    }

    /// Where the one value is less than the other.
    pub fn less(a: &[f64], b: &[f64]) -> Self {
        let mut mask = Self::empty(a.len());
        words::less(a, b, &mut mask.words);
        mask
    }

    /// Where a code is less than a limit, if both are read as signed.
    #[inline]
    pub fn codes_below(codes: &[u32], limit: u32) -> Self {
        let mut mask = Self::empty(codes.len());
        words::codes_below(codes, limit.cast_signed(), &mut mask.words);
        mask
    }

    /// How many places it may have.
    #[inline]
    pub fn size(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.words[..self.len.div_ceil(64)]
    }

    #[inline]
    pub fn count(&self) -> u32 {
        words::count(self.words())
    }

    #[inline]
    pub fn set(&mut self, place: usize, is_in: bool) {
        let word = &mut self.words[place / 64];
        *word = *word & !(1 << (place % 64)) | u64::from(is_in) << (place % 64);
    }

    #[inline]
    pub fn remove(&mut self, Range { start, end }: Range<usize>) {
        if start >= end {
            return;
        }
        let (before, after) = (!(u64::MAX << (start % 64)), u64::MAX << 1 << ((end - 1) % 64));
        match &mut self.words[start / 64..=(end - 1) / 64] {
            [only] => *only &= before | after,
            [first, between @ .., last] => {
                (*first, *last) = (*first & before, *last & after);
                between.fill(0);
            }
            [] => {}
        }
    }

    /// Drops the places from one on.
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.remove(len..self.len);
        self.len = self.len.min(len);
    }

    #[inline]
    pub fn invert(&mut self) {
        let (whole, rest) = self.words.split_at_mut(self.len / 64);
        whole.iter_mut().for_each(|word| *word = !*word);
        rest.iter_mut().take(1).for_each(|word| *word ^= low_bits(self.len as u64 % 64));
    }

    /// Keeps only the places that another has too, or only those that it lacks.
    #[inline]
    pub fn retain(&mut self, other: &Self, is_in: bool) {
        let (own, flip) =
            (&mut self.words[..self.len.div_ceil(64)], if is_in { 0 } else { u64::MAX });
        own.iter_mut().zip(&other.words).for_each(|(word, other)| *word &= other ^ flip);
    }

    /// Whether it has any place that is not before one.
    #[inline]
    pub fn reaches(&self, place: usize) -> bool {
        let later = self.words().get(place / 64..).and_then(<[_]>::split_first);
        later.is_some_and(|(first, rest)| {
            first >> (place % 64) != 0 || rest.iter().any(|&word| word != 0)
        })
    }

    #[inline]
    pub fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (&word, first) in self.words().iter().zip((0..).step_by(64)) {
            set_bits(word).for_each(|bit| visit(first + bit as usize));
        }
    }

    /// Takes out the places that `kept` lacks, which is no shorter, and closes the gaps.
    #[inline]
    pub fn squeeze(&mut self, kept: &Self) {
        let len = words::squeeze(&mut self.words[..self.len.div_ceil(64)], &kept.words);
        self.truncate(len);
    }

    /// The other way: it keeps the nth of its places if `numbers` has `first + n`.
    #[inline]
    pub fn retain_numbered(&mut self, numbers: &Self, first: usize) {
        words::retain_numbered(&mut self.words[..self.len.div_ceil(64)], &numbers.words, first);
    }

    /// Appends the items at its places, of which none may be past the last.
    #[inline]
    pub fn pick<T: Copy>(&self, items: &[T], out: &mut Vec<T>) {
        words::pick(self.words(), items, out);
    }
}

impl Not for Mask {
    type Output = Self;

    #[inline]
    fn not(mut self) -> Self {
        self.invert();
        self
    }
}

impl BitAnd for Mask {
    type Output = Self;

    #[inline]
    fn bitand(mut self, other: Self) -> Self {
        self.retain(&other, true);
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn places(mask: &Mask) -> Vec<usize> {
        let mut all = Vec::new();
        mask.for_each(|place| all.push(place));
        let end = all.last().map_or(0, |last| last + 1);
        assert!((0..=mask.size()).all(|place| mask.reaches(place) == (place < end)));
        assert_eq!(all.len(), mask.count() as usize);
        all
    }

    #[test]
    fn masks_agree_with_lists_of_places_at_every_density() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in [0, 1, 63, 64, 65, 1000, Mask::MAX_LEN] {
            for (limit, kept_limit) in [(0, 50), (3, 100), (50, 97), (97, 50), (100, 3), (100, 100)]
            {
                let codes: Vec<u32> = (0..count).map(|_| random.u32(..100)).collect();
                let mask = Mask::codes_below(&codes, limit);
                let (own, others): (Vec<_>, Vec<_>) = (0..count).partition(|&at| codes[at] < limit);
                assert_eq!((places(&mask), places(&!mask.clone())), (own.clone(), others));

                let mut picked = vec![7];
                mask.pick(&codes, &mut picked);
                assert!(picked[1..].iter().eq(own.iter().map(|&place| &codes[place])));

                let floats: Vec<f64> = (0..count).map(|_| random.u32(..100).into()).collect();
                let mut kept = Mask::less(&floats, &vec![kept_limit.into(); count]);
                let list: Vec<_> =
                    (0..count).filter(|&at| floats[at] < kept_limit.into()).collect();
                let mut numbers = mask.clone();
                numbers.squeeze(&kept);
                let expected = (0..list.len()).filter(|&number| codes[list[number]] < limit);
                assert!(expected.eq(places(&numbers)) && numbers.len == list.len());

                let first = random.usize(..=count);
                kept.retain_numbered(&mask, first);
                let later = own.iter().filter_map(|number| list.get(number.checked_sub(first)?));
                assert!(places(&kept).iter().eq(later));

                let (mut rest, gap) = (mask, first / 2..first);
                rest.remove(gap.clone());
                assert!(places(&rest).iter().eq(own.iter().filter(|place| !gap.contains(place))));
            }
        }
    }
}
