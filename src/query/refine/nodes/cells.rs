//! The nodes that currently stand for each series of a domain.
//!
//! Each series' nodes, held in *slots*, tile the shared times. Their boundaries together cut those
//! times into *cells*, in each of which every series has one node.

use std::iter;
use std::ops::Range;

use smallvec::SmallVec;

use super::slot::Slot;
use crate::format::Segment;
use crate::query::scan::AlignedInput;
use crate::{Result, host, memory};

pub type Ids = SmallVec<[u32; 8]>;

pub struct Cell {
    pub span: Range<u32>,
    /// The next in order of time. It means nothing in the last cell.
    next: u32,
    /// Whether each node is exactly this cell, with a fit from the same family.
    pub is_aligned: bool,
}

pub struct Cells {
    operands: usize,
    pub slots: Vec<Slot>,
    pub cells: Vec<Cell>,
    /// For each cell, the slot of each operand.
    members: Vec<u32>,
}

impl Cells {
    pub fn of_roots(input: &AlignedInput<'_>) -> Result<Self> {
        let operands = input.series.len();
        let mut all = Self { operands, slots: Vec::new(), cells: Vec::new(), members: Vec::new() };
        let mut roots: SmallVec<[_; 2]> =
            input.series.iter().map(|series| series.roots.iter().peekable()).collect();
        let (mut members, mut start) = (Ids::from_elem(0, operands), 0);
        while start < input.count {
            host::check_interrupts();
            let (cell, mut end) = (all.cells.len() as u32, input.count);
            for (operand, (roots, member)) in roots.iter_mut().zip(&mut members).enumerate() {
                if let Some((root, span)) = roots.next_if(|(_, span)| span.start == start) {
                    *member =
                        all.push_slot(Slot::new(operand, root.clone(), span.clone(), cell, 0))?;
                }
                let slot = &mut all.slots[*member as usize];
                (slot.cells, end) = (slot.cells + 1, end.min(slot.span.end));
            }
            all.push_cell(start..end, cell + 1, &members)?;
            start = end;
        }
        Ok(all)
    }

    #[inline]
    pub fn slot(&self, id: u32) -> &Slot {
        &self.slots[id as usize]
    }

    #[inline]
    pub fn cell(&self, id: u32) -> &Cell {
        &self.cells[id as usize]
    }

    #[inline]
    pub fn members(&self, cell: u32) -> &[u32] {
        &self.members[row(cell, self.operands)]
    }

    /// The slot of each operand in a cell.
    #[inline]
    pub fn slots_in(&self, cell: u32) -> impl Iterator<Item = &Slot> + Clone {
        self.members(cell).iter().map(|&id| self.slot(id))
    }

    /// A slot's cells, in order of time.
    #[inline]
    pub fn cells_of(&self, slot: &Slot) -> impl Iterator<Item = u32> + use<'_> {
        iter::successors(Some(slot.first_cell), |&cell| Some(self.cell(cell).next))
            .take(slot.cells as usize)
    }

    /// The other series' slots that overlap one.
    pub fn neighbours(&self, id: u32) -> Ids {
        let members = self.cells_of(self.slot(id)).flat_map(|cell| self.members(cell));
        distinct(members.copied().filter(|&other| other != id))
    }

    /// Adds a cell that is exactly one node of each series, and gives their slots.
    pub fn add(
        &mut self,
        segments: impl IntoIterator<Item = Segment>,
        span: Range<u32>,
    ) -> Result<Ids> {
        let (cell, mut slots) = (self.cells.len() as u32, Ids::new());
        for (operand, segment) in segments.into_iter().enumerate() {
            slots.push(self.push_slot(Slot::new(operand, segment, span.clone(), cell, 1))?);
        }
        self.push_cell(span, 0, &slots)?;
        Ok(slots)
    }

    /// Puts the first child that takes part in its parent's slot, and the second, if any, in a new one.
    pub fn split(&mut self, input: &AlignedInput<'_>, id: u32) -> Result<Option<u32>> {
        let parent = self.slot(id);
        let (operand, span) = (parent.operand, parent.span.clone());
        let series = &input.series[operand];
        let Some([left, right]) = series.forest.children(&parent.segment)? else { return Ok(None) };
        let middle = series.selection.row_of(right.rank);
        let (first_cell, cost) = (parent.first_cell, parent.cost);
        if middle <= span.start || middle >= span.end {
            let only = if middle <= span.start { right } else { left };
            self.slots[id as usize] =
                Slot { cost, ..Slot::new(operand, only, span, first_cell, parent.cells) };
            return Ok(None);
        }

        let (mut last_left, mut left_cells) = (first_cell, 1);
        while self.cell(last_left).span.end < middle {
            (last_left, left_cells) = (self.cell(last_left).next, left_cells + 1);
        }
        if self.cell(last_left).span.end > middle {
            self.cut(last_left, middle)?;
        }
        let (mut cell, right_cells) = (self.cell(last_left).next, self.slot(id).cells - left_cells);
        let right_id =
            self.push_slot(Slot::new(operand, right, middle..span.end, cell, right_cells))?;
        self.slots[id as usize] =
            Slot { cost, ..Slot::new(operand, left, span.start..middle, first_cell, left_cells) };
        for _ in 0..right_cells {
            self.members[row(cell, self.operands)][operand] = right_id;
            cell = self.cell(cell).next;
        }
        Ok(Some(right_id))
    }

    /// Cuts a cell in two before the row `at`.
    fn cut(&mut self, id: u32, at: u32) -> Result<()> {
        let Cell { ref span, next, .. } = *self.cell(id);
        let (before, after, members) = (span.start..at, at..span.end, Ids::from(self.members(id)));
        let new = self.push_cell(after, next, &members)?;
        self.cells[id as usize] = Cell { span: before, next: new, is_aligned: false };
        members.iter().for_each(|&slot| self.slots[slot as usize].cells += 1);
        Ok(())
    }

    fn push_slot(&mut self, slot: Slot) -> Result<u32> {
        memory::push(&mut self.slots, slot)?;
        Ok(self.slots.len() as u32 - 1)
    }

    fn push_cell(&mut self, span: Range<u32>, next: u32, members: &[u32]) -> Result<u32> {
        memory::push(&mut self.cells, Cell { span, next, is_aligned: false })?;
        memory::extend(&mut self.members, members)?;
        Ok(self.cells.len() as u32 - 1)
    }
}

/// Where one row lies in a table that is stored flat.
#[inline]
pub fn row(index: u32, width: usize) -> Range<usize> {
    index as usize * width..(index as usize + 1) * width
}

pub fn distinct(ids: impl Iterator<Item = u32>) -> Ids {
    let mut ids: Ids = ids.collect();
    ids.sort_unstable();
    ids.dedup();
    ids
}
