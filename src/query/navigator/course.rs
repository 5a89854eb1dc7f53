//! One domain's way through a query: through its filter, if it has one, and then by passes or by a frontier.
//!
//! Passes go from a coarse grain to the points. What a filter is sure to let through is then a domain like
//! any other, and the points that it leaves in doubt widen what is known of that.
//!
//! For moments, the first try leaves the frontier only what the filter's nodes let through, and [catches](Catch)
//! the other points as they are read. Should that not meet the goal, the course starts over without a catch.

use std::rc::Rc;

use super::frontier::Frontier;
use super::settings::{Budget, Chance, Progress};
use crate::Result;
use crate::numeric::Interval;
use crate::query::advice::Advice;
use crate::query::formula::Knowledge;
use crate::query::ground::Ground;
use crate::query::plan::Aim;
use crate::query::readers::nodes::Stepping;
use crate::query::readers::pass::{self, Catch, Doubt, Doubtful, Gauge, Grain, Sieve};

/// So few points are read at once, unless a limit on nodes may forbid that.
const FEW_POINTS: u32 = 1 << 13;

enum Stage<'a> {
    Sifting(Box<Sieve>),
    Gauging(Box<dyn Gauge>),
    Summing(Box<Frontier<'a>>),
}

/// How a frontier is to start.
#[derive(Clone, Copy)]
pub struct Outset {
    pub stepping: Stepping,
    pub chance: Option<Chance>,
}

pub struct Course<'a> {
    pub ground: Rc<Ground<'a>>,
    stage: Stage<'a>,
    outset: Outset,
    /// That of the next pass, if there is to be one.
    grain: Option<Grain>,
    doubt: Doubt,
    catch: Option<Catch>,
    /// What it would start over from: the ground and the room before the filter.
    unfiltered: Option<(Rc<Ground<'a>>, usize)>,
    /// The memory that a filter's results may take.
    room: usize,
    /// Those that passes have read, and the roots that no frontier counts.
    nodes: u64,
    /// These two are about all of its series, before any filter.
    pub has_samples: bool,
    pub mismatch: Option<Advice>,
}

impl<'a> Course<'a> {
    pub fn new(
        ground: Rc<Ground<'a>>,
        outset: Outset,
        room: usize,
        budget: Budget,
    ) -> Result<Self> {
        let doubt = Doubt::default();
        // Under a limit of nodes, a frontier gives more for the same.
        let catch = budget.max_nodes.is_none().then(|| Catch::new(&ground)).flatten();
        let unfiltered = catch.is_some().then(|| (Rc::clone(&ground), room));
        let stage = match Stage::sifting(&ground, room, catch) {
            Some(stage) => stage,
            None => Stage::after_filter(&ground, (&doubt, &[]), outset, budget)?,
        };
        let mismatch = ground.mismatch();
        let (grain, nodes) = (
            stage.first_grain(&ground, budget),
            ground.root_count() - stage.nodes().min(ground.root_count()),
        );
        Ok(Self {
            has_samples: ground.has_samples(),
            mismatch,
            ground,
            stage,
            outset,
            grain,
            doubt,
            catch: None,
            unfiltered,
            room,
            nodes,
        })
    }

    pub fn nodes(&self) -> u64 {
        self.nodes + self.stage.nodes()
    }

