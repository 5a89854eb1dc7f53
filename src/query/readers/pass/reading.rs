//! One input's values at some shared times: part of a block, and which of its points those are. Nothing is
//! gathered or decoded before it is asked for.

use crate::format::{End, Estimates};
use crate::numeric::{Blurred, Column, Mask};

#[derive(Clone, Copy)]
pub struct Reading<'r> {
    /// From the first point that is read.
    pub block: Estimates<'r>,
    /// Its points at shared times; `None` if it has no others, and none that is not read.
    pub kept: Option<&'r Mask>,
    /// How many of those are read.
    pub count: usize,
}

impl Reading<'_> {
    pub const NONE: Self = Self { block: Estimates::NONE, kept: None, count: 0 };

    pub fn values(&self) -> Vec<f64> {
        let mut values = Vec::new();
        match self.places() {
            None => self.block.decode(&mut values),
            Some(places) => self.block.pick(&places, &mut Vec::new(), &mut values),
        }
        values
    }

    pub fn column(&self) -> Column {
        Column::around(self.values(), self.block.error, self.block.limits)
    }

    /// Those of its points in the block, unless they are all.
    #[inline]
    pub fn places(&self) -> Option<Mask> {
        let (kept, mut all, mut places) = (self.kept?, Mask::default(), Mask::default());
        all.fill(self.count, true);
        places.fill_numbered(kept, &all, 0);
        Some(places)
    }

    /// The same for those whose numbers a mask has, if its first point has the number `first`. The mask must end
    /// no later than the points, unless they go on to the end of the block.
    #[inline]
    pub fn places_of<'m>(&self, numbers: &'m Mask, first: usize, spare: &'m mut Mask) -> &'m Mask {
        match self.kept {
            None if first == 0 && numbers.size() <= self.count => return numbers,
            None => spare.fill_from(numbers, first..first + self.count),
            Some(kept) => spare.fill_numbered(kept, numbers, first),
        }
        spare
    }

    /// As [`Estimates::up_to`], with the numbers of its points in the place of their places.
    #[inline]
    pub fn up_to(&self, ends: [End; 2], out: &mut Blurred) {
        self.block.up_to(ends, out);
        if let Some(kept) = self.kept {
            for places in out.masks() {
                places.squeeze(kept);
                places.truncate(self.count);
            }
        }
    }
}
