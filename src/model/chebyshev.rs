//! The least-squares polynomial through a segment: the paper's CHEB.
//!
//! The basis is Chebyshev's discrete polynomials. They span the same functions as his continuous
//! ones, and are the ones that are orthogonal over equally spaced points.

use std::ops::{Range, RangeInclusive};

use super::Model;
use crate::numeric::{Ball, Poly};

pub struct Chebyshev;

/// `βₖ` of the recurrence `φₖ₊₁ = u·φₖ − βₖ·φₖ₋₁`. It is also `‖φₖ‖² / ‖φₖ₋₁‖²`.
fn beta(k: usize, count: u32) -> Ball {
    let (k, n) = (k as f64, f64::from(count));
    Ball::ratio(k * k, 4.0 * k * k - 1.0) * Ball::ratio(n - k, n) * Ball::ratio(n + k, n)
}

impl Model for Chebyshev {
    fn name(&self) -> &'static str {
        "chebyshev"
    }

    /// Higher degrees lose too many digits when written in powers of `u`.
    fn terms(&self) -> RangeInclusive<u8> {
        1..=8
    }

    fn default_terms(&self) -> u8 {
        4
    }

    fn is_polynomial(&self) -> bool {
        true
    }

    fn squared_norm(&self, k: usize, count: u32) -> Ball {
        (1..=k).fold(count.into(), |norm, j| norm * beta(j, count))
    }

    fn basis(&self, k: usize, count: u32, run: &Range<u32>) -> Poly {
        let u = Poly::coordinate(count, run);
        let (mut previous, mut current) = (Poly::constant(Ball::ONE), u.clone());
        for j in 1..k {
            let mut next = current.times(&u);
            next.add_scaled(-beta(j, count), &previous);
            (previous, current) = (current, next);
        }
        if k == 0 { previous } else { current }
    }
}
