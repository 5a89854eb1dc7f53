//! The rows of a cursor's vector. A series' points that other series lack are masked, and taken out only if need be.

use std::ops::Range;

use crate::format::{Picked, Vector};
use crate::numeric::Mask;
use crate::series::Selection;

/// Each method takes the `points`: the series' values at all the ranks that were [held](Self::hold).
#[derive(Default)]
pub struct Held {
    pub rows: Range<u32>,
    /// The places of the rows among the points, if there are gaps.
    kept: Mask,
    has_gaps: bool,
    /// The values in the rows, once the gaps have been closed.
    compacted: Picked,
    is_compacted: bool,
}

impl Held {
    /// Takes some ranks, the first of which is that of `row`.
    #[inline]
    pub fn hold(&mut self, selection: &Selection, row: u32, ranks: Range<u32>) {
        let count = selection.mask(ranks.clone(), &mut self.kept);
        (self.rows, self.has_gaps, self.is_compacted) =
            (row..row + count, (count as usize) < ranks.len(), false);
    }

    /// The places of the rows among the points, unless those are all.
    #[inline]
    pub fn kept(&self) -> Option<&Mask> {
        self.has_gaps.then_some(&self.kept)
    }

    /// Closes the gaps, as [`vector`](Self::vector) needs.
    #[inline]
    pub fn compact(&mut self, points: Vector<'_>) {
        if self.has_gaps && !std::mem::replace(&mut self.is_compacted, true) {
            self.compacted.pick(points, &self.kept);
        }
    }

    /// The values in some of the rows.
    #[inline(always)]
    pub fn vector<'v>(&'v self, points: Vector<'v>, rows: &Range<u32>) -> Vector<'v> {
        let all = if self.has_gaps { self.compacted.vector(points) } else { points };
        all.slice((rows.start - self.rows.start) as usize..(rows.end - self.rows.start) as usize)
    }

    /// The values in those of some rows that a mask has. One pass over the points takes out the others and the gaps.
    #[inline]
    pub fn pick<'p>(
        &'p self,
        points: Vector<'p>,
        (rows, mask): (&Range<u32>, &Mask),
        out: &'p mut Picked,
    ) -> Vector<'p> {
        if !self.has_gaps || self.is_compacted {
            return out.pick(self.vector(points, rows), mask);
        }
        let mut places = Mask::default();
        places.fill_numbered(&self.kept, mask, (rows.start - self.rows.start) as usize);
        out.pick(points, &places)
    }
}
