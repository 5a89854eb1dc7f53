//! A mask with three states for each place: sure, undecided, and out.

use std::ops::Range;

use super::Mask;

/// Most masks have no undecided place, and then only one of the two masks inside is used.
#[derive(Default)]
pub struct TriMask {
    /// The sure places, and those that are sure or undecided.
    masks: [Mask; 2],
    has_undecided: bool,
}

impl TriMask {
    /// Returns the masks to fill: that of the sure places, and with `has_undecided` that of the possible ones.
    #[inline]
    pub fn reset(&mut self, has_undecided: bool) -> &mut [Mask] {
        self.has_undecided = has_undecided;
        self.masks()
    }

    #[inline]
    fn masks(&mut self) -> &mut [Mask] {
        &mut self.masks[..=usize::from(self.has_undecided)]
    }

    #[inline]
    pub fn sure(&self) -> &Mask {
        &self.masks[0]
    }

    /// The places that are sure or undecided.
    #[inline]
    pub fn possible(&self) -> &Mask {
        &self.masks[usize::from(self.has_undecided)]
    }

    /// Drops the sure places that are not possible ones. Only a damaged tree gives any.
    #[inline]
    pub fn repair(&mut self) {
        if let [sure, possible] = self.masks() {
            sure.retain(possible, true);
        }
    }

    /// Writes the undecided places to `out`, and returns it unless there are none.
    #[inline]
    pub fn undecided<'m>(&self, out: &'m mut Mask) -> Option<&'m Mask> {
        (self.has_undecided && self.sure().words() != self.possible().words()).then(|| {
            out.clone_from(self.possible());
            out.retain(self.sure(), false);
            &*out
        })
    }

    /// As [`Mask::squeeze`].
    #[inline]
    pub fn squeeze(&mut self, kept: &Mask) {
        self.masks().iter_mut().for_each(|mask| mask.squeeze(kept));
    }

    /// Copies some consecutive places of another mask.
    #[inline]
    pub fn fill_from(&mut self, other: &Self, places: Range<usize>) {
        let masks = self.reset(other.has_undecided).iter_mut().zip(&other.masks);
        masks.for_each(|(own, other)| own.fill_from(other, places.clone()));
    }

    #[inline]
    pub fn invert(&mut self) {
        self.masks().iter_mut().for_each(Mask::invert);
        self.masks().reverse();
    }

    /// Keeps only the places that another mask has too.
    pub fn retain(&mut self, other: &Self) {
        if other.has_undecided && !self.has_undecided {
            (self.masks[1], self.has_undecided) = (self.masks[0].clone(), true);
        }
        let others = [other.sure(), other.possible()];
        self.masks().iter_mut().zip(others).for_each(|(own, other)| own.retain(other, true));
    }
}
