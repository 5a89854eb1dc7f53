//! Finds the stretches of a block that vary too little for its grid, constant ones included.

use std::ops::Range;

use super::coded::Inliers;

/// The fewest points of a range whose correlation is to meet 0.01.
const WINDOW: usize = 24;

/// A window is quiet if its standard deviation is under so many steps of the grid. Above that, rounding
/// moves a correlation by at most 1/110. A longer range varies about as much as its quietest window, or more.
const STEPS: f64 = 110.0;

/// A block's values, with those beside it that share a window with any.
pub struct Neighbourhood {
    values: Vec<f64>,
    block: Range<usize>,
}

impl Neighbourhood {
    pub fn new(series: &[f64], block: Range<usize>, inliers: Inliers) -> Self {
        let before = &series[block.start.saturating_sub(WINDOW - 1)..block.start];
        let after = &series[block.end..series.len().min(block.end + WINDOW - 1)];
        let own = inliers.bridged(&series[block]);
        let block = before.len()..before.len() + own.len();
        Self { values: [before, &own, after].concat(), block }
    }

    /// The block's own values, bridged.
    pub fn own(&self) -> &[f64] {
        &self.values[self.block.clone()]
    }

    /// The places of the constant stretches, from the block's start.
    pub fn constant_stretches(&self) -> Vec<Range<usize>> {
        self.joined(self.windows(0.0))
    }

    /// The same for those that are quiet on a grid with this step.
    pub fn quiet_stretches(&self, step: f64) -> Vec<Range<usize>> {
        self.joined(self.windows(STEPS * step))
    }

    /// The greatest step, up to `most`, on which no window is quiet.
    pub fn coarsest_step(&self, most: f64) -> f64 {
        self.windows(STEPS * most).map(|(_, deviation)| deviation / STEPS).fold(most, f64::min)
    }

    /// The start and the standard deviation of each window where that is at most `limit`.
    fn windows(&self, limit: f64) -> impl Iterator<Item = (usize, f64)> {
        // No two values of such a window are further apart.
        let reach = limit * (2.0 * WINDOW as f64).sqrt();
        let measure = move |(start, window): (usize, &[f64])| {
            let is_near = |at: usize| (window[at] - window[0]).abs() <= reach;
            if !(is_near(WINDOW - 1) && is_near(WINDOW / 2) && is_near(1)) {
                return None;
            }
            let (sum, squares) = window.iter().fold((0.0, 0.0), |(sum, squares), value| {
                // In units of the reach, squares neither overflow nor vanish.
                let distance = (value - window[0]) * reach.max(f64::MIN_POSITIVE).recip();
                (sum + distance, squares + distance * distance)
            });
            let variance = (squares - sum * sum / WINDOW as f64) / WINDOW as f64;
            let deviation = variance.abs().sqrt() * reach.max(f64::MIN_POSITIVE);
            (deviation <= limit).then_some((start, deviation))
        };
        self.values.windows(WINDOW).enumerate().filter_map(measure)
    }

    /// Joins the windows that overlap. A stretch that is all of the block is left out.
    fn joined(&self, windows: impl Iterator<Item = (usize, f64)>) -> Vec<Range<usize>> {
        let place = |at: usize| at.clamp(self.block.start, self.block.end) - self.block.start;
        let mut stretches: Vec<Range<usize>> = Vec::new();
        for window in windows.map(|(start, _)| place(start)..place(start + WINDOW)) {
            match stretches.last_mut().filter(|last| last.end > window.start) {
                Some(last) => last.end = window.end,
                None => stretches.push(window),
            }
        }
        stretches.retain(|stretch| stretch.len() < self.block.len());
        stretches
    }
}
