//! The paper's bounds, from `L`, `d*` and `f*` alone. They serve products of any number of series.
//!
//! `x₁x₂…xₖ − f₁f₂…fₖ` telescopes into one term for each factor: its residual, times the fits of the
//! factors before it and the data of those after it, or the other way round. A node's `L` is taken
//! once, with the largest `d*` and `f*` of the nodes that overlap it.

use super::residual::{Peaks, Residual};
use super::term::Term;
use crate::numeric::Upper;

pub fn term(residual: &impl Residual, factors: &[u8]) -> Term {
    telescope(factors, residual.operand(), residual.size().l1, residual.peaks())
}

/// A residual's part in the sum of a product, in each of the two orders of telescoping.
pub fn telescope(factors: &[u8], operand: usize, l1: Upper, around: &[Peaks]) -> Term {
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
