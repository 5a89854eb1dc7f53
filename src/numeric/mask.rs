//! A set of places among a block's worth of points.
//!
//! The compiler finds none of the instructions that turn comparisons into bits or move bits about, so they are
//! named here, each beside a plain way to the same result.

use std::ops::{BitAnd, Not, Range};

use multiversion::multiversion;
use multiversion::target::match_target;

const WORDS: usize = 32;

/// A word with its lowest `count` bits set, or all of them.
#[inline]
pub fn low_bits(count: u64) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}

#[inline(always)]
pub fn set_bits(mut word: u64) -> impl Iterator<Item = u64> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros())?;
        word &= word - 1;
        Some(bit.into())
    })
}

/// Clears the lowest run of set bits, of which there must be one.
#[inline(always)]
pub fn take_run(mask: &mut u64) -> Range<u32> {
    let carried = mask.wrapping_add(*mask & mask.wrapping_neg());
    let run = mask.trailing_zeros()..carried.trailing_zeros();
    *mask &= carried;
    run
}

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
        less(a, b, &mut mask.words);
        mask
    }

    /// Where a code is less than a limit, if both are read as signed.
    #[inline]
    pub fn codes_below(codes: &[u32], limit: u32) -> Self {
        let mut mask = Self::empty(codes.len());
        codes_below(codes, limit.cast_signed(), &mut mask.words);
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
        count(self.words())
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
        let len = squeeze(&mut self.words[..self.len.div_ceil(64)], &kept.words);
        self.truncate(len);
    }

    /// The other way: it keeps the nth of its places if `numbers` has `first + n`.
    #[inline]
    pub fn retain_numbered(&mut self, numbers: &Self, first: usize) {
        retain_numbered(&mut self.words[..self.len.div_ceil(64)], &numbers.words, first);
    }

    /// Appends the items at its places, of which none may be past the last.
    #[inline]
    pub fn pick<T: Copy>(&self, items: &[T], out: &mut Vec<T>) {
        pick(self.words(), items, out);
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
    for (codes, out) in whole.iter().zip(&mut *words) {
        let mut word = 0;
        for (eight, bit) in codes.as_chunks::<8>().0.iter().zip((0..64).step_by(8)) {
            word |= of_eight(eight) << bit;
        }
        *out = word;
    }
    if let Some(out) = words.get_mut(whole.len()) {
        let (eights, rest) = rest.as_chunks::<8>();
        *out = eights
            .iter()
            .rfold(plain_below(rest, limit), |word, eight| word << 8 | of_eight(eight));
    }
}

#[multiversion(targets("x86_64+avx2+popcnt"))]
fn count(words: &[u64]) -> u32 {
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

/// Gives the number of places that are left. The words after theirs are not cleared.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn squeeze(words: &mut [u64], kept: &[u64; WORDS]) -> usize {
    let (mut len, mut open) = (0, 0);
    for (at, &kept) in kept[..words.len()].iter().enumerate() {
        let bits = match_target! {
            "x86_64+bmi2" => std::arch::x86_64::_pext_u64(words[at], kept),
            _ => plain_extract(words[at] & kept, kept),
        };
        let (next, low) = (len + kept.count_ones() as usize, open | bits << (len % 64));
        words[len / 64] = low;
        open = if next / 64 == len / 64 { low } else { bits >> 1 >> (63 - len % 64) };
        len = next;
    }
    if let Some(last) = words.get_mut(len / 64) {
        *last = open;
    }
    len
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn retain_numbered(words: &mut [u64], numbers: &[u64; WORDS], first: usize) {
    let mut number = first;
    for word in words {
        let bits = word_at(numbers, number);
        number += word.count_ones() as usize;
        *word = match_target! {
            "x86_64+bmi2" => std::arch::x86_64::_pdep_u64(bits, *word),
            _ => plain_deposit(bits, *word),
        };
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn pick<T: Copy>(words: &[u64], items: &[T], out: &mut Vec<T>) {
    /// A short run is copied as this many, and the spare ones dropped, since its length is hard to foresee.
    const SHORT: usize = 8;

    out.reserve(items.len() + SHORT);
    for (&(mut word), first) in words.iter().zip((0..).step_by(64)) {
        while word != 0 {
            let run = take_run(&mut word);
            let (rest, count) = (&items[first + run.start as usize..], run.len());
            match rest.first_chunk::<SHORT>() {
                Some(some) if count <= SHORT => {
                    out.extend_from_slice(some);
                    out.truncate(out.len() - (SHORT - count));
                }
                _ => out.extend_from_slice(&rest[..count]),
            }
        }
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

    #[test]
    fn the_plain_ways_agree_with_the_instructions() {
        let mut random = fastrand::Rng::with_seed(2);
        let lone = |word: u64| std::array::from_fn(|at| if at == 0 { word } else { 0 });
        for round in 0..1000 {
            let [word, a, b] = [(); 3].map(|()| random.u64(..));
            let kept = [0, a & b, a, a | b, u64::MAX][round % 5];
            let (mut squeezed, mut retained) = ([word], [kept]);
            squeeze(&mut squeezed, &lone(kept));
            retain_numbered(&mut retained, &lone(word), 0);
            assert_eq!([plain_extract(word & kept, kept)], squeezed);
            assert_eq!([plain_deposit(word, kept)], retained);
            let (codes, limit) = ([(); 8].map(|()| random.u32(..)), random.u32(..));
            assert_eq!(
                [plain_below(&codes, limit.cast_signed())],
                Mask::codes_below(&codes, limit).words()
            );
        }
    }
}
