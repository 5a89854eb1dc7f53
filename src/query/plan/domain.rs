//! The sets of series and times that a query sums over.

use smallvec::SmallVec;

use super::monomial::Monomials;
use crate::query::formula::Value;
use crate::series::Window;

/// A tree whose point at `t + shift` stands at `t`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Operand {
    pub tree: usize,
    pub shift: i64,
}

/// The number of each operand in a linear combination, and its coefficient.
pub type Terms = SmallVec<[(usize, Value); 2]>;

/// Some series, over the times in a window at which all of them are present.
#[derive(Clone, Debug)]
pub struct Domain {
    pub operands: Vec<Operand>,
    pub window: Window,
    pub monomials: Monomials,
    /// The pairs of linear combinations whose covariation it needs.
    pub combinations: Vec<[Terms; 2]>,
    /// Whether the query asks for a minimum or a maximum here.
    pub wants_extremes: bool,
}
