//! The mean of a segment: the paper's PAA, and its APCA when the splits are adaptive.

use std::ops::{Range, RangeInclusive};

use super::Model;
use crate::numeric::{Ball, Poly};

pub struct Constant;

impl Model for Constant {
    fn name(&self) -> &'static str {
        "constant"
    }

    fn terms(&self) -> RangeInclusive<u8> {
        1..=1
    }

    fn is_polynomial(&self) -> bool {
        true
    }

    fn squared_norm(&self, _k: usize, count: u32) -> Ball {
        count.into()
    }

    fn basis(&self, _k: usize, _count: u32, _run: &Range<u32>) -> Poly {
        Poly::constant(Ball::ONE)
    }
}
