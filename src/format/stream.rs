//! Reads the samples below a node, in order of time.

use std::ops::Range;

use super::{Reader, Segment};
use crate::tree::samples::BlockHeader;
use crate::{Error, Result, host};

/// Reads of this size run at full speed and stay in the processor's cache.
const BULK: usize = 32 * 1996;

/// The decoded values of one block.
pub struct SampleBlock<'a> {
    pub ranks: Range<u32>,
    pub values: &'a [f64],
    pub header: BlockHeader,
}

/// The buffers of a stream that is done, which spare the next one allocating and zeroing its own.
#[derive(Default)]
pub struct StreamMemory(Vec<u8>, Vec<f64>, Vec<u32>);

pub struct SampleStream<'a> {
    reader: &'a Reader<'a>,
    /// The bytes of the tree that are still to be fetched.
    unread: Range<usize>,
    buffer: Vec<u8>,
    consumed: usize,
    /// The block last passed, and the values of the block last decoded.
    ranks: Range<u32>,
    header: Option<BlockHeader>,
    values: Vec<f64>,
    codes: Vec<u32>,
    blocks_read: u64,
}

impl<'a> SampleStream<'a> {
    /// A stream over the leaves of a fully sampled `segment` that hold any of `ranks`.
    pub fn new(reader: &'a Reader<'a>, segment: &Segment, ranks: Range<u32>) -> Result<Self> {
        let (mut rank, mut start) = (segment.rank, segment.sample_offset);
        let mut end = start + segment.node.sample_bytes;
        if ranks.start > segment.rank {
            let leaf = reader.leaf_at(segment, ranks.start)?;
            (rank, start) = (leaf.rank, leaf.sample_offset);
        }
        if ranks.end < segment.ranks().end {
            let leaf = reader.leaf_at(segment, ranks.end - 1)?;
            end = leaf.sample_offset + leaf.node.sample_bytes;
        }
        let base = reader.header().samples().start;
        Ok(Self {
            reader,
            unread: base + start as usize..base + end as usize,
            buffer: Vec::new(),
            consumed: 0,
            ranks: rank..rank,
            header: None,
            values: Vec::new(),
            codes: Vec::new(),
            blocks_read: 0,
        })
    }

    /// For a stream that has not been read from yet.
    pub fn reuse(&mut self, memory: StreamMemory) {
        StreamMemory(self.buffer, self.values, self.codes) = memory;
        self.buffer.clear();
    }

    pub fn into_memory(self) -> StreamMemory {
        StreamMemory(self.buffer, self.values, self.codes)
    }

    /// The block that holds `rank`, which must not be before the block last returned.
    pub fn block_at(&mut self, rank: u32) -> Result<SampleBlock<'_>> {
        loop {
            if let Some(header) = self.header.filter(|_| rank < self.ranks.end) {
                return Ok(SampleBlock { ranks: self.ranks.clone(), values: &self.values, header });
            }
            host::check_interrupts();
            self.fetch(BlockHeader::BYTES)?;
            let header = BlockHeader::read(&self.buffer[self.consumed..])?;
            self.fetch(header.block_bytes())?;
            let block = &self.buffer[self.consumed..][..header.block_bytes()];
            self.consumed += block.len();
            self.ranks = self.ranks.end..self.ranks.end + u32::from(header.count);
            self.header = Some(header);
            if rank < self.ranks.end {
                header.decode(block, &mut self.codes, &mut self.values)?;
                self.blocks_read += 1;
            }
        }
    }

    /// How many blocks have been decoded.
    pub fn blocks_read(&self) -> u64 {
        self.blocks_read
    }

    pub fn is_finished(&self) -> bool {
        self.unread.is_empty() && self.consumed == self.buffer.len()
    }

    /// Makes sure that the buffer has `needed` bytes ahead.
    fn fetch(&mut self, needed: usize) -> Result<()> {
        while self.buffer.len() - self.consumed < needed {
            if self.unread.is_empty() {
                return Err(Error::Damaged("samples end early"));
            }
            self.buffer.drain(..std::mem::take(&mut self.consumed));
            let end = self.unread.end.min(self.unread.start + BULK);
            self.reader.pager.append(self.unread.start..end, &mut self.buffer)?;
            self.unread.start = end;
        }
        Ok(())
    }
}
