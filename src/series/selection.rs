//! The points of one series that take part in a sum.
//!
//! Selected points are numbered from 0 in order of time. That number, the *index*, is the same for
//! the points of all series that were matched with each other.

use std::ops::Range;

use crate::{Result, memory};

/// `count` selected points from `rank` on: consecutive ones, or those at the set bits of `mask`.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    index: u32,
    rank: u32,
    count: u32,
    /// Zero for consecutive points.
    mask: u64,
}

impl Stretch {
    /// The mask without its first `skipped` points.
    fn mask_after(&self, skipped: u32) -> u64 {
        (0..skipped).fold(self.mask, |mask, _| mask & (mask - 1))
    }

    /// How many of the points come before `rank`, which is not before the stretch.
    fn count_before(&self, rank: u32) -> u32 {
        match rank - self.rank {
            offset if self.mask == 0 => offset.min(self.count),
            offset => self.count - self.mask.unbounded_shr(offset).count_ones(),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Selection {
    stretches: Vec<Stretch>,
    runs: u32,
}

impl Selection {
    pub fn count(&self) -> u32 {
        self.stretches.last().map_or(0, |last| last.index + last.count)
    }

    /// About how many runs of consecutive ranks there are.
    pub fn runs(&self) -> u32 {
        self.runs
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.stretches)
    }

    /// Selects `count` points from `rank` on.
    pub(super) fn push_run(&mut self, rank: u32, count: u32) -> Result<()> {
        match self.stretches.last_mut() {
            _ if count == 0 => Ok(()),
            Some(last) if last.mask == 0 && last.rank + last.count == rank => {
                last.count += count;
                Ok(())
            }
            _ => self.push(rank, count, 0, 1),
        }
    }

    /// Selects the point at `rank + bit` for each set bit.
    pub(super) fn push_mask(&mut self, rank: u32, mask: u64) -> Result<()> {
        match (mask & !(mask << 1)).count_ones() {
            0 => Ok(()),
            1 => self.push_run(rank + mask.trailing_zeros(), mask.count_ones()),
            runs => self.push(rank, mask.count_ones(), mask, runs),
        }
    }

    fn push(&mut self, rank: u32, count: u32, mask: u64, runs: u32) -> Result<()> {
        let stretch = Stretch { index: self.count(), rank, count, mask };
        self.runs += runs;
        memory::push(&mut self.stretches, stretch)
    }

    /// How many selected points come before `rank`.
    #[inline]
    pub fn index_of(&self, rank: u32) -> u32 {
        let started = self.stretches.partition_point(|stretch| stretch.rank < rank);
        self.stretches[..started].last().map_or(0, |last| last.index + last.count_before(rank))
    }

    /// The ranks of the selected points from `index` on, for as long as they are consecutive.
    pub fn run_at(&self, index: u32) -> Range<u32> {
        let stretch = &self.stretches[self.position(index)];
        let skipped = index - stretch.index;
        if stretch.mask == 0 {
            return stretch.rank + skipped..stretch.rank + stretch.count;
        }
        let mask = stretch.mask_after(skipped);
        let start = stretch.rank + mask.trailing_zeros();
        start..start + (mask >> mask.trailing_zeros()).trailing_ones()
    }

    /// Appends the values of the points at `indexes`. All are in `values`, which start at `rank`.
    pub fn gather(&self, indexes: Range<u32>, rank: u32, values: &[f64], out: &mut Vec<f64>) {
        let mut index = indexes.start;
        for stretch in &self.stretches[self.position(index)..] {
            if index >= indexes.end {
                break;
            }
            let skipped = index - stretch.index;
            let count = (stretch.count - skipped).min(indexes.end - index);
            if stretch.mask == 0 {
                let start = (stretch.rank + skipped - rank) as usize;
                out.extend_from_slice(&values[start..start + count as usize]);
            } else {
                let (mut mask, offset) =
                    (stretch.mask_after(skipped), stretch.rank.wrapping_sub(rank));
                out.extend((0..count).map(move |_| {
                    let at = offset.wrapping_add(mask.trailing_zeros());
                    mask &= mask - 1;
                    values[at as usize]
                }));
            }
            index += count;
        }
    }

    fn position(&self, index: u32) -> usize {
        self.stretches.partition_point(|stretch| stretch.index <= index) - 1
    }
}
