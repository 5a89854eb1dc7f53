//! The fixed-width records of nodes, axis blocks, chapters and tiles.
//!
//! They are read field by field, without serde, since every step of a query reads some.

use super::codec::{self, FIXED};
use crate::model::{Coefficients, Family, Measures, Summary};
use crate::numeric::{Share, Short, Upper};
use crate::series::{Block, Fingerprint};
use crate::tree::levels::{Fit, Tile};
use crate::tree::{Falls, Node};
use crate::{Error, Result};

/// The size of a stored [`Block`].
pub const BLOCK_BYTES: usize = 37;

pub const CHAPTER_BYTES: usize = 28;
pub const TILE_BYTES: usize = 39;
pub const MARK_BYTES: usize = 20;

/// One tile in this many has its [`Mark`] stored.
pub const TILES_A_MARK: u32 = 64;

/// The size of all of a node but its coefficients, which follow.
const NODE_FIELDS_BYTES: usize = 69;

pub fn node_bytes(family: Family) -> usize {
    NODE_FIELDS_BYTES + 8 * family.terms()
}

/// The right child is the record after the left. A leaf has 0 for its left child.
pub fn write_node(node: &Node, left_child: u32, out: &mut Vec<u8>) -> Result<()> {
    let Summary { count, min, max, ref coefficients, measures } = node.summary;
    let flags = u8::from(node.sampled) | u8::from(node.is_loose) << 1 | node.falls.0 << 2;
    let fields = (count, left_child, node.sample_bytes, flags, min, max, measures);
    codec::put(&fields, FIXED, out)?;
    coefficients.iter().try_for_each(|coefficient| codec::put(coefficient, FIXED, out))
}

/// Reads the record that is all of `bytes`, in a tree of some format.
#[inline(always)]
pub fn read_node(bytes: &[u8], version: u16) -> Result<Node> {
    let (fields, coefficients) = bytes.split_at(NODE_FIELDS_BYTES);
    let mut fields = Fields(fields);
    let [count, left_child, sample_bytes] = [(); 3].map(|()| u32::from_le_bytes(fields.next()));
    let [flags] = fields.next();
    let [min, max, l1, fit_peak, peak, norm, slack] =
        [(); 7].map(|()| f64::from_le_bytes(fields.next()));
    let is_signed =
        [l1, fit_peak, peak, norm, slack].iter().any(|measure| measure.is_sign_negative());
    let [l1, fit_peak, peak, norm, slack] = [l1, fit_peak, peak, norm, slack].map(Upper::new);
    let coefficients = match coefficients.as_chunks().0 {
        &[a, b] => Coefficients::from_buf([a, b].map(f64::from_le_bytes)),
        all => all.iter().copied().map(f64::from_le_bytes).collect(),
    };
    let measures = Measures { l1, fit_peak, peak, norm, slack };
    let summary = Summary { count, min, max, coefficients, measures };
    if is_signed || (version == 1 && flags > 1) || !summary.is_well_formed() {
        return Err(Error::Damaged("a node is malformed"));
    }
    let children = (left_child != 0).then(|| [left_child, left_child.saturating_add(1)]);
    let (sampled, is_loose, falls) = (flags & 1 != 0, flags & 2 != 0, Falls(flags >> 2));
    Ok(Node { summary, children, sample_bytes, sampled, is_loose, falls })
}

pub fn write_block(block: &Block, out: &mut Vec<u8>) -> Result<()> {
    codec::put(block, FIXED, out)
}

/// Reads the record that is all of `bytes`.
#[inline]
pub fn read_block(bytes: &[u8]) -> Block {
    let mut fields = Fields(&bytes[..BLOCK_BYTES]);
    let [first, stride, unit] = [(); 3].map(|()| u64::from_le_bytes(fields.next()));
    let [rank, count, offset] = [(); 3].map(|()| u32::from_le_bytes(fields.next()));
    let [bits] = fields.next();
    Block { first: first.cast_signed(), stride, unit, rank, count, offset, bits }
}

/// A chapter ends where the next one starts.
pub fn write_chapter(first: &Block, fingerprint: Fingerprint, out: &mut Vec<u8>) -> Result<()> {
    codec::put(&(first.rank, first.first, fingerprint), FIXED, out)
}

/// The rank and the time of the chapter's first point, and its fingerprint.
#[inline]
pub fn read_chapter(bytes: &[u8]) -> (u32, i64, Fingerprint) {
    let mut fields = Fields(&bytes[..CHAPTER_BYTES]);
    (u32::from_le_bytes(fields.next()), i64::from_le_bytes(fields.next()), fields.next())
}

pub fn write_tile(tile: &Tile, out: &mut Vec<u8>) -> Result<()> {
    let Tile { count, sample_bytes, mean, reach, norm, slack, fits } = *tile;
    let fits = fits.map(|fit| (fit.norm.0, fit.slack, fit.peak, fit.step, fit.bits));
    codec::put(&(count, sample_bytes, mean, reach.0, norm.0, slack, fits), FIXED, out)
}

#[inline(always)]
pub fn read_tile(bytes: &[u8; TILE_BYTES]) -> Result<Tile> {
    let mut fields = Fields(bytes);
    let [count, sample_bytes] = [(); 2].map(|()| u16::from_le_bytes(fields.next()));
    let mean = f64::from_le_bytes(fields.next());
    let [reach, norm] = [(); 2].map(|()| Short(u32::from_le_bytes(fields.next())));
    let [slack] = fields.next();
    let mut fit = || {
        let (norm, [slack, peak, step, bits]) = (u16::from_le_bytes(fields.next()), fields.next());
        Fit { norm: Share(norm), slack, peak, step, bits }
    };
    let tile = Tile { count, sample_bytes, mean, reach, norm, slack, fits: [fit(), fit(), fit()] };
    if tile.is_well_formed() { Ok(tile) } else { Err(Error::Damaged("a tile is malformed")) }
}

/// Where a tile starts: among the points, the samples' bytes, and each packed level's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    pub rank: u32,
    pub samples: u32,
    pub codes: [u32; 3],
}

impl Mark {
    /// Where the next tile starts. In a damaged tree, that may be far outside it.
    #[inline]
    #[must_use]
    pub fn after(&self, tile: &Tile) -> Self {
        Self {
            rank: self.rank.saturating_add(tile.count.into()),
            samples: self.samples.saturating_add(tile.sample_bytes.into()),
            codes: std::array::from_fn(|place| {
                self.codes[place].saturating_add(tile.code_bytes(place))
            }),
        }
    }
}

pub fn write_mark(mark: &Mark, out: &mut Vec<u8>) -> Result<()> {
    codec::put(&(mark.rank, mark.samples, mark.codes), FIXED, out)
}

pub fn read_mark(bytes: &[u8]) -> Mark {
    let mut fields = Fields(&bytes[..MARK_BYTES]);
    let [rank, samples, codes @ ..] = [(); 5].map(|()| u32::from_le_bytes(fields.next()));
    Mark { rank, samples, codes }
}

/// What is left of a record.
struct Fields<'a>(&'a [u8]);

impl Fields<'_> {
    #[inline(always)]
    fn next<const BYTES: usize>(&mut self) -> [u8; BYTES] {
        let (field, rest) = self.0.split_at(BYTES);
        self.0 = rest;
        std::array::from_fn(|at| field[at])
    }
}
