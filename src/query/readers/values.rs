//! The samples of one series as floats, for whoever sums them in a way of their own.

use crate::Result;
use crate::format::{Forest, Place, SampleStream};
use crate::numeric::Upper;
use crate::tree::samples::BlockHeader;

/// Past this many points, finding a block takes less than walking to it.
const FAR: u32 = 1 << 15;

/// Reads ranks that ascend, of a series whose every leaf has samples.
pub struct Values<'a> {
    forest: &'a Forest<'a>,
    stream: SampleStream<'a>,
    /// The ranks after the last that will be wanted, the last that the stream can give, and the last read.
    end: u32,
    placed: u32,
    reached: u32,
    error: Upper,
}

impl<'a> Values<'a> {
    pub fn new(forest: &'a Forest<'a>, end: u32) -> Self {
        let stream = SampleStream::default();
        Self { forest, stream, end, placed: 0, reached: 0, error: Upper::ZERO }
    }

    /// The samples from `rank` to the end of its block, and that block's header.
    #[inline]
    pub fn at(&mut self, rank: u32) -> Result<(&[f64], BlockHeader)> {
        if rank >= self.placed || rank > self.reached.saturating_add(FAR) {
            let part = self.forest.part_at(rank);
            let (tree, root) = (&self.forest.parts()[part], self.forest.root(part)?);
            self.placed = self.end.min(root.ranks().end).max(rank + 1);
            self.stream.seek(tree, Place::below(tree, &root, rank..self.placed)?);
        }
        let (block, ranks) = self.stream.block_at(rank)?;
        let header = block.header;
        if std::mem::replace(&mut self.reached, ranks.end) != ranks.end {
            self.error = self.error.hypot(header.error_norm);
        }
        Ok((&block.values()[(rank - ranks.start) as usize..], header))
    }

    /// Bounds the norm of the errors of all samples so far.
    pub fn error(&self) -> Upper {
        self.error
    }

    pub fn blocks_read(&self) -> u64 {
        self.stream.blocks_read()
    }
}
