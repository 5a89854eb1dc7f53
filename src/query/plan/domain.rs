//! The sets of series and times that a query sums over.

use super::monomial::Monomials;
use crate::series::Window;

/// A tree whose point at `t + shift` stands at `t`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Operand {
    pub tree: usize,
    pub shift: i64,
}

/// Some series, over the times in a window at which all of them are present.
#[derive(Clone, Debug)]
pub struct Domain {
    pub operands: Vec<Operand>,
    pub window: Window,
    pub monomials: Monomials,
    /// Whether the query asks for a minimum or a maximum here.
    pub wants_extremes: bool,
}
