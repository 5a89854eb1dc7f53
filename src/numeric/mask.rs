//! A set of places among a block's worth of points.
//!
//! The compiler finds none of the instructions that turn comparisons into bits or move bits about, so they are
//! named here, each beside a plain way to the same result.

use std::array;
use std::ops::{BitAnd, Not, Range};

use multiversion::multiversion;
use multiversion::target::match_target;

const WORDS: usize = 32;

/// A word with its lowest `count` bits set, or all of them.
#[inline]
pub fn low_bits(count: u64) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}

/// A bit for each place, lowest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mask([u64; WORDS]);

impl Mask {
    pub const PLACES: usize = 64 * WORDS;
    pub const ALL: Self = Self([u64::MAX; WORDS]);

    /// Where the one value is less than the other.
    pub fn less(a: &[f64], b: &[f64]) -> Self {
        let mut mask = Self::default();
        less(a, b, &mut mask.0);
        mask
    }

    /// Where a code is less than a limit, if both are read as signed.
    pub fn codes_below(codes: &[u32], limit: u32) -> Self {
        let mut mask = Self::default();
        codes_below(codes, limit.cast_signed(), &mut mask.0);
        mask
    }

    pub fn words(&self) -> &[u64] {
        &self.0
    }

    pub fn count(&self) -> u32 {
        count(&self.0)
    }

    #[inline]
    pub fn set(&mut self, place: usize, is_in: bool) {
        let word = &mut self.0[place / 64];
        *word = *word & !(1 << (place % 64)) | u64::from(is_in) << (place % 64);
    }

    #[inline]
    pub fn remove(&mut self, Range { start, end }: Range<usize>) {
        if start >= end {
            return;
        }
        let (before, after) = (!(u64::MAX << (start % 64)), u64::MAX << 1 << ((end - 1) % 64));
        match &mut self.0[start / 64..=(end - 1) / 64] {
            [only] => *only &= before | after,
            [first, between @ .., last] => {
                (*first, *last) = (*first & before, *last & after);
                between.fill(0);
            }
            [] => {}
        }
    }

    /// Those of its places that come before one.
    #[must_use]
    #[inline]
    pub fn before(mut self, place: usize) -> Self {
        self.remove(place..Self::PLACES);
        self
    }

    /// The first of its places that is not before one.
    #[inline]
    pub fn next_from(&self, place: usize) -> Option<usize> {
        let found = |at: usize| {
            Some(word_at(&self.0, at))
                .filter(|&word| word != 0)
                .map(|word| at + word.trailing_zeros() as usize)
        };
        (place..Self::PLACES).step_by(64).find_map(found)
    }

    /// Numbers the places of `kept` from 0, and gives the numbers of those that it has too.
    #[must_use]
    pub fn among(&self, kept: &Self) -> Self {
        let mut numbers = Self::default();
        among(&self.0, &kept.0, &mut numbers.0);
        numbers
    }

    /// The other way: it has the numbers, which start at `first`, and gives their places.
    #[must_use]
    pub fn placed(&self, first: usize, kept: &Self) -> Self {
        let mut places = Self::default();
        placed(&self.0, first, &kept.0, &mut places.0);
        places
    }

    /// Appends the items at its places, of which none may be past the last.
    pub fn pick<T: Copy + Default>(&self, items: &[T], out: &mut Vec<T>) {
        pick(&self.0, items, out);
    }
}

/// The 64 places from one on. Those past the end are empty.
#[inline(always)]
fn word_at(words: &[u64; WORDS], place: usize) -> u64 {
    let word = |at: usize| words.get(at).copied().unwrap_or(0);
    word(place / 64) >> (place % 64) | word(place / 64 + 1) << 1 << (63 - place % 64)
}

/// A bit for each of up to 64 answers, lowest first.
#[inline(always)]
fn word(answers: impl Iterator<Item = bool>) -> u64 {
    answers.enumerate().fold(0, |word, (bit, answer)| word | u64::from(answer) << bit)
}

