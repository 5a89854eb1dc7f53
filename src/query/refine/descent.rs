//! Algorithm 1 over nodes: take the step that promises the most, one at a time.

use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::settings::{Budget, Progress};
use crate::query::refine::nodes::{NodeReader, Stepping};
use crate::{Result, host, memory};

/// The most memory that the readers of one query may take.
pub const MAX_READER_BYTES: usize = 256 << 20;

/// A round ends when the error has fallen to this share, since the weights are stale by then.
const ROUND_SHARE: f64 = 1.0 / 8.0;

/// Up to this many steps, the paper's navigator evaluates after every one, as Algorithm 1 does.
const SINGLE_STEPS: u64 = 64;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    priority: OrderedFloat<f64>,
    reader: u8,
    candidate: u32,
    /// The candidate's [`NodeReader::version`]. A later one has put a newer entry in the queue.
    version: u32,
}

pub struct Descent {
    stepping: Stepping,
    steps: u64,
}

impl Descent {
    pub fn new(stepping: Stepping) -> Self {
        Self { stepping, steps: 0 }
    }

    /// Takes steps until about the share `keep` of the error is left, or the round has gone on long enough.
    pub fn round(
        &mut self,
        readers: &mut [&mut NodeReader<'_>],
        keep: f64,
        budget: Budget,
    ) -> Result<Progress> {
        let cost = |readers: &[&mut NodeReader<'_>]| {
            readers.iter().map(|reader| reader.cost()).sum::<f64>()
        };
        let (margin, is_single) = match self.stepping {
            // A few steps too many cost less than another round.
            Stepping::Together | Stepping::FitsOnly => (0.99, false),
            // Not one step too many, even if the running total rounds against us.
            Stepping::Singly => (1.0 + 1e-9, self.steps < SINGLE_STEPS),
        };
        let target = cost(readers) * keep.max(ROUND_SHARE) * margin;
        // Re-adding takes time in proportion to the steps so far, so rounds must grow with them.
        let (first, earliest) = (self.steps, self.steps + self.steps / 32);
        let latest = match budget.max_nodes {
            _ if is_single => 0,
            // A round that the limit cuts short is thrown away.
            Some(_) => self.steps + self.steps / 8,
            None => 2 * self.steps + 8,
        };

        let (mut queue, mut reads) = (queue(readers)?, 0);
        let ending = loop {
            host::check_interrupts();
            let Some(Entry { priority, reader: number, candidate, version }) = queue.pop() else {
                break Progress::Exhausted;
            };
            if readers[usize::from(number)].version(candidate) != version {
                continue;
            }
            let step = readers[usize::from(number)].step_for(candidate);
            reads += step.reads();
            if !budget.allows(reads) {
                return Ok(Progress::OverBudget);
            }
            if budget.is_out_of_time() {
                break Progress::OutOfTime;
            }
            if readers.iter().map(|reader| reader.bytes()).sum::<usize>() > MAX_READER_BYTES {
                break Progress::Full;
            }
            let reader = &mut *readers[usize::from(number)];
            for candidate in reader.take(step)? {
                if let Some(entry) = entry(reader, number, candidate)? {
                    memory::enqueue(&mut queue, entry)?;
                }
            }
            self.steps += 1;
            let is_enough =
                self.steps > earliest && (cost(readers) <= target || priority.is_infinite());
            if is_enough || self.steps >= latest {
                break Progress::Made;
            }
        };
        Ok(if self.steps > first { Progress::Made } else { ending })
    }
}

fn queue(readers: &[&mut NodeReader<'_>]) -> Result<BinaryHeap<Entry>> {
    let mut entries = Vec::new();
    for (number, reader) in (0..).zip(readers) {
        for candidate in reader.candidates() {
            host::check_interrupts();
            if let Some(entry) = entry(reader, number, candidate)? {
                memory::push(&mut entries, entry)?;
            }
        }
    }
    Ok(entries.into())
}

#[inline]
fn entry(reader: &NodeReader<'_>, number: u8, candidate: u32) -> Result<Option<Entry>> {
    Ok(reader.priority(candidate)?.map(|priority| Entry {
        priority: OrderedFloat(priority),
        reader: number,
        candidate,
        version: reader.version(candidate),
    }))
}
