//! Turns a tree in memory into its stored form.

use std::ops::Range;

use super::header::{Header, Sizes};
use super::record::{write_block, write_node};
use super::{Source, layout};
use crate::limits::MAX_TREE_BYTES;
use crate::series::Axis;
use crate::tree::Tree;
use crate::{Error, Result, host, memory};

/// A stored tree in pieces, which the caller copies to wherever it is to live.
pub struct Encoded {
    header: Vec<u8>,
    summary: Vec<u8>,
    samples: Vec<u8>,
}

impl Encoded {
    pub fn new(tree: Tree) -> Result<Self> {
        let order = layout::arrange(&tree)?;
        let mut summary = Vec::new();
        tree.axis.blocks.iter().try_for_each(|block| write_block(block, &mut summary))?;
        memory::extend(&mut summary, &tree.axis.codes)?;
        for &(index, left_child) in &order {
            host::check_interrupts();
            write_node(tree.node(index), left_child, &mut summary)?;
        }
        let bytes = (Header::BYTES + summary.len() + tree.samples.len()) as u64;
        if bytes > MAX_TREE_BYTES {
            return Err(Error::TreeTooLarge { bytes });
        }
        let (first, last) = tree.axis.span();
        let header = Header {
            skipped: tree.skipped,
            first,
            last,
            sizes: Sizes {
                points: tree.axis.points(),
                blocks: tree.axis.block_count(),
                code_bytes: tree.axis.codes.len() as u32,
                nodes: order.len() as u32,
                sample_bytes: tree.samples.len() as u32,
            },
            summary_checksum: crc32fast::hash(&summary),
            samples_checksum: crc32fast::hash(&tree.samples),
            recipe: tree.recipe,
        };
        Ok(Self { header: header.write()?, summary, samples: tree.samples })
    }

    pub fn pieces(&self) -> [&[u8]; 3] {
        [&self.header, &self.summary, &self.samples]
    }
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
