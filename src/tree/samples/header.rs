//! The start of a block of samples, which says how its codes stand for values.

use crate::numeric::kernels::{Lattice, MAX_DECIMALS};
use crate::numeric::{Mask, Upper, packing};
use crate::{Error, Result, memory};

/// The most points in a block. A larger leaf has several.
pub const MAX_BLOCK: usize = 2048;
const _: () = assert!(MAX_BLOCK <= Mask::MAX_LEN);

/// A point's place in the block, and its exact value.
pub(super) const EXCEPTION_BYTES: usize = 2 + 8;

/// A point's place, and the upper half of its value. The lower half is zero, or in the next such record.
pub(super) const HALF_BYTES: usize = 2 + 4;

/// Flags in the byte of the decimal places.
const DIFFERENCES: u8 = 0x80;
const REAL: u8 = 0x40;
const HALVES: u8 = 0x20;

/// The fixed-size start of a block. The packed codes follow, and then the exceptions.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct BlockHeader {
    pub count: u16,
    /// How many records the exceptions take, and whether those are of [`HALF_BYTES`].
    pub(super) exceptions: u16,
    pub(super) has_halves: bool,
    pub(super) bits: u8,
    /// Whether those are the bits of each code's difference from the one before.
    pub(super) has_differences: bool,
    lattice: Lattice,
    /// Bounds the error of each decoded value. Zero means that all come back bit for bit.
    pub peak_error: Upper,
    /// Bounds the L2 norm of the errors.
    pub error_norm: Upper,
}

impl BlockHeader {
    pub const BYTES: usize = 38;

    /// With what a block of differences has before its codes.
    pub(super) const MOST_BYTES: usize = Self::BYTES + 8;

    /// Of a block with codes of no bits, and no error.
    pub(super) fn exact(count: usize, exceptions: usize, lattice: Lattice) -> Self {
        Self { count: count as u16, exceptions: exceptions as u16, lattice, ..Self::default() }
    }

    /// Reads the header that `bytes` start with.
    #[inline]
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let Some(bytes) = bytes.first_chunk::<{ Self::BYTES }>() else {
            return Err(Error::Damaged("samples end early"));
        };
        let (floats, _) = bytes[6..].as_chunks();
        let [base, scale, peak_error, error_norm] =
            [0, 1, 2, 3].map(|i| f64::from_le_bytes(floats[i]));
        let header = Self {
            count: u16::from_le_bytes([bytes[0], bytes[1]]),
            exceptions: u16::from_le_bytes([bytes[2], bytes[3]]),
            has_halves: bytes[5] & HALVES != 0,
            bits: bytes[4],
            has_differences: bytes[5] & DIFFERENCES != 0,
            lattice: Lattice {
                base,
                scale,
                decimals: bytes[5] & !(DIFFERENCES | REAL | HALVES),
                is_real: bytes[5] & REAL != 0,
            },
            peak_error: Upper::new(peak_error),
            error_norm: Upper::new(error_norm),
        };
        let sound = (1..=MAX_BLOCK).contains(&header.count.into())
            && header.exceptions <= header.count << u8::from(header.has_halves)
            && header.bits <= 32
            && header.lattice.decimals <= MAX_DECIMALS
            && [base, scale, peak_error, error_norm].iter().all(|float| float.is_finite());
        if sound { Ok(header) } else { Err(Error::Damaged("a block of samples is malformed")) }
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) -> Result<()> {
        memory::reserve(out, Self::BYTES)?;
        out.extend([self.count, self.exceptions].map(u16::to_le_bytes).as_flattened());
        let Lattice { base, scale, decimals, is_real } = self.lattice;
        let flags =
            [(self.has_differences, DIFFERENCES), (is_real, REAL), (self.has_halves, HALVES)];
        let flags: u8 = flags.into_iter().map(|(is_set, flag)| u8::from(is_set) * flag).sum();
        out.extend([self.bits, decimals | flags]);
        let floats = [base, scale, self.peak_error.get(), self.error_norm.get()];
        out.extend(floats.map(f64::to_le_bytes).as_flattened());
        Ok(())
    }

    /// The size of the whole block.
    pub fn block_bytes(&self) -> usize {
        let start = if self.has_differences { Self::MOST_BYTES } else { Self::BYTES };
        let record = if self.has_halves { HALF_BYTES } else { EXCEPTION_BYTES };
        start + self.code_bytes() + record * usize::from(self.exceptions)
    }

    pub(super) fn code_bytes(&self) -> usize {
        packing::packed_len(self.count.into(), self.bits)
    }

    #[inline]
    pub fn lattice(&self) -> Lattice {
        self.lattice
    }
}
