//! One axis on its way through a matching.

use crate::numeric::low_bits;
use crate::series::bitmap::Bitmap;
use crate::series::{Axis, Block, Chapter, Cursor, PackedAxis, Selection};
use crate::{Error, Result};

/// The most blocks that are read at once.
const SHELF: u32 = 64;

/// The most times of a regular block that are written out at once.
const BATCH: u32 = 512;

pub const DISORDER: Error = Error::Damaged("times are out of order");

/// An axis whose point at time `t + shift` stands at time `t`.
#[derive(Clone, Copy)]
pub struct Shifted<'a> {
    pub axis: &'a dyn Axis,
    pub shift: i64,
}

/// All of its times are shifted.
pub struct Lane<'a> {
    axis: &'a dyn Axis,
    cursor: Cursor<'a>,
    shift: i64,
    /// The ranks that are left.
    pub rank: u32,
    pub end: u32,
    /// The number of a block that none of those comes after.
    last_block: u32,
    /// Some consecutive blocks, the number of the first, and the place among them of `block`.
    shelf: (PackedAxis, u32),
    at: usize,
    /// After [`load`](Self::load), it holds `rank`.
    pub block: Block,
    /// In a bitmap, the next cell, if that is known.
    cell: Option<u64>,
    /// Some times of the block, and the rank of the first.
    times: (Vec<i64>, u32),
    /// The first chapter that does not start before `rank`.
    chapter: Option<Chapter>,
    pub selection: Selection,
}

impl<'a> Lane<'a> {
    pub fn new(&Shifted { axis, shift }: &Shifted<'a>) -> Result<Self> {
        let (shelf, block, times, selection) = Default::default();
        let (cursor, cell, chapter) = (Cursor::new(axis)?, None, None);
        let (rank, end, last_block, at) = (0, 0, 0, 0);
        Ok(Self {
            axis,
            cursor,
            shift,
            rank,
            end,
            last_block,
            shelf,
            at,
            block,
            cell,
            times,
            chapter,
            selection,
        })
    }

    /// Leaves the points between two times, both of which are within the axis's span.
    pub fn confine(&mut self, first: i64, last: i64) -> Result<()> {
        let rank =
            self.cursor.rank_of(first.wrapping_add(self.shift))?.max(self.end).max(self.rank);
        self.end = self.cursor.rank_after(last.wrapping_add(self.shift))?.max(rank);
        self.last_block = match self.end == self.axis.points() {
            true => self.axis.block_count() - 1,
            false => self.cursor.block_number(),
        };
        self.move_to(rank);
        self.chapter = self.axis.chapter_from(rank)?;
        Ok(())
    }

    #[inline]
    pub fn left(&self) -> u32 {
        self.end.saturating_sub(self.rank)
    }

    #[inline]
    pub fn move_to(&mut self, rank: u32) {
        (self.rank, self.cell) = (rank, None);
    }

    /// Selects the next so many points.
    #[inline]
    pub fn take(&mut self, count: u32) -> Result<()> {
        self.selection.push_run(self.rank, count)?;
        self.move_to(self.rank + count);
        Ok(())
    }

    /// The chapter that starts with the next point, if any does.
    #[inline]
    pub fn chapter(&mut self) -> Result<Option<Chapter>> {
        if self.chapter.as_ref().is_some_and(|chapter| chapter.ranks.start < self.rank) {
            self.chapter = self.axis.chapter_from(self.rank)?;
        }
        let next = self.chapter.as_ref().filter(|chapter| chapter.ranks.start == self.rank);
        Ok(next.map(|chapter| Chapter {
            first: chapter.first.wrapping_sub(self.shift),
            ..chapter.clone()
        }))
    }

    /// Moves on to the block of the next point.
    #[inline]
    pub fn load(&mut self) -> Result<()> {
        let holds = |block: &Block| (block.rank..block.end()).contains(&self.rank);
        if !holds(&self.block) {
            match self.shelf.0.blocks.get(self.at + 1).filter(|next| holds(next)) {
                Some(&next) => (self.block, self.at) = (next, self.at + 1),
                None => self.load_afar()?,
            }
            self.times.0.clear();
        }
        Ok(())
    }

    #[cold]
    fn load_afar(&mut self) -> Result<()> {
        let holds = |block: &Block| (block.rank..block.end()).contains(&self.rank);
        let (shelf, first) = &mut self.shelf;
        if !shelf.blocks.iter().any(holds) {
            *first = match shelf.blocks.last() {
                Some(last) if last.end() == self.rank => *first + shelf.blocks.len() as u32,
                _ => self.cursor.block_at(self.rank).map(|_| self.cursor.block_number())?,
            };
            self.axis.read_blocks(
                *first..(*first + SHELF).min(self.last_block.max(*first) + 1),
                shelf,
            )?;
        }
        self.at = shelf.blocks.iter().position(holds).ok_or(DISORDER)?;
        self.block = shelf.blocks[self.at];
        Ok(())
    }

    #[inline]
    pub fn codes(&self) -> &[u8] {
        &self.shelf.0.codes[self.block.offset as usize..][..self.block.code_bytes()]
    }

    /// Whether the two have the same times from their next points to the ends of their blocks, by their bytes.
    #[inline]
    pub fn is_like(&self, other: &Self) -> bool {
        let shape = |Self { block, rank, shift, .. }: &Self| {
            (
                block.first.wrapping_sub(*shift),
                block.count,
                rank - block.rank,
                block.stride,
                block.unit,
                block.bits,
            )
        };
        shape(self) == shape(other) && self.codes() == other.codes()
    }

