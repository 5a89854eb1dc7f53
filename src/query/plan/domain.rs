//! The sets of series and times that a query sums over.

use smallvec::SmallVec;

use super::monomial::Monomials;
use super::pointwise::{Pointwise, Test};
use crate::query::formula::Value;
use crate::query::language::Measure;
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
    pub task: Task,
}

/// What is to be found out about a domain.
#[derive(Clone, Debug)]
pub struct Task {
    pub aim: Aim,
    /// How many operands the monomials have. Any later ones are only the filter's.
    pub summed: usize,
    /// Whether the monomials have time too, after those.
    pub has_time: bool,
    pub filter: Option<Test>,
    /// How deeply statistics are nested in the filter and the measured series. Those are found first.
    pub depth: u16,
}

#[derive(Clone, Debug)]
pub enum Aim {
    Count,
    Moments,
    /// Of a series, every value of which lies in one of the formula's.
    Measure(Measure, Pointwise, Value),
}
