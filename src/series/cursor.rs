//! Looks up times and ranks on an axis, one block at a time.

use std::ops::Range;

use super::bitmap::Bitmap;
use super::{Axis, Block};
use crate::numeric::{Buffer, list_places};
use crate::{Error, Result};

/// A view of one block of an axis, which it unpacks only when it has to.
pub struct Cursor<'a> {
    axis: &'a dyn Axis,
    index: u32,
    block: Block,
    /// The block's codes and times, each empty until it is needed.
    codes: Vec<u8>,
    times: Vec<i64>,
    /// The first time of the next block, once that has been looked at.
    next_first: Option<i64>,
}

/// The times of at least one point.
pub enum Times<'c> {
    Regular {
        first: i64,
        stride: u64,
        count: u32,
    },
    Listed(&'c [i64]),
    /// The full cells of a bitmap, from one on whose time is `first`.
    Marked {
        first: i64,
        stride: u64,
        bitmap: Bitmap<'c>,
        cell: u64,
    },
}

impl<'a> Cursor<'a> {
    pub fn new(axis: &'a dyn Axis) -> Result<Self> {
        Ok(Self {
            axis,
            index: 0,
            block: axis.block(0)?,
            codes: Vec::new(),
            times: Vec::new(),
            next_first: None,
        })
    }

    /// The block that holds `rank`.
    #[inline]
    pub fn block_at(&mut self, rank: u32) -> Result<Block> {
        let holds = |block: &Block| (block.rank..block.end()).contains(&rank);
        if !holds(&self.block) {
            if rank == self.block.end() && self.index + 1 < self.axis.block_count() {
                self.move_to(self.index + 1, self.axis.block(self.index + 1)?);
            } else {
                self.move_to_last(|block| block.rank <= rank)?;
            }
            if !holds(&self.block) {
                return Err(Error::Damaged("the axis has no time for a point"));
            }
        }
        Ok(self.block)
    }

    #[inline]
    pub fn time_at(&mut self, rank: u32) -> Result<i64> {
        let block = self.block_at(rank)?;
        let index = rank - block.rank;
        if block.is_regular() || index == 0 {
            return Ok(block.regular_time(index));
        }
        if block.is_bitmap() {
            let last = block.unit - 1;
            let cell =
                if rank + 1 == block.end() { None } else { Bitmap(self.codes()?).nth(index) };
            return Ok(block.regular_time(cell.unwrap_or(last)));
        }
        Ok(self.unpacked()?[index as usize])
    }

