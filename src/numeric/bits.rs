//! The bits of one word.

/// A word with its lowest `count` bits set, or all of them.
#[inline]
pub fn low_bits(count: u64) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}

/// Lowest first.
#[inline(always)]
pub fn set_bits(mut word: u64) -> impl Iterator<Item = u64> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros())?;
        word &= word - 1;
        Some(bit.into())
    })
}

/// Returns the first bit from `place` on that is set once each word is XORed with `flip`.
#[inline(always)]
pub fn first_set_bit(words: &[u64], place: usize, flip: u64) -> Option<usize> {
    let mut at = place / 64;
    let mut word = (words.get(at)? ^ flip) & u64::MAX << (place % 64);
    while word == 0 {
        at += 1;
        word = words.get(at)? ^ flip;
    }
    Some(64 * at + word.trailing_zeros() as usize)
}

/// Takes out the bits that are not kept, and closes the gaps.
#[inline(always)]
pub fn plain_extract(word: u64, kept: u64) -> u64 {
    let (mut word, mut holes) = (word & kept, !kept);
    while let Some(highest) = holes.checked_ilog2().filter(|_| word != 0) {
        let below = low_bits(highest.into());
        (word, holes) = (word & below | word >> 1 & !below, holes & below);
    }
    word
}

/// Opens them again.
#[inline(always)]
pub fn plain_deposit(mut word: u64, kept: u64) -> u64 {
    let mut holes = !kept;
    while holes != 0 && word != 0 && kept != 0 {
        let below = low_bits(holes.trailing_zeros().into());
        (word, holes) = (word & below | (word & !below) << 1, holes & (holes - 1));
    }
    word & kept
}
