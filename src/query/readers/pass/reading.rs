//! One input's values at some shared times: a block, and which of its points those are. Nothing is gathered
//! or decoded before it is asked for.

use crate::format::{End, Estimates};
use crate::numeric::{Column, Mask};

#[derive(Clone, Copy)]
pub struct Reading<'r> {
    pub block: Estimates<'r>,
    /// Its points at shared times, from the first that is read; `None` if that is all of them.
    pub kept: Option<&'r Mask>,
    /// How many of those are read.
    pub count: usize,
}

impl Reading<'_> {
    pub const NONE: Self = Self { block: Estimates::NONE, kept: None, count: 0 };

    pub fn values(&self) -> Vec<f64> {
        let mut values = Vec::new();
        match self.kept.is_none() && self.count == self.block.count() {
            true => self.block.decode(&mut values),
            false => self.block.pick(&self.places(), &mut Vec::new(), &mut values),
        }
        values
    }

    pub fn column(&self) -> Column {
        Column::around(self.values(), self.block.error, self.block.limits)
    }

    /// Those of its points in the block.
    pub fn places(&self) -> Mask {
        let all = Mask::ALL.before(self.count);
        self.kept.map_or(all, |kept| all.placed(0, kept))
    }

    /// The same for those whose numbers a mask has, if its first point has the number `first`.
    pub fn places_of(&self, numbers: &Mask, first: usize) -> Mask {
        match self.kept {
            None if first == 0 => numbers.before(self.count),
            kept => numbers.before(first + self.count).placed(first, kept.unwrap_or(&Mask::ALL)),
        }
    }

    /// The numbers of its points that are sure to lie below a range, and of those sure to lie above it. Numbers
    /// past its last mean nothing.
    pub fn outside(&self, lo: End, hi: End) -> [Mask; 2] {
        let mut both = self.block.outside(lo, hi);
        if let Some(kept) = self.kept {
            both.iter_mut().for_each(|places| *places = places.among(kept));
        }
        both
    }
}
