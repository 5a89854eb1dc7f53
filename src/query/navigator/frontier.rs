//! How far one domain has been read, and the choice of the reader that goes on from there.
//!
//! A domain goes from nodes to levels to all of its samples. It may start at any, and never goes back.

use std::rc::Rc;

use smallvec::SmallVec;

use super::descent::MAX_READER_BYTES;
use super::settings::{Budget, Progress};
use super::stream;
use super::tiled::Tiled;
use crate::Result;
use crate::numeric::Interval;
use crate::query::bounds::{Total, Weight};
use crate::query::formula::{Knowledge, OperandKnowledge};
use crate::query::ground::{Centres, Ground};
use crate::query::readers::levels::LevelReader;
use crate::query::readers::nodes::{NodeReader, Stepping};
use crate::query::readers::{Enclosure, effort};

/// Nodes are tried for this share of the effort of what would follow them, before their trend is judged.
const TRIAL_SHARE: f64 = 1.0 / 48.0;

/// The first few splits of a series that has a cycle gain nothing, and say little of the next.
const SHORTEST_TRIAL: f64 = 16.0 * effort::TWIN_SPLIT;

/// Nodes are not tried at all unless what would follow them takes as long as this many steps.
const WORTH_A_TRIAL: f64 = 128.0;

/// A centre this many deviations from the mean costs three of a variance's digits.
const FAR: f64 = 32.0;

enum Stage<'a> {
    Nodes(Box<NodeReader<'a>>),
    Levels(Box<Tiled<'a>>),
    Samples,
}

/// What a round over nodes did: the share of the error that it left, and the effort before and after it.
#[derive(Clone, Copy)]
struct Trend {
    kept: f64,
    efforts: [f64; 2],
}

pub struct Frontier<'a> {
    pub ground: Rc<Ground<'a>>,
    centres: Centres,
    stage: Stage<'a>,
    /// Whether the nodes may give way to another reader.
    may_move_on: bool,
    /// As of the last [`add_up`](Self::add_up), and the centres that it is about.
    enclosure: (Enclosure, Centres),
    weights: SmallVec<[Weight; 5]>,
    /// The nodes that earlier stages read.
    nodes: u64,
    /// The cost and the effort of the nodes when they were last weighed.
    at_start: (f64, f64),
    trend: Option<Trend>,
}

impl<'a> Frontier<'a> {
    /// Starts at the roots, unless their shared times are so ragged that another reader is quicker.
    pub fn new(ground: Ground<'a>, stepping: Stepping, budget: Budget) -> Result<Self> {
        let mut frontier = Self {
            centres: ground.centres(),
            stage: Stage::Samples,
            may_move_on: stepping == Stepping::Together && ground.count > 0 && ground.has_samples(),
            enclosure: Default::default(),
            weights: SmallVec::new(),
            nodes: ground.root_count(),
            at_start: (0.0, 0.0),
            trend: None,
            ground: Rc::new(ground),
        };
        let at_roots = NodeReader::first_effort(&frontier.ground);
        let is_ragged = frontier.may_move_on
            && at_roots > 8.0 * effort::CELL
            && at_roots > frontier.next_effort() * TRIAL_SHARE;
        if !(is_ragged && frontier.move_on(Budget { deadline: None, ..budget })? == Progress::Made)
        {
            let reader = NodeReader::new(Rc::clone(&frontier.ground), &frontier.centres, stepping)?;
            frontier.stage = Stage::Nodes(Box::new(reader));
        }
        frontier.add_up(Budget::default())?;
        Ok(frontier)
    }

    pub fn nodes(&self) -> u64 {
        self.nodes
            + match &self.stage {
                Stage::Nodes(reader) => reader.nodes(),
                Stage::Levels(tiled) => tiled.nodes(),
                Stage::Samples => 0,
            }
    }

    pub fn totals(&self) -> &[Total] {
        &self.enclosure.0.totals
    }