    pub fn frontier(&self) -> Option<&Frontier<'a>> {
        if let Stage::Summing(frontier) = &self.stage { Some(frontier) } else { None }
    }

    pub fn frontier_mut(&mut self) -> Option<&mut Frontier<'a>> {
        if let Stage::Summing(frontier) = &mut self.stage { Some(frontier) } else { None }
    }

    pub fn knowledge(&self) -> Knowledge {
        let mut known = match &self.stage {
            Stage::Sifting(sieve) => self.report(&**sieve),
            Stage::Gauging(gauge) => self.report(&**gauge),
            Stage::Summing(frontier) => frontier.knowledge(),
        };
        self.catch.iter().for_each(|catch| catch.join(&mut known));
        self.doubt.widen(&mut known, &self.ground.monomials);
        known
    }

    fn report(&self, gauge: &dyn Gauge) -> Knowledge {
        let mut known = pass::from_roots(&self.ground);
        gauge.report(&mut known);
        known
    }

    /// What the paper's formulas make of the same nodes, if they have anything to say.
    pub fn knowledge_by_the_paper(&self, best: &Knowledge) -> Option<Knowledge> {
        let is_all = self.doubt.count == 0 && self.catch.is_none();
        self.frontier().filter(|_| is_all)?.knowledge_by_the_paper(best)
    }

    /// Makes the next pass, or goes on from a filter, given the formula's values.
    pub fn pass(&mut self, numbers: &[Interval], budget: Budget) -> Result<Progress> {
        let (gauge, grain): (&mut dyn Gauge, _) = match (&mut self.stage, self.grain) {
            (Stage::Sifting(sieve), Some(grain)) => (&mut **sieve, grain),
            (Stage::Gauging(gauge), Some(grain)) => (&mut **gauge, grain),
            _ => return self.leave_filter(numbers, budget),
        };
        let Some(passed) =
            pass::pass(&self.ground, gauge, (grain, numbers), &|nodes| may(budget, nodes))?
        else {
            return Ok(cut_short(budget));
        };
        let is_worth_repeating = gauge.finish();
        // Where the nodes of two passes have settled little, as on a daily cycle, so will all others.
        let is_futile = grain != first_of(&self.ground) && 2 * passed.forced > self.ground.count;
        let skips = is_futile && budget.is_unlimited();
        let finer = passed.finer.map(|finer| if skips { Grain::Points } else { finer });
        self.grain = finer.or(is_worth_repeating.then_some(grain));
        self.nodes += passed.nodes;
        Ok(Progress::Made)
    }

    /// Goes back to the filter if it has a catch, or is about to, and does without from then on.
    pub fn start_over(&mut self, budget: Budget) -> Progress {
        let Some((ground, room)) = self.unfiltered.take() else { return Progress::Exhausted };
        let Some(stage) = Stage::sifting(&ground, room, None) else { return Progress::Exhausted };
        (self.nodes, self.grain) = (self.nodes(), stage.first_grain(&ground, budget));
        (self.ground, self.room, self.stage) = (ground, room, stage);
        (self.doubt, self.catch) = Default::default();
        Progress::Made
    }

    /// Once a sieve has made its last pass, goes on with the points that it has kept, unless it was to count them.
    fn leave_filter(&mut self, numbers: &[Interval], budget: Budget) -> Result<Progress> {
        let (Stage::Sifting(sieve), Aim::Moments | Aim::Measure(..)) =
            (&mut self.stage, &self.ground.task.aim)
        else {
            return Ok(Progress::Exhausted);
        };
        let [sure, doubtful] = &sieve.lists;
        let (doubt, nodes) = if let Some(catch) = &mut sieve.catch {
            (std::mem::take(&mut catch.doubt), 0)
        } else {
            let doubtful = self.ground.narrowed(doubtful, &mut { self.room })?;
            let mut gauge = Doubtful::new(&sieve.lists, doubtful.centres().len());
            let may = |nodes| may(budget, nodes);
            match pass::pass(&doubtful, &mut gauge, (Grain::Points, numbers), &may)? {
                Some(passed) => (gauge.doubt, passed.nodes),
                None => return Ok(cut_short(budget)),
            }
        };
        (self.ground, self.doubt) = (Rc::new(self.ground.narrowed(sure, &mut self.room)?), doubt);
        self.catch = sieve.catch.take().filter(|catch| !catch.is_empty());
        self.unfiltered.take_if(|_| self.catch.is_none() && self.doubt.count == 0);
        self.stage =
            Stage::after_filter(&self.ground, (&self.doubt, numbers), self.outset, budget)?;
        self.grain = self.stage.first_grain(&self.ground, budget);
        // A frontier counts its roots, which have been counted before.
        self.nodes = self.nodes + nodes - self.stage.nodes().min(self.ground.root_count());
        Ok(Progress::Made)
    }
}

fn may(budget: Budget, nodes: u64) -> bool {
    budget.allows(nodes) && !budget.is_out_of_time()
}

fn cut_short(budget: Budget) -> Progress {
    if budget.is_out_of_time() { Progress::OutOfTime } else { Progress::OverBudget }
}

impl<'a> Stage<'a> {
    /// `None` if there is no filter.
    fn sifting(ground: &Ground<'_>, room: usize, catch: Option<Catch>) -> Option<Self> {
        let (test, wants_lists) =
            (ground.task.filter.clone()?, !matches!(ground.task.aim, Aim::Count));
        Some(Self::Sifting(Box::new(Sieve::new(test, wants_lists.then_some(room), catch))))
    }

    fn after_filter(
        ground: &Rc<Ground<'a>>,
        (doubt, numbers): (&Doubt, &[Interval]),
        Outset { stepping, chance }: Outset,
        budget: Budget,
    ) -> Result<Self> {
        Ok(match pass::gauge_for(ground, ground.count, doubt, numbers) {
            Some(gauge) => Self::Gauging(gauge),
            None => {
                Self::Summing(Box::new(Frontier::new(Rc::clone(ground), stepping, chance, budget)?))
            }
        })
    }

    fn nodes(&self) -> u64 {
        if let Self::Summing(frontier) = self { frontier.nodes() } else { 0 }
    }

    /// A pass that a budget cuts short counts for nothing, so under one, coarse passes come first.
    fn first_grain(&self, ground: &Ground<'_>, budget: Budget) -> Option<Grain> {
        let gauge: &dyn Gauge = match self {
            Self::Sifting(sieve) => &**sieve,
            Self::Gauging(gauge) => &**gauge,
            Self::Summing(_) => return None,
        };
        let is_long = gauge.span(ground.count).len() > FEW_POINTS as usize;
        let is_gradual = budget.max_nodes.is_some()
            || (is_long && (budget.deadline.is_some() || gauge.gains_from_nodes()));
        Some(if is_gradual { first_of(ground) } else { Grain::Points })
    }
}

fn first_of(ground: &Ground<'_>) -> Grain {
    Grain::Nodes(ground.count / 8)
}
