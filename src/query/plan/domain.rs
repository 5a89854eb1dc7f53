//! The sets of series and times that a query sums over.

use smallvec::SmallVec;

use super::monomial::Monomials;
use super::pointwise::{Pointwise, Test};
use crate::query::formula::Value;
use crate::query::language::{Condition, Measure};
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

impl Domain {
    /// A domain that only counts its rows so far. Its first `summed` operands are those of the monomials.
    pub fn new(operands: Vec<Operand>, window: Window, summed: usize, has_time: bool) -> Self {
        let task =
            Task { aim: Aim::Count, summed, has_time, filter: None, condition: None, depth: 0 };
        let monomials = Monomials::new(summed + usize::from(has_time));
        Self { operands, window, monomials, combinations: Vec::new(), wants_extremes: false, task }
    }

    /// Whether one scan can serve this domain and another.
    pub fn has_rows_of(&self, other: &Self) -> bool {
        (&self.operands, &self.window, &self.task.condition)
            == (&other.operands, &other.window, &other.task.condition)
    }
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
    /// The filter as the query has it.
    pub condition: Option<Condition>,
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
