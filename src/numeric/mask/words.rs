//! The loops over a mask's words.
//!
//! The compiler finds none of the instructions that turn comparisons into bits or move bits about, so they are
//! named here, each beside a plain way to the same result.

use multiversion::multiversion;
use multiversion::target::match_target;

use crate::numeric::{plain_deposit, plain_extract, set_bits};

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

#[multiversion(targets("x86_64+avx2"))]
pub fn codes_below(codes: &[u32], limit: i32, words: &mut [u64]) {
    let of_32 = |codes: &[u32; 32]| {
        match_target! {
            "x86_64+avx2" => {
                use std::arch::x86_64 as x86;
                let below = |at: usize| {
                    let [a, b, c, d, e, f, g, h] = codes.as_chunks::<8>().0[at].map(u32::cast_signed);
                    x86::_mm256_cmpgt_epi32(x86::_mm256_set1_epi32(limit), x86::_mm256_setr_epi32(a, b, c, d, e, f, g, h))
                };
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

/// Gives the number of places that are left. The words after theirs are not cleared.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
pub fn squeeze(words: &mut [u64], kept: &[u64; WORDS]) -> usize {
    let (mut len, mut open) = (0, 0);
    for (at, &kept) in kept[..words.len()].iter().enumerate() {
        let bits = match_target! {
            "x86_64+bmi2" => std::arch::x86_64::_pext_u64(words[at], kept),
            _ => plain_extract(words[at], kept),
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
pub fn numbered(kept: &[u64; WORDS], numbers: &[u64; WORDS], first: usize, words: &mut [u64]) {
    let mut number = first;
    for (word, &kept) in words.iter_mut().zip(kept) {
        let bits = word_at(numbers, number);
        number += kept.count_ones() as usize;
        *word = match_target! {
            "x86_64+bmi2" => std::arch::x86_64::_pdep_u64(bits, kept),
            _ => plain_deposit(bits, kept),
        };
    }
}

/// Sets each bit that has an odd number of edges up to it.
#[multiversion(targets("x86_64+avx2"))]
pub fn between_edges(edges: &[u64], words: &mut [u64]) {
    for (word, &edges) in words.iter_mut().zip(edges) {
        *word = [1, 2, 4, 8, 16, 32].into_iter().fold(edges, |word, by| word ^ word << by);
    }
    let mut open = 0;
    for word in words {
        *word ^= open;
        open = (word.cast_signed() >> 63).cast_unsigned();
    }
}

/// Copies run by run.
#[inline]
pub fn pick<T: Copy>(words: &[u64], items: &[T], out: &mut Vec<T>) {
    let (mut start, mut is_in) = (0, false);
    for (&word, first) in words.iter().chain(&[0]).zip((0..).step_by(64)) {
        for edge in set_bits(word ^ (word << 1 | u64::from(is_in))).map(|bit| first + bit as usize)
        {
            if is_in {
                out.extend_from_slice(&items[start..edge]);
            }
            (start, is_in) = (edge, !is_in);
        }
    }
}

/// For each byte, the places of its set bits, a byte apiece.
const PLACES: [u64; 256] = {
    let (mut all, mut byte) = ([0; 256], 1_usize);
    while byte < 256 {
        all[byte] = all[byte & (byte - 1)] << 8 | byte.trailing_zeros() as u64;
        byte += 1;
    }
    all
};

/// The same for so many places in short runs. It goes through the bytes that have any, and takes no branch on which.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
pub fn pick_codes(words: &[u64; WORDS], count: u32, codes: &[u32], out: &mut Vec<u32>) {
    match_target! {
        "x86_64+avx2" => {
            use std::arch::x86_64 as x86;
            let ((whole, rest), mut last, mut end) = (codes.as_chunks::<8>(), [0; 8], out.len());
            last.iter_mut().zip(rest).for_each(|(out, &code)| *out = code);
            out.resize(end + count as usize + 8, 0);
            let picked = out.as_mut_slice();
            let empty = |four: &[u64; 4]| {
                let [a, b, c, d] = four.map(u64::cast_signed);
                let bytes = x86::_mm256_cmpeq_epi8(x86::_mm256_setr_epi64x(a, b, c, d), x86::_mm256_setzero_si256());
                u64::from(x86::_mm256_movemask_epi8(bytes).cast_unsigned())
            };
            for (fours, first) in words.as_chunks::<4>().0.as_chunks::<2>().0.iter().zip((0..).step_by(64)) {
                for at in set_bits(!(empty(&fours[0]) | empty(&fours[1]) << 32)).map(|at| at as usize) {
                    let byte = (fours.as_flattened()[at / 8] >> (at % 8 * 8)) as u8;
                    let [a, b, c, d, e, f, g, h] = whole.get(first + at).unwrap_or(&last).map(u32::cast_signed);
                    let places = x86::_mm256_cvtepu8_epi32(x86::_mm_cvtsi64_si128(PLACES[usize::from(byte)].cast_signed()));
                    let eight = x86::_mm256_permutevar8x32_epi32(x86::_mm256_setr_epi32(a, b, c, d, e, f, g, h), places);
                    let eight = [
                        x86::_mm256_extract_epi32::<0>(eight),
                        x86::_mm256_extract_epi32::<1>(eight),
                        x86::_mm256_extract_epi32::<2>(eight),
                        x86::_mm256_extract_epi32::<3>(eight),
                        x86::_mm256_extract_epi32::<4>(eight),
                        x86::_mm256_extract_epi32::<5>(eight),
                        x86::_mm256_extract_epi32::<6>(eight),
                        x86::_mm256_extract_epi32::<7>(eight),
                    ];
                    picked[end..end + 8].copy_from_slice(&eight.map(i32::cast_unsigned));
                    end += byte.count_ones() as usize;
                }
            }
            out.truncate(end);
        },
        _ => {
            out.reserve(count as usize);
            pick(words, codes, out);
        }
    }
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
            numbered(&lone(kept), &lone(word), 0, &mut retained);
            assert_eq!([plain_extract(word, kept)], squeezed);
            assert_eq!([plain_deposit(word, kept)], retained);
            let (codes, limit) = ([(); 64].map(|()| random.u32(..)), random.i32(..));
            let mut below = [0];
            codes_below(&codes, limit, &mut below);
            assert_eq!(plain_below(&codes, limit), below[0]);
        }
    }
}
