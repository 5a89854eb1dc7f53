//! The paper to the letter: the key by which Algorithm 1 picks a node, and its formulas on any nodes.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::residual::{View, overlap};
use super::slot::{self, Slot};
use crate::numeric::{Ball, Upper};
use crate::query::bounds::{Peaks, Total, Totals, Weight, paper};
use crate::query::plan::Monomial;
use crate::{Result, host};

/// Past this many cells, a neighbour's gain from one split is too slow to work out, and slight.
const MAX_NEIGHBOUR_CELLS: u32 = 64;

/// A node as it would be after a step.
struct Successor {
    span: Range<u32>,
    peaks: Peaks,
    l1: Upper,
}

/// By how much refining a slot lowers the weighed error, through its own term and through those of the
/// nodes that it is multiplied by.
pub fn reduction(view: View<'_>, weights: &[Weight], id: u32) -> Result<f64> {
    let cost = |operand: usize, l1: Upper, around: &[Peaks]| -> f64 {
        let term = |factors| paper::telescope(factors, operand, l1, around);
        let monomials = view.input.monomials.factors().zip(weights);
        monomials.map(|(factors, weight)| weight.cost(&term(factors))).sum()
    };
    let slot = view.cells.slot(id);
    let successors = successors(view, slot)?;
    let mut reduction = slot.cost;
    for successor in &successors {
        let mut around = view.peaks_over(slot, &successor.span, |_| true);
        around[slot.operand] = successor.peaks;
        reduction -= cost(slot.operand, successor.l1, &around);
    }
    for neighbour in view.cells.neighbours(id).into_iter().map(|other| view.cells.slot(other)) {
        let Some(size) = neighbour.size().filter(|_| neighbour.cells <= MAX_NEIGHBOUR_CELLS) else {
            continue;
        };
        let mut around = view.peaks_over(neighbour, &neighbour.span, |other| other != id);
        for successor in successors.iter().filter(|next| overlap(&next.span, &neighbour.span)) {
            around[slot.operand] = around[slot.operand].max(successor.peaks);
        }
        reduction += neighbour.cost - cost(neighbour.operand, size.l1, &around);
    }
    Ok(reduction)
}

fn successors(view: View<'_>, slot: &Slot) -> Result<SmallVec<[Successor; 2]>> {
    let (series, centre) = (&view.input.series[slot.operand], view.centres[slot.operand]);
    let Some(children) = series.forest.children(&slot.segment)? else {
        let peaks = slot::peaks(slot.segment.summary(), true, centre);
        return Ok(smallvec![Successor { span: slot.span.clone(), peaks, l1: Upper::ZERO }]);
    };
    let successors = children.iter().map(|child| Successor {
        span: series.selection.row_of(child.rank)..series.selection.row_of(child.ranks().end),
        peaks: slot::peaks(child.summary(), false, centre),
        l1: child.summary().measures.l1,
    });
    Ok(successors.filter(|successor| !successor.span.is_empty()).collect())
}

/// What the paper's formulas make of the slots, with no centring, given the centred totals.
pub fn totals(view: View<'_>, centred: &[Total]) -> Totals {
    let monomials = &view.input.monomials;
    let uncentred = |factors| Total::from(uncentre(view, factors, Monomial::ONE, centred));
    let mut totals: Totals = monomials.factors().map(uncentred).collect();
    let raw = View { centres: &vec![0.0; view.centres.len()], ..view };
    for slot in &view.cells.slots {
        host::check_interrupts();
        let Some(size) = slot.size() else { continue };
        let around = raw.surroundings(slot);
        for (factors, total) in monomials.factors().zip(&mut totals) {
            total.add(&paper::telescope(factors, slot.operand, size.l1, &around));
        }
    }
    totals
}

/// The sum of the centred fits in `kept` times the uncentred fits of `factors`.
fn uncentre(view: View<'_>, factors: &[u8], kept: Monomial, totals: &[Total]) -> Ball {
    let Some((&operand, rest)) = factors.split_first() else {
        let index = view.input.monomials.position(kept);
        return index.map_or(view.input.count.into(), |index| totals[index].fits);
    };
    uncentre(view, rest, kept.times(Monomial::of(operand.into())), totals)
        + Ball::exact(view.centres[usize::from(operand)]) * uncentre(view, rest, kept, totals)
}
