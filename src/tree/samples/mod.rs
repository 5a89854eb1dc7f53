//! A leaf's values as bit-packed integers: the last level of a tree.
//!
//! A block describes itself, so the samples of any subtree can be streamed without its nodes.

mod block;
mod encode;
mod header;
mod key;

pub use block::{Block, Blocks};
pub use encode::{encode, tile_points};
pub use header::{BlockHeader, MAX_BLOCK};
pub use key::Key;

use crate::numeric::Upper;
use crate::{Result, memory};

/// The values of some whole blocks, and bounds on their errors.
#[derive(Default)]
pub struct Decoded {
    pub values: Vec<f64>,
    /// Zero means that every value has come back bit for bit.
    pub peak_error: Upper,
    pub error_norm: Upper,
}

impl Decoded {
    /// Replaces what it holds.
    pub fn read(&mut self, blocks: &[u8]) -> Result<()> {
        self.clear();
        let mut blocks = Blocks::new(blocks);
        while let Some(block) = blocks.next()? {
            self.push(block)?;
        }
        Ok(())
    }

    pub fn clear(&mut self) {
        self.values.clear();
        (self.peak_error, self.error_norm) = (Upper::ZERO, Upper::ZERO);
    }

    pub fn push(&mut self, block: &mut Block) -> Result<()> {
        self.peak_error = self.peak_error.max(block.header.peak_error);
        self.error_norm = self.error_norm.hypot(block.header.error_norm);
        memory::extend(&mut self.values, block.values())
    }
}

pub fn decode(blocks: &[u8]) -> Result<Decoded> {
    let mut decoded = Decoded::default();
    decoded.read(blocks).map(|()| decoded)
}

/// Bounds the largest of some errors, and their norm.
pub fn peak_and_norm(errors: &[Upper]) -> (Upper, Upper) {
    let add = |(peak, norm): (Upper, Upper), &error| (peak.max(error), norm.hypot(error));
    errors.iter().fold((Upper::ZERO, Upper::ZERO), add)
}

/// Adds an error for each value to those of some whole blocks.
pub fn widen(mut blocks: &mut [u8], mut errors: &[Upper]) -> Result<()> {
    while !blocks.is_empty() {
        let (mut header, mut bytes) = (BlockHeader::read(blocks)?, Vec::new());
        let (peak, norm) =
            peak_and_norm(errors.split_off(..header.count.into()).unwrap_or_default());
        (header.peak_error, header.error_norm) =
            (header.peak_error + peak, header.error_norm + norm);
        header.write(&mut bytes)?;
        blocks[..bytes.len()].copy_from_slice(&bytes);
        blocks = &mut blocks[header.block_bytes()..];
    }
    Ok(())
}

/// Whether every value of some whole blocks comes back bit for bit.
pub fn are_exact(blocks: &[u8]) -> Result<bool> {
    let mut blocks = Blocks::new(blocks);
    while let Some(block) = blocks.next()? {
        if block.header.peak_error != Upper::ZERO {
            return Ok(false);
        }
    }
    Ok(true)
}
