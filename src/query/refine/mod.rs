//! The paper's greedy loop: refine what promises the most, until the goal or the budget is met.
//!
//! The work goes in *rounds*. Each weighs the moments' errors by their effect on the answer, and reads
//! on until its own estimate says that the goal may be met. The frontiers are then added up afresh, and
//! the formula is evaluated. Only those evaluations are ever reported, each within the one before.
//!
//! Under `max_nodes`, the rounds are short and do not depend on the limit, and one that it cuts short is
//! thrown away. A higher limit thus only adds evaluations. With no limit, long rounds can skip the one frontier
//! that bounds a quotient, so a query that ends with no bound is run again in short rounds.

mod bias;
mod descent;
pub(super) mod draws;
mod enclosure;
mod executor;
mod frontier;
mod level_allocator;
pub(super) mod levels;
pub(super) mod nodes;
mod peak;
mod report;
mod sampling;
mod settings;
mod stream;
mod threshold;
mod tiled;

use std::rc::Rc;

use bias::BiasCorrection;
use descent::Descent;
pub use descent::MAX_READER_BYTES;
pub use enclosure::Enclosure;
use executor::{Executor, FrontierOptions};
use frontier::Frontier;
use nodes::Stepping;
pub use peak::{Extreme, peak};
pub use settings::{Budget, Settings};
use settings::{Chance, Progress};
use smallvec::{SmallVec, smallvec};
pub use threshold::is_above;

use super::answer::{Answer, Goal};
use super::bounds::Bounds;
use super::cost::effort;
use super::formula::{Estimates, Formula};
use super::plan::{Plan, Trees};
use super::scan::AlignedInput;
use crate::Result;
use crate::limits::MAX_INPUT_BYTES;
use crate::numeric::Interval;

/// Each move of a centre gains many digits, so only a damaged tree could ask for more.
const MAX_RECENTRINGS: u32 = 32;

/// The share of the error that a round over levels leaves when the weights say nothing of the goal.
const BLIND_SHARE: f64 = 1.0 / 8.0;

