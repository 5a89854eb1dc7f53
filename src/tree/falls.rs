//! How far a segment's values fall at least, wherever one is less than the one before.
//!
//! To a counter, any fall is a reset. Two rounded samples that are alike cannot show that there was
//! none between them, and this can.

use crate::model::Summary;

/// The segment's range, halved so many times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Falls(pub u8);

impl Falls {
    pub const UNKNOWN: Self = Self(0);
    pub const NONE: Self = Self(63);

    /// For falls of at least `least`, which is infinite if there are none.
    pub fn of(least: f64, summary: &Summary) -> Self {
        if least == f64::INFINITY {
            return Self::NONE;
        }
        let mut all = (1..Self::NONE.0).map(Self);
        all.find(|falls| least > 0.0 && falls.least(summary) <= least).unwrap_or(Self::UNKNOWN)
    }

    /// No fall is less than this.
    pub fn least(self, summary: &Summary) -> f64 {
        match self {
            _ if summary.min == summary.max => f64::INFINITY,
            Self::NONE => f64::INFINITY,
            Self::UNKNOWN => 0.0,
            Self(halvings) => (summary.max - summary.min) / (1_u64 << halvings) as f64,
        }
    }
}
