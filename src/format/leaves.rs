//! The values of leaves as well as they are known: their samples, or where there are none, their fits.

use std::ops::Range;

use super::pager::{BULK, PAGE};
use super::{Estimates, Forest, Form, Place, SampleStream, Segment};
use crate::numeric::{Interval, Upper};
use crate::tree::samples::MAX_BLOCK;
use crate::{Error, Result};

/// Reads ranks that ascend.
pub struct Leaves<'a> {
    forest: &'a Forest<'a>,
    stream: SampleStream<'a>,
    /// The bytes of samples from the first of some leaves that were read close together to the last.
    streak: Range<u32>,
    /// The ranks that were worked out last, whether from the stream's block, and the limits of their node.
    held: Range<u32>,
    is_coded: bool,
    limits: Interval,
    /// The fit there, or the samples if their block has no key.
    floats: Vec<f64>,
    fit_error: Upper,
    fits_read: u64,
}

impl<'a> Leaves<'a> {
    pub fn new(forest: &'a Forest<'a>) -> Self {
        let (stream, streak, held, is_coded, floats, fit_error, fits_read) = Default::default();
        let limits = Interval::ENTIRE;
        Self { forest, stream, streak, held, is_coded, limits, floats, fit_error, fits_read }
    }

    /// Works out some values of a leaf, or of a node that has all its samples, and gives their ranks.
    /// One of those is `rank`.
    pub fn load(&mut self, node: &Segment, rank: u32) -> Result<Range<u32>> {
        if !self.held.contains(&rank) {
            self.limits = node.summary().limits();
            self.is_coded = node.node.sampled && !(node.is_leaf() && self.limits.is_point());
            self.held = if self.is_coded { self.unpack(node, rank)? } else { self.fit(node, rank) };
        }
        Ok(self.held.clone())
    }

    /// Those that were worked out last.
    #[inline]
    pub fn held(&self) -> Estimates<'_> {
        let (block, floats) = (self.stream.block(), Form::Floats(&self.floats));
        let (form, error) = match block.key() {
            _ if !self.is_coded => (floats, self.fit_error),
            Some(key) => (Form::Codes(&block.codes, key), block.header.peak_error),
            None => (floats, block.header.peak_error),
        };
        Estimates { form, error, limits: self.limits }
    }

    fn unpack(&mut self, node: &Segment, rank: u32) -> Result<Range<u32>> {
        // The longer a streak of leaves has been, the further it is likely to go on.
        let (tree, start) = (self.forest.tree_of(node), node.sample_offset);
        if start < self.streak.start || start.saturating_sub(self.streak.end) > 2 * PAGE as u32 {
            self.streak.start = start;
        }
        self.streak.end = start + node.node.sample_bytes;
        let ahead = (start - self.streak.start).min(BULK as u32);
        let end = (self.streak.end + ahead).min(tree.header().sizes.sample_bytes);
        self.stream.seek(tree, Place { rank: node.rank, bytes: start..end });
        let (block, ranks) = self.stream.block_at(rank)?;
        if ranks.end > node.ranks().end || ranks.len() != block.codes.len() {
            return Err(Error::Damaged("a block of samples runs past its leaf"));
        }
        if block.key().is_none() {
            self.floats = block.values().to_vec();
        }
        Ok(ranks)
    }

    /// How many blocks of samples, and stretches of fits, have been worked out.
    pub fn blocks_read(&self) -> u64 {
        self.stream.blocks_read() + self.fits_read
    }

    fn fit(&mut self, leaf: &Segment, rank: u32) -> Range<u32> {
        let (family, summary) = (self.forest.recipe().options.family, leaf.summary());
        let (start, limits) = (rank - leaf.rank, summary.limits());
        let run = start..family.piece_end(summary.count, start).min(start + MAX_BLOCK as u32);
        let (curve, values) = (summary.curve(family, 0.0, &run), &mut self.floats);
        curve.evaluate(run.len(), values);
        // This moves none away from its value.
        values.iter_mut().for_each(|value| *value = limits.nearest(*value));
        self.fit_error = (curve.evaluation_error() + summary.measures.peak)
            .min(Upper::distance(limits.hi, limits.lo));
        self.fits_read += 1;
        rank..leaf.rank + run.end
    }
}
