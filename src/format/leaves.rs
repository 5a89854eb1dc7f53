//! The values of leaves as well as they are known: their samples, or where there are none, their fits.

use std::ops::Range;

use super::pager::{BULK, PAGE};
use super::{Forest, Place, SampleStream, Segment};
use crate::Result;
use crate::numeric::{Interval, Upper};
use crate::tree::samples::{Block, MAX_BLOCK};

/// Stand-ins for up to [`MAX_BLOCK`] values.
#[derive(Clone, Copy)]
pub struct Estimates<'v> {
    pub values: &'v [f64],
    /// Bounds the distance of each from its true value.
    pub error: Upper,
    /// Holds all of those.
    pub limits: Interval,
}

/// Reads ranks that ascend.
pub struct Leaves<'a> {
    forest: &'a Forest<'a>,
    stream: SampleStream<'a>,
    /// The bytes of samples from the first of some leaves that were read close together to the last.
    streak: Range<u32>,
    /// Some ranks, and the fit there with its error.
    fitted: (Range<u32>, Vec<f64>, Upper),
    fits_read: u64,
}

impl<'a> Leaves<'a> {
    pub fn new(forest: &'a Forest<'a>) -> Self {
        let (stream, fitted) = Default::default();
        Self { forest, stream, streak: 0..0, fitted, fits_read: 0 }
    }

    /// Some of a leaf's values, from the one at `rank` on.
    pub fn at(&mut self, leaf: &Segment, rank: u32) -> Result<Estimates<'_>> {
        let limits = leaf.summary().limits();
        if !is_coded(leaf) {
            if !self.fitted.0.contains(&rank) {
                self.fit(leaf, rank);
            }
            let (ranks, values, error) = &self.fitted;
            let values = &values[(rank - ranks.start) as usize..];
            return Ok(Estimates { values, error: *error, limits });
        }
        let (block, own) = self.block(leaf, rank)?;
        Ok(Estimates { error: block.header.peak_error, values: &block.values()[own], limits })
    }

    /// The block that has those, and their places in it; `None` if they are not read from samples.
    pub fn codes_at(
        &mut self,
        leaf: &Segment,
        rank: u32,
    ) -> Result<Option<(&mut Block, Range<usize>)>> {
        is_coded(leaf).then(|| self.block(leaf, rank)).transpose()
    }

    fn block(&mut self, leaf: &Segment, rank: u32) -> Result<(&mut Block, Range<usize>)> {
        // The longer a streak of leaves has been, the further it is likely to go on.
        let (tree, start) = (self.forest.tree_of(leaf), leaf.sample_offset);
        if start < self.streak.start || start.saturating_sub(self.streak.end) > PAGE as u32 {
            self.streak.start = start;
        }
        self.streak.end = start + leaf.node.sample_bytes;
        let ahead = (start - self.streak.start).min(BULK as u32);
        let end = (self.streak.end + ahead).min(tree.header().sizes.sample_bytes);
        self.stream.seek(tree, Place { rank: leaf.rank, bytes: start..end });
        let (block, ranks) = self.stream.block_at(rank)?;
        let end = ranks.end.min(leaf.ranks().end);
        Ok((block, (rank - ranks.start) as usize..(end - ranks.start) as usize))
    }

    /// How many blocks of samples, and stretches of fits, have been worked out.
    pub fn blocks_read(&self) -> u64 {
        self.stream.blocks_read() + self.fits_read
    }

    fn fit(&mut self, leaf: &Segment, rank: u32) {
        let (family, summary) = (self.forest.recipe().options.family, leaf.summary());
        let (start, limits) = (rank - leaf.rank, summary.limits());
        let run = start..family.piece_end(summary.count, start).min(start + MAX_BLOCK as u32);
        let (curve, (ranks, values, error)) = (summary.curve(family, 0.0, &run), &mut self.fitted);
        curve.evaluate(run.len(), values);
        // This moves none away from its value.
        values.iter_mut().for_each(|value| *value = limits.nearest(*value));
        *error = (curve.evaluation_error() + summary.measures.peak)
            .min(Upper::distance(limits.hi, limits.lo));
        *ranks = rank..leaf.rank + run.end;
        self.fits_read += 1;
    }
}

fn is_coded(leaf: &Segment) -> bool {
    leaf.node.sampled && !leaf.summary().limits().is_point()
}
