//! The loops over a mask's words.
//!
//! The compiler finds none of the instructions that turn comparisons into bits or move bits about, so they are
//! named here, each beside a plain way to the same result.

use multiversion::multiversion;
use multiversion::target::match_target;

use crate::numeric::{plain_deposit, plain_extract};

pub const WORDS: usize = 32;

/// The 64 places from one on. Those past the end are empty.
#[inline(always)]
pub fn word_at(words: &[u64; WORDS], place: usize) -> u64 {
    let word = |at: usize| words.get(at).copied().unwrap_or(0);
    word(place / 64) >> (place % 64) | word(place / 64 + 1) << 1 << (63 - place % 64)
}

/// A bit for each of up to 64 answers, lowest first.
#[inline(always)]
fn word(answers: impl Iterator<Item = bool>) -> u64 {
    answers.enumerate().fold(0, |word, (bit, answer)| word | u64::from(answer) << bit)
}

#[multiversion(targets("x86_64+avx2"))]
pub fn less(a: &[f64], b: &[f64], words: &mut [u64]) {
    for ((a, b), out) in a.chunks(64).zip(b.chunks(64)).zip(words) {
        *out = word(a.iter().zip(b).map(|(a, b)| a < b));
    }
}

#[inline(always)]
fn plain_below(codes: &[u32], limit: i32) -> u64 {
    word(codes.iter().map(|code| code.cast_signed() < limit))
}

