//! The least-squares line through a segment: the paper's PLR.

use std::ops::{Range, RangeInclusive};

use super::Model;
use crate::numeric::{Ball, Poly, Upper, gamma};

pub struct Linear;

impl Model for Linear {
    fn name(&self) -> &'static str {
        "linear"
    }

    fn terms(&self) -> RangeInclusive<u8> {
        2..=2
    }

    fn is_polynomial(&self) -> bool {
        true
    }

    fn squared_norm(&self, k: usize, count: u32) -> Ball {
        if k == 0 {
            return count.into();
        }
        let n = f64::from(count);
        let norm = (n - 1.0) * (n + 1.0) / (3.0 * n);
        Ball::new(norm, gamma(2) * Upper::new(norm))
    }

    fn basis(&self, k: usize, count: u32, run: &Range<u32>) -> Poly {
        if k == 0 { Poly::constant(Ball::ONE) } else { Poly::coordinate(count, run) }
    }
}
