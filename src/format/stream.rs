//! Reads the samples of a series, in order of time.

use std::ops::Range;

use super::pager::Scan;
use super::reader::{Reader, Segment};
use super::record::Mark;
use crate::tree::levels::Tile;
use crate::tree::samples::{Block, BlockHeader};
use crate::{Error, Result, host};

/// Walking over the tiles of so many points takes less than a search for the last.
const SHORT_WALK: usize = 1 << 15;

/// Some consecutive blocks of a tree's samples.
#[derive(Clone, Debug)]
pub struct Place {
    /// That of the first point.
    pub rank: u32,
    /// Among the tree's samples. Later bytes are not fetched before they are needed.
    pub bytes: Range<u32>,
}

impl Place {
    /// The leaves or tiles of a fully sampled `segment` that hold any of `ranks`.
    pub fn below(tree: &Reader<'_>, segment: &Segment, ranks: Range<u32>) -> Result<Self> {
        if segment.id == 0 && tree.header().index.tiles > 0 && ranks != segment.ranks() {
            return Self::among_tiles(tree, segment.rank, ranks);
        }
        let (mut rank, mut start) = (segment.rank, segment.sample_offset);
        let mut end = start + segment.node.sample_bytes;
        if ranks.start > segment.rank {
            let leaf = tree.leaf_at(segment, ranks.start)?;
            (rank, start) = (leaf.rank, leaf.sample_offset);
        }
        if ranks.end < segment.ranks().end {
            let leaf = tree.leaf_at(segment, ranks.end - 1)?;
            end = leaf.sample_offset + leaf.node.sample_bytes;
        }
        Ok(Self { rank, bytes: start..end })
    }

    /// The same for a tree that starts at `first`, in fewer fetches than a descent from its root takes.
    fn among_tiles(tree: &Reader<'_>, first: u32, ranks: Range<u32>) -> Result<Self> {
        let (mut start, mut end): (Option<Mark>, u32) = (None, 0);
        let mut visit = |tile: &Tile, mark: Mark| {
            start.get_or_insert(mark);
            end = mark.after(tile).samples;
            Ok(())
        };
        let own = ranks.start - first..ranks.end - first;
        if own.len() <= SHORT_WALK {
            tree.tiles(own, visit)?;
        } else {
            tree.tiles(own.start..own.start + 1, &mut visit)?;
            tree.tiles(own.end - 1..own.end, visit)?;
        }
        let start = start.unwrap_or_default();
        Ok(Self { rank: first.saturating_add(start.rank), bytes: start.samples..end })
    }
}

#[derive(Default)]
pub struct SampleStream<'a> {
    /// The tree in hand.
    scan: Option<(&'a Reader<'a>, Scan<'a>)>,
    /// The bytes that come after the block last passed, and its ranks.
    ahead: Range<u32>,
    ranks: Range<u32>,
    block: Block,
    blocks_read: u64,
}

impl<'a> SampleStream<'a> {
    /// A stream over the leaves of a fully sampled `segment` that hold any of `ranks`.
    pub fn below(tree: &'a Reader<'a>, segment: &Segment, ranks: Range<u32>) -> Result<Self> {
        let mut stream = Self::default();
        stream.seek(tree, Place::below(tree, segment, ranks)?);
        Ok(stream)
    }

    /// Moves to a place, unless the block in hand is there or later.
    #[inline]
    pub fn seek(&mut self, tree: &'a Reader<'a>, Place { rank, bytes }: Place) {
        if !self.scan.as_ref().is_some_and(|(held, _)| std::ptr::eq(*held, tree)) {
            (self.scan, self.ranks) = (Some((tree, tree.pager.passing_scan())), 0..0);
        }
        if self.ranks.start < rank || self.ranks.is_empty() {
            (self.ranks, self.ahead.start) = (rank..rank, bytes.start);
        }
        self.ahead.end = bytes.end;
    }

    /// The block that holds `rank`, which must not be before the block last returned, and its ranks.
    #[inline]
    pub fn block_at(&mut self, rank: u32) -> Result<(&mut Block, Range<u32>)> {
        while rank >= self.ranks.end {
            self.pass_block(rank)?;
        }
        if rank < self.ranks.start {
            return Err(Error::Damaged("times are out of order"));
        }
        Ok((&mut self.block, self.ranks.clone()))
    }

    /// The one last returned.
    #[inline]
    pub fn block(&self) -> &Block {
        &self.block
    }

    /// Moves past the next block, and unpacks it if it holds `rank`.
    fn pass_block(&mut self, rank: u32) -> Result<()> {
        host::check_interrupts();
        let Some((tree, scan)) = self.scan.as_mut().filter(|_| !self.ahead.is_empty()) else {
            return Err(Error::Damaged("samples end early"));
        };
        let base = tree.sections().samples;
        let (start, end) = (base + self.ahead.start as usize, base + self.ahead.end as usize);
        let body = start + BlockHeader::BYTES;
        let header = BlockHeader::read(scan.get(start..body, || start..end)?)?;
        let ranks = self.ranks.end..self.ranks.end.saturating_add(header.count.into());
        if rank < ranks.end {
            let bytes = scan.get(body..start + header.block_bytes(), || body..end)?;
            self.block.unpack(header, bytes)?;
            self.blocks_read += 1;
        }
        self.ahead.start += header.block_bytes() as u32;
        self.ranks = ranks;
        Ok(())
    }

    /// How many blocks have been unpacked.
    pub fn blocks_read(&self) -> u64 {
        self.blocks_read
    }
}
