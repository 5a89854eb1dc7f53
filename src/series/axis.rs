//! The map from rank to time, as a sequence of blocks.

use std::ops::Range;

use num_integer::Integer;
use serde::Serialize;

use super::bitmap::Bitmap;
use crate::numeric::packing;
use crate::{Error, Result, host};

/// Consecutive times. Each is `stride + unit · code` after the one before, with one packed code for
/// each gap. A regular block has codes of no bits, and so a constant size at any length.
///
/// A grid with holes is smaller, and far quicker to match, as a [`Bitmap`] of `unit` cells that are
/// `stride` apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Block {
    pub first: i64,
    pub stride: u64,
    pub unit: u64,
    /// The rank of the first point.
    pub rank: u32,
    pub count: u32,
    /// Where the codes start, among those of the whole axis.
    pub offset: u32,
    pub bits: u8,
}

impl Block {
    /// The most points in a block of packed codes.
    pub const MAX_PACKED: usize = 512;

    /// The value of `bits` that marks a bitmap.
    pub const BITMAP: u8 = u8::MAX;

    /// The most cells in a bitmap. With more, even the widest codes would be smaller.
    const MAX_CELLS: u64 = 65 * Self::MAX_PACKED as u64;

    pub fn is_bitmap(&self) -> bool {
        self.bits == Self::BITMAP
    }

    pub fn is_regular(&self) -> bool {
        self.bits == 0
    }

    /// Whether it is regular or a bitmap, with a stride.
    #[inline]
    pub fn is_on_grid(&self, stride: u64) -> bool {
        self.stride == stride && (self.is_regular() || self.is_bitmap())
    }

    /// Those of a block on a grid.
    #[inline]
    pub fn cells(&self) -> u64 {
        if self.is_regular() { self.count.into() } else { self.unit }
    }

    /// The empty cells between it and a later block, if that goes on with its grid.
    #[inline]
    pub fn gap_before(&self, next: &Self) -> Option<u64> {
        let last = self.regular_time(self.cells() - 1);
        match next.first.abs_diff(last) {
            _ if next.first <= last || !next.is_on_grid(self.stride) => None,
            distance if distance == self.stride => Some(0),
            distance => (distance % self.stride == 0).then(|| distance / self.stride - 1),
        }
    }

    pub fn end(&self) -> u32 {
        self.rank + self.count
    }

    /// The time of a cell of a bitmap, or of a point of a regular block.
    pub fn regular_time(&self, index: impl Into<u64>) -> i64 {
        self.first.wrapping_add_unsigned(self.stride.wrapping_mul(index.into()))
    }

    /// Codes wider than 32 bits are packed as two planes: these are the widths of the low and high.
    pub(super) fn planes(&self) -> [u8; 2] {
        [self.bits.min(32), self.bits.saturating_sub(32)]
    }

    #[inline]
    pub fn code_bytes(&self) -> usize {
        if self.is_bitmap() {
            return self.unit.div_ceil(8) as usize;
        }
        // The low plane of wide codes ends on a whole byte.
        packing::packed_len(self.count as usize - 1, self.bits)
    }

    /// Checks what reading the block relies on, for an axis of `points`.
    #[inline]
    pub fn check(&self, points: u32) -> Result<()> {
        let fits =
            self.count >= 1 && self.rank.checked_add(self.count).is_some_and(|end| end <= points);
        let spans = |cells: u64| {
            let length = self.stride.checked_mul(cells - 1);
            length.and_then(|length| self.first.checked_add_unsigned(length)).is_some()
        };
        let sound = fits
            && self.stride >= 1
            && match self.bits {
                0 => spans(self.count.into()),
                Self::BITMAP => (1..=Self::MAX_CELLS).contains(&self.unit) && spans(self.unit),
                bits => bits <= 64 && self.count as usize <= Self::MAX_PACKED,
            };
        if sound { Ok(()) } else { Err(Error::Damaged("a block of the axis is malformed")) }
    }

    /// Checks what reading the block's codes relies on.
    pub fn check_codes(&self, codes: &[u8]) -> Result<()> {
        let bitmap = Bitmap(codes);
        let sound = !self.is_bitmap()
            || (
                bitmap.word_at(0) & 1,
                bitmap.word_at(self.unit - 1),
                bitmap.count_before(self.unit),
            ) == (1, 1, self.count);
        if sound { Ok(()) } else { Err(Error::Damaged("a bitmap of the axis is malformed")) }
    }

