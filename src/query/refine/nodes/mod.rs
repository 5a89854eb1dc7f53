//! Encloses a domain's moments from a frontier of nodes.
//!
//! A [cell](cells) holds the sums of the fits' products, and a slot holds what its residual can add to
//! them. A residual is thus counted once, however many cells it spans. Where the nodes of two series
//! coincide, [`pairs`] take them over.

mod cells;
mod pairs;
mod paper;
mod residual;
mod slot;
mod sums;

use std::rc::Rc;

use cells::{Cells, Ids, distinct, row};
use pairs::{AlignedPairs, OPENING_WORTH, PRODUCT};
use residual::View;
use slot::Slot;
use smallvec::smallvec;
use sums::{CellSums, Layout};

use super::enclosure::Enclosure;
use crate::numeric::Ball;
use crate::query::bounds::{Term, Total, Totals, Weight};
use crate::query::cost::effort;
use crate::query::scan::{AlignedInput, Centres, Extremes};
use crate::{Result, host, memory};

/// A slot is worked out again once the changes to its cells reach one in this many. Most have so
/// few cells that this is at once, and one with very many does not make each step slow.
const CELLS_PER_CHANGE: u32 = 16;

/// Stands in place of a slot for the best of the aligned pairs.
const PAIRS: u32 = u32::MAX;

/// How steps are made up, and ranked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stepping {
    /// Nodes over the same times are split together, which keeps them aligned, and a leaf is opened with
    /// those that it is multiplied by. A step is worth its slot's error.
    Together,
    /// The same, but no leaf is opened.
    FitsOnly,
    /// The paper's: one node at a time, worth what the error would actually fall by.
    Singly,
}

/// One step down: nodes give way to their children, or leaves to their samples.
pub enum Step {
    Split(Ids),
    Open(Ids),
    SplitPair,
    /// The best aligned pair has a leaf, and goes on as two slots.
    ReleasePair,
}

impl Step {
    /// The most nodes that it reads.
    pub fn reads(&self) -> u64 {
        match self {
            Self::Split(slots) => 2 * slots.len() as u64,
            Self::Open(slots) => slots.len() as u64,
            Self::SplitPair => 4,
            Self::ReleasePair => 0,
        }
    }
}

pub struct NodeReader<'a> {
    input: Rc<AlignedInput<'a>>,
    centres: Centres,
    stepping: Stepping,
    cells: Cells,
    /// For each cell, [`Layout::len`] sums.
    sums: Vec<Ball>,
    /// For each slot, one term for each monomial.
    terms: Vec<Term>,
    /// `None` unless the query is one product of two series of one family of polynomials.
    pairs: Option<AlignedPairs>,
    pairs_version: u32,
    weights: Vec<Weight>,
    /// The running total of the slots' costs.
    cost: f64,
    /// How many nodes have been read below the roots, with a leaf's samples as one more.
    nodes: u64,
    effort: f64,
}

impl<'a> NodeReader<'a> {
    /// What [`new`](Self::new) takes, at most.
    pub fn first_effort(input: &AlignedInput<'_>) -> f64 {
        sums::effort_over(input, input.count as usize) + effort::CELL * input.root_count() as f64
    }

    /// What a typical step takes.
    pub fn step_effort(input: &AlignedInput<'_>) -> f64 {
        if input.is_aligned() { effort::PAIR_SPLIT } else { 4.0 * effort::CELL }
    }

    /// The frontier of the roots.
    pub fn new(input: Rc<AlignedInput<'a>>, centres: &[f64], stepping: Stepping) -> Result<Self> {
        let family = input.series[0].family;
        let allows_pairs = matches!(&*input.series, [_, b] if b.family == family)
            && family.model().is_polynomial()
            && (stepping != Stepping::Singly && input.degree == 2)
            && input.monomials.has_products();
        let mut reader = Self {
            centres: Centres::new(),
            stepping,
            cells: Cells::of_roots(&input)?,
            sums: Vec::new(),
            terms: Vec::new(),
            pairs: allows_pairs.then(|| AlignedPairs::new(family)),
            pairs_version: 0,
            weights: vec![Weight::default(); input.monomials.count()],
            cost: 0.0,
            nodes: 0,
            effort: 0.0,
            input,
        };
        reader.recompute(centres)?;
        Ok(reader)
    }

    /// Works out every cell and slot afresh.
    pub fn recompute(&mut self, centres: &[f64]) -> Result<()> {
        self.centres = centres.into();
        self.make_room()?;
        (0..self.cells.cells.len() as u32).try_for_each(|cell| self.sum_cell(cell))?;
        (0..self.cells.slots.len() as u32).for_each(|slot| self.refresh(slot));
        Ok(())
    }