    pub fn node_reader(&mut self) -> Option<&mut NodeReader<'a>> {
        match &mut self.stage {
            Stage::Nodes(reader) => Some(reader),
            _ => None,
        }
    }

    /// Encloses the moments afresh. If the time runs out first, the last enclosure stands.
    pub fn add_up(&mut self, budget: Budget) -> Result<()> {
        let enclosure = match &mut self.stage {
            Stage::Nodes(reader) => {
                let (cost, effort) = self.at_start;
                let (kept, efforts) = (reader.cost() / cost, [effort, reader.effort()]);
                self.trend = (efforts[1] > effort && cost > 0.0).then_some(Trend { kept, efforts });
                Some(reader.enclose())
            }
            Stage::Levels(tiled) => tiled.enclose(&self.centres, budget)?,
            Stage::Samples if self.enclosure.1 == self.centres => None,
            Stage::Samples => {
                stream::stream(&self.ground, &self.centres, budget.deadline)?.map(|(all, _)| all)
            }
        };
        if let Some(enclosure) = enclosure {
            self.enclosure = (enclosure, self.centres.clone());
        }
        Ok(())
    }

    pub fn knowledge(&self) -> Knowledge {
        let (Enclosure { totals, extremes }, centres) = &self.enclosure;
        let operands = extremes.iter().zip(centres).map(|(extremes, &centre)| {
            let (min, max) = match self.ground.count {
                0 => (Interval::ZERO, Interval::ZERO),
                _ => (extremes.min, extremes.max),
            };
            OperandKnowledge {
                centre,
                min,
                max,
                range: self.ground.bounds.range(Interval::new(min.lo, max.hi)),
            }
        });
        let moments = totals.iter().map(Total::enclosure).collect();
        Knowledge { count: self.ground.count, operands: operands.collect(), moments }
    }

    /// What the paper's formulas make of the same nodes, if it is at nodes that have residuals.
    pub fn knowledge_by_the_paper(&self, best: &Knowledge) -> Option<Knowledge> {
        let Stage::Nodes(reader) = &self.stage else { return None };
        let moments =
            reader.enclose_as_the_paper(self.totals())?.iter().map(Total::enclosure).collect();
        let operands =
            best.operands.iter().map(|&operand| OperandKnowledge { centre: 0.0, ..operand });
        Some(Knowledge { count: best.count, operands: operands.collect(), moments })
    }

    /// Takes how much each moment's error widens the answer, and gives the error as so weighed.
    pub fn weigh(&mut self, scales: &[f64]) -> f64 {
        let totals = || scales.iter().zip(&self.enclosure.0.totals);
        self.weights =
            totals().map(|(&scale, total)| self.ground.bounds.weight(scale, total)).collect();
        if let Stage::Nodes(reader) = &mut self.stage {
            reader.weigh(&self.weights);
            self.at_start = (reader.cost(), reader.effort());
        }
        self.cost()
    }

    pub fn cost(&self) -> f64 {
        self.weights
            .iter()
            .zip(self.totals())
            .map(|(weight, total)| weight.cost(&total.residuals))
            .sum()
    }

    /// Whether only all of the samples can give the best that the trees hold.
    pub fn needs_all_samples(&self) -> bool {
        let has_no_end = self.ground.monomials.has_products() && self.cost() > 0.0;
        has_no_end || matches!(self.stage, Stage::Levels(_))
    }

    /// Whether another reader would leave the share `keep` of the error sooner than the nodes would.
    ///
    /// The moments of one series are in doubt only where its nodes are cut, which the nodes find quickly.
    pub fn should_move_on(&self, keep: f64) -> bool {
        let Stage::Nodes(reader) = &self.stage else { return false };
        if !self.may_move_on || self.cost() <= 0.0 {
            return false;
        }
        let (spent, next) = (reader.effort(), self.next_effort());
        if !self.ground.monomials.has_products() {
            return spent > next.max(stream::effort_of(&self.ground));
        }
        match self.trend {
            _ if next < WORTH_A_TRIAL * NodeReader::step_effort(&self.ground) || spent > next => {
                true
            }
            Some(Trend { kept, efforts: [before, _] })
                if spent > (TRIAL_SHARE * next).max(SHORTEST_TRIAL) =>
            {
                let rate = -kept.ln() / (spent / before.max(effort::CELL)).ln();
                !(rate > 0.0 && spent * keep.powf(-1.0 / rate) < spent + next)
            }
            _ => false,
        }
    }

    /// What the reader after the nodes takes to give its first enclosure.
    fn next_effort(&self) -> f64 {
        self.levels_outlay().map_or_else(|| stream::effort_of(&self.ground), |(effort, _)| effort)
    }

    /// Only samples can find an extreme among some of a tile's points.
    fn levels_outlay(&self) -> Option<(f64, u64)> {
        let outlay = LevelReader::outlay(&self.ground).filter(|_| !self.ground.wants_extremes)?;
        (outlay.bytes <= MAX_READER_BYTES).then_some((outlay.effort, outlay.nodes))
    }

    /// Leaves the nodes for the levels, or where there are none, for the samples.
    pub fn move_on(&mut self, budget: Budget) -> Result<Progress> {
        match self
            .levels_outlay()
            .filter(|_| self.may_move_on && !matches!(self.stage, Stage::Levels(_)))
        {
            None => self.read_all(budget),
            Some((_, nodes)) if !budget.allows(nodes) => Ok(Progress::OverBudget),
            Some(_) => {
                self.nodes = self.nodes();
                self.stage = Stage::Levels(Box::new(Tiled::new(Rc::clone(&self.ground))?));
                Ok(Progress::Made)
            }
        }
    }

    /// If it is at its levels, goes on to finer ones.
    pub fn deepen(&mut self, keep: f64, budget: Budget) -> Result<Progress> {
        let cost = self.cost();
        match &mut self.stage {
            Stage::Levels(tiled) => tiled.deepen(&self.centres, &self.weights, cost, keep, budget),
            _ => Ok(Progress::Exhausted),
        }
    }

    pub fn is_at_levels(&self) -> bool {
        matches!(self.stage, Stage::Levels(_))
    }

    /// Reads all samples, unless it has, or they would not be read in time.
    pub fn read_all(&mut self, budget: Budget) -> Result<Progress> {
        let has_read_all = matches!(self.stage, Stage::Samples) && !self.totals().is_empty();
        if !self.may_move_on || has_read_all {
            return Ok(Progress::Exhausted);
        }
        if !budget.allows(stream::most_nodes(&self.ground)) {
            return Ok(Progress::OverBudget);
        }
        let Some((enclosure, nodes)) =
            stream::stream(&self.ground, &self.centres, budget.deadline)?
        else {
            return Ok(Progress::OverBudget);
        };
        self.enclosure = (enclosure, self.centres.clone());
        (self.nodes, self.stage) = (self.nodes() + nodes, Stage::Samples);
        Ok(Progress::Made)
    }

    /// Moves each centre that is far from its series' values, as when a range is a small part of a
    /// tree, since that costs digits. Says whether any moved.
    pub fn recentre(&mut self, known: &Knowledge) -> Result<bool> {
        if !self.ground.bounds.are_centred() || known.count == 0 {
            return Ok(false);
        }
        let count = Interval::point(known.count.into());
        let mut moved = false;
        for (index, (centre, operand)) in self.centres.iter_mut().zip(&known.operands).enumerate() {
            let offset = known.moments[index] / count;
            let variance =
                known.moments[self.ground.monomials.square(index)] / count - offset.square();
            let mean = operand.range.nearest(operand.centre + offset.mid());
            if (mean - *centre).abs() > FAR * operand.range.width().min(variance.abs().hi.sqrt()) {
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
            Stage::Nodes(reader) => reader.recompute(&self.centres)?,
            Stage::Levels(tiled) => tiled.forget_sums(),
            Stage::Samples => {}
        }
        Ok(())
    }
}