pub struct Navigator<'a> {
    formula: Formula,
    settings: Settings,
    descent: Descent,
    /// One of each for every domain. The estimates are as of the last round's end.
    executors: Vec<Executor<'a>>,
    estimates: Vec<Estimates>,
    /// Domains whose depth is greater wait, since their passes need the results of others.
    depth: u16,
    /// The value of each of the formula's operations on those estimates.
    values: Vec<Interval>,
    /// Holds the exact result; `None` once that is known to be undefined.
    interval: Option<Interval>,
    /// Whether no divisor can be zero. Until then, as for the correlation of what may be a constant,
    /// the interval holds the result only if there is one, and meets no goal.
    is_defined: bool,
    bias: BiasCorrection,
    /// How the last round ended.
    progress: Progress,
    recentrings: u32,
    /// The domains before any filter, and the memory that each one's filter may take.
    inputs: (SmallVec<[Rc<AlignedInput<'a>>; 2]>, usize),
    /// The nodes of the first run, if this is the second.
    first_run: Option<u64>,
}

impl<'a> Navigator<'a> {
    /// Matches the trees' times and reads their roots.
    pub fn new(plan: Plan, trees: &Trees<'a>, settings: Settings) -> Result<Self> {
        let mut room = MAX_INPUT_BYTES;
        let inputs = plan.domains.into_iter().map(|domain| {
            AlignedInput::new(domain, trees, settings.bounds, &mut room).map(Rc::new)
        });
        let inputs = inputs.collect::<Result<SmallVec<_>>>()?;
        let room = room / inputs.len().max(1);
        Self::at_roots(plan.formula, (inputs, room), settings)
    }

    fn at_roots(
        formula: Formula,
        (inputs, room): (SmallVec<[Rc<AlignedInput<'a>>; 2]>, usize),
        settings: Settings,
    ) -> Result<Self> {
        let stepping = match settings.bounds {
            Bounds::Best => Stepping::Together,
            Bounds::Paper => Stepping::Singly,
        };
        let risk = settings.confidence.map(|confidence| (1.0 - confidence) / inputs.len() as f64);
        let executor = |(input, number): (&Rc<AlignedInput<'a>>, u64)| {
            let chance = risk.map(|risk| Chance { risk, seed: settings.seed ^ number << 32 });
            Executor::new(
                Rc::clone(input),
                FrontierOptions { stepping, chance },
                room,
                settings.budget,
            )
        };
        let executors = inputs.iter().zip(0..).map(executor).collect::<Result<_>>()?;
        let mut navigator = Self {
            bias: BiasCorrection::new(formula.limits()),
            formula,
            settings,
            descent: Descent::new(stepping),
            executors,
            depth: 0,
            estimates: Vec::new(),
            values: Vec::new(),
            interval: Some(Interval::ENTIRE),
            is_defined: false,
            progress: Progress::Made,
            recentrings: 0,
            inputs: (inputs, room),
            first_run: None,
        };
        navigator.evaluate();
        Ok(navigator)
    }

    /// Refines until the goal is met, the budget is spent or the trees have no more.
    pub fn run(&mut self, goal: Goal) -> Result<Answer> {
        while self.improve(goal)? {}
        Ok(self.answer(goal))
    }

    /// Does one round, and says whether there may be another. The last call can narrow the interval too.
    pub fn improve(&mut self, goal: Goal) -> Result<bool> {
        if self.progress == Progress::OverBudget {
            return Ok(false);
        }
        if let Some(interval) = self.settled().filter(|&interval| !goal.is_met(interval)) {
            if self.recentre()? {
                return self.add_up().map(|()| true);
            }
            if self.progress == Progress::Made {
                self.progress = self.round(goal, interval)?;
                let counts = self.progress != Progress::OverBudget;
                return if counts { self.add_up().map(|()| true) } else { Ok(false) };
            }
        }
        self.heed_the_paper();
        self.run_again_if_unbounded()
    }

    /// Starts over as under the highest `max_nodes`, if a run with no limit has ended with no bound.
    fn run_again_if_unbounded(&mut self) -> Result<bool> {
        let is_due = self.progress == Progress::Exhausted
            && self.settings.budget.max_nodes.is_none()
            && self.interval.is_some_and(|interval| !interval.is_bounded());
        if is_due {
            let budget = Budget { max_nodes: Some(u64::MAX), ..self.settings.budget };
            let settings = Settings { budget, confidence: None, ..self.settings };
            let first_run = Some(self.nodes());
            self.executors.clear();
            let inputs = std::mem::take(&mut self.inputs);
            *self = Self { first_run, ..Self::at_roots(self.formula.clone(), inputs, settings)? };
        }
        Ok(is_due)
    }

    fn frontiers(&self) -> impl Iterator<Item = &Frontier<'a>> {
        self.executors.iter().filter_map(Executor::frontier)
    }

    /// What is known of the result: nothing while it may be undefined, and `None` if it is.
    pub fn settled(&self) -> Option<Interval> {
        self.interval.map(|interval| if self.is_defined { interval } else { Interval::ENTIRE })
    }

    /// A self-check: whether working every frontier out afresh gives the totals that the steps left.
    pub fn agrees_with_recomputation(&mut self) -> Result<bool> {
        let mut agrees = true;
        for frontier in self
            .executors
            .iter_mut()
            .filter_map(Executor::frontier_mut)
            .filter_map(|frontier| frontier.node_reader().is_some().then_some(frontier))
        {
            let totals = frontier.totals().to_vec();
            frontier.recompute()?;
            frontier.add_up(Budget::default())?;
            agrees &= frontier.totals() == totals;
        }
        Ok(agrees)
    }

    pub fn nodes(&self) -> u64 {
        self.first_run.unwrap_or(0) + self.executors.iter().map(Executor::nodes).sum::<u64>()
    }

    /// A rough guess at what it has taken so far.
    pub(super) fn effort(&self) -> f64 {
        let of = |input: &AlignedInput<'_>| {
            let formed = if input.combinations.is_empty() { 0 } else { input.series.len() };
            effort::LEVEL_RUN * f64::from(input.runs)
                + effort::POINT * f64::from(input.count) * formed as f64
        };
        effort::NODE * self.nodes() as f64
            + self.executors.iter().map(|executor| of(&executor.input)).sum::<f64>()
    }

    fn round(&mut self, goal: Goal, interval: Interval) -> Result<Progress> {
        if self.settings.budget.is_out_of_time() {
            return Ok(Progress::OutOfTime);
        }
        loop {
            if goal.is_exact() {
                self.each_due(|executor, budget| Ok(executor.start_over(budget)))?;
            }
            let values = std::mem::take(&mut self.values);
            let passed =
                self.each_due(|executor, budget| executor.pass(&values, goal.is_exact(), budget));
            self.values = values;
            let mut progress = match passed? {
                Progress::Exhausted => self.refine(goal, interval)?,
                passed => passed,
            };
            if progress <= Progress::Full {
                progress = progress
                    .max(self.each_due(|executor, budget| Ok(executor.start_over(budget)))?);
            }
            let is_waiting =
                self.executors.iter().any(|executor| executor.input.task.depth > self.depth);
            if progress > Progress::Full || !is_waiting {
                return Ok(progress);
            }
            self.depth += 1;
        }
    }

    /// Has the frontiers read on.
    fn refine(&mut self, goal: Goal, interval: Interval) -> Result<Progress> {
        let goal = goal.times(self.bias.narrowing());
        let keep = self.weigh().map_or(BLIND_SHARE, |reach| self.share_to_keep(goal, reach));
        let keep = if goal.is_exact() { 0.0 } else { keep };
        let changed = self.each(|frontier, budget| frontier.choose_reader(keep, budget))?;
        if changed >= Progress::Made {
            return Ok(changed);
        }

        let deepened = self.each(|frontier, budget| frontier.deepen(keep, budget))?;
        let budget = self.settings.budget.after(self.nodes());
        let mut readers: SmallVec<[_; 2]> = self
            .executors
            .iter_mut()
            .filter_map(|executor| executor.frontier_mut()?.node_reader())
            .collect();
        let descended = self.descent.round(&mut readers, goal.share_to_keep(interval), budget)?;
        drop(readers);
        match deepened.max(descended) {
            ending @ (Progress::Exhausted | Progress::Full) => {
                let is_full = ending == Progress::Full;
                Ok(ending.max(self.each(|frontier, budget| frontier.last_resort(is_full, budget))?))
            }
            ending => Ok(ending),
        }
    }

    /// The share of the error that may be left, given how far all of it can move the answer. A clamp can
    /// make the interval narrower than that, but only for so long.
    fn share_to_keep(&self, goal: Goal, reach: f64) -> f64 {
        let keep = match (self.interval.filter(|known| known.is_bounded()), goal) {
            (Some(known), _) => goal.aim(known) / reach.max(known.width() / 2.0),
            (None, Goal::Absolute(eps)) => eps / reach,
            (None, Goal::Relative(_)) => BLIND_SHARE,
        };
        // While a divisor may be zero, a narrow interval is not enough.
        if self.is_defined && keep < 1.0 { keep } else { keep.min(1.0 / 2.0) }
    }

    fn each(
        &mut self,
        read: impl Fn(&mut Frontier<'a>, Budget) -> Result<Progress>,
    ) -> Result<Progress> {
        self.each_executor(|executor, budget| {
            executor
                .frontier_mut()
                .map_or(Ok(Progress::Exhausted), |frontier| read(frontier, budget))
        })
    }

    /// As [`each_executor`](Self::each_executor), for those that need not wait.
    fn each_due(
        &mut self,
        read: impl Fn(&mut Executor<'a>, Budget) -> Result<Progress>,
    ) -> Result<Progress> {
        let depth = self.depth;
        self.each_executor(|executor, budget| match executor.input.task.depth <= depth {
            true => read(executor, budget),
            false => Ok(Progress::Exhausted),
        })
    }

    /// Lets each read what the budget has left, and gives the best that any did.
    fn each_executor(
        &mut self,
        read: impl Fn(&mut Executor<'a>, Budget) -> Result<Progress>,
    ) -> Result<Progress> {
        let mut progress = Progress::Exhausted;
        for index in 0..self.executors.len() {
            let budget = self.settings.budget.after(self.nodes());
            progress = progress.max(read(&mut self.executors[index], budget)?);
        }
        Ok(progress)
    }

    /// Gives every frontier its weights. Says about how far their errors can move the answer, if that
    /// can be told.
    fn weigh(&mut self) -> Option<f64> {
        let zeros = |known: &Estimates| smallvec![0.0; known.moments.len()];
        let mut scales: SmallVec<[SmallVec<[f64; 5]>; 1]> =
            self.estimates.iter().map(zeros).collect();
        self.formula.sensitivities(&self.values, |(domain, moment), effect| {
            scales[usize::from(domain)][usize::from(moment)] += effect;
        });
        let is_telling = scales.iter().flatten().all(|scale| scale.is_finite());
        if !is_telling {
            // With nothing to go by, every moment is to shrink in proportion.
            let widths =
                self.estimates.iter().flat_map(|known| &known.moments).map(|moment| moment.width());
            for (scale, width) in scales.iter_mut().flatten().zip(widths) {
                *scale = Some(width.recip()).filter(|scale| scale.is_finite()).unwrap_or(0.0);
            }
        }
        let costs = self.executors.iter_mut().zip(&scales).filter_map(|(executor, scales)| {
            Some(executor.frontier_mut()?.weigh(scales, &self.values))
        });
        Some(costs.sum()).filter(|cost: &f64| is_telling && cost.is_finite() && *cost > 0.0)
    }

    fn add_up(&mut self) -> Result<()> {
        let mut frontiers = self.executors.iter_mut().filter_map(Executor::frontier_mut);
        frontiers.try_for_each(|frontier| frontier.add_up(self.settings.budget))?;
        self.evaluate();
        Ok(())
    }

    fn evaluate(&mut self) {
        let now = self.executors.iter().map(Executor::estimates).collect();
        let earlier = std::mem::replace(&mut self.estimates, now);
        // A finer reader can know less about one moment than the one before it did.
        self.estimates.iter_mut().zip(&earlier).for_each(|(now, earlier)| now.narrow(earlier));
        let enclosure = self.formula.evaluate(&self.estimates, &mut self.values);
        self.narrow(enclosure);
        if self.settings.budget.max_nodes.is_some() {
            self.heed_the_paper();
        }
        if let Some(interval) = self.interval.filter(|_| self.settings.bounds == Bounds::Best) {
            let is_open = self.frontiers().any(Frontier::has_open_products);
            self.bias.follow(interval, is_open);
        }
    }

    /// Makes sure that the result is no looser than the paper's formulas give for the same nodes.
    fn heed_the_paper(&mut self) {
        if self.interval.is_none() || self.settings.bounds == Bounds::Paper {
            return;
        }
        let domains = || self.executors.iter().zip(&self.estimates);
        let by_paper: Vec<_> =
            domains().map(|(executor, best)| executor.estimates_by_the_paper(best)).collect();
        if by_paper.iter().any(Option::is_some) {
            let all = by_paper.into_iter().zip(&self.estimates);
            let all: Vec<_> =
                all.map(|(paper, best)| paper.unwrap_or_else(|| best.clone())).collect();
            self.narrow(self.formula.evaluate(&all, &mut Vec::new()));
        }
    }

    fn narrow(&mut self, enclosure: Option<(Interval, bool)>) {
        self.is_defined |= enclosure.is_some_and(|(_, is_defined)| is_defined);
        self.interval = enclosure.zip(self.interval).map(|((now, _), before)| now.within(before));
    }

    fn recentre(&mut self) -> Result<bool> {
        let mut moved = false;
        if self.recentrings < MAX_RECENTRINGS && !self.settings.budget.is_out_of_time() {
            for (executor, known) in self.executors.iter_mut().zip(&self.estimates) {
                let Some(frontier) = executor.frontier_mut() else { continue };
                moved |= frontier.recentre(known, self.progress == Progress::Exhausted)?;
            }
        }
        self.recentrings += u32::from(moved);
        Ok(moved)
    }
}
