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

    pub fn is_unlimited(&self) -> bool {
        self.max_nodes.is_none() && self.deadline.is_none()
    }

    /// What is left after so many nodes.
    pub(super) fn after(self, nodes: u64) -> Self {
        Self { max_nodes: self.max_nodes.map(|most| most.saturating_sub(nodes)), ..self }
    }

    pub fn allows(&self, nodes: u64) -> bool {
        self.max_nodes.is_none_or(|most| nodes <= most)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub bounds: Bounds,
    pub budget: Budget,
    /// Between 0 and 1. With it, the interval may come from random draws, and holds with this probability.
    pub confidence: Option<f64>,
    /// Of those draws.
    pub seed: u64,
}

/// One domain's part of a confidence.
#[derive(Clone, Copy, Debug)]
pub struct Chance {
    /// The probability with which its draws may mislead.
    pub risk: f64,
    pub seed: u64,
}

/// How an attempt to read more has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Progress {
    /// There was nothing more to read in this way.
    Exhausted,
    /// The frontiers of nodes take all the memory that they may.
    Full,
    OutOfTime,
    Made,
    /// The next step would pass `max_nodes`. That ends the query, whatever else could be read.
    OverBudget,
}
