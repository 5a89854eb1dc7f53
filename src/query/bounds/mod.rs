//! The formulas of `docs/bounds.md`: what a residual can add to a moment.
//!
//! Each file of formulas has a function `term`, from a [`Residual`] and a product of operands to a
//! [`Term`]. They know nothing of what is read, or in which order.

pub mod l2;
pub mod paper;
mod residual;
mod term;

pub use residual::{Peaks, Projection, Residual, Size};
pub use term::{Term, Total, Totals, Weight};

use crate::numeric::Interval;

/// Which formulas bound the error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bounds {
    /// The L2 bounds on centred series, and never looser than the paper's on the same nodes.
    #[default]
    Best,
    /// Only the paper's measures, formulas and choice of node.
    Paper,
}

impl Bounds {
    /// What a residual adds to the sum of the product of `factors`.
    #[inline(always)]
    pub(super) fn term(self, residual: &impl Residual, factors: &[u8]) -> Term {
        match self {
            Self::Best if factors.len() <= 2 => l2::term(residual, factors),
            _ => paper::term(residual, factors),
        }
    }

    /// Whether the formulas take centred series, and ask for [`Projection`]s.
    pub(super) fn are_centred(self) -> bool {
        self == Self::Best
    }

    /// What the formulas may know of values that lie in `range`.
    pub(super) fn range(self, range: Interval) -> Interval {
        match self {
            Self::Paper if range.lo < range.hi => Interval::new(-range.abs().hi, range.abs().hi),
            _ => range,
        }
    }

    /// The weight of a moment whose error widens the answer `scale` times as much.
    pub(super) fn weight(self, scale: f64, total: &Total) -> Weight {
        let [first, second] = total.residuals.either;
        let sides = match self {
            Self::Best => [0.5, 0.5],
            Self::Paper if second < first => [0.0, 1.0],
            Self::Paper => [1.0, 0.0],
        };
        Weight { scale, sides }
    }
}
