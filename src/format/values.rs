//! Reads a series' values a vector at a time: its samples, or where it has none, the fits of its leaves.
//! Every query gets its samples here.

use std::ops::Range;

use super::pager::{BULK, PAGE};
use super::{Errors, Forest, Form, Place, SampleStream, Segment, Vector};
use crate::numeric::{Interval, Upper};
use crate::tree::samples::MAX_BLOCK;
use crate::{Error, Result};

/// A block of fewer points costs more for being a block than for its codes.
const SHORT_BLOCK: usize = 384;

const PAST_ITS_NODE: Error = Error::Damaged("a block of samples runs past its leaf");

/// Reads ranks that ascend.
pub struct ValueReader<'a> {
    forest: &'a Forest<'a>,
    stream: SampleStream<'a>,
    /// The stream has been placed for all ranks before this one.
    planned_end: u32,
    /// The bytes of samples from the first of some nodes that were read close together to the last.
    streak: Range<u32>,
    /// The ranks of the last vector, and whether that is the stream's block or else `floats`.
    held: Range<u32>,
    is_coded: bool,
    floats: Vec<f64>,
    errors: Errors,
    fits_read: u64,
}

impl<'a> ValueReader<'a> {
    pub fn new(forest: &'a Forest<'a>) -> Self {
        let (stream, planned_end, streak, held, is_coded, floats, errors, fits_read) =
            Default::default();
        Self { forest, stream, planned_end, streak, held, is_coded, floats, errors, fits_read }
    }

    /// Says where the next samples lie. From now on, the caller must do so for every place that it reads.
    #[inline]
    pub fn seek(&mut self, place: Place) {
        self.stream.seek(&self.forest.parts()[self.forest.part_at(place.rank)], place);
        self.planned_end = u32::MAX;
    }

    /// Says that some ranks of a node with all its samples are about to be read, so that they come in long fetches.
    pub fn plan(&mut self, node: &Segment, ranks: Range<u32>) -> Result<()> {
        self.seek(Place::below(self.forest.tree_of(node), node, ranks.clone())?);
        self.planned_end = ranks.end;
        Ok(())
    }

    #[inline]
    pub fn is_planned(&self, rank: u32) -> bool {
        rank < self.planned_end
    }

    /// Loads the vector that has `rank`, and returns its ranks. Unless the rank is planned, its node must be a leaf or have
    /// all its samples.
    #[inline]
    pub fn load(&mut self, node: &Segment, rank: u32) -> Result<Range<u32>> {
        if !self.held.contains(&rank) {
            self.errors.limits = node.summary().limits();
            let is_constant = node.is_leaf() && self.errors.limits.is_point();
            self.is_coded = self.is_planned(rank) || (node.node.sampled && !is_constant);
            self.held = if self.is_coded { self.unpack(node, rank)? } else { self.fit(node, rank) };
            self.errors.block = self.held.start;
        }
        Ok(self.held.clone())
    }

    /// If the last vector is a short block, appends the blocks after it that start before the planned rank `end()`, as
    /// many as a vector holds. Their errors are then known only together, which is somewhat looser.
    #[inline]
    pub fn merge_blocks(&mut self, end: impl FnOnce() -> u32) -> Result<Range<u32>> {
        if self.is_coded && self.held.len() < SHORT_BLOCK {
            let end = end();
            if self.held.end < end {
                self.merge_blocks_before(end)?;
            }
        }
        Ok(self.held.clone())
    }

    fn merge_blocks_before(&mut self, end: u32) -> Result<()> {
        let [mut peak, mut squares, mut rounding] = [Upper::ZERO; 3];
        (self.held.end, self.is_coded) = (self.held.start, false);
        self.floats.clear();
        while self.held.end < end {
            let (block, ranks) = self.stream.block_at(self.held.end)?;
            if self.floats.len() + block.codes.len() > MAX_BLOCK {
                break;
            } else if ranks.len() != block.codes.len() {
                return Err(PAST_ITS_NODE);
            }
            let ((lattice, moved), header) = (block.key.without_division(), &block.header);
            block.decode(lattice, &mut self.floats);
            (peak, rounding) = (peak.max(header.peak_error), rounding.max(moved));
            (squares, self.held.end) = (squares + header.error_norm * header.error_norm, ranks.end);
        }
        self.errors.peak = peak + rounding;
        self.errors.norm = squares.sqrt() + rounding * Upper::root_of(self.floats.len() as u32);
        Ok(())
    }

    /// The vector that was loaded last.
    #[inline]
    pub fn vector(&self) -> Vector<'_> {
        let block = self.stream.block();
        let form = if self.is_coded {
            Form::Codes(&block.codes, &block.key)
        } else {
            Form::Floats(&self.floats)
        };
        Vector { form, errors: &self.errors }
    }

    /// Takes the limits of a smaller node that has the last vector.
    pub fn narrow_limits(&mut self, limits: Interval) {
        self.errors.limits = limits;
    }

    /// How many blocks of samples, and stretches of fits, have been loaded.
    pub fn blocks_read(&self) -> u64 {
        self.stream.blocks_read() + self.fits_read
    }

    #[inline]
    fn unpack(&mut self, node: &Segment, rank: u32) -> Result<Range<u32>> {
        if !self.is_planned(rank) {
            // The longer a streak of nodes has been, the further it is likely to go on.
            let (tree, start) = (self.forest.tree_of(node), node.sample_offset);
            if start < self.streak.start || start.saturating_sub(self.streak.end) > 2 * PAGE as u32
            {
                self.streak.start = start;
            }
            self.streak.end = start + node.node.sample_bytes;
            let ahead = (start - self.streak.start).min(BULK as u32);
            let end = (self.streak.end + ahead).min(tree.header().sizes.sample_bytes);
            self.stream.seek(tree, Place { rank: node.rank, bytes: start..end });
        }
        let (block, ranks) = self.stream.block_at(rank)?;
        if ranks.end > node.ranks().end || ranks.len() != block.codes.len() {
            return Err(PAST_ITS_NODE);
        }
        (self.errors.peak, self.errors.norm) = (block.header.peak_error, block.header.error_norm);
        if !block.key.is_ordered() {
            self.floats.clear();
            block.decode(block.key.lattice, &mut self.floats);
            self.is_coded = false;
        }
        Ok(ranks)
    }

    fn fit(&mut self, leaf: &Segment, rank: u32) -> Range<u32> {
        let (family, summary) = (self.forest.recipe().options.family, leaf.summary());
        let (start, limits) = (rank - leaf.rank, summary.limits());
        let run = start..family.piece_end(summary.count, start).min(start + MAX_BLOCK as u32);
        let (curve, values) = (summary.curve(family, 0.0, &run), &mut self.floats);
        curve.evaluate(run.len(), values);
        // The true values lie within the limits, so clamping adds no error.
        values.iter_mut().for_each(|value| *value = limits.nearest(*value));
        self.errors.peak = (curve.evaluation_error() + summary.measures.peak)
            .min(Upper::distance(limits.hi, limits.lo));
        self.errors.norm = self.errors.peak * Upper::root_of(run.len() as u32);
        self.fits_read += 1;
        rank..leaf.rank + run.end
    }
}
