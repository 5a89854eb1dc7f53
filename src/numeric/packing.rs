//! Integers of a fixed width of up to 32 bits, packed with no padding but in the last byte.
//!
//! Whole groups of 256 go through the vector packer, which interleaves eight lanes. The other codes follow each other.

use bitpacking::{BitPacker, BitPacker1x, BitPacker8x};
use multiversion::multiversion;
use multiversion::target::match_target;

use crate::{Result, memory};

const WIDE: usize = BitPacker8x::BLOCK_LEN;
const NARROW: usize = BitPacker1x::BLOCK_LEN;

/// The bits that `largest` needs.
pub fn width(largest: u64) -> u8 {
    (u64::BITS - largest.leading_zeros()) as u8
}

pub fn packed_len(count: usize, bits: u8) -> usize {
    (count * usize::from(bits)).div_ceil(8)
}

/// Appends [`packed_len`] bytes. Each code must fit in `bits`.
pub fn pack(codes: &[u32], bits: u8, out: &mut Vec<u8>) -> Result<()> {
    let mut at = out.len();
    let end = at + packed_len(codes.len(), bits);
    memory::grow(out, packed_len(codes.len() + NARROW, bits), 0)?;
    let (groups, rest) = codes.as_chunks::<WIDE>();
    let packer = BitPacker8x::new();
    for group in groups {
        at += packer.compress(group, &mut out[at..], bits);
    }
    for group in rest.chunks(NARROW) {
        let mut padded = [0; NARROW];
        padded[..group.len()].copy_from_slice(group);
        at += BitPacker1x.compress(&padded, &mut out[at..], bits);
    }
    out.truncate(end);
    Ok(())
}

/// Writes `count` codes from `bytes`, which must hold at least [`packed_len`] of them. It may write more if there is room.
#[inline]
pub fn unpack(bytes: &[u8], bits: u8, count: usize, codes: &mut [u32]) {
    let (groups, rest) = codes.split_at_mut(count / WIDE * WIDE);
    let (packer, mut start) = (BitPacker8x::new(), 0);
    for group in groups.as_chunks_mut::<WIDE>().0 {
        start += packer.decompress(&bytes[start..], group, bits);
    }
    if !count.is_multiple_of(WIDE) {
        unpack_rest(bytes, start, bits, count % WIDE, rest);
    }
}

/// Unpacks the codes that follow each other from the byte `start` on.
#[multiversion(targets(
    "x86_64+avx512f+avx512bw+avx512dq+avx512vl+avx512vbmi+avx512vbmi2+bmi1+bmi2+popcnt+fma"
))]
fn unpack_rest(bytes: &[u8], start: usize, bits: u8, count: usize, codes: &mut [u32]) {
    match_target! {
        "x86_64+avx512vbmi" => {
            use std::arch::x86_64 as x86;
            // A code of up to 25 bits lies within four bytes, wherever it starts.
            if bits > 25 {
                return unpack_plainly(&bytes[start..], bits, &mut codes[..count]);
            }
            let mut padded = [0; 64];
            let (last_start, last) = match bytes.last_chunk::<64>() {
                Some(last) => (bytes.len() - 64, last),
                None => {
                    padded[..bytes.len()].copy_from_slice(bytes);
                    (0, &padded)
                }
            };
            let first_bits: [u32; 16] = std::array::from_fn(|at| at as u32 * u32::from(bits));
            let places = bytemuck::cast(first_bits.map(|bit| bit / 8 * 0x0101_0101 + 0x0302_0100));
            let shifts = bytemuck::cast(first_bits.map(|bit| bit % 8));
            let sixteen = |number: usize| -> [u32; 16] {
                let first = start + 2 * usize::from(bits) * number;
                let own = bytes[first..].first_chunk::<64>();
                let (window, skipped) = own.map_or_else(|| (last, first - last_start), |own| (own, 0));
                let places = x86::_mm512_add_epi8(places, x86::_mm512_set1_epi8(skipped as i8));
                let words = x86::_mm512_permutexvar_epi8(places, bytemuck::cast(*window));
                let mask = x86::_mm512_set1_epi32((1 << bits) - 1);
                bytemuck::cast(x86::_mm512_and_si512(x86::_mm512_srlv_epi32(words, shifts), mask))
            };
            for number in 0..count.div_ceil(16) {
                match codes[16 * number..].first_chunk_mut() {
                    Some(whole) => *whole = sixteen(number),
                    None => codes[16 * number..count].copy_from_slice(&sixteen(number)[..count % 16]),
                }
            }
        },
        _ => unpack_plainly(&bytes[start..], bits, &mut codes[..count]),
    }
}

