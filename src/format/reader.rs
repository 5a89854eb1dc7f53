//! Reads the nodes and the axis of a stored tree on demand.

use std::ops::Range;

use super::header::{Header, Sections};
use super::pager::{CHUNK, PAGE, Pager, Source};
use super::record::{BLOCK_BYTES, CHAPTER_BYTES, node_bytes, read_block, read_chapter, read_node};
use crate::model::Summary;
use crate::series::{Axis, Block, Chapter, PackedAxis};
use crate::tree::Node;
use crate::{Error, Result, memory};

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

/// Whether the records near some are likely to be read too.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Alone,
    WithNeighbours,
}

pub struct Reader<'a> {
    pub(super) pager: Pager<'a>,
    header: Header,
    sections: Sections,
}

impl<'a> Reader<'a> {
    pub fn open(source: impl Source + 'a) -> Result<Self> {
        Self::open_from(source, Vec::new())
    }

    /// The same, given a copy of its first few bytes.
    pub fn open_from(source: impl Source + 'a, head: Vec<u8>) -> Result<Self> {
        let pager = Pager::new(Box::new(source), head);
        let size = pager.size();
        let start = 0..size.min(Header::MOST_BYTES);
        let header = pager.with(start, || 0..PAGE, |bytes| Header::read(bytes, size))?;
        Ok(Self { pager, sections: header.sections(), header })
    }

    #[inline]
    pub(super) fn sections(&self) -> &Sections {
        &self.sections
    }

    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Frees the pages that have been read. They are read again if they are needed.
    pub fn forget_pages(&self) {
        self.pager.forget();
    }

    pub fn root(&self) -> Result<Segment> {
        let node = self
            .with_records(0, 1, Wanted::Alone, |record| read_node(record, self.header.version))?;
        let sizes = self.header.sizes;
        if (node.summary.count, node.sample_bytes) != (sizes.points, sizes.sample_bytes) {
            return Err(Error::Damaged("the root does not cover the series"));
        }
        Ok(Segment { node, id: 0, rank: 0, sample_offset: 0 })
    }

    /// `None` for a leaf. Children always have fewer points, so any descent ends.
    #[inline]
    pub fn children(&self, parent: &Segment) -> Result<Option<[Segment; 2]>> {
        self.read_children(parent, Wanted::WithNeighbours)
    }

    /// The same, for a descent to one leaf, which is no sign that the nodes beside them will be wanted.
    #[inline]
    pub fn children_in_passing(&self, parent: &Segment) -> Result<Option<[Segment; 2]>> {
        self.read_children(parent, Wanted::Alone)
    }

