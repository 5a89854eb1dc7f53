//! A pilot sample, which guesses where a percentile lies, from a few points at each of some places. No bound rests on the guess.

use std::ops::Range;

use crate::numeric::{Interval, Intervals};

/// How many places it looks at, and how many points it takes at each.
const PROBES: usize = 48;
const POINTS: usize = 32;

/// The guess reaches this many standard errors to either side, and then this share of the points more.
const ERRORS: f64 = 2.5;
const SPARE: f64 = 0.005;

pub struct Pilot {
    /// The rows that it has yet to look at, the first last.
    ahead: Vec<u32>,
    /// What it took at the others, and the greatest width of any.
    seen: Vec<[f64; POINTS]>,
    width: f64,
}

impl Pilot {
    /// Each probe lies somewhere in its own share of the rows, so that no cycle can keep step with them.
    pub fn new(rows: &Range<u32>) -> Self {
        let (mut random, share) = (fastrand::Rng::with_seed(0), (rows.len() / PROBES) as u32);
        let ahead =
            (0..PROBES as u32).rev().map(|probe| rows.start + probe * share + random.u32(..share));
        Self { ahead: ahead.collect(), seen: Vec::new(), width: 0.0 }
    }

    /// Whether it has a probe among some rows that come next.
    pub fn wants(&self, rows: &Range<u32>) -> bool {
        self.ahead.last().is_some_and(|&probe| probe < rows.end)
    }

    /// Takes the values in some rows, or one for all.
    pub fn take(&mut self, rows: &Range<u32>, values: &Intervals) {
        let all: [_; POINTS] = std::array::from_fn(|at| values.at(at * values.lo().len() / POINTS));
        self.width = all.iter().map(|value| value.width()).fold(self.width, f64::max);
        while self.ahead.pop_if(|probe| *probe < rows.end).is_some() {
            self.seen.push(all.map(|value| value.lo));
        }
    }

    /// A range that is likely to have the percentile well inside it.
    pub fn guess(&self, fraction: f64) -> Interval {
        let mut all = self.seen.as_flattened().to_vec();
        all.sort_unstable_by(f64::total_cmp);
        let at = |fraction: f64| match fraction {
            ..0.0 => f64::NEG_INFINITY,
            _ => all.get((fraction * all.len() as f64) as usize).copied().unwrap_or(f64::INFINITY),
        };
        // Neighbours share the seasons, so only their differences tell how much is chance.
        let likely = at(fraction);
        let share = |values: &[f64; POINTS]| {
            values.iter().filter(|&&value| value < likely).count() as f64 / POINTS as f64
        };
        let steps = self.seen.windows(2).map(|pair| (share(&pair[1]) - share(&pair[0])).powi(2));
        let reach = ERRORS * (steps.sum::<f64>() / 2.0).sqrt() / PROBES as f64 + SPARE;
        let (lo, hi) = (at(fraction - reach) - self.width, at(fraction + reach) + 2.0 * self.width);
        Interval::new(lo.next_down(), hi.next_up())
    }
}