    /// Replaces `times` by those of a block that is not regular.
    pub fn unpack(&self, codes: &[u8], times: &mut Vec<i64>) {
        times.clear();
        if self.is_bitmap() {
            return Bitmap(codes).full_cells().for_each(|cell| times.push(self.regular_time(cell)));
        }
        let gaps = self.count as usize - 1;
        let [low_bits, high_bits] = self.planes();
        let mut low = [0; Self::MAX_PACKED];
        packing::unpack(codes, low_bits, gaps, &mut low);
        let mut time = self.first;
        let mut after = |code: u64| {
            time =
                time.wrapping_add_unsigned(self.stride.wrapping_add(self.unit.wrapping_mul(code)));
            time
        };
        times.push(self.first);
        if high_bits == 0 {
            times.extend(low[..gaps].iter().map(|&code| after(code.into())));
        } else {
            let mut high = [0; Self::MAX_PACKED];
            packing::unpack(&codes[4 * gaps..], high_bits, gaps, &mut high);
            times.extend((0..gaps).map(|i| after(u64::from(high[i]) << 32 | u64::from(low[i]))));
        }
    }
}

/// Equal for stretches whose times, counted from the first, are equal and packed alike.
pub type Fingerprint = [u8; 16];

/// A long stretch of an axis.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chapter {
    pub ranks: Range<u32>,
    pub first: i64,
    pub fingerprint: Fingerprint,
}

/// An axis, wherever it is kept.
pub trait Axis {
    fn points(&self) -> u32;

    /// The first and the last time.
    fn span(&self) -> (i64, i64);

    fn block_count(&self) -> u32;

    /// A block that has passed [`Block::check`].
    fn block(&self, index: u32) -> Result<Block>;

    /// Replaces `out` by the block's codes, which have passed [`Block::check_codes`].
    fn codes(&self, block: &Block, out: &mut Vec<u8>) -> Result<()>;

    /// Replaces `out` by the first few of some blocks, at least one, which have passed [`Block::check`],
    /// and by their codes, which are not checked.
    fn read_blocks(&self, indexes: Range<u32>, out: &mut PackedAxis) -> Result<()>;

    /// The first chapter that starts at `rank` or later, if the axis has any.
    fn chapter_from(&self, _rank: u32) -> Result<Option<Chapter>> {
        Ok(None)
    }
}

/// The longest step that all times of an axis are multiples of apart; 0 if there is only one.
pub fn spacing(axis: &dyn Axis) -> Result<u64> {
    (0..axis.block_count()).try_fold(0, |spacing: u64, index| {
        host::check_interrupts();
        let block = axis.block(index)?;
        let within = match block.count {
            1 => 0,
            _ if block.is_bitmap() => block.stride,
            _ => block.stride.gcd(&block.unit),
        };
        Ok(spacing.gcd(&within).gcd(&block.first.abs_diff(axis.span().0)))
    })
}

/// An axis in memory.
#[derive(Clone, Debug, Default)]
pub struct PackedAxis {
    pub blocks: Vec<Block>,
    pub codes: Vec<u8>,
    pub last: i64,
}

impl Axis for PackedAxis {
    fn points(&self) -> u32 {
        self.blocks.last().map_or(0, Block::end)
    }

    fn span(&self) -> (i64, i64) {
        (self.blocks.first().map_or(self.last, |block| block.first), self.last)
    }

    fn block_count(&self) -> u32 {
        self.blocks.len() as u32
    }

    fn block(&self, index: u32) -> Result<Block> {
        self.blocks.get(index as usize).copied().ok_or(Error::Damaged("the axis ends early"))
    }

    fn codes(&self, block: &Block, out: &mut Vec<u8>) -> Result<()> {
        out.clear();
        out.extend_from_slice(&self.codes[block.offset as usize..][..block.code_bytes()]);
        Ok(())
    }

    fn read_blocks(&self, indexes: Range<u32>, out: &mut PackedAxis) -> Result<()> {
        let block = self.block(indexes.start)?;
        out.blocks = vec![Block { offset: 0, ..block }];
        self.codes(&block, &mut out.codes)
    }
}