    #[inline]
    fn read_children(&self, parent: &Segment, wanted: Wanted) -> Result<Option<[Segment; 2]>> {
        let Some([left_id, right_id]) = parent.node.children else { return Ok(None) };
        let (left, right) = self.with_records(left_id, 2, wanted, |records| {
            let (left, right) = records.split_at(records.len() / 2);
            Ok((read_node(left, self.header.version)?, read_node(right, self.header.version)?))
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
        while let Some([left, right]) = self.children_in_passing(&segment)? {
            segment = if rank < right.rank { left } else { right };
        }
        Ok(segment)
    }

    #[inline]
    fn with_records<T>(
        &self,
        id: u32,
        count: usize,
        wanted: Wanted,
        read: impl FnOnce(&[u8]) -> Result<T>,
    ) -> Result<T> {
        if id as usize + count > self.header.sizes.nodes as usize {
            return Err(Error::Damaged("a child lies past the last node"));
        }
        let size = node_bytes(self.header.family());
        let start = self.sections.nodes + id as usize * size;
        self.pager.with(start..start + count * size, || self.nodes_around(start, wanted), read)
    }

    /// The first two pages are short, since many queries need only the top of a tree. One that gets to
    /// the third needs most of it. Below that, single descents each need one record here and there.
    fn nodes_around(&self, offset: usize, wanted: Wanted) -> Range<usize> {
        let few_fetches = (self.sections.marks - self.sections.nodes) / (3 * CHUNK);
        let base = self.sections.nodes / CHUNK * CHUNK;
        let pages = match (offset - base) / PAGE {
            page @ ..2 => page..page + 1,
            ..6 => 2..6,
            _ if wanted == Wanted::Alone && self.pager.fetches() < few_fetches => {
                return offset..offset;
            }
            page => page / 2 * 2..page / 2 * 2 + 2,
        };
        base + pages.start * PAGE..(base + pages.end * PAGE).min(self.sections.marks)
    }

    /// An axis is mostly read forwards. A short one comes in one fetch, and the root with it.
    fn axis_around(&self, offset: usize) -> Range<usize> {
        let root_end = self.sections.nodes + node_bytes(self.header.family());
        offset..if root_end <= 8 * PAGE { root_end } else { root_end.min(offset + 4 * PAGE) }
    }

    /// For the number after the last chapter's, the ranks are empty.
    pub(super) fn chapter(&self, number: u32) -> Result<Chapter> {
        let record = |number: u32| {
            if number >= self.header.index.chapters {
                return Ok((self.points(), 0, Default::default()));
            }
            let start = self.sections.chapters + number as usize * CHAPTER_BYTES;
            let likely = || self.sections.chapters..self.sections.blocks;
            self.pager.with(start..start + CHAPTER_BYTES, likely, |bytes| Ok(read_chapter(bytes)))
        };
        let ((rank, first, fingerprint), (end, ..)) = (record(number)?, record(number + 1)?);
        if rank > end || end > self.points() {
            return Err(Error::Damaged("a chapter of the axis is malformed"));
        }
        Ok(Chapter { ranks: rank..end, first, fingerprint })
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
        let start = self.sections.blocks + index as usize * BLOCK_BYTES;
        let (record, likely) = (start..start + BLOCK_BYTES, || self.axis_around(start));
        let block = self.pager.with(record, likely, |bytes| Ok(read_block(bytes)))?;
        block.check(self.points())?;
        Ok(block)
    }

    fn codes(&self, block: &Block, out: &mut Vec<u8>) -> Result<()> {
        let start = self.sections.codes + block.offset as usize;
        out.clear();
        let (codes, likely) = (start..start + block.code_bytes(), || self.axis_around(start));
        self.pager.with(codes, likely, |codes| memory::extend(out, codes))?;
        block.check_codes(out)
    }

    fn read_blocks(&self, indexes: Range<u32>, out: &mut PackedAxis) -> Result<()> {
        let [start, end] = [indexes.start, indexes.end]
            .map(|index| self.sections.blocks + index as usize * BLOCK_BYTES);
        let mut codes = 0..0;
        out.blocks.clear();
        let read = |records: &[u8]| {
            for block in
                records.as_chunks::<BLOCK_BYTES>().0.iter().map(|record| read_block(record))
            {
                block.check(self.points())?;
                if out.blocks.is_empty() {
                    codes = block.offset as usize..block.offset as usize;
                }
                out.blocks.push(Block { offset: codes.len() as u32, ..block });
                codes.end += block.code_bytes();
            }
            Ok(())
        };
        self.pager.with(start..end, || self.axis_around(start), read)?;
        let codes = self.sections.codes + codes.start..self.sections.codes + codes.end;
        out.codes.clear();
        self.pager.with(
            codes.clone(),
            || self.axis_around(codes.start),
            |codes| memory::extend(&mut out.codes, codes),
        )
    }

    fn chapter_from(&self, rank: u32) -> Result<Option<Chapter>> {
        let mut numbers = 0..self.header.index.chapters;
        while !numbers.is_empty() {
            let middle = numbers.start.midpoint(numbers.end);
            if self.chapter(middle)?.ranks.start < rank {
                numbers.start = middle + 1;
            } else {
                numbers.end = middle;
            }
        }
        Ok(Some(self.chapter(numbers.start)?).filter(|chapter| !chapter.ranks.is_empty()))
    }
}
