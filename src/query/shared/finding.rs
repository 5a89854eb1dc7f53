//! From the sums of two series' samples to the correlation of their values.

use crate::numeric::{Ball, Interval, Upper};

/// Over the times that two series share, each about any centre.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sums {
    pub count: u32,
    pub sums: [Ball; 2],
    pub squares: [Ball; 2],
    pub products: Ball,
}

impl Sums {
    /// Encloses sums that are each off by the share `rounding` of their terms' magnitudes, which the
    /// squares bound by Cauchy-Schwarz.
    #[inline]
    pub fn rounded(
        count: u32,
        sums: [f64; 2],
        squares: [Ball; 2],
        products: f64,
        rounding: Upper,
    ) -> Self {
        let (norms, root) = (squares.map(|sum| sum.magnitude().sqrt()), Upper::root_of(count));
        let sums = [0, 1].map(|at| Ball::new(sums[at], rounding * norms[at] * root));
        let products = Ball::new(products, rounding * (norms[0] * norms[1]));
        Self { count, sums, squares, products }
    }

    /// `errors` bound the norms of the samples' errors. `None` if either series may be constant.
    ///
    /// A correlation is the cosine between two centred series, and an error can turn each only so far.
    #[inline]
    pub fn correlation(&self, errors: [Upper; 2]) -> Option<Interval> {
        let means = self.sums.map(|sum| sum / Ball::from(self.count));
        let norm_and_turn = |at: usize| {
            let variation = self.squares[at] - self.sums[at] * means[at];
            let least = variation.least_magnitude().sqrt().next_down();
            let room = (least - errors[at].get()).next_down();
            (variation.mid() > 0.0 && room > 0.0).then(|| {
                (Ball::between(least, variation.magnitude().sqrt().get()), errors[at] / room)
            })
        };
        let ((x, x_turn), (y, y_turn)) = (norm_and_turn(0)?, norm_and_turn(1)?);
        let cosine = (self.products - self.sums[0] * means[1]) / (x * y);
        Some(cosine.widen(x_turn + y_turn).into())
    }
}

/// What shared reading says of one correlation.
#[derive(Clone, Copy, Debug)]
pub struct Finding {
    /// Holds it, and proves that it is defined. It may pass ±1. `None` if that is in doubt, or if it is not.
    pub interval: Option<Interval>,
    pub is_undefined: bool,
    pub count: u32,
    /// The blocks of samples that it rests on.
    pub nodes: u64,
    /// Whether the series share under half of the points that they might.
    pub is_thin: bool,
    /// Whether the samples are exact, and were summed about as well as a navigator would.
    pub is_final: bool,
}

impl Finding {
    /// `possible` is the fewest points that either series has.
    #[inline]
    pub fn new(sums: &Sums, errors: [Upper; 2], nodes: u64, possible: u32) -> Self {
        let (count, is_undefined) = (sums.count, sums.count < 2);
        let interval = if is_undefined { None } else { sums.correlation(errors) };
        Self {
            interval,
            is_undefined,
            count,
            nodes,
            is_thin: count < possible / 2,
            is_final: false,
        }
    }
}