#[multiversion(targets(
    "x86_64+avx512f+avx512bw+avx512dq+avx512vl+avx512vbmi+avx512vbmi2+bmi1+bmi2+popcnt+fma",
    "x86_64+avx2"
))]
pub fn codes_below(codes: &[u32], limit: i32, words: &mut [u64]) {
    let of_32 = |codes: &[u32; 32]| {
        match_target! {
            "x86_64+avx512f" => {
                use std::arch::x86_64 as x86;
                let [low, high]: [x86::__m512i; 2] = bytemuck::cast(*codes);
                let below = |half| u64::from(x86::_mm512_cmplt_epi32_mask(half, x86::_mm512_set1_epi32(limit)));
                below(low) | below(high) << 16
            },
            "x86_64+avx2" => {
                use std::arch::x86_64 as x86;
                let quarters: [x86::__m256i; 4] = bytemuck::cast(*codes);
                let below = |at: usize| x86::_mm256_cmpgt_epi32(x86::_mm256_set1_epi32(limit), quarters[at]);
                let pair = |at: usize| x86::_mm256_packs_epi32(below(at), below(at + 1));
                // Packing goes by halves of a vector, and so leaves the bytes out of order in fours.
                let (bytes, order) = (x86::_mm256_packs_epi16(pair(0), pair(2)), x86::_mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
                u64::from(x86::_mm256_movemask_epi8(x86::_mm256_permutevar8x32_epi32(bytes, order)).cast_unsigned())
            },
            _ => plain_below(codes, limit),
        }
    };
    let (whole, rest) = codes.as_chunks::<64>();
    for (codes, out) in whole.iter().zip(&mut *words) {
        let halves = codes.as_chunks::<32>().0;
        *out = of_32(&halves[0]) | of_32(&halves[1]) << 32;
    }
    if let Some(out) = words.get_mut(whole.len()) {
        *out = match codes.last_chunk::<64>().map(|last| last.as_chunks::<32>().0) {
            Some(last) => (of_32(&last[0]) | of_32(&last[1]) << 32) >> 1 >> (63 - rest.len()),
            None => plain_below(rest, limit),
        };
    }
}

#[multiversion(targets("x86_64+popcnt"))]
pub fn count(words: &[u64]) -> u32 {
    words.iter().map(|word| word.count_ones()).sum()
}

/// Takes out the bits that `kept` lacks, closes the gaps, and returns how many bits are left. The words after those
/// bits are not cleared.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
pub fn squeeze(words: &mut [u64], kept: &[u64]) -> usize {
    let (mut len, mut open) = (0, 0_u128);
    for (at, &kept) in kept[..words.len()].iter().enumerate() {
        let bits = match_target! {
            "x86_64+bmi2" => std::arch::x86_64::_pext_u64(words[at], kept),
            _ => plain_extract(words[at], kept),
        };
        let next = len + kept.count_ones() as usize;
        open |= u128::from(bits) << (len % 64);
        words[(len / 64).min(at)] = open as u64;
        (open, len) =
            (u128::from((if (next ^ len) & 64 == 0 { open } else { open >> 64 }) as u64), next);
    }
    if let Some(last) = words.get_mut(len / 64) {
        *last = open as u64;
    }
    len
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
pub fn numbered(kept: &[u64; WORDS], numbers: &[u64; WORDS], words: &mut [u64]) {
    let mut number = 0;
    for (word, &kept) in words.iter_mut().zip(kept) {
        let bits = word_at(numbers, number);
        number += kept.count_ones() as usize;
        *word = match_target! {
            "x86_64+bmi2" => std::arch::x86_64::_pdep_u64(bits, kept),
            _ => plain_deposit(bits, kept),
        };
    }
}

/// Sets the bits of `own` that `words` has, if its first bit is at the place `first`.
#[inline(always)]
pub fn add_shifted(own: &mut [u64], first: i64, words: &[u64]) {
    let (skipped, shift) = ((-(first >> 6)).max(0) as usize, first & 63);
    let spilled = |word: u64| word >> 1 >> (63 - shift);
    let mut carried = words.get(skipped.wrapping_sub(1)).map_or(0, |&word| spilled(word));
    let (own, words) = (
        own.get_mut((first >> 6).max(0) as usize..).unwrap_or_default(),
        words.get(skipped..).unwrap_or_default(),
    );
    for (own, &word) in own.iter_mut().zip(words) {
        (*own, carried) = (*own | word << shift | carried, spilled(word));
    }
    if let Some(last) = own.get_mut(words.len()) {
        *last |= carried;
    }
}

/// The place of the set bit that has `nth` others before it.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
pub fn nth_bit(word: u64, nth: u32) -> u32 {
    match_target! {
        "x86_64+bmi2" => std::arch::x86_64::_pdep_u64(1 << nth, word).trailing_zeros(),
        _ => (0..nth).fold(word, |word, _| word & (word - 1)).trailing_zeros(),
    }
}

/// Writes `first + n` for each set bit `n` of some words, and returns how many those are. `out` needs room for 16 more.
#[multiversion(targets(
    "x86_64+avx512f+avx512bw+avx512dq+avx512vl+avx512vbmi+avx512vbmi2+bmi1+bmi2+popcnt+fma",
    "x86_64+avx2+bmi1+bmi2+popcnt"
))]
pub fn list_places(words: &[u64], first: u32, out: &mut [u32]) -> usize {
    let mut end = 0;
    for (&word, start) in words.iter().zip((0..).step_by(64).map(|start| first.wrapping_add(start)))
    {
        match_target! {
            "x86_64+avx512vbmi2" => {
                use std::arch::x86_64 as x86;
                let all: [u8; 64] = std::array::from_fn(|place| place as u8);
                let mut places = x86::_mm512_maskz_compress_epi8(word, bytemuck::cast(all));
                let (mut at, count) = (end, word.count_ones() as usize);
                end += count;
                loop {
                    let next = x86::_mm512_cvtepu8_epi32(x86::_mm512_castsi512_si128(places));
                    let next: [u32; 16] = bytemuck::cast(x86::_mm512_add_epi32(next, x86::_mm512_set1_epi32(start.cast_signed())));
                    out[at..at + 16].copy_from_slice(&next);
                    (at, places) = (at + 16, x86::_mm512_alignr_epi32::<4>(places, places));
                    if at >= end {
                        break;
                    }
                }
            },
            _ => for bit in crate::numeric::set_bits(word) {
                (out[end], end) = (start.wrapping_add(bit as u32), end + 1);
            },
        }
    }
    end
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_plain_ways_agree_with_the_instructions() {
        let mut random = fastrand::Rng::with_seed(2);
        let lone = |word: u64| -> [u64; WORDS] {
            std::array::from_fn(|at| if at == 0 { word } else { 0 })
        };
        for round in 0..1000 {
            let [word, a, b] = [(); 3].map(|()| random.u64(..));
            let kept = [0, a & b, a, a | b, u64::MAX][round % 5];
            let (mut squeezed, mut retained) = ([word], [0]);
            squeeze(&mut squeezed, &lone(kept));
            numbered(&lone(kept), &lone(word), &mut retained);
            assert_eq!([plain_extract(word, kept)], squeezed);
            assert_eq!([plain_deposit(word, kept)], retained);
            let (codes, limit) = ([(); 64].map(|()| random.u32(..)), random.i32(..));
            let mut below = [0];
            codes_below(&codes, limit, &mut below);
            assert_eq!(plain_below(&codes, limit), below[0]);
        }
    }
}
