//! Takes one domain through a query: by passes of the scan, by a frontier, or by a filtered pass and then a frontier.
//!
//! Passes go from a coarse depth down to the samples. For moments under a filter, the rows that are sure to pass are
//! then a domain like any other. The first try lists only their long stretches for the frontier, and sums the scattered
//! rows as they are read. Should that not meet the goal, the executor starts over and lists all.

use std::rc::Rc;

use super::frontier::Frontier;
use super::nodes::Stepping;
use super::settings::{Budget, Chance, Progress};
use crate::Result;
use crate::numeric::Interval;
use crate::query::advice::Advice;
use crate::query::aggregate::{self, Accumulator, Moments, PassingRows};
use crate::query::cost;
use crate::query::formula::Estimates;
use crate::query::plan::Aim;
use crate::query::scan::{Access, Accuracy, AlignedInput, Depth, Pass, Scan, Undecided};

enum Stage<'a> {
    Scanning(Box<dyn Accumulator>),
    Filtering(Box<PassingRows>),
    /// After a filter, it has the rows that were summed as they were read, and the undecided ones.
    Refining(Box<Frontier<'a>>, Option<Box<(Moments, Undecided)>>),
}

/// How a frontier is to start.
#[derive(Clone, Copy)]
pub struct FrontierOptions {
    pub stepping: Stepping,
    pub chance: Option<Chance>,
}

pub struct Executor<'a> {
    /// All rows, before any filter.
    pub input: Rc<AlignedInput<'a>>,
    stage: Stage<'a>,
    options: FrontierOptions,
    /// The depth and the accuracy of the next pass, if there is to be one.
    next_pass: Option<(Depth, Accuracy)>,
    /// What the passes have found, if it makes any.
    scanned: Option<Estimates>,
    /// Whether it sums scattered rows, and so may start over.
    is_first_try: bool,
    /// The memory that a filter's results may take.
    room: usize,
    /// Those that passes have read, and the roots that no frontier counts.
    nodes: u64,
    pub mismatch: Option<Advice>,
}

impl<'a> Executor<'a> {
    pub fn new(
        input: Rc<AlignedInput<'a>>,
        options: FrontierOptions,
        room: usize,
        budget: Budget,
    ) -> Result<Self> {
        let (task, is_first_try) = (&input.task, cost::sums_scattered_rows(&input, budget));
        let stage = match (&task.aim, task.has_time, &task.filter) {
            (Aim::Count | Aim::Moments, false, None) => {
                Stage::Refining(options.frontier(Rc::clone(&input), budget)?, None)
            }
            (Aim::Moments, false, Some(_)) => Stage::Filtering(Box::new(PassingRows::new(
                Moments::new(&input),
                is_first_try,
                room,
            ))),
            _ => Stage::Scanning(aggregate::accumulator_for(&input)),
        };
        let next_pass = stage.first_pass(&input, budget);
        let at_roots = |_| {
            let (known, all) = (aggregate::unknown(&input), Interval::point(input.count.into()));
            if task.filter.is_some() { known } else { Estimates { count: all, ..known } }
        };
        let (scanned, nodes) =
            (next_pass.map(at_roots), input.root_count().saturating_sub(stage.nodes()));
        Ok(Self {
            mismatch: input.mismatch(),
            input,
            stage,
            options,
            next_pass,
            scanned,
            is_first_try,
            room,
            nodes,
        })
    }

    pub fn nodes(&self) -> u64 {
        self.nodes + self.stage.nodes()
    }

