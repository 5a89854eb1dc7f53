//! Copies the items at a mask's places, side by side. With vector instructions, that takes the same time however the
//! places are scattered. They write whole vectors, so `out` must have the room that a [`Buffer`](crate::numeric::Buffer) has.

use multiversion::multiversion;
use multiversion::target::match_target;

use crate::numeric::set_bits;

/// Copies each run of places at once. Like the other functions here, it returns how many items it picked.
#[inline]
pub fn by_runs<T: Copy>(words: &[u64], items: &[T], out: &mut [T]) -> usize {
    let (mut start, mut is_in, mut count) = (0, false, 0);
    for (&word, first) in words.iter().chain(&[0]).zip((0..).step_by(64)) {
        for edge in set_bits(word ^ (word << 1 | u64::from(is_in))).map(|bit| first + bit as usize)
        {
            if is_in {
                out[count..][..edge - start].copy_from_slice(&items[start..edge]);
                count += edge - start;
            }
            (start, is_in) = (edge, !is_in);
        }
    }
    count
}

/// Takes `N` items at a time. `compress` moves those at the set bits of its first argument to the front.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn by_vectors<T: Copy + Default, const N: usize>(
    words: &[u64],
    items: &[T],
    out: &mut [T],
    compress: impl Fn(u64, [T; N]) -> [T; N],
) -> usize {
    let mut count = 0;
    let (whole, rest) = items.as_chunks::<64>();
    let (word, (vectors, last)) =
        (words.get(whole.len()).copied().unwrap_or(0), rest.as_chunks::<N>());
    macro_rules! add {
        ($word:expr, $vectors:expr) => {
            for (at, &vector) in $vectors.iter().enumerate() {
                let bits = $word >> (N * at) & ((1 << N) - 1);
                out[count..count + N].copy_from_slice(&compress(bits, vector));
                count += bits.count_ones() as usize;
            }
        };
    }
    for (&word, items) in words.iter().zip(whole).filter(|&(&word, _)| word != 0) {
        add!(word, items.as_chunks::<N>().0);
    }
    add!(word, vectors);
    for bit in set_bits(word >> (N * vectors.len())) {
        (out[count], count) = (last[bit as usize], count + 1);
    }
    count
}

/// For each byte, the places of its set bits, a byte apiece.
#[cfg(target_arch = "x86_64")]
const PLACES: [u64; 256] = {
    let (mut all, mut byte) = ([0; 256], 1_usize);
    while byte < 256 {
        all[byte] = all[byte & (byte - 1)] << 8 | byte.trailing_zeros() as u64;
        byte += 1;
    }
    all
};

#[multiversion(targets(
    "x86_64+avx512f+avx512bw+avx512dq+avx512vl+avx512vbmi+avx512vbmi2+bmi1+bmi2+popcnt+fma",
    "x86_64+avx2+bmi1+bmi2+popcnt"
))]
pub fn codes(words: &[u64], codes: &[u32], out: &mut [u32]) -> usize {
    match_target! {
        "x86_64+avx512f" => by_vectors::<_, 16>(words, codes, out, |bits, vector| {
            bytemuck::cast(std::arch::x86_64::_mm512_maskz_compress_epi32(bits as u16, bytemuck::cast(vector)))
        }),
        "x86_64+avx2" => by_vectors::<_, 8>(words, codes, out, |bits, vector| {
            use std::arch::x86_64 as x86;
            let places = x86::_mm256_cvtepu8_epi32(x86::_mm_cvtsi64_si128(PLACES[bits as usize].cast_signed()));
            bytemuck::cast(x86::_mm256_permutevar8x32_epi32(bytemuck::cast(vector), places))
        }),
        _ => by_runs(words, codes, out),
    }
}

#[multiversion(targets(
    "x86_64+avx512f+avx512bw+avx512dq+avx512vl+avx512vbmi+avx512vbmi2+bmi1+bmi2+popcnt+fma"
))]
pub fn floats(words: &[u64], floats: &[f64], out: &mut [f64]) -> usize {
    match_target! {
        "x86_64+avx512f" => by_vectors::<_, 8>(words, floats, out, |bits, vector| {
            bytemuck::cast(std::arch::x86_64::_mm512_maskz_compress_pd(bits as u8, bytemuck::cast(vector)))
        }),
        _ => by_runs(words, floats, out),
    }
}
