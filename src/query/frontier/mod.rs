//! The nodes that currently stand for each series of a domain.
//!
//! Each series' nodes, held in *slots*, tile the shared times. Their boundaries together cut those
//! times into *cells*, in each of which every series has one node. A cell holds the sums of the fits'
//! products, and a slot holds what its residual can add to them. A residual is thus counted once,
//! however many cells it spans.

mod dense;
mod l2;
mod paper;
mod refine;
mod steering;
mod sums;
mod totals;

use std::iter;
use std::ops::Range;
use std::rc::Rc;
use std::time::Instant;

use steering::Weight;
use totals::Term;
pub use totals::{Total, Totals};

use super::navigator::Bounds;
use super::plan::{Domain, Monomials, Trees};
use crate::format::{Reader, Segment};
use crate::model::{Family, Measures};
use crate::numeric::{Ball, Interval};
use crate::series::{Matching, Selection, Shifted};
use crate::{Error, Result, memory};

/// What does not change as a frontier is refined.
pub struct Ground<'a> {
    series: Vec<Series<'a>>,
    monomials: Monomials,
    /// The highest degree of a monomial.
    degree: usize,
    wants_extremes: bool,
    bounds: Bounds,
    /// The number of shared times, and the most that there could have been.
    pub count: u32,
    pub possible: u32,
}

struct Series<'a> {
    reader: Rc<Reader<'a>>,
    family: Family,
    root: Segment,
    selection: Selection,
}

impl<'a> Ground<'a> {
    pub fn new(domain: Domain, trees: &Trees<'a>, bounds: Bounds) -> Result<Self> {
        let tree = |index: usize| {
            trees.get(index).and_then(Option::as_ref).ok_or(Error::MissingTree(index))
        };
        let mut axes = Vec::new();
        for operand in &domain.operands {
            axes.push(Shifted { axis: tree(operand.tree)?.as_ref(), shift: operand.shift });
        }
        let matching = Matching::new(&axes, &domain.window)?;
        let (count, possible) = (matching.count(), matching.possible);
        let mut series = Vec::new();
        for (operand, selection) in domain.operands.iter().zip(matching.selections) {
            let reader = Rc::clone(tree(operand.tree)?);
            series.push(Series {
                family: reader.header().family(),
                root: reader.root()?,
                reader,
                selection,
            });
        }
        let Domain { monomials, wants_extremes, .. } = domain;
        Ok(Self {
            series,
            degree: monomials.degree(),
            monomials,
            wants_extremes,
            bounds,
            count,
            possible,
        })
    }

    pub fn has_samples(&self) -> bool {
        self.series.iter().all(|series| series.root.node.sampled)
    }
}

/// A node on the frontier.
struct Slot {
    operand: usize,
    segment: Segment,
    /// The indexes of the node's points that take part; never empty.
    span: Range<u32>,
    /// Whether the node's samples have taken the place of its fit.
    opened: bool,
    /// Enclose the least and the greatest of the values that take part.
    min: Interval,
    max: Interval,
    first_cell: u32,
    cells: u32,
    /// How many times its cells have changed since its terms were worked out.
    changes: u32,
    /// How many nodes had been read when a step last worked them out.
    version: u32,
    /// Its share of the error that refining can remove, as weighed by the navigator.
    cost: f64,
}

impl Slot {
    fn new(
        operand: usize,
        segment: Segment,
        span: Range<u32>,
        first_cell: u32,
        cells: u32,
    ) -> Self {
        let (min, max) = (segment.summary().min, segment.summary().max);
        let [min, max] = if span.len() == segment.ranks().len() {
            [Interval::point(min), Interval::point(max)]
        } else {
            [Interval::new(min, max); 2]
        };
        Self {
            operand,
            segment,
            span,
            opened: false,
            min,
            max,
            first_cell,
            cells,
            changes: 0,
            version: 0,
            cost: 0.0,
        }
    }

    /// Whether all of the node's points take part.
    fn is_whole(&self) -> bool {
        self.span.len() == self.segment.ranks().len()
    }

    /// Samples leave no residual: their own small error is part of the cells' sums.
    fn measures(&self) -> Option<&Measures> {
        (!self.opened).then_some(&self.segment.summary().measures)
    }

    fn open(&mut self) {
        self.opened = true;
        if !self.is_whole() {
            // The cells narrow these as they read the samples.
            (self.min, self.max) =
                (Interval::point(f64::INFINITY), Interval::point(f64::NEG_INFINITY));
        }
    }
}

struct Cell {
    span: Range<u32>,
    /// The next in order of time. It means nothing in the last cell.
    next: u32,
    /// Whether each node is exactly this cell, with a fit from the same family.
    aligned: bool,
}

pub struct Frontier<'a> {
    ground: Rc<Ground<'a>>,
    /// Subtracted from each series before anything is multiplied.
    centres: Vec<f64>,
    slots: Vec<Slot>,
    cells: Vec<Cell>,
    /// For each cell, the slot of each operand.
    members: Vec<u32>,
    /// For each cell, [`sums::Layout::len`] sums.
    sums: Vec<Ball>,
    /// For each slot, one term for each monomial.
    terms: Vec<Term>,
    weights: Vec<Weight>,
    /// The running total of the slots' costs.
    cost: f64,
    /// How many nodes have been read, with a leaf's samples as one more.
    nodes: u64,
}

