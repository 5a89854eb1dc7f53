//! One node's place on a frontier.

use std::ops::Range;

use crate::format::Segment;
use crate::model::Summary;
use crate::numeric::Upper;
use crate::query::bounds::{Peaks, Size};
use crate::query::scan::Extremes;

/// What stands for a slot's points.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Fit,
    Samples,
    /// The aligned pairs have taken the node over. The slot keeps only its extremes.
    AlignedPairs,
}

pub struct Slot {
    pub operand: usize,
    pub segment: Segment,
    /// The rows of the node's points that take part; never empty.
    pub span: Range<u32>,
    pub standing: Standing,
    /// Of the values that take part.
    pub extremes: Extremes,
    pub first_cell: u32,
    pub cells: u32,
    /// How many times its cells have changed since its terms were worked out.
    pub changes: u32,
    /// How many nodes had been read when a step last worked them out.
    pub version: u32,
    /// Its share of the error that refining can remove, as weighed by the navigator.
    pub cost: f64,
}

impl Slot {
    pub fn new(
        operand: usize,
        segment: Segment,
        span: Range<u32>,
        first_cell: u32,
        cells: u32,
    ) -> Self {
        Self {
            operand,
            extremes: Extremes::of(&segment, span.len()),
            segment,
            span,
            standing: Standing::Fit,
            first_cell,
            cells,
            changes: 0,
            version: 0,
            cost: 0.0,
        }
    }

    /// Whether all of the node's points take part.
    #[inline]
    pub fn is_whole(&self) -> bool {
        self.span.len() == self.segment.ranks().len()
    }

    fn knows_extremes(&self) -> bool {
        self.is_whole() && !self.segment.node.is_loose
    }

    /// That of its residual. Samples leave none: their own small error is part of the cells' sums.
    #[inline]
    pub fn size(&self) -> Option<Size> {
        let summary = self.segment.summary();
        let Summary { count, measures, .. } = *summary;
        (self.standing == Standing::Fit).then(|| Size {
            count,
            shared: self.span.len() as u32,
            l1: measures.l1,
            norm: measures.norm,
            peak: measures.peak,
            slack: measures.slack,
            drift: measures.slack,
            sum: Upper::ZERO,
            is_settled: self.is_whole() && summary.is_least_squares(),
        })
    }

    pub fn peaks(&self, centre: f64) -> Peaks {
        peaks(self.segment.summary(), self.is_opened(), centre)
    }

    #[inline]
    pub fn is_opened(&self) -> bool {
        self.standing == Standing::Samples
    }

    pub fn open(&mut self) {
        self.standing = Standing::Samples;
        if !self.knows_extremes() {
            // The cells fill these in as they read the samples.
            self.extremes = Extremes::NONE;
        }
    }

    /// Takes note of the extremes of some of the values that take part.
    pub fn observe(&mut self, Extremes { min, max }: Extremes) {
        if !self.knows_extremes() {
            let limits = self.segment.summary().limits();
            let seen = Extremes { min: min.within(limits), max: max.within(limits) };
            self.extremes = self.extremes.join(seen);
        }
    }

    pub fn can_split(&self) -> bool {
        self.standing == Standing::Fit && !self.segment.is_leaf()
    }

    pub fn can_open(&self) -> bool {
        self.standing == Standing::Fit && self.segment.is_leaf() && self.segment.node.sampled
    }
}

pub fn peaks(summary: &Summary, is_opened: bool, centre: f64) -> Peaks {
    let data = summary.reach_from(centre);
    let fit = (summary.measures.fit_peak + Upper::new(centre)).min(data + summary.measures.peak);
    Peaks { data, fit: if is_opened { data } else { fit } }
}
