//! The start of a stored tree, which says where all else in it lies.

use serde::{Deserialize, Serialize};

use super::codec::{self, FIXED};
use super::record::{BLOCK_BYTES, CHAPTER_BYTES, MARK_BYTES, TILE_BYTES, TILES_A_MARK, node_bytes};
use crate::limits::{FORMAT_VERSION, MAX_MAGNITUDE, MAX_POINTS, MAX_TREE_BYTES};
use crate::model::Family;
use crate::series::{AxisKind, Bin, Fill};
use crate::tree::samples::MAX_BLOCK;
use crate::tree::{Coverage, Options, Recipe, Split};
use crate::{Error, Result};

const MAGIC: [u8; 4] = *b"PLTO";

/// The feature of a tree that has an [`Index`], from version 2 on.
const INDEXED: u16 = 1;
const INDEX_BYTES: usize = 20;

/// The feature of a tree whose header has a [`Coverage`], from version 2 on.
const COUNTED: u16 = 2;
const COVERAGE_BYTES: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub struct Header {
    pub version: u16,
    pub recipe: Recipe,
    pub skipped: u64,
    /// Stored only where the points do not tell it. [`Header::coverage`] has it for any tree.
    pub stored_coverage: Option<Coverage>,
    pub first: i64,
    pub last: i64,
    pub sizes: Sizes,
    pub index: Index,
    /// The CRC-32 of all from the header's end to the last node, and of all after that.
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

/// The sizes of what only makes queries quicker. A tree without any has no room for them either.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Index {
    pub chapters: u32,
    pub tiles: u32,
    /// Of each packed level's codes.
    pub level_bytes: [u32; 3],
}

/// Where each section of a stored tree starts.
#[derive(Clone, Copy, Debug)]
pub struct Sections {
    pub chapters: usize,
    pub blocks: usize,
    pub codes: usize,
    pub nodes: usize,
    pub marks: usize,
    pub tiles: usize,
    pub levels: [usize; 3],
    pub samples: usize,
    pub end: usize,
}

/// What follows the magic number and the version. Any index and any coverage come next, and last the header's checksum.
#[derive(Serialize, Deserialize)]
struct Fields {
    /// A later release can announce an addition here and keep the version.
    features: u16,
    kind: AxisKind,
    split: Split,
    fill: Fill,
    model: u8,
    terms: u8,
    sample_bits: u8,
    bin: u8,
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
    /// The size with no feature, and with all.
    pub const LEAST_BYTES: usize = 108;
    pub const MOST_BYTES: usize = Self::size_with(INDEXED | COUNTED);

    /// The size of a header that has some features.
    pub const fn size_with(features: u16) -> usize {
        Self::LEAST_BYTES
            + if features & INDEXED == 0 { 0 } else { INDEX_BYTES }
            + if features & COUNTED == 0 { 0 } else { COVERAGE_BYTES }
    }

    /// Reads the header that `bytes` start with, of a tree that is `total` bytes long.
    pub fn read(bytes: &[u8], total: usize) -> Result<Self> {
        let Some(mut rest) = bytes.strip_prefix(&MAGIC) else {
            return Err(Error::Damaged("it does not start with the magic number"));
        };
        let short = || Error::Damaged("it is shorter than a header");
        let version: u16 = codec::take(&mut rest, FIXED).map_err(|_| short())?;
        if !(1..=FORMAT_VERSION).contains(&version) {
            return Err(Error::UnknownVersion(version));
        }
        let known = if version == 1 { 0 } else { INDEXED | COUNTED };
        let features = rest.first().map_or(0, |&features| u16::from(features) & known);
        let size = Self::size_with(features);
        let (covered, checksum) =
            bytes.get(..size).and_then(<[u8]>::split_last_chunk).ok_or_else(short)?;
        if crc32fast::hash(covered) != u32::from_le_bytes(*checksum) {
            return Err(Error::Damaged("the header's checksum does not match"));
        }
        let fields: Fields = codec::take(&mut rest, FIXED)?;
        if fields.features & !known != 0 {
            return Err(Error::UnknownFeatures(fields.features));
        }
        let index = (features & INDEXED != 0).then(|| codec::take(&mut rest, FIXED)).transpose()?;
        let coverage =
            (features & COUNTED != 0).then(|| codec::take(&mut rest, FIXED)).transpose()?;
        let is_sound = |header: &Self| header.features() == features && header.is_well_formed();
        let header =
            fields.into_header(version, index.unwrap_or_default(), coverage).filter(is_sound);
        let header = header.ok_or(Error::Damaged("the header is malformed"))?;
        if header.bytes() != total as u64 {
            return Err(Error::Damaged("its length is not the one in its header"));
        }
        Ok(header)
    }

