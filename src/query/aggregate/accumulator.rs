//! What every accumulator does, and what is known of a domain before any has run.

use smallvec::SmallVec;

use crate::numeric::Interval;
use crate::query::formula::{Estimates, OperandEstimates};
use crate::query::plan::Monomials;
use crate::query::scan::{AlignedInput, Consumer, Scanned};

/// A pass over the same rows as the one before may use what that one found. A pass over other rows starts afresh.
pub trait Accumulator: Consumer {
    /// Whether a pass that reads no samples may be enough, or may spare the next pass work.
    fn gains_from_nodes(&self) -> bool {
        false
    }

    /// Ends a pass, and writes its statistic over the rows that pass, the undecided ones allowed for. `into` has their
    /// count already. Returns whether another pass over the same rows, at the same depth, would tell more.
    fn finish(&mut self, scanned: &Scanned, numbers: &[Interval], into: &mut Estimates) -> bool;
}

/// What the roots of a domain say of any set of its rows.
pub fn unknown(input: &AlignedInput<'_>) -> Estimates {
    let (count, summed) = (f64::from(input.count), &input.series[..input.task.summed]);
    let ranges = summed
        .iter()
        .map(|series| if count > 0.0 { series.extremes().range() } else { Interval::ZERO });
    let ranges: SmallVec<[_; 3]> = ranges.chain(input.times).collect();
    let operand = |(&range, centre)| OperandEstimates { centre, min: range, max: range, range };
    let operands: SmallVec<_> = ranges.iter().zip(input.centres()).map(operand).collect();
    Estimates {
        count: Interval::new(0.0, count),
        moments: moments_of_up_to(count, &input.monomials, &operands, &ranges),
        operands,
        covariations: vec![Interval::ENTIRE; input.combinations.len()],
        measured: Interval::ENTIRE,
    }
}

/// Holds the sum of each monomial over up to `count` rows, whose values lie in some ranges.
pub fn moments_of_up_to(
    count: f64,
    monomials: &Monomials,
    operands: &[OperandEstimates],
    ranges: &[Interval],
) -> SmallVec<[Interval; 5]> {
    let centred = |operand: u8| {
        ranges[usize::from(operand)] - Interval::point(operands[usize::from(operand)].centre)
    };
    let sum = |factors: &[u8]| {
        factors.iter().fold(Interval::new(0.0, count), |sum, &operand| sum * centred(operand))
    };
    monomials.factors().map(sum).collect()
}
