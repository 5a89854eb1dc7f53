//! One step down: nodes give way to their children, or leaves to their samples.

use smallvec::{SmallVec, smallvec};

use super::{Cell, Frontier, Slot, row};
use crate::Result;
use crate::query::navigator::Bounds;

/// A slot is worked out again once the changes to its cells reach one in this many. Most have so
/// few cells that this is at once, and one with very many does not make each step slow.
const CELLS_PER_CHANGE: u32 = 16;

pub type Ids = SmallVec<[u32; 8]>;

/// Slots to be refined together.
pub struct Step {
    slots: Ids,
    pub opens: bool,
}

impl Step {
    /// The most nodes that it reads.
    pub fn reads(&self) -> u64 {
        self.slots.len() as u64 * if self.opens { 1 } else { 2 }
    }
}

impl Frontier<'_> {
    /// The step that refines a slot.
    ///
    /// The paper refines one node at a time. For the L2 bounds, nodes over the same times are split
    /// together, which keeps them aligned; and a leaf is opened with those that it is multiplied by,
    /// since the error of a product needs both.
    pub fn step_for(&self, id: u32) -> Step {
        let slot = self.slot(id);
        let opens = slot.can_open();
        let mut slots = smallvec![id];
        if self.ground.bounds == Bounds::Best && self.ground.monomials.has_products() {
            let joins = |other: &Slot| {
                if opens { other.can_open() } else { other.can_split() && other.span == slot.span }
            };
            for cell in self.cells_of(slot).take(CELLS_PER_CHANGE as usize) {
                for &other in self.members(cell) {
                    if joins(self.slot(other)) && !slots.contains(&other) {
                        slots.push(other);
                    }
                }
            }
        }
        Step { slots, opens }
    }

    /// Takes a step, and lists the slots whose terms have changed.
    pub fn take(&mut self, step: Step) -> Result<Ids> {
        self.nodes += step.reads();
        let mut fresh = step.slots.clone();
        for id in step.slots {
            if step.opens {
                self.slots[id as usize].open();
            } else {
                fresh.extend(self.split(id)?);
            }
        }

        let cells = distinct(fresh.iter().flat_map(|&id| self.cells_of(self.slot(id))));
        cells.iter().try_for_each(|&cell| self.sum_cell(cell))?;
        let mut changed =
            distinct(cells.iter().flat_map(|&cell| self.members(cell).iter().copied()));
        changed.retain(|&mut id| {
            let slot = &mut self.slots[id as usize];
            slot.changes += 1;
            slot.changes * CELLS_PER_CHANGE >= slot.cells || fresh.contains(&id)
        });
        for &id in &changed {
            self.refresh(id);
            self.slots[id as usize].version = self.nodes as u32;
        }
        Ok(changed)
    }

    /// The other series' slots that overlap one.
    pub(super) fn neighbours(&self, id: u32) -> Ids {
        let members = self.cells_of(self.slot(id)).flat_map(|cell| self.members(cell));
        distinct(members.copied().filter(|&other| other != id))
    }

    /// Puts the first child that takes part in its parent's slot, and the second, if any, in a new one.
    fn split(&mut self, id: u32) -> Result<Option<u32>> {
        let parent = self.slot(id);
        let (operand, span) = (parent.operand, parent.span.clone());
        let series = &self.ground.series[operand];
        let Some([left, right]) = series.forest.children(&parent.segment)? else { return Ok(None) };
        let middle = series.selection.index_of(right.rank);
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
        let right = Slot::new(
            operand,
            right,
            middle..span.end,
            self.cell(last_left).next,
            self.slot(id).cells - left_cells,
        );
        let (mut cell, right_cells) = (right.first_cell, right.cells);
        let right_id = self.push_slot(right)?;
        self.slots[id as usize] =
            Slot { cost, ..Slot::new(operand, left, span.start..middle, first_cell, left_cells) };
        for _ in 0..right_cells {
            let members = row(cell, self.operands());
            self.members[members][operand] = right_id;
            cell = self.cell(cell).next;
        }
        Ok(Some(right_id))
    }

    /// Cuts a cell in two before index `at`.
    fn cut(&mut self, id: u32, at: u32) -> Result<()> {
        let Cell { ref span, next, .. } = *self.cell(id);
        let (before, after) = (span.start..at, at..span.end);
        let new = self.push_cell(Cell { span: after, next, aligned: false })?;
        self.cells[id as usize] = Cell { span: before, next: new, aligned: false };
        let operands = self.operands();
        self.members.copy_within(row(id, operands), row(new, operands).start);
        for &slot in &self.members[row(id, operands)] {
            self.slots[slot as usize].cells += 1;
        }
        Ok(())
    }
}

fn distinct(ids: impl Iterator<Item = u32>) -> Ids {
    let mut ids: Ids = ids.collect();
    ids.sort_unstable();
    ids.dedup();
    ids
}
