//! The paper's bounds, from `L`, `d*` and `f*` alone. They serve products of any number of series.
//!
//! `x₁x₂…xₖ − f₁f₂…fₖ` telescopes into one term for each factor: its residual, times the fits of the
//! factors before it and the data of those after it, or the other way round. A node's `L` is taken
//! once, with the largest `d*` and `f*` of the nodes that overlap it.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::totals::Term;
use super::{Frontier, Slot};
use crate::Result;
use crate::model::Summary;
use crate::numeric::Upper;

/// Past this many cells, a neighbour's gain from one split is too slow to work out, and slight.
const MAX_NEIGHBOUR_CELLS: u32 = 64;

/// `d*` and `f*` of a centred series.
#[derive(Clone, Copy, Default)]
pub(super) struct Peaks {
    data: Upper,
    fit: Upper,
}

impl Peaks {
    fn of(summary: &Summary, opened: bool, centre: f64) -> Self {
        let data = summary.reach_from(centre);
        let fit =
            (summary.measures.fit_peak + Upper::new(centre)).min(data + summary.measures.peak);
        Self { data, fit: if opened { data } else { fit } }
    }

    fn max(self, other: Self) -> Self {
        Self { data: self.data.max(other.data), fit: self.fit.max(other.fit) }
    }
}

/// The peaks of each operand over some node's span.
pub(super) type Surroundings = SmallVec<[Peaks; 8]>;

/// A node's part in the sum of a product, in each of the two orders of telescoping.
pub(super) fn term(factors: &[u8], operand: usize, l1: Upper, around: &[Peaks]) -> Term {
    let mut term = Term::default();
    for at in (0..factors.len()).filter(|&at| usize::from(factors[at]) == operand) {
        let mut orders = [l1; 2];
        for (other, &factor) in factors.iter().enumerate().filter(|&(other, _)| other != at) {
            let Peaks { data, fit } = around[usize::from(factor)];
            let peaks = if other < at { [fit, data] } else { [data, fit] };
            orders = [orders[0] * peaks[0], orders[1] * peaks[1]];
        }
        term.either = [term.either[0] + orders[0], term.either[1] + orders[1]];
    }
    term
}

/// A node as it would be after a step.
struct Successor {
    span: Range<u32>,
    peaks: Peaks,
    l1: Upper,
}

impl Frontier<'_> {
    pub(super) fn surroundings(&self, slot: &Slot, centres: &[f64]) -> Surroundings {
        self.peaks_over(slot, &slot.span, centres, |_| true)
    }

    /// The peaks over part of a slot's span, of the slots that `counts`.
    fn peaks_over(
        &self,
        slot: &Slot,
        span: &Range<u32>,
        centres: &[f64],
        counts: impl Fn(u32) -> bool,
    ) -> Surroundings {
        let mut around: Surroundings = smallvec![Peaks::default(); centres.len()];
        for cell in self.cells_of(slot).filter(|&cell| overlap(&self.cell(cell).span, span)) {
            for ((peaks, &id), &centre) in around.iter_mut().zip(self.members(cell)).zip(centres) {
                if counts(id) {
                    let member = self.slot(id);
                    *peaks =
                        peaks.max(Peaks::of(member.segment.summary(), member.is_opened(), centre));
                }
            }
        }
        around
    }

    /// Algorithm 1's key: by how much refining a slot lowers the weighed error, through its own
    /// term and through those of the nodes that it is multiplied by.
    pub(super) fn actual_reduction(&self, id: u32) -> Result<f64> {
        let slot = self.slot(id);
        let successors = self.successors(slot)?;
        let mut reduction = slot.cost;
        for successor in &successors {
            let mut around = self.peaks_over(slot, &successor.span, &self.centres, |_| true);
            around[slot.operand] = successor.peaks;
            reduction -= self.paper_cost(slot.operand, successor.l1, &around);
        }
        for neighbour in self.neighbours(id).into_iter().map(|other| self.slot(other)) {
            let Some(measures) =
                neighbour.measures().filter(|_| neighbour.cells <= MAX_NEIGHBOUR_CELLS)
            else {
                continue;
            };
            let mut around =
                self.peaks_over(neighbour, &neighbour.span, &self.centres, |other| other != id);
            for successor in
                successors.iter().filter(|successor| overlap(&successor.span, &neighbour.span))
            {
                around[slot.operand] = around[slot.operand].max(successor.peaks);
            }
            reduction += neighbour.cost - self.paper_cost(neighbour.operand, measures.l1, &around);
        }
        Ok(reduction)
    }

    fn successors(&self, slot: &Slot) -> Result<SmallVec<[Successor; 2]>> {
        let (series, centre) = (&self.ground.series[slot.operand], self.centres[slot.operand]);
        let Some(children) = series.forest.children(&slot.segment)? else {
            let peaks = Peaks::of(slot.segment.summary(), true, centre);
            return Ok(smallvec![Successor { span: slot.span.clone(), peaks, l1: Upper::ZERO }]);
        };
        let successors = children.iter().map(|child| Successor {
            span: series.selection.index_of(child.rank)
                ..series.selection.index_of(child.ranks().end),
            peaks: Peaks::of(child.summary(), false, centre),
            l1: child.summary().measures.l1,
        });
        Ok(successors.filter(|successor| !successor.span.is_empty()).collect())
    }

    fn paper_cost(&self, operand: usize, l1: Upper, around: &[Peaks]) -> f64 {
        let monomials = self.ground.monomials.factors().zip(&self.weights);
        monomials.map(|(factors, weight)| weight.cost(&term(factors, operand, l1, around))).sum()
    }
}

fn overlap(a: &Range<u32>, b: &Range<u32>) -> bool {
    a.start < b.end && b.start < a.end
}
