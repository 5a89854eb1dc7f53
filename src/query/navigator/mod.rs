//! The paper's greedy loop: refine the node that promises the most, until the budget is met.
//!
//! The work goes in *rounds*. Within one, each step updates a running estimate of the error. When
//! that says that the goal may be met, or has fallen far, the frontiers are re-added and the formula
//! is evaluated. Only those evaluations are ever reported, each within the one before.

mod round;
mod settings;
mod weights;

pub use settings::{Bounds, Budget, Settings};

use super::advice::Advice;
use super::answer::{Answer, Goal};
use super::formula::{Formula, Knowledge};
use super::frontier::{Frontier, Ground, Total, Totals};
use super::plan::{Plan, Trees};
use crate::Result;
use crate::limits::MAX_GROUND_BYTES;
use crate::numeric::Interval;

/// Each move of a centre gains many digits, so only a damaged tree could ask for more.
const MAX_RECENTRINGS: u32 = 32;

/// Why refining ended short of the goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Halt {
    Budget,
    Exhausted,
    FrontierFull,
}

pub struct Navigator<'a> {
    formula: Formula,
    settings: Settings,
    /// One of each for every domain. The totals and the knowledge are as of the last round's end.
    frontiers: Vec<Frontier<'a>>,
    totals: Vec<Totals>,
    knowledge: Vec<Knowledge>,
    /// Holds the exact result; `None` once that is known to be undefined.
    guaranteed: Option<Interval>,
    /// The same, or narrower if a confidence was given.
    reported: Option<Interval>,
    /// Whether no divisor can be zero. Until then, as for the correlation of what may be a constant,
    /// the interval holds the result only if there is one, and meets no goal.
    is_defined: bool,
    halt: Option<Halt>,
    steps: u64,
    recentrings: u32,
}

impl<'a> Navigator<'a> {
    /// Matches the trees' times and reads their roots.
    pub fn new(plan: Plan, trees: &Trees<'a>, settings: Settings) -> Result<Self> {
        let mut navigator = Self {
            formula: plan.formula,
            frontiers: Vec::new(),
            totals: Vec::new(),
            knowledge: Vec::new(),
            guaranteed: Some(Interval::ENTIRE),
            reported: None,
            is_defined: false,
            halt: None,
            steps: 0,
            recentrings: 0,
            settings,
        };
        let mut room = MAX_GROUND_BYTES;
        let grounds = plan
            .domains
            .into_iter()
            .map(|domain| Ground::new(domain, trees, settings.bounds, &mut room));
        let grounds = grounds.collect::<Result<Vec<_>>>()?;
        let mut roots_to_come: u64 = grounds.iter().map(Ground::root_count).sum();
        for ground in grounds {
            let roots = ground.root_count();
            let frontier =
                Frontier::new(ground, |reads| navigator.can_read(roots_to_come + reads))?;
            navigator.frontiers.push(frontier);
            roots_to_come -= roots;
        }
        navigator.add_up();
        Ok(navigator)
    }

    /// Refines until the goal is met, the budget is spent or the trees have no more.
    pub fn run(&mut self, goal: Goal) -> Result<Answer> {
        while self.improve(goal)? {}
        Ok(self.answer(goal))
    }

    /// Does one round, and says whether there may be another. The last call can narrow the interval too.
    pub fn improve(&mut self, goal: Goal) -> Result<bool> {
        if let Some(interval) = self.settled().filter(|&interval| !goal.is_met(interval)) {
            if self.recentre()? {
                self.add_up();
                return Ok(true);
            }
            if self.halt.is_none() {
                self.halt = self.round(goal, interval)?;
                self.add_up();
                return Ok(true);
            }
        }
        if self.settings.bounds == Bounds::Best {
            self.heed_the_paper();
        }
        Ok(false)
    }

    /// The best answer so far.
    pub fn answer(&self, goal: Goal) -> Answer {
        let interval = self.reported.filter(|interval| interval.width().is_finite());
        let value = match interval {
            Some(interval) => Some(Answer::inside(interval, goal)),
            None => self.reported.and_then(|unbounded| Some(unbounded.nearest(self.estimate()?))),
        };
        Answer {
            value,
            interval: interval.map(|interval| Interval::new(interval.lo + 0.0, interval.hi + 0.0)),
            met: value
                .zip(interval.filter(|_| self.is_defined))
                .is_some_and(|(value, interval)| Answer::is_met(value, interval, goal)),
            count: self.frontiers.iter().map(|frontier| frontier.ground().count).max().unwrap_or(0),
            nodes: self.nodes(),
        }
    }

    /// What held the answer back, if the user can change it.
    pub fn advice(&self, goal: Goal) -> impl Iterator<Item = Advice> {
        let grounds = || self.frontiers.iter().map(Frontier::ground);
        let thin = grounds().find(|ground| 2 * ground.count < ground.possible);
        let thin = thin.map(|ground| Advice::FewSharedTimes {
            shared: ground.count,
            possible: ground.possible,
        });
        let falls_short = self.settled().is_some_and(|interval| !goal.is_met(interval));
        let halt = self.halt.filter(|_| falls_short).and_then(|halt| match halt {
            Halt::Exhausted if !goal.is_exact() => Some(Advice::OutOfReach {
                bound: self.answer(goal).bound().filter(|_| self.is_defined),
                has_samples: grounds().all(Ground::has_samples),
            }),
            Halt::FrontierFull => Some(Advice::FrontierFull),
            Halt::Exhausted | Halt::Budget => None,
        });
        thin.into_iter().chain(halt)
    }

