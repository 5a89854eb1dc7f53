//! A set of places among a block's worth of points.

mod blurred;
mod words;

use std::ops::Range;

pub use blurred::Blurred;
use words::WORDS;

use super::{low_bits, set_bits};

/// A bit for each of some places, lowest first. Moving one takes as long as most work on it, so that is in place.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mask {
    /// No bit past the last place is set.
    words: [u64; WORDS],
    len: usize,
}

impl Mask {
    pub const MAX_LEN: usize = 64 * WORDS;

    /// Starts afresh with so many places, and gives the words to write.
    #[inline]
    fn resize(&mut self, len: usize) -> &mut [u64] {
        let (new, old) = (len.div_ceil(64), self.len.div_ceil(64));
        if new < old {
            self.words[new..old].fill(0);
        }
        self.len = len;
        &mut self.words[..new]
    }

    /// Clears the rest of the last word.
    #[inline]
    fn trim(&mut self) {
        if let Some(last) = self.words.get_mut(self.len / 64) {
            *last &= low_bits(self.len as u64 % 64);
        }
    }

    /// With all of so many places, or none.
    #[inline]
    pub fn fill(&mut self, len: usize, is_in: bool) {
        self.resize(len).fill(if is_in { u64::MAX } else { 0 });
        self.trim();
    }

    /// With those where the one value is less than the other.
    pub fn fill_less(&mut self, a: &[f64], b: &[f64]) {
        words::less(a, b, self.resize(a.len()));
    }

    /// With those where a code is less than a limit, if both are read as signed.
    #[inline]
    pub fn fill_below(&mut self, codes: &[u32], limit: u32) {
        words::codes_below(codes, limit.cast_signed(), self.resize(codes.len()));
    }

    /// With a part of another.
    #[inline]
    pub fn fill_from(&mut self, other: &Self, places: Range<usize>) {
        let words = self.resize(places.len()).iter_mut().zip((places.start..).step_by(64));
        words.for_each(|(word, place)| *word = words::word_at(&other.words, place));
        self.trim();
    }

    /// With the nth of the places of `kept` wherever `numbers` has `first + n`.
    #[inline]
    pub fn fill_numbered(&mut self, kept: &Self, numbers: &Self, first: usize) {
        words::numbered(&kept.words, &numbers.words, first, self.resize(kept.len));
    }

    /// With the runs among so many places that `runs` passes on. No two may overlap.
    #[inline]
    pub fn fill_runs(&mut self, len: usize, runs: impl FnOnce(&mut Edges)) {
        let mut edges = Edges([0; WORDS + 2]);
        runs(&mut edges);
        words::between_edges(&edges.0, self.resize(len));
        self.trim();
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

    /// Drops the places from one on.
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.resize(self.len.min(len));
        self.trim();
    }

    #[inline]
    pub fn invert(&mut self) {
        self.resize(self.len).iter_mut().for_each(|word| *word = !*word);
        self.trim();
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
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let words = self.words().iter().zip((0..).step_by(64));
        words.flat_map(|(&word, first)| set_bits(word).map(move |bit| first + bit as usize))
    }

    /// Takes out the places that `kept` lacks, which is no shorter, and closes the gaps.
    #[inline]
    pub fn squeeze(&mut self, kept: &Self) {
        let len = words::squeeze(&mut self.words[..self.len.div_ceil(64)], &kept.words);
        self.truncate(len);
    }

    /// Appends the items at its places, of which none may be past the last.
    #[inline]
    pub fn pick<T: Copy>(&self, items: &[T], out: &mut Vec<T>) {
        words::pick(self.words(), items, out);
    }

    /// The same for codes.
    #[inline]
    pub fn pick_codes(&self, codes: &[u32], out: &mut Vec<u32>) {
        // A whole word is a sign of long runs.
        match self.words().contains(&u64::MAX) {
            true => self.pick(codes, out),
            false => words::pick_codes(&self.words, self.count(), codes, out),
        }
    }
}

/// A bit wherever a run starts or ends. Marking those takes no branch on its length.
pub struct Edges([u64; WORDS + 2]);

impl Edges {
    #[inline]
    pub fn add(&mut self, run: Range<usize>) {
        for place in [run.start, run.end] {
            self.0[place / 64] ^= 1 << (place % 64);
        }
    }

    /// The runs of a word's bits, from a place on. They may go past the last.
    #[inline]
    pub fn add_word(&mut self, first: usize, word: u64) {
        let bits = u128::from(word) << (first % 64);
        let edges = bits ^ bits << 1;
        self.0[first / 64] ^= edges as u64;
        self.0[first / 64 + 1] ^= (edges >> 64) as u64;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn places(mask: &Mask) -> Vec<usize> {
        let all: Vec<_> = mask.iter().collect();
        let end = all.last().map_or(0, |last| last + 1);
        assert!((0..=mask.size()).all(|place| mask.reaches(place) == (place < end)));
        assert_eq!(all.len(), mask.count() as usize);
        all
    }

    #[test]
    fn masks_agree_with_lists_of_places_at_every_density() {
        let mut random = fastrand::Rng::with_seed(1);
        // These are used again and again, so that what one round left must not show in the next.
        let [mut mask, mut kept, mut other]: [Mask; 3] = Default::default();
        for count in [1000, 0, Mask::MAX_LEN, 1, 65, 64, 63] {
            for (limit, kept_limit) in [(0, 50), (3, 100), (50, 97), (97, 50), (100, 3), (100, 100)]
            {
                let codes: Vec<u32> = (0..count).map(|_| random.u32(..100)).collect();
                mask.fill_below(&codes, limit);
                other.clone_from(&mask);
                other.invert();
                let (own, others): (Vec<_>, Vec<_>) = (0..count).partition(|&at| codes[at] < limit);
                assert_eq!((places(&mask), places(&other)), (own.clone(), others));

                let (mut picked, mut as_codes) = (vec![7], vec![7]);
                mask.pick(&codes, &mut picked);
                mask.pick_codes(&codes, &mut as_codes);
                assert!(picked[1..].iter().eq(own.iter().map(|&place| &codes[place])));
                assert_eq!(picked, as_codes);

                other.fill_runs(count, |edges| own.iter().for_each(|&at| edges.add(at..at + 1)));
                assert_eq!(other, mask);
                other.fill_runs(count, |edges| {
                    let words =
                        (0..count).step_by(61).map(|at| (at, words::word_at(&mask.words, at)));
                    words.for_each(|(at, word)| edges.add_word(at, word & low_bits(61)));
                });
                assert_eq!(other, mask);

                let floats: Vec<f64> = (0..count).map(|_| random.u32(..100).into()).collect();
                kept.fill_less(&floats, &vec![kept_limit.into(); count]);
                let list: Vec<_> =
                    (0..count).filter(|&at| floats[at] < kept_limit.into()).collect();
                other.squeeze(&kept);
                let expected = (0..list.len()).filter(|&number| codes[list[number]] < limit);
                assert!(expected.eq(places(&other)) && other.len == list.len());

                let first = random.usize(..=count);
                other.fill_numbered(&kept, &mask, first);
                let later = own.iter().filter_map(|number| list.get(number.checked_sub(first)?));
                assert!(places(&other).iter().eq(later));

                let part = first / 2..first;
                other.fill_from(&mask, part.clone());
                let inside = own.iter().filter(|place| part.contains(place));
                assert!(inside.map(|place| place - part.start).eq(places(&other)));
            }
        }
    }
}
