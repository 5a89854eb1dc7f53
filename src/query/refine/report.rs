//! What a navigator tells of how far it has come: the answer, and what held that back.

use super::Navigator;
use super::settings::Progress;
use crate::numeric::Interval;
use crate::query::advice::Advice;
use crate::query::answer::{Answer, Goal};
use crate::query::formula::Estimates;

impl Navigator<'_> {
    /// The best answer so far.
    pub fn answer(&self, goal: Goal) -> Answer {
        let interval = self.interval.filter(|interval| interval.width().is_finite());
        let value = match interval {
            _ if self.is_beyond_telling() => None,
            Some(interval) => Some(Answer::inside(interval, goal, self.bias.share())),
            None => self.interval.and_then(|unbounded| Some(unbounded.nearest(self.estimate()?))),
        };
        Answer {
            value,
            interval: interval.map(|interval| Interval::new(interval.lo + 0.0, interval.hi + 0.0)),
            met: value
                .zip(interval.filter(|_| self.is_defined))
                .is_some_and(|(value, interval)| goal.accepts(interval, value)),
            count: self.estimates.iter().map(|known| known.count.lo as u32).max().unwrap_or(0),
            nodes: self.nodes(),
        }
    }

    /// What held the answer back, if the user can change it.
    pub fn advice(&self, goal: Goal) -> impl Iterator<Item = Advice> {
        let thin = self.executors.iter().find_map(|executor| executor.mismatch);
        let undecided = self.estimates.iter().map(|known| known.count.width()).fold(0.0, f64::max);
        let falls_short = self.settled().is_some_and(|interval| !goal.is_met(interval));
        let halt = falls_short.then_some(self.progress).and_then(|progress| match progress {
            Progress::Exhausted if !goal.is_exact() && undecided > 0.0 && self.has_samples() => {
                Some(Advice::Undecided(undecided as u32))
            }
            Progress::Exhausted if !goal.is_exact() => Some(Advice::out_of_reach(
                &self.answer(goal),
                goal,
                self.is_defined,
                self.has_samples(),
            )),
            Progress::Full => Some(Advice::FrontierFull),
            _ => None,
        });
        thin.into_iter().chain(halt)
    }

    /// Whether the result is known to be undefined, as SQL's NULL.
    pub fn is_undefined(&self) -> bool {
        self.interval.is_none()
    }

    /// Whether all samples have been read and the result may still be undefined, so that it gets no value.
    /// It keeps any interval. Under `max_nodes` it keeps a bounded value too, which a lower limit would give.
    fn is_beyond_telling(&self) -> bool {
        let inputs = || self.executors.iter().map(|executor| &*executor.input);
        // Series that are known to vary have a correlation, even if their squares underflow.
        let all_vary = || {
            let mut operands = self.estimates.iter().flat_map(|known| &known.operands);
            inputs().all(|input| input.degree <= 2 && input.combinations.is_empty())
                && operands.all(|operand| operand.min.hi < operand.max.lo)
        };
        let is_limited = self.settings.budget.max_nodes.is_some() && self.first_run.is_none();
        !self.is_defined
            && self.progress == Progress::Exhausted
            && self.has_samples()
            && !(self.interval.is_some_and(Interval::is_bounded) && (is_limited || all_vary()))
    }

    fn has_samples(&self) -> bool {
        self.executors.iter().all(|executor| executor.input.has_samples())
    }

    /// The formula at the middle of every moment.
    fn estimate(&self) -> Option<f64> {
        let middles: Vec<Estimates> = self.estimates.iter().map(Estimates::middle).collect();
        let (interval, _) = self.formula.evaluate(&middles, &mut Vec::new())?;
        interval.is_bounded().then(|| interval.mid())
    }
}