    /// Whether the result is known to be undefined, as SQL's NULL.
    pub fn is_undefined(&self) -> bool {
        self.guaranteed.is_none()
    }

    /// What is known of the result: nothing while it may be undefined, and `None` if it is.
    pub fn settled(&self) -> Option<Interval> {
        self.reported.map(|interval| if self.is_defined { interval } else { Interval::ENTIRE })
    }

    /// A self-check: whether working every frontier out afresh gives the totals that the steps left.
    pub fn agrees_with_recomputation(&mut self) -> Result<bool> {
        let mut agrees = true;
        for (frontier, totals) in self.frontiers.iter_mut().zip(&self.totals) {
            frontier.recompute()?;
            agrees &= frontier.add_up() == *totals;
        }
        Ok(agrees)
    }

    pub fn nodes(&self) -> u64 {
        self.frontiers.iter().map(Frontier::nodes).sum()
    }

    fn can_read(&self, more: u64) -> bool {
        self.settings.budget.max_nodes.is_none_or(|most| self.nodes() + more <= most)
    }

    /// Re-adds every frontier and evaluates the formula.
    fn add_up(&mut self) {
        self.totals = self.frontiers.iter_mut().map(Frontier::add_up).collect();
        let earlier = std::mem::take(&mut self.knowledge);
        self.knowledge = self
            .frontiers
            .iter()
            .zip(&self.totals)
            .map(|(frontier, totals)| frontier.knowledge(totals))
            .collect();
        // Samples that are rounded can know less about one moment than the nodes above them did.
        self.knowledge.iter_mut().zip(&earlier).for_each(|(now, earlier)| now.narrow(earlier));
        self.narrow(self.formula.evaluate_with_divisors(&self.knowledge));

        self.reported = self.guaranteed;
        if let Some(deviations) = self.deviations() {
            let likely = self.views(|frontier, totals, sure| {
                frontier.likely_knowledge(totals, sure, deviations)
            });
            self.reported = self
                .guaranteed
                .map(|sure| likely_within(self.formula.evaluate(&likely).unwrap_or(sure), sure));
        }
    }

    /// Makes sure that the result is no looser than the paper's formulas give for the same nodes.
    fn heed_the_paper(&mut self) {
        if self.guaranteed.is_some() && self.frontiers.iter().any(Frontier::has_residuals) {
            self.narrow(
                self.formula.evaluate_with_divisors(&self.views(Frontier::paper_knowledge)),
            );
            self.reported = self
                .reported
                .zip(self.guaranteed)
                .map(|(reported, sure)| likely_within(reported, sure));
        }
    }

    fn narrow(&mut self, enclosure: Option<(Interval, bool)>) {
        self.is_defined |= enclosure.is_some_and(|(_, is_defined)| is_defined);
        self.guaranteed =
            enclosure.zip(self.guaranteed).map(|((now, _), before)| now.within(before));
    }

    fn views(
        &self,
        view: impl Fn(&Frontier<'a>, &[Total], &Knowledge) -> Knowledge,
    ) -> Vec<Knowledge> {
        let domains = self.frontiers.iter().zip(&self.totals).zip(&self.knowledge);
        domains.map(|((frontier, totals), known)| view(frontier, totals, known)).collect()
    }

    fn recentre(&mut self) -> Result<bool> {
        let mut moved = false;
        if self.recentrings < MAX_RECENTRINGS && !self.settings.budget.is_out_of_time() {
            for (frontier, known) in self.frontiers.iter_mut().zip(&self.knowledge) {
                moved |= frontier.recentre(known)?;
            }
        }
        self.recentrings += u32::from(moved);
        Ok(moved)
    }

    /// How many standard deviations each moment needs for all of them to hold with the confidence.
    fn deviations(&self) -> Option<f64> {
        let confidence = self.settings.confidence?;
        let doubtful =
            self.totals.iter().flatten().filter(|total| total.residuals.is_reducible()).count();
        Some(settings::normal_reach((1.0 - confidence) / doubtful.max(1) as f64))
    }

    /// The formula at the middle of every moment.
    fn estimate(&self) -> Option<f64> {
        let middles: Vec<Knowledge> = self.knowledge.iter().map(Knowledge::middle).collect();
        self.formula.evaluate(&middles).filter(|interval| interval.is_bounded()).map(Interval::mid)
    }
}

/// A likely interval that the guaranteed one leaves no room for is known to be wrong.
fn likely_within(likely: Interval, sure: Interval) -> Interval {
    Some(likely.within(sure)).filter(|common| common.lo < common.hi).unwrap_or(sure)
}