#[multiversion(targets("x86_64+avx2"))]
fn less(a: &[f64], b: &[f64], words: &mut [u64; WORDS]) {
    for ((a, b), out) in a.chunks(64).zip(b.chunks(64)).zip(words) {
        *out = word(a.iter().zip(b).map(|(a, b)| a < b));
    }
}

#[inline(always)]
fn plain_below(codes: &[u32], limit: i32) -> u64 {
    word(codes.iter().map(|code| code.cast_signed() < limit))
}

#[multiversion(targets("x86_64+avx2"))]
fn codes_below(codes: &[u32], limit: i32, words: &mut [u64; WORDS]) {
    let of_eight = |eight: &[u32; 8]| {
        match_target! {
            "x86_64+avx2" => {
                use std::arch::x86_64 as x86;
                let [a, b, c, d, e, f, g, h] = eight.map(u32::cast_signed);
                let (limits, eight) = (x86::_mm256_set1_epi32(limit), x86::_mm256_setr_epi32(a, b, c, d, e, f, g, h));
                x86::_mm256_movemask_ps(x86::_mm256_castsi256_ps(x86::_mm256_cmpgt_epi32(limits, eight))) as u64
            },
            _ => plain_below(eight, limit),
        }
    };
    let (whole, rest) = codes.as_chunks::<64>();
    let mut last = [limit.cast_unsigned(); 64];
    last[..rest.len()].copy_from_slice(rest);
    for (codes, out) in whole.iter().chain([&last]).zip(words) {
        let (eights, mut word) = (codes.as_chunks::<8>().0, 0);
        for (eight, bit) in eights.iter().zip((0..64).step_by(8)) {
            word |= of_eight(eight) << bit;
        }
        *out = word;
    }
}

#[multiversion(targets("x86_64+avx2+popcnt"))]
fn count(words: &[u64; WORDS]) -> u32 {
    words.iter().map(|word| word.count_ones()).sum()
}

/// Takes out the bits that are not kept, and closes the gaps.
#[inline(always)]
fn plain_extract(mut word: u64, kept: u64) -> u64 {
    let mut holes = !kept;
    while let Some(highest) = holes.checked_ilog2().filter(|_| word != 0) {
        let below = low_bits(highest.into());
        (word, holes) = (word & below | word >> 1 & !below, holes & below);
    }
    word
}

