//! What a node knows about its segment: a fit, and how far the values are from it.

use std::ops::Range;

use serde::Serialize;
use smallvec::SmallVec;

use super::Family;
use crate::numeric::{Ball, Interval, Line, Poly, Upper};

pub type Coefficients = SmallVec<[f64; 2]>;

/// The error measures of a fit `f`, whose residual is `e = x − f`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Measures {
    /// The paper's `L`: bounds `Σ |e|`.
    pub l1: Upper,
    /// The paper's `f*`: bounds `|f|`.
    pub fit_peak: Upper,
    /// Bounds `|e|`.
    pub peak: Upper,
    /// Bounds `‖e‖₂`.
    pub norm: Upper,
    /// Bounds both the norm of `e`'s projection on the family and how far `norm` is above `‖e‖₂`.
    /// For a least-squares fit it is only rounding.
    pub slack: Upper,
}

impl Measures {
    /// Encloses `Σ e²`.
    #[inline]
    pub fn squares(&self) -> Ball {
        enclose_squares(self.norm, self.slack)
    }
}

/// Encloses the square of a norm that is at most `norm`, and at most `slack` below it.
#[inline]
pub fn enclose_squares(norm: Upper, slack: Upper) -> Ball {
    let least_norm = (norm.get() - slack.get()).next_down().max(0.0);
    Ball::between((least_norm * least_norm).next_down().max(0.0), (norm * norm).get())
}

#[derive(Clone, Debug, PartialEq)]
pub struct Summary {
    pub count: u32,
    pub min: f64,
    pub max: f64,
    /// The fit is `min + Σ cₖ·φₖ`. Counting from `min` keeps the digits that an offset would take.
    pub coefficients: Coefficients,
    pub measures: Measures,
}

impl Summary {
    /// The least and the greatest value in any of some segments.
    pub fn extremes(parts: &[&Self]) -> (f64, f64) {
        let widen = |(min, max): (f64, f64), part: &&Self| (min.min(part.min), max.max(part.max));
        parts.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
    }

    /// Holds every value.
    pub fn limits(&self) -> Interval {
        Interval::new(self.min, self.max)
    }

    /// The paper's `d*`: the largest magnitude of a value.
    pub fn data_peak(&self) -> f64 {
        self.min.abs().max(self.max.abs())
    }

    /// The mean of the fit.
    pub fn mean(&self) -> f64 {
        self.min + self.coefficients[0]
    }

    /// The mean of the fit, less `centre`.
    #[inline]
    pub fn mean_from(&self, centre: f64) -> Ball {
        Ball::exact(self.min) - Ball::exact(centre) + Ball::exact(self.coefficients[0])
    }

    /// Bounds the distance of any value from `centre`.
    #[inline]
    pub fn reach_from(&self, centre: f64) -> Upper {
        Upper::distance(self.min, centre).max(Upper::distance(self.max, centre))
    }

    /// The same as [`curve`](Self::curve), for a family of lines or of constants.
    #[inline]
    pub fn line(&self, centre: f64, [middle, reach]: [Ball; 2]) -> Line {
        let slope =
            Ball::exact(*self.coefficients.get(1).filter(|_| self.count > 1).unwrap_or(&0.0));
        Line::new(self.mean_from(centre) + slope * middle, slope * reach)
    }

    /// The fit less `centre`, over a run inside one piece.
    pub fn curve(&self, family: Family, centre: f64, run: &Range<u32>) -> Poly {
        let offset = Ball::exact(self.min) - Ball::exact(centre);
        family.curve(&self.coefficients, offset, self.count, run)
    }

    /// Whether the slack is too small for any finer node to do better. This only steers effort.
    pub fn is_least_squares(&self) -> bool {
        const ROUNDING_LEVEL: f64 = 1e-9;
        let scale = (self.max - self.min) * f64::from(self.count).sqrt();
        self.measures.slack.get() <= ROUNDING_LEVEL * scale
    }

    /// Whether every number is one that a fit could have produced.
    #[inline]
    pub fn is_well_formed(&self) -> bool {
        let Measures { l1, fit_peak, peak, norm, slack } = self.measures;
        let measures = [l1, fit_peak, peak, norm, slack];
        self.count >= 1
            && self.min <= self.max
            && self.data_peak() <= crate::limits::MAX_MAGNITUDE
            && self.coefficients.iter().all(|coefficient| coefficient.is_finite())
            && measures.iter().all(|measure| (0.0..f64::INFINITY).contains(&measure.get()))
    }
}
