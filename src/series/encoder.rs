//! Packs ascending times into the blocks of an axis.

use num_integer::Integer;

use super::{Axis, Block, PackedAxis};
use crate::numeric::packing;
use crate::{Error, Result, host, memory};

/// A block takes about as much room as this many cells of a bitmap. So an evenly spaced run of this many
/// points is worth a block of its own, and so is what follows a hole this long.
const CELLS_PER_BLOCK: u64 = 300;

/// A bitmap takes in later times up to this many cells. Finding a rank takes longer in a longer one.
const LONG_BITMAP: u64 = 4096;

#[derive(Default)]
pub struct AxisEncoder {
    axis: PackedAxis,
    /// Times that are in no block yet.
    pending: Vec<i64>,
    /// The stride of the last block, while later times may still extend it.
    open_stride: Option<u64>,
}

impl AxisEncoder {
    /// Adds a time that is later than all before it.
    #[inline]
    pub fn push(&mut self, time: i64) -> Result<()> {
        let gap = time.abs_diff(self.axis.last);
        self.axis.last = time;
        if self.open_stride == Some(gap)
            && let Some(block) = self.axis.blocks.last_mut()
        {
            block.count += 1;
            return Ok(());
        }
        self.open_stride = None;
        self.pending.push(time);
        if self.pending.len() == Block::MAX_PACKED { self.emit() } else { Ok(()) }
    }

    /// Adds the times of an axis that starts later. A regular block of any length takes no longer
    /// than a short one.
    pub fn append(&mut self, axis: &PackedAxis) -> Result<()> {
        let (mut codes, mut times) = (Vec::new(), Vec::new());
        for block in &axis.blocks {
            host::check_interrupts();
            if block.is_regular() {
                self.append_regular(block)?;
            } else {
                axis.codes(block, &mut codes)?;
                block.unpack(&codes, &mut times);
                times.iter().try_for_each(|&time| self.push(time))?;
            }
        }
        Ok(())
    }

    fn append_regular(&mut self, block: &Block) -> Result<()> {
        for index in 0..block.count {
            self.push(block.regular_time(index))?;
            if self.open_stride == Some(block.stride)
                && let Some(open) = self.axis.blocks.last_mut()
            {
                open.count += block.count - 1 - index;
                self.axis.last = block.regular_time(block.count - 1);
                break;
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<PackedAxis> {
        while !self.pending.is_empty() {
            self.emit()?;
        }
        Ok(self.axis)
    }

    /// Makes one block from the front of the pending times.
    fn emit(&mut self) -> Result<()> {
        let count = self.next_block_len();
        let times = &self.pending[..count];
        let gaps = || times.windows(2).map(|pair| pair[1].abs_diff(pair[0]));
        let stride = gaps().min().unwrap_or(1);
        let unit = gaps().fold(0, |unit: u64, gap| match gap - stride {
            extra if extra == 0 || extra == unit || unit == 1 => unit,
            extra if extra.is_multiple_of(unit) => unit,
            extra => unit.gcd(&extra),
        });
        let codes: Vec<u64> =
            gaps().map(|gap| (gap - stride).checked_div(unit).unwrap_or(0)).collect();
        let offset = self.axis.codes.len();
        let mut block = Block {
            first: times[0],
            stride,
            unit,
            rank: self.axis.points(),
            count: count as u32,
            offset: offset.try_into().map_err(|_| Error::TreeTooLarge { bytes: offset as u64 })?,
            bits: packing::width(codes.iter().copied().max().unwrap_or(0)),
        };
        let grid = stride.gcd(&unit);
        let last_cell = times[count - 1].abs_diff(times[0]) / grid;
        // A few bytes more are worth the quicker matching.
        if !block.is_regular() && last_cell / 8 < block.code_bytes() as u64 + 8 {
            (block.stride, block.unit, block.bits) = (grid, last_cell + 1, Block::BITMAP);
            write_bitmap(&mut self.axis, block, times)?;
        } else {
            for (bits, shift) in block.planes().into_iter().zip([0, 32]) {
                let plane: Vec<u32> = codes.iter().map(|code| (code >> shift) as u32).collect();
                packing::pack(&plane, bits, &mut self.axis.codes)?;
            }
            memory::push(&mut self.axis.blocks, block)?;
        }
        self.pending.drain(..count);
        self.open_stride = (block.is_regular() && self.pending.is_empty()).then_some(stride);
        Ok(())
    }

    fn next_block_len(&self) -> usize {
        let times = &self.pending;
        let gap = |at: usize| times[at].abs_diff(times[at - 1]);
        let regular = (2..times.len()).find(|&at| gap(at) != gap(1)).unwrap_or(times.len());
        if regular as u64 >= CELLS_PER_BLOCK {
            return regular;
        }
        if times.len() < Block::MAX_PACKED {
            return times.len();
        }
        // Cutting at the roundest time makes two axes that share most of their times share most of
        // their blocks, which can then be matched without unpacking them.
        let roundness = |&at: &usize| (times[at] ^ times[at - 1]) as u64;
        (Block::MAX_PACKED / 2..Block::MAX_PACKED).max_by_key(roundness).unwrap_or(times.len())
    }
}

/// Adds the bitmap of some times, as part of the one before if they go on with its grid.
fn write_bitmap(axis: &mut PackedAxis, mut block: Block, times: &[i64]) -> Result<()> {
    let (first, stride) = (block.first, block.stride);
    let goes_on = |before: &mut Block| {
        let distance = first.abs_diff(before.first);
        before.is_bitmap()
            && before.stride == stride
            && distance.is_multiple_of(stride)
            && distance / stride < before.unit + CELLS_PER_BLOCK
            && distance / stride + block.unit <= LONG_BITMAP
    };
    if let Some(before) = axis.blocks.pop_if(goes_on) {
        let unit = first.abs_diff(before.first) / stride + block.unit;
        block = Block { unit, count: before.count + block.count, ..before };
    }
    let start = block.offset as usize;
    let missing = start + block.code_bytes() - axis.codes.len();
    memory::grow(&mut axis.codes, missing, 0)?;
    for cell in times.iter().map(|time| (time.abs_diff(block.first) / stride) as usize) {
        axis.codes[start + cell / 8] |= 1 << (cell % 8);
    }
    memory::push(&mut axis.blocks, block)
}
