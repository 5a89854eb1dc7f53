//! One round of greedy steps, and the choice to stream the samples instead.

use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::{Bounds, Halt, Navigator};
use crate::numeric::Interval;
use crate::query::answer::Goal;
use crate::query::frontier::{Frontier, Step, TWINS};
use crate::{Result, host, memory};

/// The most memory that the frontiers of one query may take.
pub const MAX_FRONTIER_BYTES: usize = 256 << 20;

/// A round ends when the error has fallen to this share, since the weights are stale by then.
const ROUND_SHARE: f64 = 1.0 / 8.0;

/// Up to this many steps, the paper's navigator evaluates after every one, as Algorithm 1 does.
const SINGLE_STEPS: u64 = 64;

/// The trend of the error is trusted once the frontier has this share of the leaves.
const TREND_SHARE: f64 = 1.0 / 8.0;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    priority: OrderedFloat<f64>,
    domain: u8,
    slot: u32,
    /// The slot's [`Frontier::version`]. A later one has put a newer entry in the queue.
    version: u32,
}

impl Navigator<'_> {
    pub(super) fn round(&mut self, goal: Goal, interval: Interval) -> Result<Option<Halt>> {
        if self.settings.budget.is_out_of_time() {
            return Ok(Some(Halt::Budget));
        }
        self.weigh();
        let keep = goal.share_to_keep(interval);
        let at_start: Vec<(f64, u32)> =
            self.frontiers.iter().map(|frontier| (frontier.cost(), frontier.width())).collect();
        let hurry = goal.is_exact() && self.settings.budget.deadline.is_none();
        if hurry && self.stream_where(|_, frontier| Ok(frontier.needs_all_samples()))? {
            return Ok(None);
        }

        let mut queue = self.queue()?;
        let margin = match self.settings.bounds {
            // A few steps too many cost less than another round.
            Bounds::Best => 0.99,
            // Not one step too many, even if the running total rounds against us.
            Bounds::Paper => 1.0 + 1e-9,
        };
        let target = self.cost() * keep.max(ROUND_SHARE) * margin;
        let single = self.settings.bounds == Bounds::Paper && self.steps < SINGLE_STEPS;
        // Re-adding takes time in proportion to the steps so far, so rounds must grow with them.
        let (earliest, latest) =
            (self.steps + self.steps / 32, if single { 0 } else { 2 * self.steps + 8 });
        let mut has_opened = false;
        loop {
            host::check_interrupts();
            let Some(Entry { priority, domain, slot, version }) = queue.pop() else {
                return Ok(self.queue()?.is_empty().then_some(Halt::Exhausted));
            };
            let frontier = &self.frontiers[usize::from(domain)];
            if frontier.version(slot) != version {
                continue;
            }
            let step = frontier.step_for(slot);
            if matches!(step, Step::Open(_)) && !std::mem::replace(&mut has_opened, true) {
                let most = |index: usize, frontier: &Frontier<'_>| {
                    frontier.would_open_most(at_start[index].0 * keep)
                };
                if self.stream_where(most)? {
                    return Ok(None);
                }
            }
            if !self.can_read(step.reads()) || self.settings.budget.is_out_of_time() {
                return Ok(Some(Halt::Budget));
            }
            if self.frontiers.iter().map(Frontier::bytes).sum::<usize>() > MAX_FRONTIER_BYTES {
                return Ok((!self.stream_where(|_, _| Ok(true))?).then_some(Halt::FrontierFull));
            }

            let frontier = &mut self.frontiers[usize::from(domain)];
            for slot in frontier.take(step)? {
                if let Some(entry) = entry(frontier, domain, slot)? {
                    memory::enqueue(&mut queue, entry)?;
                }
            }
            self.steps += 1;
            if self.steps > earliest && (self.cost() <= target || priority.is_infinite()) {
                return Ok(None);
            }
            if self.steps >= latest {
                self.stream_where(|index, frontier| {
                    Ok(leaves_will_not_do(frontier, at_start[index], keep))
                })?;
                return Ok(None);
            }
        }
    }

    fn cost(&self) -> f64 {
        self.frontiers.iter().map(Frontier::cost).sum()
    }

    fn queue(&self) -> Result<BinaryHeap<Entry>> {
        let mut entries = memory::with_capacity(
            self.frontiers.iter().map(|frontier| 2 * frontier.slot_count() as usize + 1).sum(),
        )?;
        for (domain, frontier) in (0..).zip(&self.frontiers) {
            for slot in (0..frontier.slot_count()).chain([TWINS]) {
                host::check_interrupts();
                entries.extend(entry(frontier, domain, slot)?);
            }
        }
        Ok(entries.into())
    }

    /// Streams the frontiers that `should` be, as far as the budget allows. Says whether any was.
    fn stream_where(
        &mut self,
        should: impl Fn(usize, &Frontier<'_>) -> Result<bool>,
    ) -> Result<bool> {
        let mut any = false;
        for index in 0..self.frontiers.len() {
            let frontier = &self.frontiers[index];
            if frontier.stream_reads().is_some_and(|reads| self.can_read(reads))
                && should(index, frontier)?
            {
                any |= self.frontiers[index].stream(self.settings.budget.deadline)?;
            }
        }
        Ok(any)
    }
}

#[inline]
fn entry(frontier: &Frontier<'_>, domain: u8, slot: u32) -> Result<Option<Entry>> {
    let entry = |priority| Entry {
        priority: OrderedFloat(priority),
        domain,
        slot,
        version: frontier.version(slot),
    };
    Ok(frontier.priority(slot)?.map(entry))
}

/// Whether the error, falling as it did over this round, will still be twice too large when every
/// leaf is on the frontier.
fn leaves_will_not_do(frontier: &Frontier<'_>, (cost, slots): (f64, u32), keep: f64) -> bool {
    let (leaves, slots_now) = (frontier.leaves_in_reach(), f64::from(frontier.width()));
    let rounds_left = (leaves / slots_now).max(1.0).ln() / (slots_now / f64::from(slots)).ln();
    let at_leaves = frontier.cost() * (frontier.cost() / cost).min(1.0).powf(rounds_left);
    slots_now >= TREND_SHARE * leaves && at_leaves > 2.0 * keep * cost
}
