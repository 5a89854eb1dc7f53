//! Chapters: long stretches of an axis, each with a digest of its times.
//!
//! Two axes that have a chapter in common are matched over it without reading it, so matching costs by
//! where they differ and not by their length. The digest is half of a SHA-256. A chance agreement of two
//! is far less likely than a fault of the machine that compares them.

use std::ops::Range;

use sha2::{Digest, Sha256};

use super::axis::{Axis, Fingerprint, PackedAxis};
use crate::{Result, host, memory};

/// About the most bytes of a stored axis in one chapter.
const CHAPTER_BYTES: usize = 8000;

/// An axis with fewer blocks is as quickly compared as it is.
const FEWEST_BLOCKS: usize = 8;

/// Digests some consecutive blocks of an axis.
pub fn fingerprint(axis: &dyn Axis, blocks: Range<u32>) -> Result<Fingerprint> {
    let (origin, mut hasher, mut codes) =
        (axis.block(blocks.start)?.first, Sha256::new(), Vec::new());
    for index in blocks {
        host::check_interrupts();
        let block = axis.block(index)?;
        axis.codes(&block, &mut codes)?;
        let (count, bits) = (block.count.into(), block.bits.into());
        let fields = [block.first.abs_diff(origin), block.stride, block.unit, count, bits];
        hasher.update(fields.map(u64::to_le_bytes).as_flattened());
        hasher.update(&codes);
    }
    let digest = hasher.finalize();
    Ok(std::array::from_fn(|at| digest[at]))
}

/// The blocks of each chapter. They are cut at round times, so that two axes mostly cut alike.
pub fn cut_into_chapters(axis: &PackedAxis, block_bytes: usize) -> Result<Vec<Range<u32>>> {
    let (mut chapters, mut uncut) = (Vec::new(), Vec::new());
    if axis.blocks.len() >= FEWEST_BLOCKS {
        uncut.push(0..axis.blocks.len());
    }
    while let Some(range) = uncut.pop() {
        host::check_interrupts();
        let blocks = &axis.blocks[range.clone()];
        let (first, last) = (&blocks[0], &blocks[blocks.len() - 1]);
        let bytes = blocks.len() * block_bytes + (last.offset - first.offset) as usize;
        if bytes <= CHAPTER_BYTES {
            memory::push(&mut chapters, range.start as u32..range.end as u32)?;
        } else {
            let boundary = aligned_boundary(first.first, last.first);
            let middle = range.start + blocks.partition_point(|block| block.first < boundary);
            uncut.extend([middle..range.end, range.start..middle]);
        }
    }
    Ok(chapters)
}

/// The roundest time after `first` and up to `last`.
pub fn aligned_boundary(first: i64, last: i64) -> i64 {
    match (first ^ last).cast_unsigned().ilog2() {
        63 => 0,
        bit => last >> bit << bit,
    }
}
