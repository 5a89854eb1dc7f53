//! The sums of two series over some consecutive shared times, which can be joined to others.

use crate::numeric::{Ball, PairSums, Upper};
use crate::query::aggregate::products::product_gain;
use crate::query::correlate::shared::finding::{CorrSums, Finding};

/// Each series is about one of its own samples here, so nothing outside the piece costs it any digits.
#[derive(Clone, Copy, Default)]
pub struct Piece {
    sums: CorrSums,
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
            return Self {
                sums: CorrSums { count, ..CorrSums::default() },
                centres,
                ..Self::default()
            };
        }
        let PairSums { sums, squares, products, norms } = PairSums::of_floats([x, y], centres);
        let varies = norms.map(|norm| norm > Upper::ZERO);
        Self {
            sums: CorrSums { count, sums, squares, products },
            centres,
            varies,
            ..Self::default()
        }
    }

    /// The shorter moves to the centres of the longer.
    #[inline]
    #[must_use]
    pub fn join(&self, other: &Self) -> Self {
        let (long, short) =
            if self.sums.count < other.sums.count { (other, self) } else { (self, other) };
        let (CorrSums { count, sums, squares, products }, kept) = (short.sums, long.sums);
        if count == 0 {
            return *long;
        }
        let shifts =
            [0, 1].map(|at| Ball::exact(short.centres[at]) - Ball::exact(long.centres[at]));
        let moved = [0, 1].map(|at| sums[at] + Ball::from(count) * shifts[at]);
        Self {
            sums: CorrSums {
                count: kept.count + count,
                sums: [0, 1].map(|at| kept.sums[at] + moved[at]),
                squares: [0, 1].map(|at| {
                    kept.squares[at]
                        + (squares[at] + product_gain(count, [sums[at]; 2], [shifts[at]; 2]))
                }),
                products: kept.products + (products + product_gain(count, sums, shifts)),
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
