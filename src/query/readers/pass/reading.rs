//! One input's values at some shared times: a block, and which of its points those are. Nothing is gathered
//! or decoded before it is asked for.

use std::borrow::Cow;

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
    #[inline]
    pub fn places(&self) -> Mask {
        let all = Mask::full(self.count);
        if self.kept.is_none() { all } else { self.places_of(&all, 0).into_owned() }
    }

    /// The same for those whose numbers a mask has, if its first point has the number `first`. The mask must end
    /// no later than the points, unless they go on to the end of the block.
    #[inline]
    pub fn places_of<'m>(&self, numbers: &'m Mask, first: usize) -> Cow<'m, Mask> {
        if self.kept.is_none() && first == 0 && numbers.size() <= self.count {
            return Cow::Borrowed(numbers);
        }
        let mut places = self.kept.cloned().unwrap_or_else(|| Mask::full(self.block.count()));
        places.retain_numbered(numbers, first);
        Cow::Owned(places)
    }

    /// As [`Estimates::up_to`], with the numbers of its points in the place of their places.
    #[inline]
    pub fn up_to(&self, lo: End, hi: End) -> [Mask; 2] {
        let mut both = self.block.up_to(lo, hi);
        for places in &mut both {
            self.kept.iter().for_each(|kept| places.squeeze(kept));
            places.truncate(self.count);
        }
        both
    }
}