    /// Re-adds the whole frontier. Nothing that is reported rests on a running total.
    pub fn enclose(&mut self) -> Enclosure {
        let mut totals: Totals = smallvec![Total::default(); self.input.monomials.count()];
        let mut extremes = smallvec![Extremes::NONE; self.centres.len()];
        let (columns, of_operands): (_, &mut [Extremes]) = (totals.as_mut_slice(), &mut extremes);
        for sums in self.sums.chunks_exact(Layout::of(&self.input).len()) {
            columns.iter_mut().zip(sums).for_each(|(total, &sum)| total.fits += sum);
        }
        host::check_interrupts();
        for id in 0..self.cells.slots.len() as u32 {
            if self.cells.slot(id).changes > 0 {
                self.refresh(id);
            }
            columns.iter_mut().zip(self.terms(id)).for_each(|(total, term)| total.add(term));
            let slot = self.cells.slot(id);
            of_operands[slot.operand] = of_operands[slot.operand].join(slot.extremes);
        }
        self.pairs.iter_mut().for_each(|pairs| pairs.add_up(&self.centres, columns));
        Enclosure { totals, extremes, covariations: Vec::new() }
    }

    /// What the paper's formulas make of the same nodes, with no centring, if any has a residual.
    pub fn enclose_as_the_paper(&self, centred: &[Total]) -> Option<Totals> {
        self.terms.iter().any(Term::is_reducible).then(|| {
            let mut totals = paper::totals(self.view(), centred);
            // What the aligned pairs add is no more than the paper's formulas would make of them.
            self.pairs.iter().for_each(|pairs| totals[PRODUCT].add(&pairs.term));
            totals
        })
    }

    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// About how many nanoseconds it has taken.
    pub fn effort(&self) -> f64 {
        self.effort
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.cells.slots)
            + size_of_val(&*self.sums)
            + size_of_val(&*self.terms)
            + self.pairs.as_ref().map_or(0, AlignedPairs::bytes)
    }

    /// Takes each moment's weight, and prices every slot again.
    pub fn weigh(&mut self, weights: &[Weight]) {
        self.weights.copy_from_slice(weights);
        for id in 0..self.cells.slots.len() {
            self.cells.slots[id].cost = self.cost_of(id as u32);
        }
        self.cost = self.cells.slots.iter().map(|slot| slot.cost).sum();
    }

    /// The weighed error that steps can remove, kept up to date as they are taken.
    #[inline]
    pub fn cost(&self) -> f64 {
        self.cost
            + self.pairs.as_ref().map_or(0.0, |pairs| self.weights[PRODUCT].scale * pairs.error())
    }

    /// All that may have a [`priority`](Self::priority).
    pub fn candidates(&self) -> impl Iterator<Item = u32> + use<> {
        (0..self.cells.slots.len() as u32).chain([PAIRS])
    }

    /// Changes whenever a step changes the candidate.
    #[inline]
    pub fn version(&self, id: u32) -> u32 {
        if id == PAIRS { self.pairs_version } else { self.cells.slot(id).version }
    }

    /// What refining a candidate is worth; `None` if that is impossible or of no use.
    #[inline]
    pub fn priority(&self, id: u32) -> Result<Option<f64>> {
        if id == PAIRS {
            // A slot bears only its half of such an error.
            let best = self.pairs.as_ref().and_then(AlignedPairs::best);
            return Ok(best.map(|(worth, _)| 0.5 * self.weights[PRODUCT].scale * worth));
        }
        let slot = self.cells.slot(id);
        let opens = slot.can_open() && self.stepping != Stepping::FitsOnly;
        Ok(if !slot.can_split() && !opens {
            None
        } else if self.input.wants_extremes && slot.extremes.min.width() > 0.0 {
            // Only the nodes at the ends of a range are in doubt, and they are few.
            Some(f64::INFINITY)
        } else if self.stepping == Stepping::Singly {
            Some(paper::reduction(self.view(), &self.weights, id)?)
        } else {
            let worth = if slot.can_open() { OPENING_WORTH } else { 1.0 };
            (slot.cost > 0.0 || self.terms(id).iter().any(Term::is_reducible))
                .then_some(worth * slot.cost)
        })
    }

    /// The step that refines a candidate.
    #[inline]
    pub fn step_for(&self, id: u32) -> Step {
        if id == PAIRS {
            let best = self.pairs.as_ref().and_then(AlignedPairs::best);
            let splits = best.is_some_and(|(_, pair)| pair.can_split());
            return if splits { Step::SplitPair } else { Step::ReleasePair };
        }
        let slot = self.cells.slot(id);
        let (opens, mut slots): (_, Ids) = (slot.can_open(), smallvec![id]);
        if self.stepping != Stepping::Singly && self.input.monomials.has_products() {
            let joins = |other: &Slot| {
                if opens { other.can_open() } else { other.can_split() && other.span == slot.span }
            };
            for cell in self.cells.cells_of(slot).take(CELLS_PER_CHANGE as usize) {
                for &other in self.cells.members(cell) {
                    if joins(self.cells.slot(other)) && !slots.contains(&other) {
                        slots.push(other);
                    }
                }
            }
        }
        if opens { Step::Open(slots) } else { Step::Split(slots) }
    }

    /// Takes a step, and lists the candidates that it has changed.
    #[inline]
    pub fn take(&mut self, step: Step) -> Result<Ids> {
        self.nodes += step.reads();
        let pairs_before = self.pairs.as_ref().map(AlignedPairs::len);
        let takes_pair = matches!(step, Step::SplitPair | Step::ReleasePair);
        let fresh = match step {
            Step::Split(slots) => self.split_all(slots)?,
            Step::Open(slots) => {
                slots.iter().for_each(|&id| self.cells.slots[id as usize].open());
                slots
            }
            Step::SplitPair if self.split_pair()? => Ids::new(),
            Step::SplitPair => self.release_pair().and_then(|slots| self.split_all(slots))?,
            Step::ReleasePair => self.release_pair()?,
        };
        let mut changed = if fresh.is_empty() { fresh } else { self.settle(&fresh)? };
        if takes_pair || self.pairs.as_ref().map(AlignedPairs::len) > pairs_before {
            self.pairs_version += 1;
            changed.push(PAIRS);
        }
        Ok(changed)
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View { input: &self.input, centres: &self.centres, cells: &self.cells, sums: &self.sums }
    }

    #[inline]
    fn terms(&self, slot: u32) -> &[Term] {
        &self.terms[row(slot, self.weights.len())]
    }

    #[inline]
    fn cost_of(&self, id: u32) -> f64 {
        self.weights.iter().zip(self.terms(id)).map(|(weight, term)| weight.cost(term)).sum()
    }

    /// Gives new cells their sums, and new slots their terms.
    fn make_room(&mut self) -> Result<()> {
        let sums = self.cells.cells.len() * Layout::of(&self.input).len() - self.sums.len();
        let terms = self.cells.slots.len() * self.weights.len() - self.terms.len();
        memory::grow(&mut self.sums, sums, Ball::ZERO)?;
        memory::grow(&mut self.terms, terms, Term::default())
    }

    /// Works out the cells of new slots, and the slots that those touch.
    fn settle(&mut self, fresh: &[u32]) -> Result<Ids> {
        self.make_room()?;
        let cells = distinct(fresh.iter().flat_map(|&id| self.cells.cells_of(self.cells.slot(id))));
        cells.iter().try_for_each(|&cell| self.sum_cell(cell))?;
        let mut changed =
            distinct(cells.iter().flat_map(|&cell| self.cells.members(cell).iter().copied()));
        changed.retain(|&mut id| {
            let slot = &mut self.cells.slots[id as usize];
            slot.changes += 1;
            slot.changes * CELLS_PER_CHANGE >= slot.cells || fresh.contains(&id)
        });
        for &id in &changed {
            self.refresh(id);
            self.cells.slots[id as usize].version = self.nodes as u32;
        }
        Ok(changed)
    }

    fn sum_cell(&mut self, cell: u32) -> Result<()> {
        let is_aligned = sums::is_aligned(&self.input, &self.cells, cell);
        self.cells.cells[cell as usize].is_aligned = is_aligned;
        let sums = &mut self.sums[row(cell, Layout::of(&self.input).len())];
        if let Some(pairs) = self.pairs.as_mut().filter(|_| is_aligned)
            && pairs.take_over(&mut self.cells, cell)?
        {
            sums.fill(Ball::ZERO);
            return Ok(());
        }
        let mut cell_sums = CellSums { input: &self.input, centres: &self.centres, sums };
        self.effort += cell_sums.sum(&mut self.cells, cell)?;
        Ok(())
    }

    /// Works out a slot's terms from its cells, and updates the running cost.
    fn refresh(&mut self, id: u32) {
        let Self { input, centres, cells, sums, terms, weights, .. } = self;
        View { input, centres, cells, sums }
            .terms(cells.slot(id), &mut terms[row(id, weights.len())]);
        let cost = self.cost_of(id);
        let slot = &mut self.cells.slots[id as usize];
        self.cost += cost - slot.cost;
        (slot.cost, slot.changes) = (cost, 0);
    }

    /// Splits the best aligned pair, unless its children are no aligned pairs.
    #[inline]
    fn split_pair(&mut self) -> Result<bool> {
        self.effort += effort::PAIR_SPLIT;
        self.pairs.as_mut().map_or(Ok(false), |pairs| pairs.split_best(&self.input.series))
    }

    /// Puts the best aligned pair in a cell and two slots, with nothing worked out yet.
    fn release_pair(&mut self) -> Result<Ids> {
        match self.pairs.as_mut().and_then(AlignedPairs::release) {
            Some(pair) => self.cells.add(pair.segments.clone(), pair.span()),
            None => Ok(Ids::new()),
        }
    }

    /// Splits some slots, and adds the new ones to the list.
    fn split_all(&mut self, mut slots: Ids) -> Result<Ids> {
        for at in 0..slots.len() {
            slots.extend(self.cells.split(&self.input, slots[at])?);
        }
        Ok(slots)
    }
}
