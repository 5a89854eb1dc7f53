//! Reads the nodes and the axis of a stored tree on demand.

use std::ops::Range;

use super::header::Header;
use super::pager::{Pager, Source};
use super::record::{BLOCK_BYTES, node_bytes, read_block, read_node};
use crate::model::Summary;
use crate::series::{Axis, Block};
use crate::tree::Node;
use crate::{Error, Result};

/// A node, with its place in the series and in the stored tree.
#[derive(Clone, Debug)]
pub struct Segment {
    pub node: Node,
    /// The number of the node's record.
    pub id: u32,
    /// The rank of the first point.
    pub rank: u32,
    /// Where the node's samples start, among all samples.
    pub sample_offset: u32,
}

impl Segment {
    pub fn summary(&self) -> &Summary {
        &self.node.summary
    }

    pub fn ranks(&self) -> Range<u32> {
        self.rank..self.rank + self.node.summary.count
    }

    pub fn is_leaf(&self) -> bool {
        self.node.children.is_none()
    }
}

pub struct Reader<'a> {
    pub(super) pager: Pager<'a>,
    header: Header,
}

impl<'a> Reader<'a> {
    pub fn open(source: impl Source + 'a) -> Result<Self> {
        let pager = Pager::new(Box::new(source));
        let size = pager.size();
        let header = pager.with(0..size.min(Header::BYTES), |bytes| Header::read(bytes, size))?;
        Ok(Self { pager, header })
    }

    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Frees the pages that have been read. They are read again if they are needed.
    pub fn forget_pages(&self) {
        self.pager.forget();
    }

    pub fn root(&self) -> Result<Segment> {
        let node = self.with_records(0, 1, read_node)?;
        let sizes = self.header.sizes;
        if (node.summary.count, node.sample_bytes) != (sizes.points, sizes.sample_bytes) {
            return Err(Error::Damaged("the root does not cover the series"));
        }
        Ok(Segment { node, id: 0, rank: 0, sample_offset: 0 })
    }

    /// `None` for a leaf. Children always have fewer points, so any descent ends.
    #[inline]
    pub fn children(&self, parent: &Segment) -> Result<Option<[Segment; 2]>> {
        let Some([left_id, right_id]) = parent.node.children else { return Ok(None) };
        let (left, right) = self.with_records(left_id, 2, |records| {
            let (left, right) = records.split_at(records.len() / 2);
            Ok((read_node(left)?, read_node(right)?))
        })?;
        let tiles = left_id > parent.id
            && left.summary.count.checked_add(right.summary.count)
                == Some(parent.node.summary.count)
            && left.sample_bytes.checked_add(right.sample_bytes) == Some(parent.node.sample_bytes)
            && (left.sampled && right.sampled) == parent.node.sampled;
        if !tiles {
            return Err(Error::Damaged("a node's children do not add up to it"));
        }
        let Segment { rank, sample_offset, .. } = *parent;
        let (right_rank, right_offset) =
            (rank + left.summary.count, sample_offset + left.sample_bytes);
        Ok(Some([
            Segment { node: left, id: left_id, rank, sample_offset },
            Segment { node: right, id: right_id, rank: right_rank, sample_offset: right_offset },
        ]))
    }

    /// The leaf below `segment` that holds `rank`.
    pub fn leaf_at(&self, segment: &Segment, rank: u32) -> Result<Segment> {
        let mut segment = segment.clone();
        while let Some([left, right]) = self.children(&segment)? {
            segment = if rank < right.rank { left } else { right };
        }
        Ok(segment)
    }

    #[inline]
    fn with_records<T>(
        &self,
        id: u32,
        count: usize,
        read: impl FnOnce(&[u8]) -> Result<T>,
    ) -> Result<T> {
        if id as usize + count > self.header.sizes.nodes as usize {
            return Err(Error::Damaged("a child lies past the last node"));
        }
        let size = node_bytes(self.header.family());
        let start = self.header.nodes_start() as usize + id as usize * size;
        self.pager.with(start..start + count * size, read)
    }
}

impl Axis for Reader<'_> {
    fn points(&self) -> u32 {
        self.header.sizes.points
    }

    fn span(&self) -> (i64, i64) {
        (self.header.first, self.header.last)
    }

    fn block_count(&self) -> u32 {
        self.header.sizes.blocks
    }

    #[inline]
    fn block(&self, index: u32) -> Result<Block> {
        let start = Header::BYTES + index as usize * BLOCK_BYTES;
        let block = self.pager.with(start..start + BLOCK_BYTES, |bytes| Ok(read_block(bytes)))?;
        block.check(self.points())?;
        Ok(block)
    }

    fn codes(&self, block: &Block, out: &mut Vec<u8>) -> Result<()> {
        let start = self.header.codes_start() as usize + block.offset as usize;
        out.clear();
        self.pager.append(start..start + block.code_bytes(), out)?;
        block.check_codes(out)
    }
}
