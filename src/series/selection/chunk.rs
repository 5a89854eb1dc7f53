//! A short bitmap of selected points, which can count them and find the nth in constant time.

use std::ops::Range;

use crate::numeric::{first_set_bit, low_bits, nth_bit};

pub const WORDS: usize = 8;

/// How many ranks a chunk covers.
pub const RANKS: u32 = 64 * WORDS as u32;

#[derive(Clone, Debug, Default)]
pub struct Chunk {
    pub words: [u64; WORDS],
    /// For each word, how many bits are set in the words before it.
    before: [u16; WORDS],
}

impl Chunk {
    #[inline(always)]
    pub fn new(words: [u64; WORDS]) -> Self {
        let (mut before, mut count) = ([0; WORDS], 0);
        for (before, word) in before.iter_mut().zip(words) {
            (*before, count) = (count, count + word.count_ones() as u16);
        }
        Self { words, before }
    }

    /// How many bits are set before a place, which may be past the end.
    #[inline(always)]
    pub fn count_before(&self, place: u32) -> u32 {
        let at = (place as usize / 64).min(WORDS - 1);
        u32::from(self.before[at])
            + (self.words[at] & low_bits((place - 64 * at as u32).into())).count_ones()
    }

    /// The place of the set bit that has `nth` others before it.
    #[inline]
    pub fn nth(&self, nth: u32) -> u32 {
        let at = self.before[1..].iter().filter(|&&before| u32::from(before) <= nth).count();
        64 * at as u32 + nth_bit(self.words[at], nth - u32::from(self.before[at]))
    }

    /// The first run of set bits from a place on.
    #[inline(always)]
    pub fn run_from(&self, place: u32) -> Option<Range<u32>> {
        let start = first_set_bit(&self.words, place as usize, 0)?;
        let end = first_set_bit(&self.words, start, u64::MAX).map_or(RANKS, |end| end as u32);
        Some(start as u32..end)
    }
}