    pub fn frontier(&self) -> Option<&Frontier<'a>> {
        if let Stage::Refining(frontier, _) = &self.stage { Some(frontier) } else { None }
    }

    pub fn frontier_mut(&mut self) -> Option<&mut Frontier<'a>> {
        if let Stage::Refining(frontier, _) = &mut self.stage { Some(frontier) } else { None }
    }

    pub fn estimates(&self) -> Estimates {
        let Stage::Refining(frontier, others) = &self.stage else {
            return self.scanned.clone().unwrap_or_else(|| aggregate::unknown(&self.input));
        };
        let mut known = frontier.estimates();
        if let Some((scattered, undecided)) = others.as_deref() {
            if !scattered.is_empty() {
                scattered.add_to(&mut known);
            }
            scattered.allow_for(undecided, known.count.lo as u32, &mut known);
            known.count.hi += f64::from(undecided.count);
        }
        known
    }

    /// What the paper's formulas make of the same nodes, if they have anything to say.
    pub fn estimates_by_the_paper(&self, best: &Estimates) -> Option<Estimates> {
        if let Stage::Refining(frontier, None) = &self.stage {
            frontier.estimates_by_the_paper(best)
        } else {
            None
        }
    }

    /// Makes the next pass, given the formula's values.
    pub fn pass(
        &mut self,
        numbers: &[Interval],
        is_exact: bool,
        budget: Budget,
    ) -> Result<Progress> {
        let accumulator: &mut dyn Accumulator = match &mut self.stage {
            Stage::Scanning(accumulator) => &mut **accumulator,
            Stage::Filtering(passing) => &mut **passing,
            Stage::Refining(..) => return Ok(Progress::Exhausted),
        };
        let (Some((depth, accuracy)), Some(known)) = (self.next_pass, &mut self.scanned) else {
            return Ok(Progress::Exhausted);
        };
        let input = Rc::clone(&self.input);
        let pass = Pass {
            rows: 0..input.count,
            depth,
            accuracy: if is_exact { Accuracy::Full } else { accuracy },
            numbers,
        };
        let mut scan = Scan::new(&input, accumulator.columns(), input.count, Access::Plain)?;
        let may_go_on = |scan: &Scan<'_>, _| {
            budget.is_unlimited() || (budget.allows(scan.nodes()) && !budget.is_out_of_time())
        };
        if !scan.run(accumulator, &pass, may_go_on)? {
            return Ok(if budget.is_out_of_time() {
                Progress::OutOfTime
            } else {
                Progress::OverBudget
            });
        }
        known.count = scan.scanned.count();
        let is_worth_repeating = accumulator.finish(&scan.scanned, numbers, known);
        let deeper =
            cost::next_depth(&input, depth, &scan.scanned, budget).map(|deeper| (deeper, accuracy));
        self.next_pass = deeper.or(is_worth_repeating.then_some((depth, Accuracy::Full)));
        self.nodes += scan.nodes();
        if self.next_pass.is_none() {
            self.refine_what_passes(scan.scanned.undecided, budget)?;
        }
        Ok(Progress::Made)
    }

    /// Once a filter has listed the rows that pass, starts a frontier on them.
    fn refine_what_passes(&mut self, undecided: Undecided, budget: Budget) -> Result<()> {
        let Stage::Filtering(passing) = &mut self.stage else { return Ok(()) };
        let listed = Rc::new(self.input.narrowed(&passing.rows, &mut { self.room })?);
        let scattered = std::mem::replace(&mut passing.moments, Moments::new(&self.input));
        let others = (!scattered.is_empty() || undecided.count > 0)
            .then(|| Box::new((scattered, undecided)));
        self.is_first_try &= others.is_some();
        // The frontier counts its roots, which have been counted before.
        self.nodes -= listed.root_count();
        self.stage = Stage::Refining(self.options.frontier(listed, budget)?, others);
        Ok(())
    }

    /// Goes back to the filter if this is the first try, and from then on lists all rows that pass.
    pub fn start_over(&mut self, budget: Budget) -> Progress {
        if !std::mem::take(&mut self.is_first_try) {
            return Progress::Exhausted;
        }
        let stage = Stage::Filtering(Box::new(PassingRows::new(
            Moments::new(&self.input),
            false,
            self.room,
        )));
        (self.nodes, self.next_pass) = (self.nodes(), stage.first_pass(&self.input, budget));
        self.stage = stage;
        Progress::Made
    }
}

impl FrontierOptions {
    fn frontier<'a>(
        self,
        input: Rc<AlignedInput<'a>>,
        budget: Budget,
    ) -> Result<Box<Frontier<'a>>> {
        Frontier::new(input, self.stepping, self.chance, budget).map(Box::new)
    }
}

impl Stage<'_> {
    fn nodes(&self) -> u64 {
        if let Self::Refining(frontier, _) = self { frontier.nodes() } else { 0 }
    }

    fn first_pass(&self, input: &AlignedInput<'_>, budget: Budget) -> Option<(Depth, Accuracy)> {
        let gains_from_nodes = match self {
            Self::Scanning(accumulator) => accumulator.gains_from_nodes(),
            Self::Filtering(_) => false,
            Self::Refining(..) => return None,
        };
        Some((cost::first_depth(input, gains_from_nodes, budget), Accuracy::Quick))
    }
}
