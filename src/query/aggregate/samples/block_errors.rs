//! What the errors of rounded samples add to the sums of one or two series.
//!
//! A block knows the norm of its errors only as a whole, and may be summed in several parts, since the
//! other series' blocks end elsewhere. So its errors are counted once, when it is done.

use smallvec::{SmallVec, smallvec};

use crate::format::Vector;
use crate::numeric::{Ball, Upper};
use crate::query::plan::Monomials;

/// Two ways to bound the product of one block's errors with one function: the square of the function's norm over the
/// block, and the sum of each part's own bound.
#[derive(Clone, Copy, Default)]
struct ProductBounds {
    squares: Upper,
    by_parts: Upper,
}

/// One series' block in hand, if it is rounded.
#[derive(Clone)]
struct Open {
    /// Its first rank, and the norm of its errors.
    block: Option<(u32, Upper)>,
    /// For each series, and last for the function 1.
    products: SmallVec<[ProductBounds; 3]>,
}

pub struct BlockErrors {
    series: SmallVec<[Open; 2]>,
}

impl BlockErrors {
    pub fn new(width: usize) -> Self {
        Self {
            series: smallvec![Open { block: None, products: smallvec![ProductBounds::default(); width + 1] }; width],
        }
    }

    /// Takes one part of so many rows. `norms` bound those of each series' centred samples.
    #[inline]
    pub fn add(
        &mut self,
        (columns, count): (&[Vector<'_>], u32),
        norms: &[Upper],
        monomials: &Monomials,
        sums: &mut [Ball],
    ) {
        let root = Upper::root_of(count);
        let error_of = |column: &Vector<'_>| column.errors.norm.min(root * column.errors.peak);
        for (operand, Vector { errors, .. }) in
            columns.iter().enumerate().filter(|(_, column)| !column.errors.is_exact())
        {
            if self.series[operand].block.is_some_and(|(open, _)| open != errors.block) {
                self.close(operand, monomials, sums);
            }
            let (open, error) = (&mut self.series[operand], error_of(&columns[operand]));
            open.block = Some((errors.block, errors.norm));
            for (other, products) in open.products.iter_mut().enumerate() {
                let norm =
                    columns.get(other).map_or(root, |column| norms[other] + error_of(column));
                products.squares += norm * norm;
                products.by_parts += error * norm;
            }
        }
    }

    /// Widens the sums by all that is still to be counted.
    #[inline]
    pub fn close_all(&mut self, monomials: &Monomials, sums: &mut [Ball]) {
        for operand in 0..self.series.len() {
            if self.series[operand].block.is_some() {
                self.close(operand, monomials, sums);
            }
        }
    }

    fn close(&mut self, operand: usize, monomials: &Monomials, sums: &mut [Ball]) {
        let (me, Open { block, products }) = (operand as u8, &mut self.series[operand]);
        let Some((_, error_norm)) = block.take() else { return };
        let with = |other: usize| {
            products[other].by_parts.min(error_norm * products[other].squares.sqrt())
        };
        for (factors, sum) in monomials.factors().zip(sums) {
            *sum = sum.widen(match *factors {
                [a] if a == me => with(products.len() - 1),
                [a, b] if (a, b) == (me, me) => with(operand) + with(operand),
                [a, other] | [other, a] if a == me => with(other.into()),
                _ => continue,
            });
        }
        products.fill(ProductBounds::default());
    }
}
