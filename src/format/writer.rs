//! Turns a tree in memory into its stored form.

use std::ops::Range;

use super::header::{Header, Index, Sizes};
use super::record::{
    BLOCK_BYTES, Mark, TILES_A_MARK, write_block, write_chapter, write_mark, write_node, write_tile,
};
use super::{Source, layout};
use crate::limits::{FORMAT_VERSION, MAX_TREE_BYTES};
use crate::series::{self, Axis, PackedAxis};
use crate::tree::Tree;
use crate::tree::levels::Levels;
use crate::{Error, Result, host, memory};

/// A stored tree in pieces, which the caller copies to wherever it is to live.
pub struct Encoded {
    header: Vec<u8>,
    summary: Vec<u8>,
    levels: Vec<u8>,
    samples: Vec<u8>,
}

impl Encoded {
    /// The tree with its chapters and levels, unless only those would make it too large.
    pub fn new(tree: Tree) -> Result<Self> {
        Self::within(tree, MAX_TREE_BYTES)
    }

    /// The same, where they have to fit in `room`.
    pub(super) fn within(tree: Tree, room: u64) -> Result<Self> {
        let order = layout::arrange(&tree)?;
        let (first, last) = tree.axis.span();
        let mut header = Header {
            version: FORMAT_VERSION,
            recipe: tree.recipe.clone(),
            skipped: tree.skipped,
            stored_coverage: None,
            first,
            last,
            sizes: Sizes {
                points: tree.axis.points(),
                blocks: tree.axis.block_count(),
                code_bytes: tree.axis.codes.len() as u32,
                nodes: order.len() as u32,
                sample_bytes: tree.samples.len() as u32,
            },
            index: Index::default(),
            summary_checksum: 0,
            samples_checksum: 0,
        };
        header.stored_coverage = tree.coverage.filter(|&own| header.coverage() != Some(own));
        if header.bytes() > MAX_TREE_BYTES {
            return Err(Error::TreeTooLarge { bytes: header.bytes() });
        }

        let (mut summary, mut levels) = (Vec::new(), Vec::new());
        header.index.chapters = write_chapters(&tree.axis, &mut summary)?;
        if tree.node(tree.root).sampled {
            (header.index.tiles, header.index.level_bytes) = write_levels(&tree, &mut levels)?;
        }
        if header.bytes() > room {
            (header.index.tiles, header.index.level_bytes, levels) = (0, [0; 3], Vec::new());
        }
        if header.bytes() > room {
            (header.index.chapters, summary) = (0, Vec::new());
        }

        tree.axis.blocks.iter().try_for_each(|block| write_block(block, &mut summary))?;
        memory::extend(&mut summary, &tree.axis.codes)?;
        for &(index, left_child) in &order {
            host::check_interrupts();
            write_node(tree.node(index), left_child, &mut summary)?;
        }
        let mut rest = crc32fast::Hasher::new();
        [&levels, &tree.samples].into_iter().for_each(|bytes| rest.update(bytes));
        header.summary_checksum = crc32fast::hash(&summary);
        header.samples_checksum = rest.finalize();
        Ok(Self { header: header.write()?, summary, levels, samples: tree.samples })
    }

    pub fn pieces(&self) -> [&[u8]; 4] {
        [&self.header, &self.summary, &self.levels, &self.samples]
    }
}

/// Says how many there are.
fn write_chapters(axis: &PackedAxis, out: &mut Vec<u8>) -> Result<u32> {
    let chapters = series::cut_into_chapters(axis, BLOCK_BYTES)?;
    for blocks in &chapters {
        let fingerprint = series::fingerprint(axis, blocks.clone())?;
        write_chapter(&axis.blocks[blocks.start as usize], fingerprint, out)?;
    }
    Ok(chapters.len() as u32)
}

/// Says how many tiles there are, and how many bytes of codes each level has.
fn write_levels(tree: &Tree, out: &mut Vec<u8>) -> Result<(u32, [u32; 3])> {
    let Levels { tiles, codes } = Levels::of(tree)?;
    let mut mark = Mark::default();
    for group in tiles.chunks(TILES_A_MARK as usize) {
        write_mark(&mark, out)?;
        mark = group.iter().fold(mark, |mark, tile| mark.after(tile));
    }
    tiles.iter().try_for_each(|tile| write_tile(tile, out))?;
    codes.iter().try_for_each(|codes| memory::extend(out, codes))?;
    Ok((tiles.len() as u32, mark.codes))
}

impl Source for &Encoded {
    fn size(&self) -> usize {
        self.pieces().iter().map(|piece| piece.len()).sum()
    }

    fn in_memory(&self) -> Option<&[u8]> {
        None
    }

    fn read(&self, mut range: Range<usize>, out: &mut Vec<u8>) -> Result<()> {
        for piece in self.pieces() {
            let [start, end] = [range.start, range.end].map(|at| at.min(piece.len()));
            memory::extend(out, &piece[start..end])?;
            range = range.start - start..range.end - end;
        }
        Ok(())
    }
}
