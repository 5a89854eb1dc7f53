//! One step down: nodes give way to their children, or leaves to their samples.

use smallvec::{SmallVec, smallvec};

use super::{Cell, Frontier, Slot, Standing, Twin, row};
use crate::Result;
use crate::numeric::Ball;
use crate::query::navigator::Bounds;

/// A slot is worked out again once the changes to its cells reach one in this many. Most have so
/// few cells that this is at once, and one with very many does not make each step slow.
const CELLS_PER_CHANGE: u32 = 16;

pub type Ids = SmallVec<[u32; 8]>;

/// Stands in the navigator's queue, in place of a slot, for the best of the twins.
pub const TWINS: u32 = u32::MAX;

pub enum Step {
    Split(Ids),
    Open(Ids),
    SplitTwin,
    /// The best twin has a leaf, and goes on as two slots.
    ReleaseTwin,
}

impl Step {
    /// The most nodes that it reads.
    pub fn reads(&self) -> u64 {
        match self {
            Self::Split(slots) => 2 * slots.len() as u64,
            Self::Open(slots) => slots.len() as u64,
            Self::SplitTwin => 4,
            Self::ReleaseTwin => 0,
        }
    }
}

impl Frontier<'_> {
    /// The step that refines a slot.
    ///
    /// The paper refines one node at a time. For the L2 bounds, nodes over the same times are split
    /// together, which keeps them aligned; and a leaf is opened with those that it is multiplied by,
    /// since the error of a product needs both.
    #[inline]
    pub fn step_for(&self, id: u32) -> Step {
        if id == TWINS {
            let splits = self.twins.best().is_some_and(|(_, twin)| twin.can_split());
            return if splits { Step::SplitTwin } else { Step::ReleaseTwin };
        }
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
        if opens { Step::Open(slots) } else { Step::Split(slots) }
    }

    /// Takes a step, and lists the slots whose terms have changed, with [`TWINS`] if those have.
    #[inline]
    pub fn take(&mut self, step: Step) -> Result<Ids> {
        self.nodes += step.reads();
        let twins_before = self.twins.len();
        let takes_twin = matches!(step, Step::SplitTwin | Step::ReleaseTwin);
        let fresh = match step {
            Step::Split(slots) => self.split_all(slots)?,
            Step::Open(slots) => {
                slots.iter().for_each(|&id| self.slots[id as usize].open());
                slots
            }
            Step::SplitTwin if self.split_twin()? => Ids::new(),
            Step::SplitTwin => self.release_twin().and_then(|slots| self.split_all(slots))?,
            Step::ReleaseTwin => self.release_twin()?,
        };
        let mut changed = if fresh.is_empty() { fresh } else { self.settle(&fresh)? };
        if takes_twin || self.twins.len() > twins_before {
            self.twins_version += 1;
            changed.push(TWINS);
        }
        Ok(changed)
    }

    /// Works out the cells of new slots, and the slots that those touch.
    fn settle(&mut self, fresh: &[u32]) -> Result<Ids> {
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

    /// Splits the best twin, unless its children are no twins.
    #[inline]
    fn split_twin(&mut self) -> Result<bool> {
        let Some((_, twin)) = self.twins.best() else { return Ok(false) };
        let children = |side: usize| self.ground.series[side].forest.children(&twin.segments[side]);
        match (children(0)?, children(1)?) {
            (Some([a, a_right]), Some([b, b_right])) if a.summary().count == b.summary().count => {
                let left = Twin::new([a, b], twin.start);
                let right = Twin::new([a_right, b_right], twin.start + left.count());
                self.twins.split(left, right).map(|()| true)
            }
            _ => Ok(false),
        }
    }

    /// Puts the best twin in a cell and two slots, with nothing worked out yet.
    fn release_twin(&mut self) -> Result<Ids> {
        let Some(twin) = self.twins.release(self.ground.series[0].family) else {
            return Ok(Ids::new());
        };
        let span = twin.start..twin.start + twin.count();
        let cell = self.push_cell(Cell { span: span.clone(), next: 0, aligned: false })?;
        let mut slots = Ids::new();
        for (operand, segment) in twin.segments.into_iter().enumerate() {
            slots.push(self.push_slot(Slot::new(operand, segment, span.clone(), cell, 1))?);
        }
        self.members[row(cell, slots.len())].copy_from_slice(&slots);
        Ok(slots)
    }

    /// Hands the nodes of an aligned cell to the twins if they qualify, and says whether those have them.
    pub(super) fn leave_to_twins(&mut self, cell: u32) -> Result<bool> {
        let &[a, b] = self.members(cell) else { return Ok(false) };
        let slots = [a, b].map(|id| self.slot(id));
        let qualifies =
            |slot: &&Slot| slot.can_split() && slot.segment.summary().is_least_squares();
        if self.ground.allows_twins && slots.iter().all(qualifies) {
            let twin = Twin::new(slots.map(|slot| slot.segment.clone()), slots[0].span.start);
            self.twins.admit(twin, self.ground.series[0].family)?;
            [a, b].into_iter().for_each(|id| self.slots[id as usize].standing = Standing::Twins);
            self.sums[row(cell, self.ground.layout().len())].fill(Ball::ZERO);
        }
        Ok(self.slot(a).standing == Standing::Twins)
    }

    /// Splits some slots, and adds the new ones to the list.
    fn split_all(&mut self, mut slots: Ids) -> Result<Ids> {
        for at in 0..slots.len() {
            slots.extend(self.split(slots[at])?);
        }
        Ok(slots)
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
