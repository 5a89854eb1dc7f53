//! Upper bounds in fewer bytes than a float takes. Each is rounded upwards.

use super::Upper;

/// The upper half of a float, which keeps its whole range and 20 bits of its digits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Short(pub u32);

impl Short {
    pub fn above(bound: Upper) -> Self {
        Self(bound.get().to_bits().div_ceil(1 << 32) as u32)
    }

    #[inline]
    pub fn is_finite(self) -> bool {
        self.0 < 0x7ff0_0000
    }

    #[inline]
    pub fn get(self) -> Upper {
        Upper::new(f64::from_bits(u64::from(self.0) << 32))
    }
}

/// A multiple of some other bound: 0, or from 2⁻³⁰ to under 4, as five bits of exponent and eleven of
/// digits. A *rough* one keeps only its upper byte.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Share(pub u16);

impl Share {
    pub const ONE: Self = Self(30 << 11);

    /// The bits of 2⁻³⁰.
    const LEAST: u64 = (1023 - 30) << 52;
    const DROPPED_BITS: u32 = 52 - 11;

    /// The share of `unit` that bounds `bound`; `None` if it would be too large.
    pub fn above(bound: Upper, unit: Upper) -> Option<Self> {
        if bound == Upper::ZERO {
            return Some(Self(0));
        }
        let over_least = (bound / unit.get()).get().to_bits().saturating_sub(Self::LEAST);
        u16::try_from(over_least.div_ceil(1 << Self::DROPPED_BITS).max(1)).ok().map(Self)
    }

    pub fn roughly_above(bound: Upper, unit: Upper) -> Option<u8> {
        u8::try_from(Self::above(bound, unit)?.0.div_ceil(1 << 8)).ok()
    }

    #[inline]
    pub fn rough(byte: u8) -> Self {
        Self(u16::from(byte) << 8)
    }

    #[inline]
    pub fn get(self) -> f64 {
        let share = f64::from_bits(Self::LEAST + (u64::from(self.0) << Self::DROPPED_BITS));
        if self.0 == 0 { 0.0 } else { share }
    }

    #[inline]
    pub fn of(self, unit: Upper) -> Upper {
        Upper::new(self.get()) * unit
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_compact_bound_is_above_its_number_and_close_to_it() {
        assert_eq!(Share::ONE.get(), 1.0);
        let unit = Upper::new(3e100);
        for step in 0..3000 {
            let bound = Upper::new(1e101 * 0.99_f64.powi(step));
            let excess = |found: Upper| found.get() / bound.get() - 1.0;
            assert!((0.0..1e-6).contains(&excess(Short::above(bound).get())));

            let fine = Share::above(bound, unit).unwrap().of(unit);
            let rough = Share::rough(Share::roughly_above(bound, unit).unwrap()).of(unit);
            assert!(bound <= fine && fine <= rough);
            assert!(bound.get() < 1e92 || (excess(fine) < 5e-4 && excess(rough) < 0.126));
        }
        assert_eq!(Share::above(Upper::new(4.0), Upper::ONE), None);
        assert_eq!(Share::above(Upper::ONE, Upper::ZERO), None);
    }
}