/// Opens them again.
#[inline(always)]
fn plain_deposit(mut word: u64, kept: u64) -> u64 {
    let mut holes = !kept;
    while holes != 0 && word != 0 && kept != 0 {
        let below = low_bits(holes.trailing_zeros().into());
        (word, holes) = (word & below | (word & !below) << 1, holes & (holes - 1));
    }
    word & kept
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn among(words: &[u64; WORDS], kept: &[u64; WORDS], out: &mut [u64; WORDS]) {
    let (mut number, mut open) = (0, 0);
    for (&word, &kept) in words.iter().zip(kept) {
        let bits = match_target! {
            "x86_64+bmi2" => std::arch::x86_64::_pext_u64(word, kept),
            _ => plain_extract(word & kept, kept),
        };
        let (next, low) = (number + kept.count_ones() as usize, open | bits << (number % 64));
        out[number / 64] = low;
        open = if next / 64 == number / 64 { low } else { bits >> 1 >> (63 - number % 64) };
        number = next;
    }
    if let Some(last) = out.get_mut(number / 64) {
        *last = open;
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn placed(words: &[u64; WORDS], mut number: usize, kept: &[u64; WORDS], out: &mut [u64; WORDS]) {
    for (&kept, out) in kept.iter().zip(out) {
        *out = match_target! {
            "x86_64+bmi2" => std::arch::x86_64::_pdep_u64(word_at(words, number), kept),
            _ => plain_deposit(word_at(words, number), kept),
        };
        number += kept.count_ones() as usize;
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn pick<T: Copy + Default>(words: &[u64; WORDS], items: &[T], out: &mut Vec<T>) {
    /// It takes so many at a time and drops the spare ones, since the end of a loop is hard to foresee.
    const STRIDE: usize = 8;

    let (mut end, (whole, rest)) = (out.len(), items.as_chunks::<64>());
    let mut last = [T::default(); 64];
    last[..rest.len()].copy_from_slice(rest);
    let count: u32 = words.iter().map(|word| word.count_ones()).sum();
    out.resize(end + count as usize + STRIDE, T::default());
    for (items, mut word) in whole.iter().chain([&last]).zip(*words) {
        let (mut at, next) = (end, end + word.count_ones() as usize);
        if word == u64::MAX {
            out[end..next].copy_from_slice(items);
        } else {
            while word != 0 {
                for item in &mut out[at..at + STRIDE] {
                    *item = items[word.trailing_zeros() as usize % 64];
                    word &= word.wrapping_sub(1);
                }
                at += STRIDE;
            }
        }
        end = next;
    }
    out.truncate(end);
}

impl Not for Mask {
    type Output = Self;

    #[inline]
    fn not(mut self) -> Self {
        self.0.iter_mut().for_each(|word| *word = !*word);
        self
    }
}

impl BitAnd for Mask {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(array::from_fn(|at| self.0[at] & other.0[at]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn places(mask: &Mask) -> Vec<usize> {
        std::iter::successors(mask.next_from(0), |place| mask.next_from(place + 1)).collect()
    }

    #[test]
    fn masks_agree_with_lists_of_places_at_every_density() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in [0, 1, 63, 64, 65, 1000, Mask::PLACES] {
            for (limit, kept_limit) in [(0, 50), (3, 100), (50, 97), (97, 50), (100, 3), (100, 100)]
            {
                let codes: Vec<u32> = (0..count).map(|_| random.u32(..100)).collect();
                let mask = Mask::codes_below(&codes, limit);
                let own: Vec<_> = (0..count).filter(|&place| codes[place] < limit).collect();
                assert_eq!((places(&mask), mask.count() as usize), (own.clone(), own.len()));

                let mut picked = vec![7];
                mask.pick(&codes, &mut picked);
                assert!(picked[1..].iter().eq(own.iter().map(|&place| &codes[place])));

                let floats: Vec<f64> = (0..count).map(|_| random.u32(..100).into()).collect();
                let kept = Mask::less(&floats, &vec![kept_limit.into(); count]);
                let list: Vec<_> =
                    (0..count).filter(|&place| floats[place] < kept_limit.into()).collect();
                let numbers: Vec<_> =
                    (0..list.len()).filter(|&number| codes[list[number]] < limit).collect();
                assert_eq!(places(&mask.among(&kept)), numbers);
                assert_eq!(mask.among(&kept).placed(0, &kept), mask & kept);
                let first = random.usize(..=count);
                let later = own.iter().filter_map(|number| list.get(number.checked_sub(first)?));
                assert!(places(&mask.placed(first, &kept)).iter().eq(later));

                let (mut rest, gap) = (mask, first / 2..first);
                rest.remove(gap.clone());
                assert!(places(&rest).iter().eq(own.iter().filter(|place| !gap.contains(place))));
            }
        }
    }

    #[test]
    fn the_plain_ways_agree_with_the_instructions() {
        let mut random = fastrand::Rng::with_seed(2);
        let lone = |word: u64| Mask(array::from_fn(|at| if at == 0 { word } else { 0 }));
        for round in 0..1000 {
            let [word, a, b] = [(); 3].map(|()| random.u64(..));
            let kept = [0, a & b, a, a | b, u64::MAX][round % 5];
            assert_eq!(lone(plain_extract(word & kept, kept)), lone(word).among(&lone(kept)));
            assert_eq!(lone(plain_deposit(word, kept)), lone(word).placed(0, &lone(kept)));
            let (codes, limit) = ([(); 8].map(|()| random.u32(..)), random.u32(..));
            assert_eq!(
                lone(plain_below(&codes, limit.cast_signed())),
                Mask::codes_below(&codes, limit)
            );
        }
    }
}
