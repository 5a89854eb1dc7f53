//! One node's place on a frontier.

use std::ops::Range;

use crate::format::Segment;
use crate::model::Measures;
use crate::numeric::{Ball, Interval, Upper};

/// What stands for a slot's points.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Fit,
    Samples,
    /// Twins have taken the node over. The slot keeps only its extremes.
    Twins,
}

pub(super) struct Slot {
    pub operand: usize,
    pub segment: Segment,
    /// The indexes of the node's points that take part; never empty.
    pub span: Range<u32>,
    pub standing: Standing,
    /// Enclose the least and the greatest of the values that take part.
    pub min: Interval,
    pub max: Interval,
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
        let (min, max) = (segment.summary().min, segment.summary().max);
        let [min, max] = if span.len() == segment.ranks().len() {
            [Interval::point(min), Interval::point(max)]
        } else {
            [Interval::new(min, max); 2]
        };
        Self {
            operand,
            segment,
            span,
            standing: Standing::Fit,
            min,
            max,
            first_cell,
            cells,
            changes: 0,
            version: 0,
            cost: 0.0,
        }
    }

    /// Whether all of the node's points take part.
    pub fn is_whole(&self) -> bool {
        self.span.len() == self.segment.ranks().len()
    }

    /// Samples leave no residual: their own small error is part of the cells' sums.
    pub fn measures(&self) -> Option<&Measures> {
        (self.standing == Standing::Fit).then_some(&self.segment.summary().measures)
    }

    pub fn is_opened(&self) -> bool {
        self.standing == Standing::Samples
    }

    pub fn open(&mut self) {
        self.standing = Standing::Samples;
        if !self.is_whole() {
            // The cells narrow these as they read the samples.
            (self.min, self.max) =
                (Interval::point(f64::INFINITY), Interval::point(f64::NEG_INFINITY));
        }
    }

    /// Takes note of the extremes of some samples that take part, each within `error` of its value.
    pub fn observe(&mut self, (min, max): (f64, f64), error: Upper) {
        if !self.is_whole() {
            let limits = Interval::new(self.segment.summary().min, self.segment.summary().max);
            let enclose = |sample: f64| Interval::from(Ball::new(sample, error)).within(limits);
            (self.min, self.max) = (self.min.min(enclose(min)), self.max.max(enclose(max)));
        }
    }

    pub fn can_split(&self) -> bool {
        self.standing == Standing::Fit && !self.segment.is_leaf()
    }

    pub fn can_open(&self) -> bool {
        self.standing == Standing::Fit && self.segment.is_leaf() && self.segment.node.sampled
    }
}
