//! The sums, squares and product of one or two series of floats, with their rounding.

use super::kernels::{self, sum_roundings};
use super::{Ball, Upper, gamma};

/// Under this, a sum of squares may have lost terms to underflow that matter to its root.
const TINY: f64 = 1e-280;

/// The sums of two centred series' samples in some rows. For one series, both are the same.
#[derive(Clone, Copy)]
pub struct PairSums {
    pub sums: [Ball; 2],
    pub squares: [Ball; 2],
    pub products: Ball,
    /// Bound the norm of each series' centred samples.
    pub norms: [Upper; 2],
}

impl PairSums {
    #[inline]
    pub fn of_floats(series: [&[f64]; 2], centres: [f64; 2]) -> Self {
        let (count, [x, y, xx, yy, products]) =
            (series[0].len(), kernels::float_sums(series[0], series[1], centres));
        // A term rounds when each factor is centred, when they are multiplied, and in the sum.
        let (rounding, root) = (gamma(sum_roundings(count) + 3), Upper::root_of(count as u32));
        let norm = |side: usize, squares: f64| match squares {
            ..TINY => {
                series[side]
                    .iter()
                    .map(|&value| Upper::distance(value, centres[side]))
                    .fold(Upper::ZERO, Upper::max)
                    * root
            }
            _ => (Upper::new(squares) * (Upper::ONE + rounding + rounding)).sqrt(),
        };
        let norms @ [x_norm, y_norm] = [norm(0, xx), norm(1, yy)];
        let of_sum = gamma(sum_roundings(count) + 1) * root;
        Self {
            sums: [Ball::new(x, of_sum * x_norm), Ball::new(y, of_sum * y_norm)],
            squares: [
                Ball::new(xx, rounding * (x_norm * x_norm)),
                Ball::new(yy, rounding * (y_norm * y_norm)),
            ],
            products: Ball::new(products, rounding * (x_norm * y_norm)),
            norms,
        }
    }

    /// Turns the sums of `count` samples into those of their true values, given the norm of each series' errors.
    #[inline]
    #[must_use]
    pub fn widened(self, errors: [Upper; 2], count: u32) -> Self {
        if errors == [Upper::ZERO; 2] {
            return self;
        }
        let (root, norms) =
            (Upper::root_of(count), [0, 1].map(|side| self.norms[side] + errors[side]));
        Self {
            sums: [0, 1].map(|side| self.sums[side].widen(errors[side] * root)),
            squares: [0, 1].map(|side| {
                self.squares[side].widen(errors[side] * (self.norms[side] + norms[side]))
            }),
            products: self.products.widen(errors[0] * norms[1] + errors[1] * self.norms[0]),
            norms,
        }
    }

    /// Adds them to `Σ x` and `Σ x²`, or to `Σ x`, `Σ y`, `Σ x²`, `Σ y²` and perhaps `Σ xy`.
    #[inline]
    pub fn add_to(&self, sums: &mut [Ball]) {
        let ([x, y], [xx, yy]) = (self.sums, self.squares);
        if let [sum, squares] = sums {
            (*sum, *squares) = (*sum + x, *squares + xx);
        } else {
            sums.iter_mut().zip([x, y, xx, yy, self.products]).for_each(|(sum, more)| *sum += more);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_radius_covers_terms_that_a_sum_loses_altogether() {
        let values: Vec<f64> = (0..4000).map(|at| if at < 8 { 1.0 } else { 1e-8 }).collect();
        let PairSums { squares: [squares, _], products, .. } =
            PairSums::of_floats([&values; 2], [0.0; 2]);
        for sum in [squares, products] {
            assert!(sum.mid() == 8.0 && sum.radius().get() >= 3992.0 * 1e-16);
        }
    }
}
