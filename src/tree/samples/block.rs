//! A block of samples, unpacked.

use std::ops::Range;

use super::header::{BlockHeader, EXCEPTION_BYTES, HALF_BYTES};
use crate::numeric::{kernels, packing};
use crate::{Error, Result, host};

/// Marks the code of an exception, among codes of fewer than 32 bits.
pub const EXCEPTION: u32 = 1 << 31;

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
        if !header.has_halves {
            let mut records = exceptions.as_chunks::<EXCEPTION_BYTES>().0.iter();
            return records.try_for_each(|&[low, high, exact @ ..]| {
                self.add_exception([low, high], u64::from_le_bytes(exact))
            });
        }
        let mut records = exceptions.as_chunks::<HALF_BYTES>().0.iter().peekable();
        let half = |&[_, _, half @ ..]: &[u8; HALF_BYTES]| u64::from(u32::from_le_bytes(half));
        while let Some(upper) = records.next() {
            let lower = records.next_if(|next| next[..2] == upper[..2]).map_or(0, half);
            self.add_exception([upper[0], upper[1]], half(upper) << 32 | lower)?;
        }
        Ok(())
    }

    #[inline]
    fn add_exception(&mut self, place: [u8; 2], value: u64) -> Result<()> {
        let place = u16::from_le_bytes(place).into();
        let first_free = self.exceptions.last().map_or(0, |&(last, _)| last + 1);
        if !(first_free..self.header.count.into()).contains(&place) {
            return Err(Error::Damaged("an exception lies outside its block"));
        }
        self.codes[place as usize] = EXCEPTION | self.exceptions.len() as u32;
        self.exceptions.push((place, f64::from_bits(value)));
        Ok(())
    }

    /// Replaces `out` by the different values at some places, with how often each comes. It says so, and does
    /// not, if the codes are too wide for that to be quick.
    pub fn tally(&self, places: Range<usize>, out: &mut (Vec<f64>, Vec<u32>)) -> bool {
        /// Neighbours mostly share a code. With a count for each of so many in turn, none waits for the one before.
        const TURNS: usize = 4;

        let Some(size) =
            1_usize.checked_shl(self.bits.into()).filter(|&size| size <= 3 * places.len() / 4)
        else {
            return false;
        };
        // The entry after the last code's takes the exceptions.
        let mut counts = vec![[0_u16; TURNS]; size + 1];
        let (whole, rest) = self.codes[places.clone()].as_chunks::<TURNS>();
        for codes in whole {
            (0..TURNS).for_each(|turn| counts[(codes[turn] as usize).min(size)][turn] += 1);
        }
        rest.iter().for_each(|&code| counts[(code as usize).min(size)][0] += 1);

        // Which codes are used is as good as random, so this takes no branch on it.
        let (mut codes, (values, totals), mut used) = (vec![0; size], out, 0);
        totals.resize(size, 0);
        for (code, turns) in (0..).zip(&counts[..size]) {
            (codes[used], totals[used]) = (code, turns.iter().sum::<u16>().into());
            used += usize::from(*turns != [0; TURNS]);
        }
        totals.truncate(used);
        values.resize(used, 0.0);
        kernels::dequantise(&codes[..used], self.header.lattice(), values);
        let exceptions =
            self.exceptions.iter().filter(|&&(place, _)| places.contains(&(place as usize)));
        values.extend(exceptions.map(|&(_, value)| value));
        totals.resize(values.len(), 1);
        true
    }

    pub fn values(&mut self) -> &mut [f64] {
        if !std::mem::replace(&mut self.has_values, true) {
            self.values.resize(self.codes.len(), 0.0);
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
