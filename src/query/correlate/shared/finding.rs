//! From the sums of two series' samples to the correlation of their values.

use crate::numeric::{Ball, Interval, UNIT, Upper};

/// Over the times that two series share, each about any centre.
#[derive(Clone, Copy, Debug, Default)]
pub struct CorrSums {
    pub count: u32,
    pub sums: [Ball; 2],
    pub squares: [Ball; 2],
    pub products: Ball,
}

impl CorrSums {
    /// Encloses sums that are each off by the share `rounding` of their terms' magnitudes, which the
    /// squares bound by Cauchy-Schwarz.
    #[inline(always)]
    pub fn rounded(
        count: u32,
        sums: [f64; 2],
        squares: [Ball; 2],
        products: f64,
        rounding: Upper,
    ) -> Self {
        let (norms, root) =
            ([squares[0].magnitude().sqrt(), squares[1].magnitude().sqrt()], Upper::root_of(count));
        let sums = [
            Ball::new(sums[0], rounding * norms[0] * root),
            Ball::new(sums[1], rounding * norms[1] * root),
        ];
        let products = Ball::new(products, rounding * (norms[0] * norms[1]));
        Self { count, sums, squares, products }
    }

    /// `errors` bound the norms of the samples' errors. It is unknown if either series may be constant.
    ///
    /// A correlation is the cosine between two centred series, and an error can turn each only so far.
    /// Nothing here branches, so that many can be worked out side by side.
    #[inline(always)]
    pub fn correlation(&self, errors: [Upper; 2]) -> Ball {
        let each = Ball::ratio(1.0, self.count.into());
        let means = [self.sums[0] * each, self.sums[1] * each];
        let (x, x_varies) = inverse_root(self.squares[0] - self.sums[0] * means[0]);
        let (y, y_varies) = inverse_root(self.squares[1] - self.sums[1] * means[1]);
        let shares = [errors[0] * x.magnitude(), errors[1] * y.magnitude()];
        let is_known = x_varies & y_varies & (shares[0].get() <= 0.5) & (shares[1].get() <= 0.5);
        let cosine = (self.products - self.sums[0] * means[1]) * x * y;
        let (x_turn, y_turn) = (turn(shares[0]), turn(shares[1]));
        if is_known { cosine.widen(x_turn + y_turn) } else { Ball::UNKNOWN }
    }
}

/// One over the square root of a number, if that is known to within half of itself, and whether it is.
#[inline(always)]
fn inverse_root(number: Ball) -> (Ball, bool) {
    let mid = number.mid().sqrt().recip();
    let scale = Upper::new(mid) * Upper::new(1.0 + 4.0 * UNIT);
    let doubt = number.radius() * scale * scale;
    // Up to a half, 1 / √(1 ± d) is within d / 2 + d² of 1.
    let share = doubt * (Upper::new(0.5) + doubt) + Upper::new(4.0 * UNIT);
    (Ball::new(mid, share * scale), mid.is_finite() & (doubt.get() <= 0.5))
}

/// Bounds the angle by which an error turns a series, given its share `s` of the norm: `s / (1 − s)`, up to a half.
#[inline(always)]
fn turn(share: Upper) -> Upper {
    share * (Upper::ONE + share + share)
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
    #[inline(always)]
    pub fn new(sums: &CorrSums, errors: [Upper; 2], nodes: u64, possible: u32) -> Self {
        Self::of(sums.count, sums.correlation(errors), nodes, possible)
    }

    #[inline(always)]
    pub fn of(count: u32, correlation: Ball, nodes: u64, possible: u32) -> Self {
        let (is_undefined, mid, radius) = (count < 2, correlation.mid(), correlation.radius());
        // This much more covers the rounding of either end.
        let reach = (radius + correlation.magnitude() * Upper::new(2.0 * UNIT)).get();
        let interval =
            (!is_undefined && reach.is_finite()).then(|| Interval::new(mid - reach, mid + reach));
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
