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
    /// Takes ascending places in the block. Of those that are among the points, it says which they are.
    #[inline]
    pub fn find(&self, places: impl Iterator<Item = u32>) -> impl Iterator<Item = usize> {
        let (first, count) = (self.indexes.start, self.indexes.len());
        let mut tally = None;
        let numbers = places.map(|place| self.rank + place).filter_map(move |rank| {
            if rank < self.run.end || self.run.len() >= count {
                return rank.checked_sub(self.run.start);
            }
            let tally = tally.get_or_insert_with(|| self.selection.tally_from(rank));
            let ((index, _), (next, _)) = (tally.up_to(rank), tally.up_to(rank + 1));
            (next > index).then(|| index - first)
        });
        numbers.map(|number| number as usize).take_while(move |&number| number < count)
    }

    /// Picks their items out of the block's, by way of `gathered` if need be.
    #[inline]
    pub fn of<'v, T: Copy>(&self, items: &'v mut [T], gathered: &'v mut Vec<T>) -> &'v mut [T] {
        let start = (self.run.start - self.rank) as usize;
        if self.run.len() >= self.indexes.len() {
            return &mut items[start..start + self.indexes.len()];
        }
        gathered.clear();
        self.selection.gather(self.indexes.clone(), self.rank, items, gathered);
        gathered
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
        self.read_within(
            sample_error(&block.header, points.indexes.len() as u32),
            block,
            points,
            centre,
        )
    }

    /// The same, with this in the place of the samples' error.
    pub fn read_within(
        &mut self,
        error: Upper,
        block: &mut Block,
        points: &Points<'_>,
        centre: f64,
    ) -> Dense {
        let values = points.of(block.values(), &mut self.gathered);
        Dense::centred_in(self.buffers.pop().unwrap_or_default(), values, centre, error)
    }

    pub fn recycle(&mut self, used: impl Iterator<Item = Dense>) {
        self.buffers.clear();
        self.buffers.extend(used.map(Dense::into_buffer));
    }
}