    /// For a block on a grid: the next cell, and its time and that of the last.
    #[inline]
    pub fn grid(&mut self) -> Result<(u64, i64, i64)> {
        let (block, place) = (&self.block, self.rank - self.block.rank);
        let cell = match self.cell {
            _ if block.is_regular() => place.into(),
            Some(cell) => cell,
            None if place == 0 => 0,
            None => Bitmap(self.codes()).nth(place).ok_or(DISORDER)?,
        };
        self.cell = Some(cell);
        let last = block.regular_time(block.cells() - 1).saturating_sub(self.shift);
        Ok((cell, block.regular_time(cell).wrapping_sub(self.shift), last))
    }

    /// The bitmap's cells. Those past its end are another block's.
    #[inline]
    pub fn bitmap(&self) -> Bitmap<'_> {
        Bitmap(&self.shelf.0.codes[self.block.offset as usize..])
    }

    /// Writes up to `most` cells from one on, through such later blocks at hand as go on with the grid. Says how
    /// many it wrote; the words after those are undefined.
    #[inline(always)]
    pub fn read_cells(&self, mut cell: u64, most: u64, words: &mut [u64]) -> u64 {
        let (shelf, mut block, mut start) = (&self.shelf.0, &self.block, 0);
        let mut later = shelf.blocks[self.at + 1..].iter();
        // The next chapter may be one that all have.
        let chapter = self.chapter.as_ref().map(|chapter| chapter.ranks.start);
        words.fill(0);
        loop {
            let end = most.min(start + block.cells().saturating_sub(cell));
            if let [first, rest @ ..] = &mut words[start as usize / 64..end.div_ceil(64) as usize] {
                if block.is_regular() {
                    *first |= u64::MAX << (start % 64);
                    rest.fill(u64::MAX);
                } else {
                    let bitmap = Bitmap(&shelf.codes[block.offset as usize..]);
                    *first |= bitmap.word_at(cell) << (start % 64);
                    bitmap.read(cell + 64 - start % 64, rest);
                }
                *rest.last_mut().unwrap_or(first) &= low_bits((end - 1) % 64 + 1);
            }
            let next = later.next().filter(|next| end < most && Some(next.rank) != chapter);
            let Some((next, gap)) = next.and_then(|next| Some((next, block.gap_before(next)?)))
            else {
                return end;
            };
            (block, cell, start) = (next, 0, end.saturating_add(gap));
            if start >= most {
                return most;
            }
        }
    }

    /// Moves past the time of one of those cells, which has `rank` points up to it.
    #[inline(always)]
    pub fn move_past(&mut self, time: i64, rank: u32) -> Result<()> {
        let time = time.wrapping_add(self.shift);
        while let Some(&next) =
            self.shelf.0.blocks.get(self.at + 1).filter(|next| next.first <= time)
        {
            (self.block, self.at) = (next, self.at + 1);
        }
        self.times.0.clear();
        let cell = (time.abs_diff(self.block.first) / self.block.stride).saturating_add(1);
        if rank < self.block.rank { Err(DISORDER) } else { self.move_to_cell(cell, rank) }
    }

    /// Moves within a block on a grid, to a cell that has `rank` points before it.
    #[inline]
    pub fn move_to_cell(&mut self, cell: u64, rank: u32) -> Result<()> {
        let is_past = cell >= self.block.cells();
        (self.rank, self.cell) = (rank, (!is_past).then_some(cell));
        let is_sound = if is_past { rank == self.block.end() } else { rank < self.block.end() };
        if is_sound { Ok(()) } else { Err(DISORDER) }
    }

    /// The next few times; at least one.
    pub fn times(&mut self) -> Result<&[i64]> {
        let (block, (times, first)) = (&self.block, &mut self.times);
        if !(*first..*first + times.len() as u32).contains(&self.rank) {
            if block.is_regular() {
                let place = self.rank - block.rank;
                times.clear();
                times.extend(
                    (place..block.count.min(place + BATCH)).map(|place| block.regular_time(place)),
                );
                *first = self.rank;
            } else {
                let codes = &self.shelf.0.codes[block.offset as usize..][..block.code_bytes()];
                block.check_codes(codes)?;
                block.unpack(codes, times);
                *first = block.rank;
            }
            if self.shift != 0 {
                times.iter_mut().for_each(|time| *time = time.wrapping_sub(self.shift));
            }
        }
        let ahead = &times[(self.rank - *first) as usize..];
        Ok(&ahead[..ahead.len().min((self.end - self.rank) as usize)])
    }

    /// Drops the points before `time`, which is past the rest of the block in hand or far into it.
    pub fn skip_to(&mut self, time: i64) -> Result<()> {
        let time = time.saturating_add(self.shift);
        let later = &self.shelf.0.blocks[self.at + 1..];
        let rank = match later.iter().position(|block| block.first > time) {
            Some(0)
                if !self.block.is_regular()
                    || self.block.regular_time(self.block.count - 1) < time =>
            {
                self.block.end()
            }
            Some(after @ 1..) => later[after - 1].rank,
            _ => self.cursor.rank_of(time)?,
        };
        self.move_to(rank.max(self.rank + 1));
        Ok(())
    }
}
