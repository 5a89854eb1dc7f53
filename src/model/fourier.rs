//! The lowest frequencies of a segment: the paper's DFT.
//!
//! The basis is `1, cos θ, sin θ, cos 2θ, …` with `θ = 2π·i / count`. A piece spans an eighth of a
//! turn of the highest harmonic, where a short Taylor series is exact to the last place.

use std::f64::consts::TAU;
use std::ops::{Range, RangeInclusive};

use super::Model;
use crate::numeric::kernels::MAX_COEFFICIENTS;
use crate::numeric::{Ball, Poly, UNIT, Upper};

pub struct Fourier;

const PIECES_PER_TURN: u32 = 8;

/// The angle of `numerator / denominator` of a turn.
fn angle(numerator: u64, denominator: u64) -> Ball {
    Ball::new(TAU, Upper::new(TAU * UNIT)) * Ball::ratio(numerator as f64, denominator as f64)
}

impl Model for Fourier {
    fn name(&self) -> &'static str {
        "fourier"
    }

    fn terms(&self) -> RangeInclusive<u8> {
        1..=17
    }

    fn default_terms(&self) -> u8 {
        5
    }

    /// Only the harmonics below half the number of points are distinct.
    fn capacity(&self, count: u32) -> u32 {
        if count.is_multiple_of(2) { count - 1 } else { count }
    }

    fn is_polynomial(&self) -> bool {
        false
    }

    fn squared_norm(&self, k: usize, count: u32) -> Ball {
        Ball::exact(f64::from(count) / if k == 0 { 1.0 } else { 2.0 })
    }

    fn piece_end(&self, terms: usize, count: u32, at: u32) -> u32 {
        let pieces = (PIECES_PER_TURN * (terms / 2) as u32).max(1);
        let length = (count / pieces).max(1);
        (at / length + 1).saturating_mul(length).min(count)
    }

    fn basis(&self, k: usize, count: u32, run: &Range<u32>) -> Poly {
        if k == 0 {
            return Poly::constant(Ball::ONE);
        }
        let (harmonic, half_steps) = (k.div_ceil(2) as u64, 2 * u64::from(count));
        let middle = u64::from(run.start) + u64::from(run.end) - 1;
        let phase = angle(harmonic * middle % half_steps, half_steps);
        // The `libm` crate is within one unit in the last place, and gives the same bits anywhere.
        let error = phase.radius() + Upper::new(f64::EPSILON);
        let (sin, cos) = libm::sincos(phase.mid());
        let derivatives = if k % 2 == 1 { [cos, -sin, -cos, sin] } else { [sin, cos, -sin, -cos] };
        if run.len() == 1 {
            return Poly::constant(Ball::new(derivatives[0], error));
        }
        let rate = angle(harmonic * run.len() as u64, half_steps);
        let mut factor = Ball::ONE;
        let taylor = Poly::new((0..MAX_COEFFICIENTS).map(|j| {
            let coefficient = factor * Ball::new(derivatives[j % 4], error);
            factor = factor * rate * Ball::ratio(1.0, (j + 1) as f64);
            coefficient
        }));
        // No derivative exceeds 1, so the first factor left out bounds the remainder.
        taylor.widen(factor.magnitude())
    }
}