fn unpack_plainly(mut bytes: &[u8], bits: u8, codes: &mut [u32]) {
    let (groups, rest) = codes.as_chunks_mut::<NARROW>();
    for group in groups {
        bytes = &bytes[BitPacker1x.decompress(bytes, group, bits)..];
    }
    if rest.is_empty() {
        return;
    }
    let (mut padded, mut group) = ([0; 4 * NARROW], [0; NARROW]);
    let len = packed_len(rest.len(), bits);
    padded[..len].copy_from_slice(&bytes[..len]);
    BitPacker1x.decompress(&padded, &mut group, bits);
    rest.copy_from_slice(&group[..rest.len()]);
}

/// Replaces each difference, plus `least`, by the sum of `before` and all up to it. Returns the OR of those sums.
#[multiversion(targets(
    "x86_64+avx512f+avx512bw+avx512dq+avx512vl+avx512vbmi+avx512vbmi2+bmi1+bmi2+popcnt+fma"
))]
pub fn add_up(differences: &mut [u32], mut before: u32, least: u32) -> u32 {
    let (rest, mut all) = match_target! {
        "x86_64+avx512f" => {{
            use std::arch::x86_64 as x86;
            let ((whole, rest), zero) = (differences.as_chunks_mut::<16>(), x86::_mm512_setzero_si512());
            let (mut carried, mut all) = (x86::_mm512_set1_epi32(before.cast_signed()), zero);
            for sixteen in whole {
                let mut sums = x86::_mm512_add_epi32(bytemuck::cast(*sixteen), x86::_mm512_set1_epi32(least.cast_signed()));
                sums = x86::_mm512_add_epi32(sums, x86::_mm512_alignr_epi32::<15>(sums, zero));
                sums = x86::_mm512_add_epi32(sums, x86::_mm512_alignr_epi32::<14>(sums, zero));
                sums = x86::_mm512_add_epi32(sums, x86::_mm512_alignr_epi32::<12>(sums, zero));
                sums = x86::_mm512_add_epi32(sums, x86::_mm512_alignr_epi32::<8>(sums, zero));
                let codes = x86::_mm512_add_epi32(sums, carried);
                carried = x86::_mm512_add_epi32(carried, x86::_mm512_permutexvar_epi32(x86::_mm512_set1_epi32(15), sums));
                (*sixteen, all) = (bytemuck::cast(codes), x86::_mm512_or_si512(all, codes));
            }
            before = x86::_mm512_cvtsi512_si32(carried).cast_unsigned();
            (rest, x86::_mm512_reduce_or_epi32(all).cast_unsigned())
        }},
        _ => (differences, 0),
    };
    for difference in rest {
        before = before.wrapping_add(difference.wrapping_add(least));
        (*difference, all) = (before, all | before);
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reads one code the way `docs/format.md` describes.
    fn documented(bytes: &[u8], count: usize, bits: usize, index: usize) -> u32 {
        let grouped = count / 256 * 256;
        let position = |bit: usize| {
            if index >= grouped {
                return index * bits + bit;
            }
            let in_lane = index % 256 / 8 * bits + bit;
            index / 256 * 256 * bits + in_lane / 32 * 256 + index % 8 * 32 + in_lane % 32
        };
        (0..bits)
            .map(|bit| u32::from(bytes[position(bit) / 8] >> (position(bit) % 8) & 1) << bit)
            .sum()
    }

    #[test]
    fn codes_of_every_width_come_back_and_lie_where_the_docs_say() {
        for bits in 0..=32 {
            for count in [0, 1, 16, 31, 32, 33, 255, 256, 600] {
                let code = |i: u64| ((i * 2_654_435_761) % (1 << bits)) as u32;
                let codes: Vec<u32> = (0..count as u64).map(code).collect();
                let mut bytes = Vec::new();
                pack(&codes, bits, &mut bytes).unwrap();
                assert_eq!(bytes.len(), packed_len(count, bits));
                let mut unpacked = vec![7; count];
                unpack(&bytes, bits, count, &mut unpacked);
                assert_eq!(unpacked, codes);
                if count < WIDE {
                    unpacked.fill(7);
                    unpack_plainly(&bytes, bits, &mut unpacked);
                    assert_eq!(unpacked, codes);
                }
                assert!((0..count).all(|i| documented(&bytes, count, bits.into(), i) == codes[i]));
            }
        }
    }
}
