//! The nodes that currently stand for each series of a domain.
//!
//! Each series' nodes, held in *slots*, tile the shared times. Their boundaries together cut those
//! times into *cells*, in each of which every series has one node. A cell holds the sums of the fits'
//! products, and a slot holds what its residual can add to them. A residual is thus counted once,
//! however many cells it spans. Where the nodes of two series coincide, [`twins`] take them over.

mod dense;
mod ground;
mod l2;
mod paper;
mod refine;
mod slot;
mod steering;
mod sums;
mod totals;
mod twins;

use std::iter;
use std::ops::Range;
use std::rc::Rc;
use std::time::Instant;

use dense::{Pace, Scratch};
pub use ground::Ground;
use ground::Series;
pub use refine::{Step, TWINS};
use slot::{Slot, Standing};
use steering::Weight;
use totals::Term;
pub use totals::{Total, Totals};
use twins::{Twin, Twins};

use super::navigator::Bounds;
use crate::numeric::Ball;
use crate::{Result, host, memory};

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
    twins: Twins,
    twins_version: u32,
    scratch: Scratch,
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
            Bounds::Best => series.mean(),
            Bounds::Paper => 0.0,
        };
        let centres = ground.series.iter().map(centre).collect();
        let mut frontier = Self::of_roots(Rc::new(ground), centres)?;
        let streamed = frontier.is_ragged() && frontier.stream_reads().is_some_and(allowed);
        if !(streamed && frontier.stream(None)?) {
            frontier.recompute()?;
        }
        Ok(frontier)
    }

    /// The roots and their cells, with nothing worked out yet.
    fn of_roots(ground: Rc<Ground<'a>>, centres: Vec<f64>) -> Result<Self> {
        let mut frontier = Self {
            centres,
            slots: Vec::new(),
            cells: Vec::new(),
            members: Vec::new(),
            sums: Vec::new(),
            terms: Vec::new(),
            twins: Twins::default(),
            twins_version: 0,
            scratch: Scratch::default(),
            weights: vec![Weight::default(); ground.monomials.count()],
            cost: 0.0,
            nodes: ground.root_count(),
            ground: Rc::clone(&ground),
        };
        let mut roots: Vec<_> =
            ground.series.iter().map(|series| series.roots.iter().peekable()).collect();
        let (mut members, mut start) = (vec![0; roots.len()], 0);
        while start < ground.count {
            host::check_interrupts();
            let (cell, mut end) = (frontier.cells.len() as u32, ground.count);
            for (operand, (roots, member)) in roots.iter_mut().zip(&mut members).enumerate() {
                if let Some((root, span)) = roots.next_if(|(_, span)| span.start == start) {
                    *member = frontier.push_slot(Slot::new(
                        operand,
                        root.clone(),
                        span.clone(),
                        cell,
                        0,
                    ))?;
                }
                let slot = &mut frontier.slots[*member as usize];
                (slot.cells, end) = (slot.cells + 1, end.min(slot.span.end));
            }
            frontier.push_cell(Cell { span: start..end, next: cell + 1, aligned: false })?;
            frontier.members[row(cell, members.len())].copy_from_slice(&members);
            start = end;
        }
        Ok(frontier)
    }

    /// Replaces the frontier by all samples, read in order. It gives up, changing nothing, as soon as
    /// it is clear that it would not finish by the deadline.
    pub fn stream(&mut self, deadline: Option<Instant>) -> Result<bool> {
        let mut streamed = Self::of_roots(Rc::clone(&self.ground), self.centres.clone())?;
        streamed.slots.iter_mut().for_each(Slot::open);
        let pace = deadline.map(|deadline| Pace::new(deadline, self.ground.count));
        let mut blocks = 0;
        for cell in 0..streamed.cells.len() as u32 {
            let Some(read) = streamed.sum_by_points(cell, pace)? else { return Ok(false) };
            blocks += read;
        }
        // A block that straddles two cells is decoded twice, but is one node.
        *self =
            Self { nodes: self.nodes + blocks.min(self.stream_reads().unwrap_or(0)), ..streamed };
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

    /// About how many nodes are on the frontier.
    pub fn width(&self) -> u32 {
        self.slot_count() + 2 * self.twins.len() as u32
    }

    /// Whether any slot's residual can add more than rounding to a moment.
    pub fn has_residuals(&self) -> bool {
        self.terms.iter().any(Term::is_reducible)
    }

    /// Changes whenever a step changes the slot.
    pub fn version(&self, slot: u32) -> u32 {
        if slot == TWINS { self.twins_version } else { self.slot(slot).version }
    }

    /// About how much memory the frontier takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.slots)
            + size_of_val(&*self.sums)
            + size_of_val(&*self.terms)
            + self.twins.bytes()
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
