//! The coarsest Haar wavelets of a segment: the paper's DWT.
//!
//! Wavelet `k` lives on part `k − 2ˡ` of `2ˡ` near-equal parts, where `2ˡ ≤ k < 2ˡ⁺¹`. Its two
//! halves are weighted by each other's length, which keeps it orthogonal on any number of points.

use std::ops::{Range, RangeInclusive};

use super::Model;
use crate::numeric::{Ball, Poly};

pub struct Haar;

/// Where part `index` of `parts` starts.
fn boundary(index: usize, parts: usize, count: u32) -> u32 {
    (index as u64 * u64::from(count) / parts as u64) as u32
}

/// The start, the middle and the end of wavelet `k`.
fn support(k: usize, count: u32) -> [u32; 3] {
    let parts = 1 << k.ilog2();
    [0, 1, 2].map(|half| boundary(2 * (k - parts) + half, 2 * parts, count))
}

impl Model for Haar {
    fn name(&self) -> &'static str {
        "haar"
    }

    fn terms(&self) -> RangeInclusive<u8> {
        1..=16
    }

    fn default_terms(&self) -> u8 {
        4
    }

    /// Whole levels only, so that no half of a wavelet is empty.
    fn capacity(&self, count: u32) -> u32 {
        1 << count.ilog2()
    }

    fn is_polynomial(&self) -> bool {
        false
    }

    fn squared_norm(&self, k: usize, count: u32) -> Ball {
        if k == 0 {
            return count.into();
        }
        let [start, middle, end] = support(k, count).map(f64::from);
        Ball::exact(4.0 * (middle - start)) * Ball::ratio(end - middle, end - start)
    }

    fn piece_end(&self, terms: usize, count: u32, at: u32) -> u32 {
        let parts = terms.next_power_of_two();
        (1..parts).map(|index| boundary(index, parts, count)).find(|&end| end > at).unwrap_or(count)
    }

    fn basis(&self, k: usize, count: u32, run: &Range<u32>) -> Poly {
        if k == 0 {
            return Poly::constant(Ball::ONE);
        }
        let [start, middle, end] = support(k, count).map(f64::from);
        let at = f64::from(run.start);
        let height = if at < start || at >= end {
            0.0
        } else if at < middle {
            end - middle
        } else {
            start - middle
        };
        Poly::constant(Ball::ratio(2.0 * height, end - start))
    }
}
