//! Ranks correlations by magnitude, and stops reading those that their bounds rule out.

use crate::Result;
use crate::numeric::Interval;
use crate::query::{Answer, Goal, Navigator};

/// Two points always correlate perfectly.
pub(super) const FEWEST_POINTS: u32 = 3;

/// One of the best.
#[derive(Clone, Copy, Debug)]
pub struct Ranked<T> {
    pub candidate: T,
    /// It has `met` only if, besides, none that was left out can be better by more than eps.
    pub answer: Answer,
    /// Whether all that were left out are sure to be worse.
    pub is_certain: bool,
}

impl<T> Ranked<T> {
    /// `rest` is the most that the magnitude of any that was left out can be.
    pub(super) fn new(candidate: T, answer: Answer, rest: f64, goal: Goal) -> Self {
        let own = magnitude(&answer);
        let shortfall = (Interval::point(rest.max(0.0)) - own).hi;
        // All that is known of a correlation that may be undefined is that it is between −1 and 1.
        let is_defined = answer.met || own.width() < 1.0;
        let is_within = answer.value.zip(answer.bound()).is_some_and(|(value, bound)| {
            is_defined && bound.max(shortfall) <= goal.allowed(value)
        });
        Self {
            candidate,
            answer: Answer { met: is_within, ..answer },
            is_certain: is_defined && rest < own.lo,
        }
    }
}

pub(super) fn magnitude(answer: &Answer) -> Interval {
    answer.interval.map_or(Interval::new(0.0, 1.0), Interval::abs)
}

/// Refines a correlation until it meets the goal or its magnitude is sure to be under `floor`.
/// `None` if it is undefined.
pub(super) fn narrow(
    navigator: &mut Navigator<'_>,
    goal: Goal,
    floor: f64,
) -> Result<Option<Answer>> {
    while navigator.settled().is_some_and(|interval| interval.abs().hi >= floor)
        && navigator.improve(goal)?
    {}
    Ok((!navigator.is_undefined()).then(|| navigator.answer(goal)))
}