    /// Those from `rank` to the end of its block.
    #[inline]
    pub fn times_from(&mut self, rank: u32) -> Result<Times<'_>> {
        let block = self.block_at(rank)?;
        let (index, count) = (rank - block.rank, block.end() - rank);
        Ok(if block.is_regular() {
            Times::Regular { first: block.regular_time(index), stride: block.stride, count }
        } else if block.is_bitmap() {
            let bitmap = Bitmap(self.codes()?);
            let cell =
                bitmap.nth(index).ok_or(Error::Damaged("the axis has no time for a point"))?;
            Times::Marked { first: block.regular_time(cell), stride: block.stride, bitmap, cell }
        } else {
            Times::Listed(&self.unpacked()?[index as usize..])
        })
    }

    /// Appends the times of some ranks.
    pub fn append_times(&mut self, mut ranks: Range<u32>, out: &mut Vec<i64>) -> Result<()> {
        while !ranks.is_empty() {
            let block = self.block_at(ranks.start)?;
            let own = ranks.start - block.rank..ranks.end.min(block.end()) - block.rank;
            ranks.start = block.rank + own.end;
            if block.is_regular() {
                out.extend(own.map(|index| block.regular_time(index)));
            } else {
                out.extend_from_slice(&self.unpacked()?[own.start as usize..own.end as usize]);
            }
        }
        Ok(())
    }

    /// If some ranks lie on one grid, replaces `out` by how many cells each is after the first, and returns the grid's stride.
    pub fn cells(&mut self, mut ranks: Range<u32>, out: &mut Buffer<u32>) -> Result<Option<u64>> {
        /// No block may start further on than this. A bitmap adds at most `Block::MAX_CELLS`, so every result is under 2²⁵.
        const MOST_CELLS: u64 = 1 << 24;

        let (origin, stride, all) = (self.time_at(ranks.start)?, self.block.stride, ranks.clone());
        let mut own_cells = [0; 2 * Block::MAX_PACKED];
        out.fill(ranks.len(), |_| ranks.len());
        while !ranks.is_empty() {
            let block = self.block_at(ranks.start)?;
            let own = ranks.start - block.rank..ranks.end.min(block.end()) - block.rank;
            let (distance, is_first) = (block.first.abs_diff(origin), ranks == all);
            let is_near = is_first || (block.first > origin && distance / stride < MOST_CELLS);
            if !(block.is_on_grid(stride) && distance % stride == 0 && is_near) {
                return Ok(None);
            }
            let first = if is_first {
                ((distance / stride) as u32).wrapping_neg()
            } else {
                (distance / stride) as u32
            };
            let out = &mut out[(ranks.start - all.start) as usize..][..own.len()];
            ranks.start = block.rank + own.end;
            if block.is_regular() {
                out.iter_mut().zip(own).for_each(|(out, cell)| *out = first.wrapping_add(cell));
                continue;
            }
            let (bitmap, mut words, mut listed) = (Bitmap(self.codes()?), [0; 15], 0);
            for cell in (0..block.unit).step_by(64 * words.len()) {
                let words = &mut words[..(block.unit - cell).div_ceil(64).min(15) as usize];
                bitmap.read(cell, words);
                let count =
                    list_places(words, first.wrapping_add(cell as u32), &mut own_cells) as u32;
                let wanted = own.start.max(listed)..own.end.min(listed + count);
                if !wanted.is_empty() {
                    let cells = &own_cells[(wanted.start - listed) as usize..][..wanted.len()];
                    out[(wanted.start - own.start) as usize..][..cells.len()]
                        .copy_from_slice(cells);
                }
                listed += count;
            }
        }
        Ok(Some(stride))
    }

    /// How many points are earlier than `time`.
    #[inline]
    pub fn rank_of(&mut self, time: i64) -> Result<u32> {
        if !self.next_first.is_some_and(|next| (self.block.first..next).contains(&time)) {
            self.move_to_last(|block| block.first <= time)?;
        }
        let block = self.block;
        let earlier = if time <= block.first {
            0
        } else if block.is_regular() {
            time.abs_diff(block.first).div_ceil(block.stride).min(block.count.into()) as u32
        } else if block.is_bitmap() {
            Bitmap(self.codes()?).count_before(time.abs_diff(block.first).div_ceil(block.stride))
        } else {
            self.unpacked()?.partition_point(|&other| other < time) as u32
        };
        Ok(block.rank + earlier)
    }

    /// How many points are no later than `time`.
    pub fn rank_after(&mut self, time: i64) -> Result<u32> {
        match time.checked_add(1) {
            Some(next) if time < self.axis.span().1 => self.rank_of(next),
            _ => Ok(self.axis.points()),
        }
    }

    /// That of the block that was last looked at.
    pub fn block_number(&self) -> u32 {
        self.index
    }

    /// The packed codes of the block that was last looked at.
    fn codes(&mut self) -> Result<&[u8]> {
        if self.codes.is_empty() {
            self.axis.codes(&self.block, &mut self.codes)?;
        }
        Ok(&self.codes)
    }

    fn unpacked(&mut self) -> Result<&[i64]> {
        if self.times.is_empty() {
            self.codes()?;
            self.block.unpack(&self.codes, &mut self.times);
        }
        Ok(&self.times)
    }

    /// Moves to the last block that is `reached`, or else to the first. It gallops from the current
    /// block, since most moves are short.
    fn move_to_last(&mut self, reached: impl Fn(&Block) -> bool) -> Result<()> {
        let (mut index, mut block, mut end) = (self.index, self.block, self.axis.block_count());
        let (mut leap, mut next_first): (u32, _) = (1, Some(i64::MAX));
        while !reached(&block) && index > 0 {
            (index, end, leap) = (index.saturating_sub(leap), index, leap.saturating_mul(4));
            next_first = Some(block.first);
            block = self.axis.block(index)?;
        }
        while index + 1 < end {
            let probe = index + leap.min((end - index) / 2);
            let candidate = self.axis.block(probe)?;
            if reached(&candidate) {
                leap = if index == self.index { 1 } else { leap.saturating_mul(2) };
                (index, block) = (probe, candidate);
            } else {
                (end, next_first) = (probe, Some(candidate.first));
            }
        }
        if index != self.index {
            self.move_to(index, block);
        }
        self.next_first = next_first;
        Ok(())
    }

    fn move_to(&mut self, index: u32, block: Block) {
        (self.index, self.block, self.next_first) = (index, block, None);
        self.codes.clear();
        self.times.clear();
    }
}
