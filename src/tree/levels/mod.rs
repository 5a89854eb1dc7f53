//! The levels between a tree's leaves and its samples.
//!
//! Each block of samples has a [`Tile`], and at each packed [`Level`] the means of its runs of so many
//! points. They are worked out from the samples alone, whenever a tree is written.

mod fit;
mod tile;

pub use tile::{Errors, Fit, Level, Tile};

use super::samples;
use crate::{Result, memory};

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
    /// The levels of all samples of a tree; none where they would be of no use.
    pub fn of(blocks: &[u8], points: usize) -> Result<Self> {
        let (mut levels, mut fitter) = (Self::default(), fit::Fitter::default());
        let most_tiles = if points < FEWEST_POINTS { 0 } else { points / FEWEST_POINTS_A_TILE };
        let mut blocks = samples::Blocks::new(blocks);
        while let Some(block) = blocks.next()? {
            match fitter.tile(block, &mut levels.codes)? {
                Some(tile) if levels.tiles.len() < most_tiles => {
                    memory::push(&mut levels.tiles, tile)?;
                }
                _ => return Ok(Self::default()),
            }
        }
        Ok(levels)
    }
}
