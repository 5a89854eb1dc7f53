//! What the errors of rounded samples add to the sums of one or two series.
//!
//! A block knows the norm of its errors only as a whole, and may be summed in several parts, since the
//! other series' blocks end elsewhere. So its errors are counted once, when it is done.

use smallvec::{SmallVec, smallvec};

use crate::numeric::{Ball, Upper};
use crate::query::plan::Monomials;
use crate::query::readers::points::sample_error;
use crate::tree::samples::BlockHeader;

/// What one block's errors have met of one function: its norm, and the sum of each part's own bound.
#[derive(Clone, Copy, Default)]
struct Met {
    squares: Upper,
    by_parts: Upper,
}

/// One series' block in hand, if it is rounded.
#[derive(Clone)]
struct Open {
    /// Its first rank, and the norm of its errors.
    block: Option<(u32, Upper)>,
    /// For each series, and last for the function 1.
    met: SmallVec<[Met; 3]>,
}

pub struct Sampling {
    lanes: SmallVec<[Open; 2]>,
}

impl Sampling {
    pub fn new(width: usize) -> Self {
        Self {
            lanes: smallvec![Open { block: None, met: smallvec![Met::default(); width + 1] }; width],
        }
    }

    /// Takes one part of so many points: a bound on the norm of each series' centred values or
    /// samples, whichever is greater, and the rank and header of its block.
    #[inline]
    pub fn add(
        &mut self,
        parts: (u32, &[Upper], &[(u32, &BlockHeader)]),
        monomials: &Monomials,
        sums: &mut [Ball],
    ) {
        let (count, norms, blocks) = parts;
        for (operand, &(rank, header)) in blocks.iter().enumerate() {
            if header.peak_error == Upper::ZERO {
                continue;
            }
            if self.lanes[operand].block.is_some_and(|(open, _)| open != rank) {
                self.close(operand, monomials, sums);
            }
            let (lane, error) = (&mut self.lanes[operand], sample_error(header, count));
            lane.block = Some((rank, header.error_norm));
            for (met, &norm) in
                lane.met.iter_mut().zip(norms.iter().chain([&Upper::root_of(count)]))
            {
                met.squares += norm * norm;
                met.by_parts += error * norm;
            }
        }
    }

    /// Widens the sums by all that is still to be counted.
    pub fn close_all(&mut self, monomials: &Monomials, sums: &mut [Ball]) {
        (0..self.lanes.len()).for_each(|operand| self.close(operand, monomials, sums));
    }

    fn close(&mut self, operand: usize, monomials: &Monomials, sums: &mut [Ball]) {
        let (me, Open { block, met }) = (operand as u8, &mut self.lanes[operand]);
        let Some((_, error_norm)) = block.take() else { return };
        let with = |other: usize| met[other].by_parts.min(error_norm * met[other].squares.sqrt());
        for (factors, sum) in monomials.factors().zip(sums) {
            *sum = sum.widen(match *factors {
                [a] if a == me => with(met.len() - 1),
                [a, b] if (a, b) == (me, me) => with(operand) + with(operand),
                [a, other] | [other, a] if a == me => with(other.into()),
                _ => continue,
            });
        }
        met.fill(Met::default());
    }
}
