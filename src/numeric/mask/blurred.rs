//! A set of places, of which some may be in doubt.

use super::Mask;

/// Mostly none is, and then the work is done for one mask only.
#[derive(Default)]
pub struct Blurred {
    /// The places that it is sure to have, and those that it may have, unless those are the same.
    masks: [Mask; 2],
    is_blurred: bool,
}

impl Blurred {
    /// The masks to fill: that of the sure places, and if any may be in doubt, that of the possible ones.
    #[inline]
    pub fn reset(&mut self, is_blurred: bool) -> &mut [Mask] {
        self.is_blurred = is_blurred;
        self.masks()
    }

    /// For a change that is the same to each.
    #[inline]
    pub fn masks(&mut self) -> &mut [Mask] {
        &mut self.masks[..=usize::from(self.is_blurred)]
    }

    #[inline]
    pub fn sure(&self) -> &Mask {
        &self.masks[0]
    }

    #[inline]
    pub fn possible(&self) -> &Mask {
        &self.masks[usize::from(self.is_blurred)]
    }

    /// Makes every sure place a possible one, as it is unless a tree is damaged.
    #[inline]
    pub fn mend(&mut self) {
        if let [sure, possible] = self.masks() {
            sure.retain(possible, true);
        }
    }

    /// Writes the places in doubt to a mask, if there are any.
    #[inline]
    pub fn doubtful<'m>(&self, out: &'m mut Mask) -> Option<&'m Mask> {
        (self.is_blurred && self.sure().words() != self.possible().words()).then(|| {
            out.clone_from(self.possible());
            out.retain(self.sure(), false);
            &*out
        })
    }

    #[inline]
    pub fn invert(&mut self) {
        self.masks().iter_mut().for_each(Mask::invert);
        self.masks().reverse();
    }

    /// Keeps only the places that another has too.
    pub fn retain(&mut self, other: &Self) {
        if other.is_blurred && !self.is_blurred {
            (self.masks[1], self.is_blurred) = (self.masks[0].clone(), true);
        }
        let others = [other.sure(), other.possible()];
        self.masks().iter_mut().zip(others).for_each(|(own, other)| own.retain(other, true));
    }
}
