//! Times on a grid with holes, as one bit for each cell of the grid, lowest bit first.

use std::ops::Range;

use crate::numeric::{low_bits, set_bits};

#[derive(Clone, Copy)]
pub struct Bitmap<'a>(pub &'a [u8]);

impl Bitmap<'_> {
    /// The 64 cells from `cell` on. Those past the end are empty.
    #[inline(always)]
    pub fn word_at(self, cell: u64) -> u64 {
        let rest = self.0.get(cell as usize / 8..).unwrap_or_default();
        let bytes = rest.first_chunk().copied().unwrap_or_else(|| {
            let mut padded = [0; 16];
            padded[..rest.len()].copy_from_slice(rest);
            padded
        });
        (u128::from_le_bytes(bytes) >> (cell % 8)) as u64
    }

    /// Fills `words` with the cells from `cell` on.
    #[inline(always)]
    pub fn read(self, cell: u64, words: &mut [u64]) {
        let (whole, _) = self.0.get(cell as usize / 8..).unwrap_or_default().as_chunks();
        if whole.len() > words.len() {
            let (shift, word) = (cell % 8, |bytes: &[u8; 8]| u64::from_le_bytes(*bytes));
            for ((out, low), high) in words.iter_mut().zip(whole).zip(&whole[1..]) {
                *out = word(low) >> shift | word(high) << 1 << (63 - shift);
            }
        } else {
            (cell..).step_by(64).zip(words).for_each(|(cell, word)| *word = self.word_at(cell));
        }
    }

    /// How many of some cells are full.
    #[inline(always)]
    pub fn count_in(self, cells: Range<u64>) -> u32 {
        let word = |cell: u64| self.word_at(cell) & low_bits(cells.end - cell);
        cells.clone().step_by(64).map(|cell| word(cell).count_ones()).sum()
    }

    /// Each word, with the cell that it starts at.
    fn words(self) -> impl Iterator<Item = (u64, u64)> {
        (0..8 * self.0.len() as u64).step_by(64).map(move |cell| (cell, self.word_at(cell)))
    }

    /// How many cells before `end` are full.
    pub fn count_before(self, end: u64) -> u32 {
        self.count_in(0..end.min(8 * self.0.len() as u64))
    }

    /// The full cell that has `nth` others before it.
    pub fn nth(self, mut nth: u32) -> Option<u64> {
        for (cell, word) in self.words() {
            match nth.checked_sub(word.count_ones()) {
                Some(left) => nth = left,
                None => return set_bits(word).nth(nth as usize).map(|bit| cell + bit),
            }
        }
        None
    }

    /// The runs of full cells from `cell` on, counted from that. One may end where the next starts.
    #[inline(always)]
    pub fn runs_from(self, cell: u64) -> impl Iterator<Item = Range<usize>> {
        (cell..8 * self.0.len() as u64).step_by(64).flat_map(move |first| {
            let (word, before) = (self.word_at(first), (first - cell) as usize);
            let ends = set_bits(word & !(word << 1)).zip(set_bits(word & !(word >> 1)));
            ends.map(move |(first, last)| before + first as usize..before + last as usize + 1)
        })
    }

    pub fn full_cells(self) -> impl Iterator<Item = u64> {
        self.words().flat_map(|(cell, word)| set_bits(word).map(move |bit| cell + bit))
    }
}