impl<'a> Frontier<'a> {
    /// The frontier of the roots, or of all samples if that is both `allowed` and quicker.
    pub fn new(ground: Ground<'a>, allowed: impl FnOnce(u64) -> bool) -> Result<Self> {
        let centre = |series: &Series<'_>| match ground.bounds {
            Bounds::Best => series.root.summary().mean(),
            Bounds::Paper => 0.0,
        };
        let centres = ground.series.iter().map(centre).collect();
        let mut frontier = Self::of_roots(Rc::new(ground), centres)?;
        if frontier.ground.count > 0 {
            let streamed = frontier.is_ragged() && frontier.stream_reads().is_some_and(allowed);
            if !(streamed && frontier.stream(None)?) {
                frontier.recompute()?;
            }
        }
        Ok(frontier)
    }

    /// One cell with nothing worked out yet, or none if no times are shared.
    fn of_roots(ground: Rc<Ground<'a>>, centres: Vec<f64>) -> Result<Self> {
        let mut frontier = Self {
            centres,
            slots: Vec::new(),
            cells: Vec::new(),
            members: Vec::new(),
            sums: Vec::new(),
            terms: Vec::new(),
            weights: vec![Weight::default(); ground.monomials.count()],
            cost: 0.0,
            nodes: ground.series.len() as u64,
            ground: Rc::clone(&ground),
        };
        if ground.count > 0 {
            frontier.push_cell(Cell { span: 0..ground.count, next: 0, aligned: false })?;
            for (operand, series) in ground.series.iter().enumerate() {
                frontier.members[operand] = frontier.push_slot(Slot::new(
                    operand,
                    series.root.clone(),
                    0..ground.count,
                    0,
                    1,
                ))?;
            }
        }
        Ok(frontier)
    }

    /// Replaces the frontier by all samples, read in order. It gives up, changing nothing, as soon as
    /// it is clear that it would not finish by the deadline.
    pub fn stream(&mut self, deadline: Option<Instant>) -> Result<bool> {
        let mut streamed = Self::of_roots(Rc::clone(&self.ground), self.centres.clone())?;
        streamed.slots.iter_mut().for_each(Slot::open);
        let Some(blocks) = streamed.sum_by_points(0, deadline)? else { return Ok(false) };
        *self = Self { nodes: self.nodes + blocks, ..streamed };
        Ok(true)
    }

    /// Works out every cell and slot afresh.
    pub fn recompute(&mut self) -> Result<()> {
        (0..self.cells.len() as u32).try_for_each(|cell| self.sum_cell(cell))?;
        (0..self.slots.len() as u32).for_each(|slot| self.refresh(slot));
        Ok(())
    }

    pub fn ground(&self) -> &Ground<'a> {
        &self.ground
    }

    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    pub fn slot_count(&self) -> u32 {
        self.slots.len() as u32
    }

    /// Changes whenever a step changes the slot.
    pub fn version(&self, slot: u32) -> u32 {
        self.slot(slot).version
    }

    /// About how much memory the frontier takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.slots) + size_of_val(&*self.sums) + size_of_val(&*self.terms)
    }

    fn operands(&self) -> usize {
        self.ground.series.len()
    }

    fn slot(&self, id: u32) -> &Slot {
        &self.slots[id as usize]
    }

    fn cell(&self, id: u32) -> &Cell {
        &self.cells[id as usize]
    }

    fn members(&self, cell: u32) -> &[u32] {
        &self.members[row(cell, self.operands())]
    }

    fn member(&self, cell: u32, operand: usize) -> &Slot {
        self.slot(self.members(cell)[operand])
    }

    fn terms(&self, slot: u32) -> &[Term] {
        &self.terms[row(slot, self.ground.monomials.count())]
    }

    /// A slot's cells, in order of time.
    fn cells_of(&self, slot: &Slot) -> impl Iterator<Item = u32> + use<'_, 'a> {
        iter::successors(Some(slot.first_cell), |&cell| Some(self.cell(cell).next))
            .take(slot.cells as usize)
    }

    fn push_slot(&mut self, slot: Slot) -> Result<u32> {
        memory::push(&mut self.slots, slot)?;
        memory::grow(&mut self.terms, self.ground.monomials.count(), Term::default())?;
        Ok(self.slots.len() as u32 - 1)
    }

    fn push_cell(&mut self, cell: Cell) -> Result<u32> {
        memory::push(&mut self.cells, cell)?;
        memory::grow(&mut self.members, self.ground.series.len(), 0)?;
        memory::grow(&mut self.sums, self.ground.layout().len(), Ball::ZERO)?;
        Ok(self.cells.len() as u32 - 1)
    }
}

/// Where one row lies in a table that is stored flat.
fn row(index: u32, width: usize) -> Range<usize> {
    index as usize * width..(index as usize + 1) * width
}
