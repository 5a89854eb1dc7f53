//! What all answers of one call have in common: their range, their goal and their limits.

use std::cell::Cell;

use super::{Advice, Goal, Settings};
use crate::series::Window;

#[derive(Clone)]
pub struct QueryContext {
    pub window: Window,
    /// With some d, each series stands for x(t) − x(t − d).
    pub difference: Option<i64>,
    pub goal: Goal,
    pub settings: Settings,
    /// The most bytes for what the answers share.
    pub memory: u64,
    /// Shows a notice to the user.
    pub(super) advise: fn(Advice),
    /// How many pairs that share few times have been looked into, for the cause that a notice should name.
    pub(super) thin_looks: Cell<u8>,
}

impl QueryContext {
    pub fn new(
        window: Window,
        goal: Goal,
        settings: Settings,
        memory: u64,
        advise: fn(Advice),
    ) -> Self {
        Self { window, difference: None, goal, settings, memory, advise, thin_looks: Cell::new(0) }
    }

    /// A range that has all times that it can use, with lags of up to so many ticks.
    pub fn needs(&self, most_lag: i64) -> Window {
        self.window.widened(i128::from(most_lag.max(0)) + i128::from(self.difference.unwrap_or(0)))
    }
}
