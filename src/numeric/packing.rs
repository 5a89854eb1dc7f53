//! Integers of a fixed width of up to 32 bits, packed with no padding but in the last byte.
//!
//! Whole groups of 256 go through the vector packer, and the rest through the scalar one.

use bitpacking::{BitPacker, BitPacker1x, BitPacker8x};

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

/// Fills `codes` from `bytes`, which must hold at least [`packed_len`] of them.
pub fn unpack(mut bytes: &[u8], bits: u8, codes: &mut [u32]) {
    let (groups, rest) = codes.as_chunks_mut::<WIDE>();
    let packer = BitPacker8x::new();
    for group in groups {
        bytes = &bytes[packer.decompress(bytes, group, bits)..];
    }
    let (groups, rest) = rest.as_chunks_mut::<NARROW>();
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
            for count in [0, 1, 31, 32, 33, 256, 600] {
                let code = |i: u64| ((i * 2_654_435_761) % (1 << bits)) as u32;
                let codes: Vec<u32> = (0..count as u64).map(code).collect();
                let mut bytes = Vec::new();
                pack(&codes, bits, &mut bytes).unwrap();
                assert_eq!(bytes.len(), packed_len(count, bits));
                let mut unpacked = vec![7; count];
                unpack(&bytes, bits, &mut unpacked);
                assert_eq!(unpacked, codes);
                assert!((0..count).all(|i| documented(&bytes, count, bits.into(), i) == codes[i]));
            }
        }
    }
}
