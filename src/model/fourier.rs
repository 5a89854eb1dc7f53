//! The lowest frequencies of a segment: the paper's DFT.
//!
//! The basis is `1, cos θ, sin θ, cos 2θ, …` with `θ = 2π·i / count`. A piece spans an eighth of a
//! turn of the highest harmonic, where a short Taylor series is exact to the last place.

use std::f64::consts::TAU;
use std::ops::{Range, RangeInclusive};

use super::{Evaluator, Model};
use crate::numeric::kernels::MAX_COEFFICIENTS;
use crate::numeric::{Ball, Poly, UNIT, Upper, gamma};

pub struct Fourier;

const PIECES_PER_TURN: u32 = 8;

/// Making a piece's Taylor series and summing them takes about as long as evaluating this many points.
const SHORT_PIECE: u32 = 256;

/// What one harmonic adds to the error of [`evaluate`], in units of rounding: 19 for the angle, 3 for
/// its sine and cosine, 3 for a complex product and 1 for a sum.
const ROUNDINGS_PER_HARMONIC: usize = 26;

/// The angle of `numerator / denominator` of a turn.
fn angle(numerator: u64, denominator: u64) -> Ball {
    Ball::new(TAU, Upper::new(TAU * UNIT)) * Ball::ratio(numerator as f64, denominator as f64)
}

/// An [`Evaluator`]: the real part of `Σ (c₂ₕ₋₁ − i·c₂ₕ) zʰ` with `z = exp(iθ)`, by Horner's rule.
fn evaluate(coefficients: &[f64], count: u32, run: Range<u32>, out: &mut Vec<f64>) -> Upper {
    let harmonics = coefficients[1..].chunks(2);
    out.extend(run.map(|point| {
        let (sin, cos) = libm::sincos(TAU * (f64::from(point) / f64::from(count)));
        let step = |(re, im): (f64, f64), pair: &[f64]| {
            let (re, im) = (re + pair[0], im - pair.get(1).unwrap_or(&0.0));
            (re * cos - im * sin, re * sin + im * cos)
        };
        harmonics.clone().rev().fold((0.0, 0.0), step).0
    }));
    let magnitude: Upper = coefficients[1..].iter().copied().map(Upper::new).sum();
    gamma(ROUNDINGS_PER_HARMONIC * harmonics.len()) * magnitude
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

    fn evaluator(&self, terms: usize, count: u32) -> Option<Evaluator> {
        (terms > 1 && self.piece_end(terms, count, 0) < SHORT_PIECE).then_some(evaluate)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Family;

    const COEFFICIENTS: [f64; 17] =
        [0.0, 3.0, -8.0, 1.0, 5.0, -2.0, 7.0, 4.0, -6.0, 9.0, 2.0, -1.0, 8.0, 6.0, -3.0, -7.0, 5.0];

    #[test]
    fn values_by_horners_rule_hold_the_exact_ones_at_each_quarter_turn() {
        for terms in 2..=17 {
            let mut values = Vec::new();
            let error = evaluate(&COEFFICIENTS[..terms], 400, 0..400, &mut values).get();
            for quarter in 0..4 {
                // A sine is a cosine that is three quarters of a turn ahead.
                let basis = |k: usize| {
                    [1.0, 0.0, -1.0, 0.0][(k.div_ceil(2) * quarter + 3 * (1 - k % 2)) % 4]
                };
                let exact: f64 = (1..terms).map(|k| COEFFICIENTS[k] * basis(k)).sum();
                assert!((values[100 * quarter] - exact).abs() <= error, "{terms} terms, {quarter}");
            }
            assert!(error < 1e-11);
        }
    }

    #[test]
    fn values_by_horners_rule_agree_with_the_basis_at_every_point() {
        for (terms, count) in [(2, 3), (5, 8), (16, 17), (17, 61), (17, 1973)] {
            let (family, mut values) = (Family::new(3, terms).unwrap(), Vec::new());
            let coefficients = &COEFFICIENTS[..terms.into()];
            let error =
                family.evaluator(count).unwrap()(coefficients, count, 1..count, &mut values);
            assert_eq!(values.len(), count as usize - 1);
            for (point, value) in (1..).zip(values) {
                let curve = family.curve(coefficients, Ball::ZERO, count, &(point..point + 1));
                let gap = curve.enclosure() - Ball::new(value, error);
                assert_eq!(gap.least_magnitude(), 0.0, "{terms} terms, point {point} of {count}");
            }
        }
    }
}
