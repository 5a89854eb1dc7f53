//! Which runs of periods are kept merged, so that a query opens few trees.
//!
//! A *block* is a power of two of periods, and starts at a multiple of its length. Only the largest that
//! may be are merged, so each period is in at most one, and a late reading makes one be merged again.

use std::ops::Range;

use super::{Calendar, Stretch};

/// Together these bound the work for a late reading.
const MOST_PERIODS: i128 = 512;
const MOST_BYTES: usize = 2 << 20;

/// A shorter block would be merged again too soon.
const FEWEST_PERIODS: i128 = 4;

pub struct Block {
    pub stretch: Stretch,
    /// The places of its trees, of which there are at least two.
    pub trees: Range<usize>,
}

impl Calendar {
    /// The longest block that has a time.
    pub fn longest_block(self, ticks: i64) -> Stretch {
        let length = MOST_PERIODS * i128::from(self.length);
        let start = i128::from(ticks).div_euclid(length) * length;
        Stretch::new(start, start + length)
    }

    /// Takes the period and the size of each tree of one longest block, in order. No block reaches
    /// past the time `open`, from which trees are still growing.
    pub fn blocks(self, trees: &[(i64, usize)], open: i64) -> Vec<Block> {
        let (mut blocks, mut halves) = (Vec::new(), vec![(0..trees.len(), MOST_PERIODS)]);
        while let Some((places, periods)) = halves.pop() {
            let (own, length) = (&trees[places.clone()], periods * i128::from(self.length));
            if own.len() < 2 || periods < FEWEST_PERIODS {
                continue;
            }
            let start = i128::from(own[0].0).div_euclid(length) * length;
            let stretch = Stretch::new(start, start + length);
            let is_small = own.iter().map(|&(_, bytes)| bytes).sum::<usize>() <= MOST_BYTES;
            if is_small && stretch.since.is_some() && stretch.end() <= open.into() {
                blocks.push(Block { stretch, trees: places });
            } else {
                let is_early =
                    |&(period, _): &(i64, usize)| i128::from(period) < start + length / 2;
                let middle = places.start + own.partition_point(is_early);
                halves.extend(
                    [middle..places.end, places.start..middle].map(|half| (half, periods / 2)),
                );
            }
        }
        blocks
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::series::AxisKind;

    fn ends(periods: Range<i64>, bytes: usize, open: i64) -> Vec<(i128, i128)> {
        let trees: Vec<_> = periods.map(|period| (10 * period, bytes)).collect();
        let blocks = Calendar { kind: AxisKind::Integer, length: 10 }.blocks(&trees, 10 * open);
        blocks.iter().map(|block| (block.stretch.start() / 10, block.stretch.end() / 10)).collect()
    }

    #[test]
    fn blocks_are_the_longest_that_are_closed_and_small() {
        assert_eq!(ends(0..512, 100, 600), [(0, 512)]);
        assert_eq!(ends(3..103, 100, 102), [(0, 64), (64, 96), (96, 100)]);
        assert_eq!(ends(-40..0, 100_000, 0), [(-64, -32), (-32, -16), (-16, 0)]);
        assert_eq!(ends(0..512, MOST_BYTES, 600), []);
    }
}
