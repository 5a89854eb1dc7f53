//! Times on a grid with holes, as one bit for each cell of the grid, lowest bit first.

use multiversion::multiversion;

#[derive(Clone, Copy)]
pub struct Bitmap<'a>(pub &'a [u8]);

impl Bitmap<'_> {
    /// The 64 cells from `cell` on. Those past the end are empty.
    #[inline]
    pub fn word_at(self, cell: u64) -> u64 {
        let rest = self.0.get(cell as usize / 8..).unwrap_or_default();
        let bytes = rest.first_chunk().copied().unwrap_or_else(|| {
            let mut padded = [0; 16];
            padded[..rest.len()].copy_from_slice(rest);
            padded
        });
        (u128::from_le_bytes(bytes) >> (cell % 8)) as u64
    }

    /// Each word, with the cell that it starts at.
    fn words(self) -> impl Iterator<Item = (u64, u64)> {
        (0..8 * self.0.len() as u64).step_by(64).map(move |cell| (cell, self.word_at(cell)))
    }

    /// How many cells before `end` are full.
    pub fn count_before(self, end: u64) -> u32 {
        let words = self.words().take_while(|&(cell, _)| cell < end);
        words.map(|(cell, word)| (word & low_bits(end - cell)).count_ones()).sum()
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

    pub fn full_cells(self) -> impl Iterator<Item = u64> {
        self.words().flat_map(|(cell, word)| set_bits(word).map(move |bit| cell + bit))
    }
}

/// A word with its lowest `count` bits set, or all of them.
#[inline]
pub fn low_bits(count: u64) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}

/// Replaces each word of `common` by a bit for each set bit of `own`, in order and with no holes,
/// which says whether `common` had it too.
#[multiversion(targets("x86_64+bmi1+bmi2+popcnt"))]
pub fn among(own: &[u64], common: &mut [u64]) {
    for (&own, common) in own.iter().zip(common) {
        let mut mask = low_bits(own.count_ones().into());
        for bit in set_bits(own & !*common) {
            mask ^= 1 << (own & low_bits(bit)).count_ones();
        }
        *common = mask;
    }
}

#[inline]
fn set_bits(mut word: u64) -> impl Iterator<Item = u64> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros())?;
        word &= word - 1;
        Some(bit.into())
    })
}
