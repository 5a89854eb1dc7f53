//! The levels between a tree's leaves and its samples.
//!
//! A leaf's samples make one [`Tile`], or a few if it is long. Each has at each packed [`Level`] the means of its runs of so many
//! points. They are worked out from the samples alone, whenever a tree is written.

mod fit;
mod tile;

pub use tile::{Errors, Fit, Level, Tile};

use super::Tree;
use super::samples::{self, BlockHeader, Decoded, MAX_BLOCK};
use crate::series::Axis;
use crate::{Error, Result, memory};

/// With fewer points to a tile than this, levels would be as large as the samples that they spare.
const FEWEST_POINTS_A_TILE: usize = 64;

/// So few samples are read as quickly as any level.
const FEWEST_POINTS: usize = 512;

#[derive(Debug, Default)]
pub struct Levels {
    pub tiles: Vec<Tile>,
    /// For each packed level, the tiles' codes in order of time. Each tile's start on a new byte.
    pub codes: [Vec<u8>; 3],
}

impl Levels {
    /// The levels of a tree whose every leaf has samples; none where they would be of no use.
    pub fn of(tree: &Tree) -> Result<Self> {
        let (mut levels, mut fitter, points) =
            (Self::default(), fit::Fitter::default(), tree.axis.points() as usize);
        let most_tiles = if points < FEWEST_POINTS { 0 } else { points / FEWEST_POINTS_A_TILE };
        let (mut rest, mut decoded) = (&tree.samples[..], Decoded::default());
        for leaf in tree.depth_first()?.into_iter().map(|index| tree.node(index)) {
            let count = if leaf.children.is_none() { leaf.sample_bytes as usize } else { 0 };
            let (mut blocks, points) =
                (rest.split_off(..count).unwrap_or_default(), leaf.summary.count as usize);
            while !blocks.is_empty() {
                let bytes = blocks
                    .split_off(..tile_bytes(blocks, samples::tile_points(points))?)
                    .unwrap_or_default();
                decoded.read(bytes)?;
                match fitter.tile(&decoded, bytes.len() as u16, &mut levels.codes)? {
                    Some(tile) if levels.tiles.len() < most_tiles => {
                        memory::push(&mut levels.tiles, tile)?
                    }
                    _ => return Ok(Self::default()),
                }
            }
        }
        Ok(levels)
    }
}

/// The size of the first few of some blocks: as many as have `points`, if a tile can hold those.
fn tile_bytes(blocks: &[u8], points: usize) -> Result<usize> {
    let (mut bytes, mut count) = (0, 0);
    while bytes < blocks.len() && count < points {
        let header = BlockHeader::read(&blocks[bytes..])?;
        count += usize::from(header.count);
        if count > MAX_BLOCK || bytes + header.block_bytes() > u16::MAX.into() {
            break;
        }
        bytes += header.block_bytes();
    }
    if bytes <= blocks.len() { Ok(bytes) } else { Err(Error::Damaged("samples end early")) }
}
