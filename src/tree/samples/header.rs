//! The start of a block of samples, which says how its codes stand for values.

use crate::numeric::kernels::Lattice;
use crate::numeric::{Upper, packing};
use crate::{Error, Result, memory};

/// The most points in a block. A larger leaf has several.
pub const MAX_BLOCK: usize = 2048;

/// The most decimal places; every power of ten up to there is an exact float.
pub(super) const MAX_DECIMALS: u8 = 22;

/// A point's place in the block, and its exact value.
pub(super) const EXCEPTION_BYTES: usize = 2 + 8;

/// The fixed-size start of a block. The packed codes follow, and then the exceptions.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct BlockHeader {
    pub count: u16,
    pub(super) exceptions: u16,
    pub bits: u8,
    pub(super) decimals: u8,
    pub(super) base: f64,
    pub(super) scale: f64,
    /// Bounds the error of each decoded value. Zero means that all come back bit for bit.
    pub peak_error: Upper,
    /// Bounds the L2 norm of the errors.
    pub error_norm: Upper,
}

impl BlockHeader {
    pub const BYTES: usize = 38;

    /// Reads the header that `bytes` start with.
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
            bits: bytes[4],
            decimals: bytes[5],
            base,
            scale,
            peak_error: Upper::new(peak_error),
            error_norm: Upper::new(error_norm),
        };
        let sound = (1..=MAX_BLOCK).contains(&header.count.into())
            && header.exceptions <= header.count
            && header.bits <= 32
            && header.decimals <= MAX_DECIMALS
            && [base, scale, peak_error, error_norm].iter().all(|float| float.is_finite());
        if sound { Ok(header) } else { Err(Error::Damaged("a block of samples is malformed")) }
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) -> Result<()> {
        memory::reserve(out, Self::BYTES)?;
        out.extend([self.count, self.exceptions].map(u16::to_le_bytes).as_flattened());
        out.extend([self.bits, self.decimals]);
        let floats = [self.base, self.scale, self.peak_error.get(), self.error_norm.get()];
        out.extend(floats.map(f64::to_le_bytes).as_flattened());
        Ok(())
    }

    /// The size of the whole block.
    pub fn block_bytes(&self) -> usize {
        Self::BYTES + self.code_bytes() + EXCEPTION_BYTES * usize::from(self.exceptions)
    }

    pub(super) fn code_bytes(&self) -> usize {
        packing::packed_len(self.count.into(), self.bits)
    }

    pub fn lattice(&self) -> Lattice {
        Lattice { base: self.base, scale: self.scale, divisor: power_of_ten(self.decimals) }
    }
}

#[inline]
pub(super) fn power_of_ten(decimals: u8) -> f64 {
    const POWERS: [f64; MAX_DECIMALS as usize + 1] = {
        let (mut powers, mut at) = ([1.0; MAX_DECIMALS as usize + 1], 1);
        while at < powers.len() {
            (powers[at], at) = (powers[at - 1] * 10.0, at + 1);
        }
        powers
    };
    POWERS[usize::from(decimals)]
}
