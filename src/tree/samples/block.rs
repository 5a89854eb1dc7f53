//! A block of samples, unpacked.

use super::header::{BlockHeader, EXCEPTION_BYTES, HALF_BYTES};
use super::key::{EXCEPTION, Key};
use crate::numeric::{kernels, packing};
use crate::{Error, Result, host};

/// Its buffers serve one block after another.
#[derive(Default)]
pub struct Block {
    pub header: BlockHeader,
    /// One for each point. That of an exception is [`EXCEPTION`] plus its number.
    pub codes: Vec<u32>,
    /// The most that any other has.
    pub bits: u8,
    /// Places in ascending order, with their values.
    pub exceptions: Vec<(u32, f64)>,
    values: Vec<f64>,
    has_values: bool,
}

impl Block {
    /// Takes in a header, and all of the block's bytes after it.
    pub fn unpack(&mut self, header: BlockHeader, body: &[u8]) -> Result<()> {
        let (start, body) = body.split_at(if header.has_differences { 8 } else { 0 });
        let (packed, exceptions) = body.split_at(header.code_bytes());
        (self.header, self.has_values) = (header, false);
        self.codes.resize(header.count.into(), 0);
        packing::unpack(packed, header.bits, &mut self.codes);
        self.bits = header.bits;
        if let &[before, least] = start.as_chunks().0 {
            let ([mut code, least], mut all) = ([before, least].map(u32::from_le_bytes), 0);
            for difference in &mut self.codes {
                code = code.wrapping_add(difference.wrapping_add(least));
                (*difference, all) = (code, all | code);
            }
            self.bits = packing::width(all.into());
        }
        self.exceptions.clear();
        let exception =
            |place: [u8; 2], value: u64| (u16::from_le_bytes(place).into(), f64::from_bits(value));
        if header.has_halves {
            let mut records = exceptions.as_chunks::<HALF_BYTES>().0.iter().peekable();
            let half = |&[_, _, half @ ..]: &[u8; HALF_BYTES]| u64::from(u32::from_le_bytes(half));
            while let Some(upper) = records.next() {
                let lower = records.next_if(|next| next[..2] == upper[..2]).map_or(0, half);
                self.exceptions.push(exception([upper[0], upper[1]], half(upper) << 32 | lower));
            }
        } else {
            let records = exceptions.as_chunks::<EXCEPTION_BYTES>().0.iter();
            self.exceptions.extend(
                records.map(|&[low, high, exact @ ..]| {
                    exception([low, high], u64::from_le_bytes(exact))
                }),
            );
        }
        let (codes, mut first_free) = (self.codes.as_mut_slice(), 0);
        for (&(place, _), mark) in self.exceptions.iter().zip(EXCEPTION..) {
            let Some(code) = codes.get_mut(place as usize).filter(|_| place >= first_free) else {
                return Err(Error::Damaged("an exception lies outside its block"));
            };
            (*code, first_free) = (mark, place + 1);
        }
        Ok(())
    }

    /// `None` if its codes cannot be compared in the place of its values.
    #[inline]
    pub fn key(&self) -> Option<Key<'_>> {
        let (lattice, exceptions) = (self.header.lattice(), &self.exceptions);
        (self.bits < 31 && lattice.scale >= 0.0).then(|| Key {
            lattice,
            end: 1 << self.bits,
            exceptions,
            first: 0,
        })
    }

    pub fn values(&mut self) -> &mut [f64] {
        if !std::mem::replace(&mut self.has_values, true) {
            self.values.clear();
            kernels::dequantise(&self.codes, self.header.lattice(), &mut self.values);
            self.exceptions.iter().for_each(|&(place, value)| self.values[place as usize] = value);
        }
        &mut self.values
    }
}

/// Goes through some whole blocks that are in memory.
pub struct Blocks<'a> {
    rest: &'a [u8],
    block: Block,
}

impl<'a> Blocks<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, block: Block::default() }
    }

    #[expect(clippy::should_implement_trait, reason = "an iterator cannot lend its item")]
    pub fn next(&mut self) -> Result<Option<&mut Block>> {
        if self.rest.is_empty() {
            return Ok(None);
        }
        host::check_interrupts();
        let header = BlockHeader::read(self.rest)?;
        let bytes = self.rest.split_off(..header.block_bytes());
        let bytes = bytes.ok_or(Error::Damaged("samples end early"))?;
        self.block.unpack(header, &bytes[BlockHeader::BYTES..])?;
        Ok(Some(&mut self.block))
    }
}
