//! The samples of one block at some shared times, as floats.

use std::ops::Range;

use crate::numeric::{Ball, Dense, Interval, Upper};
use crate::query::ground::Extremes;
use crate::series::Selection;
use crate::tree::samples::{Block, BlockHeader};

/// The shared times at `indexes`, all of which lie in a block that starts at `rank`.
pub struct Points<'a> {
    pub selection: &'a Selection,
    pub indexes: Range<u32>,
    pub rank: u32,
    /// The ranks of the first few, or of all.
    pub run: Range<u32>,
}

impl Points<'_> {
    /// Their places in the block, if those are consecutive.
    #[inline]
    pub fn places(&self) -> Option<Range<usize>> {
        let start = (self.run.start - self.rank) as usize;
        (self.run.len() >= self.indexes.len()).then(|| start..start + self.indexes.len())
    }

    /// The index of the point at a place in the block, if that is one of them.
    #[inline]
    pub fn index_at(&self, place: u32) -> Option<u32> {
        let rank = self.rank + place;
        let index = match self.run.contains(&rank) {
            true => self.indexes.start + (rank - self.run.start),
            false if rank < self.run.start || self.places().is_some() => return None,
            false => Some(self.selection.index_of(rank))
                .filter(|&index| self.selection.index_of(rank + 1) > index)?,
        };
        (index < self.indexes.end).then_some(index)
    }

    /// The place in the block of one of them.
    #[inline]
    pub fn place_at(&self, index: u32) -> u32 {
        let in_run = self.run.clone().nth((index - self.indexes.start) as usize);
        in_run.unwrap_or_else(|| self.selection.run_at(index).start) - self.rank
    }

    /// Picks their items out of the block's, by way of `gathered` if need be.
    #[inline]
    pub fn of<'v, T: Copy>(&self, items: &'v [T], gathered: &'v mut Vec<T>) -> &'v [T] {
        self.places().map(|places| &items[places]).unwrap_or_else(|| {
            gathered.clear();
            self.selection.gather(self.indexes.clone(), self.rank, items, gathered);
            gathered
        })
    }
}

/// Bounds the norm of the error of so many of a block's samples.
#[inline]
pub fn sample_error(header: &BlockHeader, count: u32) -> Upper {
    header.error_norm.min(Upper::root_of(count) * header.peak_error)
}

/// Those of some values, given the extremes of their samples.
pub fn extremes(header: &BlockHeader, (min, max): (f64, f64)) -> Extremes {
    let enclose = |sample: f64| Interval::from(Ball::new(sample, header.peak_error));
    Extremes { min: enclose(min), max: enclose(max) }
}

/// Memory that one block leaves to the next.
#[derive(Default)]
pub struct Floats {
    gathered: Vec<f64>,
    buffers: Vec<Vec<f64>>,
}

impl Floats {
    pub fn read(&mut self, block: &mut Block, points: &Points<'_>, centre: f64) -> Dense {
        let error = sample_error(&block.header, points.indexes.len() as u32);
        let values = points.of(block.values(), &mut self.gathered);
        Dense::centred_in(self.buffers.pop().unwrap_or_default(), values, centre, error)
    }

    pub fn recycle(&mut self, used: impl Iterator<Item = Dense>) {
        self.buffers.clear();
        self.buffers.extend(used.map(Dense::into_buffer));
    }
}
