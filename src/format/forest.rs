//! Trees of disjoint spans, read as one series without being merged.

use std::cell::OnceCell;
use std::ops::Range;

use super::{Reader, Segment};
use crate::series::{self, Axis, Block, Chapter, PackedAxis};
use crate::tree::{self, Coverage, Outline, Recipe};
use crate::{Error, Result, memory};

/// At least one tree, in order of time. Ranks count through all of them.
pub struct Forest<'a> {
    parts: Vec<Reader<'a>>,
    /// For each part and then for the end, how many points and axis blocks come before.
    starts: Vec<(u32, u32)>,
    spacing: OnceCell<u64>,
}

impl<'a> From<Reader<'a>> for Forest<'a> {
    fn from(tree: Reader<'a>) -> Self {
        let starts = vec![(0, 0), (tree.points(), tree.block_count())];
        Self { parts: vec![tree], starts, spacing: OnceCell::new() }
    }
}

impl<'a> Forest<'a> {
    /// Takes at least one tree, in any order, and checks that they could be merged.
    pub fn new(mut parts: Vec<Reader<'a>>) -> Result<Self> {
        tree::arrange(&mut parts, |part| Outline {
            recipe: &part.header().recipe,
            span: part.span(),
            points: part.points(),
        })?;
        let mut starts = memory::with_capacity(parts.len() + 1)?;
        let mut start = (0, 0);
        starts.push(start);
        for part in &parts {
            start = (start.0 + part.points(), start.1 + part.block_count());
            starts.push(start);
        }
        Ok(Self { parts, starts, spacing: OnceCell::new() })
    }

    pub fn parts(&self) -> &[Reader<'a>] {
        &self.parts
    }

    /// That of the latest part. The kind, the step and the model are those of all.
    pub fn recipe(&self) -> &Recipe {
        &self.parts[self.parts.len() - 1].header().recipe
    }

    /// The [`series::spacing`] of its times, which takes a pass over them only once.
    pub fn spacing(&self) -> Result<u64> {
        match self.spacing.get() {
            Some(&known) => Ok(known),
            None => series::spacing(self).map(|found| *self.spacing.get_or_init(|| found)),
        }
    }

    /// The readings of all parts; `None` if any part does not say.
    pub fn coverage(&self) -> Option<Coverage> {
        let mut each = self.parts.iter().map(|part| part.header().coverage());
        each.try_fold(Coverage::EMPTY, |all, own| Some(all.join(own?)))
    }

    pub fn bytes(&self) -> u64 {
        self.parts.iter().map(|part| part.header().bytes()).sum()
    }

    /// How many nodes all samples count as, at most.
    pub fn most_blocks(&self) -> u64 {
        self.parts.iter().map(|part| part.header().most_blocks()).sum()
    }

    /// Whether every leaf has samples.
    pub fn has_samples(&self) -> Result<bool> {
        for part in self.parts.iter().filter(|part| part.header().index.tiles == 0) {
            if !part.root()?.node.sampled {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Chooses whether every page that is read stays in memory, or only a few of the summaries'.
    pub fn keep_pages(&self, keep_all: bool) {
        self.parts.iter().for_each(|part| part.pager.keeps_all.set(keep_all));
    }

    pub fn forget_pages(&self) {
        self.parts.iter().for_each(Reader::forget_pages);
    }

    pub fn ranks(&self, part: usize) -> Range<u32> {
        self.starts[part].0..self.starts[part + 1].0
    }

    pub fn root(&self, part: usize) -> Result<Segment> {
        Ok(Segment { rank: self.starts[part].0, ..self.parts[part].root()? })
    }

    /// The tree that a segment belongs to.
    #[inline]
    pub fn tree_of(&self, segment: &Segment) -> &Reader<'a> {
        &self.parts[self.part_at(segment.rank)]
    }

    #[inline]
    pub fn children(&self, parent: &Segment) -> Result<Option<[Segment; 2]>> {
        self.tree_of(parent).children(parent)
    }

    /// The tree that has a block, and how many points and blocks come before it.
    fn part_with_block(&self, index: u32) -> Result<(&Reader<'a>, (u32, u32))> {
        let part = self.starts.partition_point(|&(_, start)| start <= index) - 1;
        let tree = self.parts.get(part).ok_or(Error::Damaged("the axis ends early"))?;
        Ok((tree, self.starts[part]))
    }

    /// The number of the tree that holds a rank.
    #[inline]
    pub fn part_at(&self, rank: u32) -> usize {
        self.starts[1..self.parts.len()].partition_point(|&(start, _)| start <= rank)
    }
}

impl Axis for Forest<'_> {
    fn points(&self) -> u32 {
        self.starts[self.parts.len()].0
    }

    fn span(&self) -> (i64, i64) {
        (self.parts[0].span().0, self.parts[self.parts.len() - 1].span().1)
    }

    fn block_count(&self) -> u32 {
        self.starts[self.parts.len()].1
    }

    fn block(&self, index: u32) -> Result<Block> {
        let (tree, (rank, first_block)) = self.part_with_block(index)?;
        let block = tree.block(index - first_block)?;
        Ok(Block { rank: rank + block.rank, ..block })
    }

    fn codes(&self, block: &Block, out: &mut Vec<u8>) -> Result<()> {
        self.parts[self.part_at(block.rank)].codes(block, out)
    }

    fn read_blocks(&self, indexes: Range<u32>, out: &mut PackedAxis) -> Result<()> {
        let (tree, (rank, first_block)) = self.part_with_block(indexes.start)?;
        let end = (indexes.end - first_block).min(tree.block_count());
        tree.read_blocks(indexes.start - first_block..end, out)?;
        out.blocks.iter_mut().for_each(|block| block.rank += rank);
        Ok(())
    }

    fn chapter_from(&self, rank: u32) -> Result<Option<Chapter>> {
        for part in self.part_at(rank)..self.parts.len() {
            let start = self.starts[part].0;
            if let Some(chapter) = self.parts[part].chapter_from(rank.saturating_sub(start))? {
                let ranks = start + chapter.ranks.start..start + chapter.ranks.end;
                return Ok(Some(Chapter { ranks, ..chapter }));
            }
        }
        Ok(None)
    }
}
