//! How far one domain has been read, and the reader that goes on from there.
//!
//! A domain goes from nodes to levels to all of its samples, and may skip any. Draws, for a confidence,
//! can come before the levels or the samples. After rounded samples, the nodes get a second look.

use std::rc::Rc;

use smallvec::SmallVec;

use super::sampling::SamplingEstimator;
use super::settings::{Budget, Chance, Progress};
use super::stream;
use super::tiled::Tiled;
use crate::Result;
use crate::numeric::{Ball, Interval};
use crate::query::aggregate::samples::Combination;
use crate::query::bounds::{Total, Weight};
use crate::query::cost::{self, Trend};
use crate::query::formula::{Estimates, OperandEstimates};
use crate::query::plan::Terms;
use crate::query::refine::Enclosure;
use crate::query::refine::nodes::{NodeReader, Stepping};
use crate::query::scan::{AlignedInput, Centres};

/// A centre this many deviations from the mean costs three of a variance's digits.
const FAR: f64 = 32.0;

/// The errors of fits grow with that distance too, which matters once they are all that is left.
const FAR_AT_LAST: f64 = 1.0;

/// At this distance, the errors of rounded samples weigh an eighth more than at the mean.
const FAR_IF_ROUNDED: f64 = 1.0 / 8.0;

enum Stage<'a> {
    Nodes(Box<NodeReader<'a>>),
    Draws(Box<SamplingEstimator<'a>>),
    Levels(Box<Tiled<'a>>),
    Samples {
        are_rounded: bool,
    },
    /// The fits alone, and the weighed error of the samples, which they have to beat.
    SecondLook(Box<NodeReader<'a>>, f64),
    Done,
}

pub struct Frontier<'a> {
    pub input: Rc<AlignedInput<'a>>,
    centres: Centres,
    stage: Stage<'a>,
    /// Whether the nodes may give way to another reader.
    may_move_on: bool,
    /// What draws may risk, until they have been tried.
    chance: Option<Chance>,
    /// As of the last [`add_up`](Self::add_up), and the centres that it is about.
    enclosure: (Enclosure, Centres),
    weights: SmallVec<[Weight; 5]>,
    /// The domain's pairs of combinations, with their coefficients as they were last known.
    combinations: Vec<[Combination; 2]>,
    /// The nodes that earlier stages read.
    nodes: u64,
    /// The cost and the effort of the nodes when they were last weighed.
    at_start: (f64, f64),
    trend: Option<Trend>,
}

impl<'a> Frontier<'a> {
    /// Starts at the roots, unless their shared times are so ragged that another reader is quicker.
    pub fn new(
        input: Rc<AlignedInput<'a>>,
        stepping: Stepping,
        chance: Option<Chance>,
        budget: Budget,
    ) -> Result<Self> {
        let mut frontier = Self {
            centres: input.centres(),
            stage: Stage::Done,
            may_move_on: stepping == Stepping::Together && input.count > 0 && input.has_samples(),
            chance,
            enclosure: Default::default(),
            weights: SmallVec::new(),
            combinations: Vec::new(),
            nodes: input.root_count(),
            at_start: (0.0, 0.0),
            trend: None,
            input,
        };
        let may_skip = frontier.may_move_on && budget.max_nodes.is_none();
        if may_skip && cost::skips_roots(&frontier.input) {
            frontier.move_on(Budget::default())?;
        } else {
            let reader = NodeReader::new(Rc::clone(&frontier.input), &frontier.centres, stepping)?;
            frontier.stage = Stage::Nodes(Box::new(reader));
        }
        frontier.add_up(Budget::default())?;
        Ok(frontier)
    }

    pub fn nodes(&self) -> u64 {
        self.nodes
            + match &self.stage {
                Stage::Nodes(reader) | Stage::SecondLook(reader, _) => reader.nodes(),
                Stage::Draws(estimator) => estimator.nodes(),
                Stage::Levels(tiled) => tiled.nodes(),
                Stage::Samples { .. } | Stage::Done => 0,
            }
    }

    pub fn totals(&self) -> &[Total] {
        &self.enclosure.0.totals
    }

    /// Whether the product of two residuals is in doubt, which it is not after samples or draws.
    pub fn has_open_products(&self) -> bool {
        let mut products = self.totals().iter().skip(2 * self.input.series.len());
        self.input.degree == 2 && products.any(|total| total.residuals.is_reducible())
    }

    pub fn node_reader(&mut self) -> Option<&mut NodeReader<'a>> {
        match &mut self.stage {
            Stage::Nodes(reader) | Stage::SecondLook(reader, _) => Some(reader),
            _ => None,
        }
    }

    /// Encloses the moments afresh. If the time runs out first, the last enclosure stands.
    pub fn add_up(&mut self, budget: Budget) -> Result<()> {
        let enclosure = match &mut self.stage {
            Stage::Nodes(reader) | Stage::SecondLook(reader, _) => {
                self.trend = Trend::between(self.at_start, (reader.cost(), reader.effort()));
                Some(reader.enclose())
            }
            Stage::Draws(estimator) => Some(estimator.enclose()),
            Stage::Levels(tiled) => tiled.enclose(&self.centres, budget)?,
            Stage::Samples { .. } if self.enclosure.1 != self.centres => {
                stream::stream(&self.input, &self.centres, &self.combinations, budget.deadline)?
                    .map(|all| all.enclosure)
            }
            Stage::Samples { .. } | Stage::Done => None,
        };
        if let Some(enclosure) = enclosure {
            self.enclosure = (enclosure, self.centres.clone());
        }
        Ok(())
    }

    pub fn estimates(&self) -> Estimates {
        self.enclosure.0.estimates(&self.input, self.input.count, &self.enclosure.1)
    }

    /// What the paper's formulas make of the same nodes, if it is at nodes that have residuals.
    pub fn estimates_by_the_paper(&self, best: &Estimates) -> Option<Estimates> {
        let Stage::Nodes(reader) = &self.stage else { return None };
        let moments =
            reader.enclose_as_the_paper(self.totals())?.iter().map(Total::enclosure).collect();
        let operands =
            best.operands.iter().map(|&operand| OperandEstimates { centre: 0.0, ..operand });
        Some(Estimates { operands: operands.collect(), moments, ..best.clone() })
    }

    /// Takes how much each moment's error widens the answer, and the values of the formula's operations.
    /// Gives the error as so weighed.
    pub fn weigh(&mut self, scales: &[f64], values: &[Interval]) -> f64 {
        let totals = scales.iter().zip(&self.enclosure.0.totals);
        self.weights =
            totals.map(|(&scale, total)| self.input.bounds.weight(scale, total)).collect();
        let known = |terms: &Terms| {
            let factor = |value: Interval| Ball::between(value.lo, value.hi);
            terms.iter().map(|&(operand, value)| (operand, factor(value.of(values)))).collect()
        };
        self.combinations =
            self.input.combinations.iter().map(|pair| pair.each_ref().map(known)).collect();
        if let Stage::Nodes(reader) | Stage::SecondLook(reader, _) = &mut self.stage {
            reader.weigh(&self.weights);
            self.at_start = (reader.cost(), reader.effort());
        }
        self.cost()
    }

    fn cost(&self) -> f64 {
        self.weights
            .iter()
            .zip(self.totals())
            .map(|(weight, total)| weight.cost(&total.residuals))
            .sum()
    }

    /// Changes to the reader that will soonest leave the share `keep` of the error, unless it has that one.
    pub fn choose_reader(&mut self, keep: f64, budget: Budget) -> Result<Progress> {
        let input = &*self.input;
        let is_open = self.may_move_on && self.cost() > 0.0;
        match &self.stage {
            Stage::Nodes(reader)
                if is_open
                    && cost::leaves_nodes(
                        input,
                        reader,
                        self.trend,
                        keep,
                        self.effort_of_draws(keep, budget),
                    ) =>
            {
                // Under a limit of nodes, a change must not take most of them and give nothing yet.
                let is_due =
                    budget.max_nodes.is_none() || reader.nodes() >= cost::next_reader(input).nodes;
                match self.start_drawing(keep, budget)? {
                    Progress::Exhausted if is_due => self.move_on(budget),
                    progress => Ok(progress),
                }
            }
            Stage::Levels(_) if is_open => self.start_drawing(keep, budget),
            Stage::Draws(estimator)
                if estimator.effort() > cost::worth_drawing(input)
                    && budget.allows(cost::next_reader(input).nodes) =>
            {
                self.move_on(budget)
            }
            Stage::SecondLook(reader, to_beat) if !cost::may_beat(input, reader, *to_beat) => {
                self.enter(Stage::Done);
                Ok(Progress::Exhausted)
            }
            _ => Ok(Progress::Exhausted),
        }
    }

    /// If it is at levels or at draws, reads so much more that about the share `keep` of the error is left.
    pub fn deepen(&mut self, keep: f64, budget: Budget) -> Result<Progress> {
        let cost = self.cost();
        match &mut self.stage {
            Stage::Levels(tiled) => tiled.deepen(&self.centres, &self.weights, cost, keep, budget),
            Stage::Draws(estimator) => estimator.round(budget),
            _ => Ok(Progress::Exhausted),
        }
    }

    /// Goes on when its reader has no more to offer, or no more room.
    pub fn last_resort(&mut self, is_full: bool, budget: Budget) -> Result<Progress> {
        let has_combinations = !self.combinations.is_empty();
        match &self.stage {
            Stage::Levels(_) => self.read_all(budget),
            Stage::Nodes(_) if self.may_move_on && (is_full || has_combinations) => {
                self.read_all(budget)
            }
            Stage::Samples { are_rounded: true } if cost::takes_second_look(&self.input) => {
                let errors = self.weights.iter().zip(self.totals());
                let to_beat =
                    errors.map(|(weight, total)| weight.scale * total.fits.radius().get()).sum();
                let reader =
                    NodeReader::new(Rc::clone(&self.input), &self.centres, Stepping::FitsOnly)?;
                self.enter(Stage::SecondLook(Box::new(reader), to_beat));
                Ok(Progress::Made)
            }
            _ => Ok(Progress::Exhausted),
        }
    }

    fn enter(&mut self, stage: Stage<'a>) {
        (self.nodes, self.stage) = (self.nodes(), stage);
    }

    /// The least that draws would take, if they are allowed and worth it.
    fn effort_of_draws(&self, keep: f64, budget: Budget) -> Option<f64> {
        let (chance, moments) = (self.chance?, (self.totals(), &*self.weights));
        let effort =
            SamplingEstimator::least_effort(&self.input, moments, keep * self.cost(), chance);
        cost::draws(&self.input, effort, budget).then_some(effort)
    }

    fn start_drawing(&mut self, keep: f64, budget: Budget) -> Result<Progress> {
        let (moments, allowed) = ((self.totals(), &*self.weights), keep * self.cost());
        let Some(chance) = self.chance.filter(|_| self.effort_of_draws(keep, budget).is_some())
        else {
            return Ok(Progress::Exhausted);
        };
        let estimator = SamplingEstimator::new(
            Rc::clone(&self.input),
            &self.centres,
            moments,
            allowed,
            chance,
        )?;
        self.chance = None;
        if !budget.allows(estimator.nodes()) {
            return Ok(Progress::Exhausted);
        }
        self.enter(Stage::Draws(Box::new(estimator)));
        Ok(Progress::Made)
    }

    /// Goes to the levels, or where there are none, to the samples.
    fn move_on(&mut self, budget: Budget) -> Result<Progress> {
        let next = cost::next_reader(&self.input);
        if !next.is_levels {
            return self.read_all(budget);
        }
        if !budget.allows(next.nodes) {
            return Ok(Progress::OverBudget);
        }
        self.enter(Stage::Levels(Box::new(Tiled::new(Rc::clone(&self.input))?)));
        Ok(Progress::Made)
    }

    fn read_all(&mut self, budget: Budget) -> Result<Progress> {
        if !budget.allows(cost::stream_nodes(&self.input)) {
            return Ok(Progress::OverBudget);
        }
        let Some(all) =
            stream::stream(&self.input, &self.centres, &self.combinations, budget.deadline)?
        else {
            return Ok(Progress::OutOfTime);
        };
        self.enter(Stage::Samples { are_rounded: all.are_rounded });
        (self.enclosure, self.nodes) =
            ((all.enclosure, self.centres.clone()), self.nodes + all.nodes);
        Ok(Progress::Made)
    }

    /// Moves each centre that is far from its series' values, as when a range is a small part of a
    /// tree, since that costs digits. Says whether any moved.
    pub fn recentre(&mut self, known: &Estimates, is_exhausted: bool) -> Result<bool> {
        let is_fixed = matches!(self.stage, Stage::Draws(_) | Stage::SecondLook(..) | Stage::Done);
        if !self.input.bounds.are_centred() || self.input.count == 0 || is_fixed {
            return Ok(false);
        }
        let far = match self.stage {
            Stage::Samples { are_rounded: true } => FAR_IF_ROUNDED,
            _ if is_exhausted => FAR_AT_LAST,
            _ => FAR,
        };
        let mut moved = false;
        for (index, (centre, operand)) in self.centres.iter_mut().zip(&known.operands).enumerate() {
            let offset = known.moments[index] / known.count;
            let variance =
                known.moments[self.input.monomials.square(index)] / known.count - offset.square();
            let mean = operand.range.nearest(operand.centre + offset.mid());
            if (mean - *centre).abs() > far * operand.range.width().min(variance.abs().hi.sqrt()) {
                (*centre, moved) = (mean, true);
            }
        }
        if moved {
            self.recompute()?;
        }
        Ok(moved)
    }

    /// Makes the next [`add_up`](Self::add_up) work everything out from what has been read.
    pub fn recompute(&mut self) -> Result<()> {
        match &mut self.stage {
            Stage::Nodes(reader) | Stage::SecondLook(reader, _) => {
                reader.recompute(&self.centres)?
            }
            Stage::Levels(tiled) => tiled.forget_sums(),
            _ => {}
        }
        Ok(())
    }
}
