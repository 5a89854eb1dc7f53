//! The fixed-size start of a stored tree.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::codec::{self, FIXED};
use super::record::{BLOCK_BYTES, node_bytes};
use crate::limits::{FORMAT_VERSION, MAX_POINTS, MAX_TREE_BYTES};
use crate::model::Family;
use crate::series::{AxisKind, Fill};
use crate::tree::samples::MAX_BLOCK;
use crate::tree::{Options, Recipe, Split};
use crate::{Error, Result};

const MAGIC: [u8; 4] = *b"PLTO";

#[derive(Clone, Debug, PartialEq)]
pub struct Header {
    pub recipe: Recipe,
    pub skipped: u64,
    pub first: i64,
    pub last: i64,
    pub sizes: Sizes,
    /// The CRC-32 of the axis and the nodes.
    pub summary_checksum: u32,
    pub samples_checksum: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sizes {
    pub points: u32,
    pub blocks: u32,
    pub code_bytes: u32,
    pub nodes: u32,
    pub sample_bytes: u32,
}

/// What follows the magic number and the version. The header's own checksum comes last.
#[derive(Serialize, Deserialize)]
struct Fields {
    /// Zero. A later release can announce an addition here and keep the version.
    features: u16,
    kind: AxisKind,
    split: Split,
    fill: Fill,
    model: u8,
    terms: u8,
    sample_bits: u8,
    reserved: u8,
    /// Zero for none, as is `max_gap`.
    step: i64,
    max_gap: i64,
    tau: f64,
    kappa: u32,
    sizes: Sizes,
    skipped: u64,
    first: i64,
    last: i64,
    summary_checksum: u32,
    samples_checksum: u32,
}

impl Header {
    pub const BYTES: usize = 108;

    /// Reads the header that `bytes` start with, of a tree that is `total` bytes long.
    pub fn read(bytes: &[u8], total: usize) -> Result<Self> {
        let Some(mut rest) = bytes.strip_prefix(&MAGIC) else {
            return Err(Error::Damaged("it does not start with the magic number"));
        };
        let short = || Error::Damaged("it is shorter than a header");
        let version: u16 = codec::take(&mut rest, FIXED).map_err(|_| short())?;
        if version != FORMAT_VERSION {
            return Err(Error::UnknownVersion(version));
        }
        let (covered, checksum) =
            bytes.get(..Self::BYTES).and_then(<[u8]>::split_last_chunk).ok_or_else(short)?;
        if crc32fast::hash(covered) != u32::from_le_bytes(*checksum) {
            return Err(Error::Damaged("the header's checksum does not match"));
        }
        let fields: Fields = codec::take(&mut rest, FIXED)?;
        if fields.features != 0 {
            return Err(Error::UnknownFeatures(fields.features));
        }
        let header = fields.into_header().filter(Self::is_well_formed);
        let header = header.ok_or(Error::Damaged("the header is malformed"))?;
        if header.bytes() != total as u64 {
            return Err(Error::Damaged("its length is not the one in its header"));
        }
        Ok(header)
    }

    pub(super) fn write(&self) -> Result<Vec<u8>> {
        let Recipe { kind, step, ref options } = self.recipe;
        let fields = Fields {
            features: 0,
            kind,
            split: options.split,
            fill: options.fill,
            model: options.family.id(),
            terms: options.family.terms() as u8,
            sample_bits: options.sample_bits,
            reserved: 0,
            step: step.unwrap_or(0),
            max_gap: options.max_gap.unwrap_or(0),
            tau: options.tau,
            kappa: options.kappa,
            sizes: self.sizes,
            skipped: self.skipped,
            first: self.first,
            last: self.last,
            summary_checksum: self.summary_checksum,
            samples_checksum: self.samples_checksum,
        };
        let mut bytes = Vec::new();
        codec::put(&(MAGIC, FORMAT_VERSION, fields), FIXED, &mut bytes)?;
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        Ok(bytes)
    }

    fn is_well_formed(&self) -> bool {
        let Sizes { points, blocks, nodes, .. } = self.sizes;
        self.recipe.options.is_well_formed()
            && self.recipe.step.is_none_or(|step| step > 0)
            && self.recipe.kind.holds(self.first)
            && self.recipe.kind.holds(self.last)
            && self.first <= self.last
            && i64::try_from(self.skipped).is_ok()
            && (1..=MAX_POINTS).contains(&points)
            && (1..=points).contains(&blocks)
            && (1..2 * points).contains(&nodes)
            && self.bytes() <= MAX_TREE_BYTES
    }

    pub fn family(&self) -> Family {
        self.recipe.options.family
    }

    /// The size of the whole tree.
    pub fn bytes(&self) -> u64 {
        self.summary_bytes() + u64::from(self.sizes.sample_bytes)
    }

    /// The size of all but the samples.
    pub fn summary_bytes(&self) -> u64 {
        self.nodes_start() + u64::from(self.sizes.nodes) * node_bytes(self.family()) as u64
    }

    /// How many nodes streaming all samples counts as, at most: one for each block of a fresh build.
    pub fn most_blocks(&self) -> u64 {
        u64::from(self.sizes.nodes.div_ceil(2) + self.sizes.points / MAX_BLOCK as u32)
    }

    pub(super) fn codes_start(&self) -> u64 {
        Self::BYTES as u64 + u64::from(self.sizes.blocks) * BLOCK_BYTES as u64
    }

    pub(super) fn nodes_start(&self) -> u64 {
        self.codes_start() + u64::from(self.sizes.code_bytes)
    }

    /// Where the samples lie in the tree.
    pub fn samples(&self) -> Range<usize> {
        self.summary_bytes() as usize..self.bytes() as usize
    }
}

impl Fields {
    fn into_header(self) -> Option<Header> {
        let options = Options {
            family: Family::new(self.model, self.terms)?,
            split: self.split,
            tau: self.tau,
            kappa: self.kappa,
            sample_bits: self.sample_bits,
            fill: self.fill,
            max_gap: (self.max_gap != 0).then_some(self.max_gap),
        };
        (self.reserved == 0).then(|| Header {
            recipe: Recipe {
                kind: self.kind,
                step: (self.step != 0).then_some(self.step),
                options,
            },
            skipped: self.skipped,
            first: self.first,
            last: self.last,
            sizes: self.sizes,
            summary_checksum: self.summary_checksum,
            samples_checksum: self.samples_checksum,
        })
    }
}
