//! How a query is to be answered.

use std::time::Instant;

use crate::query::bounds::Bounds;

/// When to stop short of the goal.
#[derive(Clone, Copy, Debug, Default)]
pub struct Budget {
    /// The roots are read even if they are more than this.
    pub max_nodes: Option<u64>,
    pub deadline: Option<Instant>,
}

impl Budget {
    pub fn is_out_of_time(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// What is left after so many nodes.
    pub(super) fn after(self, nodes: u64) -> Self {
        Self { max_nodes: self.max_nodes.map(|most| most.saturating_sub(nodes)), ..self }
    }

    pub(super) fn allows(&self, nodes: u64) -> bool {
        self.max_nodes.is_none_or(|most| nodes <= most)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub bounds: Bounds,
    pub budget: Budget,
    /// Between 0 and 1. It trades the guarantee for the paper's probabilistic interval.
    pub confidence: Option<f64>,
}

/// How an attempt to read more has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Progress {
    /// There was nothing more to read in this way.
    Exhausted,
    /// The frontiers of nodes take all the memory that they may.
    Full,
    OverBudget,
    Made,
}