    pub(super) fn write(&self) -> Result<Vec<u8>> {
        let Recipe { kind, step, ref options } = self.recipe;
        let fields = Fields {
            features: self.features(),
            kind,
            split: options.split,
            fill: options.fill,
            model: options.family.id(),
            terms: options.family.terms() as u8,
            sample_bits: options.sample_bits,
            bin: options.bin as u8,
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
        codec::put(&(MAGIC, self.version, fields), FIXED, &mut bytes)?;
        if self.is_indexed() {
            codec::put(&self.index, FIXED, &mut bytes)?;
        }
        if let Some(coverage) = &self.stored_coverage {
            codec::put(coverage, FIXED, &mut bytes)?;
        }
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        Ok(bytes)
    }

    fn is_indexed(&self) -> bool {
        self.index != Index::default()
    }

    fn features(&self) -> u16 {
        u16::from(self.is_indexed()) * INDEXED + u16::from(self.stored_coverage.is_some()) * COUNTED
    }

    pub(super) fn own_bytes_without_index(&self) -> usize {
        Self::size_with(self.features() & !INDEXED)
    }

    /// The readings that the tree was built from. If it does not say, each of its points stands for at least
    /// one, unless some may have been filled in.
    pub fn coverage(&self) -> Option<Coverage> {
        let is_unfilled = self.recipe.options.fill == Fill::None;
        self.stored_coverage.or(is_unfilled.then(|| self.coverage_of_points()))
    }

    /// The coverage of one reading for each point.
    pub fn coverage_of_points(&self) -> Coverage {
        Coverage {
            readings: self.sizes.points.into(),
            first: self.first,
            last: self.last,
            held: 0.0,
        }
    }

    fn is_well_formed(&self) -> bool {
        let Sizes { points, blocks, nodes, .. } = self.sizes;
        self.recipe.options.is_well_formed()
            && self.recipe.step.is_none_or(|step| step > 0)
            && self.recipe.kind.holds(self.first)
            && self.recipe.kind.holds(self.last)
            && self.first <= self.last
            && i64::try_from(self.skipped).is_ok()
            && self.stored_coverage.is_none_or(|coverage| coverage.held.abs() <= MAX_MAGNITUDE)
            && (1..=MAX_POINTS).contains(&points)
            && (1..=points).contains(&blocks)
            && (1..2 * points).contains(&nodes)
            && self.index.chapters <= blocks
            && self.index.tiles <= points
            && (self.index.tiles > 0 || self.index.level_bytes == [0; 3])
            && self.bytes() <= MAX_TREE_BYTES
    }

    pub fn family(&self) -> Family {
        self.recipe.options.family
    }

    /// The size of the whole tree.
    pub fn bytes(&self) -> u64 {
        self.section_sizes().iter().sum()
    }

    /// The size of all but the samples and their levels.
    pub fn summary_bytes(&self) -> u64 {
        self.sections().marks as u64
    }

    /// How many nodes streaming all samples counts as, at most: one for each tile of a fresh build.
    pub fn most_blocks(&self) -> u64 {
        match self.index.tiles {
            0 => u64::from(self.sizes.nodes.div_ceil(2) + self.sizes.points / MAX_BLOCK as u32),
            tiles => tiles.into(),
        }
    }

    /// For a well-formed header.
    pub fn sections(&self) -> Sections {
        let mut end = 0;
        let [chapters, blocks, codes, nodes, marks, tiles, coarse, middling, fine, samples, end] =
            self.section_sizes().map(|size| {
                end += size as usize;
                end
            });
        let levels = [coarse, middling, fine];
        Sections { chapters, blocks, codes, nodes, marks, tiles, levels, samples, end }
    }

    /// The header's own, and then that of each section.
    fn section_sizes(&self) -> [u64; 11] {
        let (Self { sizes, index, .. }, size) =
            (self, |count: u32, each| u64::from(count) * each as u64);
        [
            size(1, Self::size_with(self.features())),
            size(index.chapters, CHAPTER_BYTES),
            size(sizes.blocks, BLOCK_BYTES),
            size(sizes.code_bytes, 1),
            size(sizes.nodes, node_bytes(self.family())),
            size(index.tiles.div_ceil(TILES_A_MARK), MARK_BYTES),
            size(index.tiles, TILE_BYTES),
            size(index.level_bytes[0], 1),
            size(index.level_bytes[1], 1),
            size(index.level_bytes[2], 1),
            size(sizes.sample_bytes, 1),
        ]
    }
}

impl Fields {
    fn into_header(
        self,
        version: u16,
        index: Index,
        stored_coverage: Option<Coverage>,
    ) -> Option<Header> {
        let options = Options {
            family: Family::new(self.model, self.terms)?,
            split: self.split,
            tau: self.tau,
            kappa: self.kappa,
            sample_bits: self.sample_bits,
            bin: Bin::NAMES.get(usize::from(self.bin))?.1,
            fill: self.fill,
            max_gap: (self.max_gap != 0).then_some(self.max_gap),
        };
        Some(Header {
            version,
            index,
            stored_coverage,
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
