//! A leaf's values as bit-packed integers: the last level of a tree.
//!
//! A block describes itself, so the samples of any subtree can be streamed without its nodes.

mod encode;

pub use encode::encode;

use crate::numeric::kernels::{self, Lattice};
use crate::numeric::{Upper, packing};
use crate::{Error, Result, host, memory};

/// The most points in a block. A larger leaf has several.
pub const MAX_BLOCK: usize = 2048;

/// The most decimal places; every power of ten up to there is an exact float.
const MAX_DECIMALS: u8 = 22;

/// A point's place in the block, and its exact value.
const EXCEPTION_BYTES: usize = 2 + 8;

/// The fixed-size start of a block. The packed codes follow, and then the exceptions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BlockHeader {
    pub count: u16,
    exceptions: u16,
    bits: u8,
    decimals: u8,
    base: f64,
    scale: f64,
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

    fn write(&self, out: &mut Vec<u8>) -> Result<()> {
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

    fn code_bytes(&self) -> usize {
        packing::packed_len(self.count.into(), self.bits)
    }

    fn lattice(&self) -> Lattice {
        Lattice { base: self.base, scale: self.scale, divisor: power_of_ten(self.decimals) }
    }

    /// Replaces `values` by those of the block, which has [`block_bytes`](Self::block_bytes).
    /// `codes` is scratch space.
    pub fn decode(&self, block: &[u8], codes: &mut Vec<u32>, values: &mut Vec<f64>) -> Result<()> {
        let (packed, exceptions) = block[Self::BYTES..].split_at(self.code_bytes());
        codes.resize(self.count.into(), 0);
        values.resize(self.count.into(), 0.0);
        packing::unpack(packed, self.bits, codes);
        kernels::dequantise(codes, self.lattice(), values);
        for &[low, high, ref exact @ ..] in exceptions.as_chunks::<EXCEPTION_BYTES>().0 {
            let Some(value) = values.get_mut(usize::from(u16::from_le_bytes([low, high]))) else {
                return Err(Error::Damaged("an exception lies outside its block"));
            };
            *value = f64::from_le_bytes(*exact);
        }
        Ok(())
    }
}

/// The values of some whole blocks, and bounds on their errors.
pub struct Decoded {
    pub values: Vec<f64>,
    pub peak_error: Upper,
    pub error_norm: Upper,
}

pub fn decode(blocks: &[u8]) -> Result<Decoded> {
    let mut decoded =
        Decoded { values: Vec::new(), peak_error: Upper::ZERO, error_norm: Upper::ZERO };
    let (mut codes, mut values) = (Vec::new(), Vec::new());
    for_each_block(blocks, |header, block| {
        header.decode(block, &mut codes, &mut values)?;
        decoded.peak_error = decoded.peak_error.max(header.peak_error);
        decoded.error_norm = decoded.error_norm.hypot(header.error_norm);
        memory::extend(&mut decoded.values, &values)
    })?;
    Ok(decoded)
}

/// Whether every value of some whole blocks comes back bit for bit.
pub fn are_exact(blocks: &[u8]) -> Result<bool> {
    let mut exact = true;
    for_each_block(blocks, |header, _| {
        exact &= header.peak_error == Upper::ZERO;
        Ok(())
    })?;
    Ok(exact)
}

fn for_each_block(
    mut blocks: &[u8],
    mut visit: impl FnMut(&BlockHeader, &[u8]) -> Result<()>,
) -> Result<()> {
    while !blocks.is_empty() {
        host::check_interrupts();
        let header = BlockHeader::read(blocks)?;
        let block =
            blocks.split_off(..header.block_bytes()).ok_or(Error::Damaged("samples end early"))?;
        visit(&header, block)?;
    }
    Ok(())
}

fn power_of_ten(decimals: u8) -> f64 {
    (0..decimals).fold(1.0, |power, _| power * 10.0)
}
