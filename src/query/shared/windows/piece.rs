//! The sums of two series over some consecutive shared times, which can be joined to others.

use crate::numeric::{Ball, Upper, gamma};
use crate::query::shared::finding::{Finding, Sums};

/// Each series is about one of its own samples here, so nothing outside the piece costs it any digits.
#[derive(Clone, Copy, Default)]
pub struct Piece {
    sums: Sums,
    centres: [f64; 2],
    /// Whether any of a series' samples differ.
    varies: [bool; 2],
    /// Bound the sums of the squares of the samples' errors.
    pub error_squares: [Upper; 2],
    /// The blocks of samples that start in it.
    pub blocks: u32,
}

impl Piece {
    /// There is at least one point.
    #[inline]
    pub fn of(x: &[f64], y: &[f64]) -> Self {
        let (count, centres) = (x.len() as u32, [x[0], y[0]]);
        if count == 1 {
            return Self { sums: Sums { count, ..Sums::default() }, centres, ..Self::default() };
        }
        let ([mut sums, mut squares], mut products, mut varies) = ([[0.0; 2]; 2], 0.0, [false; 2]);
        for (x, y) in x.iter().zip(y) {
            let both = [x - centres[0], y - centres[1]];
            sums = [0, 1].map(|at| sums[at] + both[at]);
            squares = [0, 1].map(|at| squares[at] + both[at] * both[at]);
            varies = [0, 1].map(|at| varies[at] | (both[at] != 0.0));
            products += both[0] * both[1];
        }
        let (rounding, underflow) = (gamma(x.len() + 4), Upper::new(f64::MIN_POSITIVE));
        let squares = squares.map(|sum| Ball::new(sum, rounding * Upper::new(sum) + underflow));
        let sums = Sums::rounded(count, sums, squares, products, rounding);
        Self { sums, centres, varies, ..Self::default() }
    }

    /// The shorter moves to the centres of the longer.
    #[inline]
    #[must_use]
    pub fn join(&self, other: &Self) -> Self {
        let (long, short) =
            if self.sums.count < other.sums.count { (other, self) } else { (self, other) };
        let (Sums { count, sums, squares, products }, kept) = (short.sums, long.sums);
        if count == 0 {
            return *long;
        }
        let shifts =
            [0, 1].map(|at| Ball::exact(short.centres[at]) - Ball::exact(long.centres[at]));
        let moved = [0, 1].map(|at| sums[at] + Ball::from(count) * shifts[at]);
        Self {
            sums: Sums {
                count: kept.count + count,
                sums: [0, 1].map(|at| kept.sums[at] + moved[at]),
                squares: [0, 1].map(|at| {
                    kept.squares[at] + (squares[at] + shifts[at] * (sums[at] + moved[at]))
                }),
                products: kept.products + (products + shifts[0] * sums[1] + shifts[1] * moved[0]),
            },
            centres: long.centres,
            varies: [0, 1].map(|at| long.varies[at] || short.varies[at] || shifts[at].mid() != 0.0),
            error_squares: [0, 1].map(|at| long.error_squares[at] + short.error_squares[at]),
            blocks: long.blocks + short.blocks,
        }
    }

    #[inline]
    pub fn finding(&self) -> Finding {
        let is_exact = self.error_squares.map(|squares| squares == Upper::ZERO);
        // The blocks in which it starts count too.
        let nodes = if self.sums.count == 0 { 0 } else { u64::from(self.blocks) + 2 };
        let found = Finding::new(&self.sums, self.error_squares.map(Upper::sqrt), nodes, 0);
        let is_constant = (0..2).any(|at| is_exact[at] && !self.varies[at]);
        Finding {
            is_undefined: found.is_undefined || is_constant,
            is_final: is_exact == [true; 2],
            ..found
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_radius_covers_terms_that_a_sum_loses_altogether() {
        let values = [[0.0, 1.0].as_slice(), &[1e-8; 4000]].concat();
        let Sums { squares: [squares, _], products, .. } = Piece::of(&values, &values).sums;
        for sum in [squares, products] {
            assert!(sum.mid() == 1.0 && sum.radius().get() >= 4000.0 * 1e-16);
        }
    }
}
