//! How a query is to be answered.

use std::f64::consts::SQRT_2;
use std::time::Instant;

/// Which formulas bound the error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bounds {
    /// The L2 bounds on centred series, and never looser than the paper's.
    #[default]
    Best,
    /// Only the paper's measures, formulas and choice of node.
    Paper,
}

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
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub bounds: Bounds,
    pub budget: Budget,
    /// Between 0 and 1. It trades the guarantee for the paper's probabilistic interval.
    pub confidence: Option<f64>,
}

/// How many standard deviations a normal variable exceeds, either way, with this probability.
pub(super) fn normal_reach(probability: f64) -> f64 {
    let (mut low, mut high) = (0.0_f64, 16.0);
    while high - low > 1e-6 {
        let middle = low.midpoint(high);
        if libm::erfc(middle / SQRT_2) > probability { low = middle } else { high = middle }
    }
    high
}
