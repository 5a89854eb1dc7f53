//! A block of samples, unpacked.

use super::header::{BlockHeader, EXCEPTION_BYTES, HALF_BYTES};
use super::key::{EXCEPTION, Key};
use crate::numeric::kernels::{self, Lattice};
use crate::numeric::{Buffer, packing};
use crate::{Error, Result, host};

/// Its buffers serve one block after another.
#[derive(Default)]
pub struct Block {
    pub header: BlockHeader,
    /// One for each point.
    pub codes: Buffer<u32>,
    pub key: Key,
    values: Vec<f64>,
}

impl Block {
    /// Takes in a header, and all of the block's bytes after it.
    pub fn unpack(&mut self, header: BlockHeader, body: &[u8]) -> Result<()> {
        let (start, body) = body.split_at(if header.has_differences { 8 } else { 0 });
        let exceptions = &body[header.code_bytes()..];
        self.header = header;
        let count = header.count.into();
        self.codes.fill(count, |codes| {
            // With the bytes that follow the codes, more of them can be loaded in whole vectors.
            packing::unpack(body, header.bits, count, codes);
            count
        });
        (self.key.lattice, self.key.bits, self.key.count) = (header.lattice(), header.bits, count);
        if let &[before, least] = start.as_chunks().0 {
            let all = packing::add_up(
                &mut self.codes,
                u32::from_le_bytes(before),
                u32::from_le_bytes(least),
            );
            self.key.bits = packing::width(all.into());
        }
        self.key.exceptions.clear();
        let exception =
            |place: [u8; 2], value: u64| (u16::from_le_bytes(place).into(), f64::from_bits(value));
        if header.has_halves {
            let mut records = exceptions.as_chunks::<HALF_BYTES>().0.iter().peekable();
            let half = |&[_, _, half @ ..]: &[u8; HALF_BYTES]| u64::from(u32::from_le_bytes(half));
            while let Some(upper) = records.next() {
                let lower = records.next_if(|next| next[..2] == upper[..2]).map_or(0, half);
                self.key
                    .exceptions
                    .push(exception([upper[0], upper[1]], half(upper) << 32 | lower));
            }
        } else {
            let records = exceptions.as_chunks::<EXCEPTION_BYTES>().0.iter();
            self.key.exceptions.extend(
                records.map(|&[low, high, exact @ ..]| {
                    exception([low, high], u64::from_le_bytes(exact))
                }),
            );
        }
        let (codes, mut first_free) = (&mut *self.codes, 0);
        for (&(place, _), mark) in self.key.exceptions.iter().zip(EXCEPTION..) {
            let Some(code) = codes.get_mut(place as usize).filter(|_| place >= first_free) else {
                return Err(Error::Damaged("an exception lies outside its block"));
            };
            (*code, first_free) = (mark, place + 1);
        }
        Ok(())
    }

    /// Appends all of its values, as a lattice decodes them.
    #[inline]
    pub fn decode(&self, lattice: Lattice, out: &mut Vec<f64>) {
        let start = out.len();
        kernels::dequantise(&self.codes, lattice, out);
        self.key.exceptions.iter().for_each(|&(place, value)| out[start + place as usize] = value);
    }

    pub fn values(&mut self) -> &[f64] {
        let mut values = std::mem::take(&mut self.values);
        values.clear();
        self.decode(self.key.lattice, &mut values);
        self.values = values;
        &self.values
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
