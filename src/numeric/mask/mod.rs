//! A set of places among a block's worth of points.

mod pick;
mod tri_state;
mod words;

use std::ops::Range;

pub use tri_state::TriMask;
use words::WORDS;
pub use words::{list_places, nth_bit, squeeze};

use super::{Buffer, first_set_bit, low_bits, set_bits};

/// A bit for each of some places, lowest first. Its methods work in place, since copying a mask takes as long as most of them.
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

    /// Selects the place of `kept` that has `skipped + n` others before it, wherever `numbers` has `n`.
    #[inline]
    pub fn fill_numbered(&mut self, kept: &Self, numbers: &Self, skipped: usize) {
        let mut moved = [0; WORDS];
        words::add_shifted(&mut moved, skipped as i64, numbers.words());
        words::numbered(&kept.words, &moved, self.resize(kept.len));
    }

    /// Adds some consecutive places.
    #[inline]
    pub fn add_run(&mut self, Range { start, end }: Range<usize>) {
        for (word, first) in
            self.words[start / 64..end.div_ceil(64)].iter_mut().zip((start / 64 * 64..).step_by(64))
        {
            *word |= low_bits((end - first) as u64) & !low_bits(start.saturating_sub(first) as u64);
        }
    }

    /// Adds the set bits of some words, whose first bit is for the place `first`. Bits outside the mask are dropped.
    #[inline]
    pub fn add_words(&mut self, first: i64, words: &[u64]) {
        words::add_shifted(&mut self.words[..self.len.div_ceil(64)], first, words);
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

    /// Returns its first place that is not before `place`.
    #[inline]
    pub fn first_from(&self, place: usize) -> Option<usize> {
        first_set_bit(self.words(), place, 0)
    }

    #[inline]
    pub fn last(&self) -> Option<usize> {
        let at = self.words().iter().rposition(|&word| word != 0)?;
        Some(64 * at + self.words[at].ilog2() as usize)
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let words = self.words().iter().zip((0..).step_by(64));
        words.flat_map(|(&word, first)| set_bits(word).map(move |bit| first + bit as usize))
    }

    /// Replaces `out` by the codes at its places.
    #[inline]
    pub fn pick_codes(&self, codes: &[u32], out: &mut Buffer<u32>) {
        /// With fewer than one place in so many, fetching each code is quicker than going through all.
        const SPARSE: usize = 6;

        if SPARSE * (self.count() as usize) < self.len {
            self.list(out);
            out.iter_mut().for_each(|place| *place = codes[*place as usize]);
        } else {
            out.fill(self.len, |out| pick::codes(self.words(), codes, out));
        }
    }

    #[inline]
    pub fn pick_floats(&self, floats: &[f64], out: &mut Buffer<f64>) {
        out.fill(self.len, |out| pick::floats(self.words(), floats, out));
    }

    /// Replaces `out` by its places. Unlike [`iter`](Self::iter), this takes no branch on where they are.
    #[inline]
    pub fn list(&self, out: &mut Buffer<u32>) {
        out.fill(self.len, |out| list_places(self.words(), 0, out));
    }

    /// Takes out the places that `kept` lacks, and closes the gaps.
    #[inline]
    pub fn squeeze(&mut self, kept: &Self) {
        let len = squeeze(&mut self.words[..self.len.div_ceil(64)], kept.words());
        self.resize(len);
        self.trim();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn places(mask: &Mask) -> Vec<usize> {
        let all: Vec<_> = mask.iter().collect();
        let first_from = |place| all.get(all.partition_point(|&other| other < place)).copied();
        assert!((0..=mask.size()).all(|place| mask.first_from(place) == first_from(place)));
        assert_eq!(mask.last(), all.last().copied());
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

                let floats: Vec<f64> = (0..count).map(|_| random.u32(..100).into()).collect();
                let (mut picked, mut picked_floats, mut plainly) =
                    (Buffer::default(), Buffer::default(), vec![0; count]);
                mask.pick_codes(&codes, &mut picked);
                mask.pick_floats(&floats, &mut picked_floats);
                assert!(picked.iter().eq(own.iter().map(|&at| &codes[at])));
                assert!(picked_floats.iter().eq(own.iter().map(|&at| &floats[at])));
                assert_eq!(pick::by_runs(mask.words(), &codes, &mut plainly), own.len());
                assert_eq!(plainly[..own.len()], *picked);
                mask.list(&mut picked);
                assert!(picked.iter().map(|&place| place as usize).eq(own.iter().copied()));

                other.fill(count, false);
                own.chunk_by(|a, b| a + 1 == *b)
                    .for_each(|run| other.add_run(run[0]..run[0] + run.len()));
                assert_eq!(other, mask);
                for shift in [-70, -64, -1, 0, 3, 64, 130] {
                    other.fill(count, false);
                    other.add_words(shift, mask.words());
                    let moved =
                        own.iter().filter_map(|&at| usize::try_from(at as i64 + shift).ok());
                    assert!(moved.filter(|&at| at < count).eq(places(&other)));
                }

                kept.fill_less(&floats, &vec![kept_limit.into(); count]);
                let list: Vec<_> =
                    (0..count).filter(|&at| floats[at] < kept_limit.into()).collect();
                other.clone_from(&mask);
                other.squeeze(&kept);
                assert_eq!(other.size(), list.len());
                assert!(
                    (0..list.len())
                        .filter(|&number| codes[list[number]] < limit)
                        .eq(places(&other))
                );

                let first = random.usize(..=count);
                other.fill_numbered(&kept, &mask, first);
                assert!(
                    places(&other)
                        .iter()
                        .eq(own.iter().filter_map(|&number| list.get(first + number)))
                );

                let part = first / 2..first;
                other.fill_from(&mask, part.clone());
                let inside = own.iter().filter(|place| part.contains(place));
                assert!(inside.map(|place| place - part.start).eq(places(&other)));
            }
        }
    }
}
