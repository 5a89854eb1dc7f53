//! One series' part in a pass.

use std::ops::Range;

use super::reading::Reading;
use crate::format::{Leaves, Segment};
use crate::numeric::{Interval, Mask};
use crate::query::ground::{Ground, Series};
use crate::{Result, memory};

/// Fetching the samples of so many points takes about as long as a few descents.
const MOST_UNSPLIT: usize = 1 << 15;

/// Leaving out more shared times than this ends a streak.
const STREAK_GAP: u32 = 1 << 13;

/// A node, the indexes of its shared times, and the least that the step to the first of those can fall.
type Pending = (Segment, Range<u32>, f64);

pub struct Lane<'g> {
    pub operand: usize,
    pub series: &'g Series<'g>,
    /// Whether no point between the first shared time and the last is left out.
    is_unbroken: bool,
    /// The nodes that cover what is left of one root, the earliest last.
    ahead: Vec<Pending>,
    leaves: Leaves<'g>,
    /// The indexes from the first of some blocks that were loaded close together to the last.
    streak: Range<u32>,
    /// The place in the last of the first shared time that was wanted, and from there on, the places of all
    /// unless no point between the wanted ones is left out.
    first: usize,
    kept: Mask,
    has_holes: bool,
    nodes: u64,
}

impl<'g> Lane<'g> {
    pub fn new(ground: &'g Ground<'g>, operand: usize) -> Self {
        let (series, all) = (&ground.series[operand], 0..ground.count);
        let is_unbroken = all.is_empty() || series.ranks(&all).len() == all.len();
        let leaves = Leaves::new(&series.forest);
        Self {
            operand,
            series,
            is_unbroken,
            ahead: Vec::new(),
            leaves,
            streak: 0..0,
            first: 0,
            kept: Mask::default(),
            has_holes: false,
            nodes: 0,
        }
    }

    /// How many it has read below the roots, with each block as one more.
    pub fn nodes(&self) -> u64 {
        self.nodes + self.leaves.blocks_read()
    }

    fn top(&self) -> &Pending {
        &self.ahead[self.ahead.len() - 1]
    }

    /// The one in hand.
    pub fn node(&self) -> &Segment {
        &self.top().0
    }

    /// How many shared times that has.
    pub fn size(&self) -> u32 {
        self.top().1.len() as u32
    }

    /// Takes the node that has a shared time in hand, and gives the index after its last.
    pub fn move_to(&mut self, index: u32) -> u32 {
        let passed = self.ahead.iter().rev().take_while(|(_, span, _)| span.end <= index).count();
        self.ahead.truncate(self.ahead.len() - passed);
        if self.ahead.is_empty() {
            let (root, span) = self.series.root_at(index);
            self.ahead.push((root.clone(), span.clone(), 0.0));
        }
        self.top().1.end
    }

    /// Whether so many blocks were loaded just before a shared time that all of the node in hand is likely to be
    /// wanted too. Its samples are then quicker to read than the nodes below it.
    pub fn is_in_stride(&self, index: u32) -> bool {
        let (node, most) = (self.node(), (2 * self.streak.len()).min(MOST_UNSPLIT));
        index <= self.streak.end + STREAK_GAP && node.node.sampled && node.ranks().len() <= most
    }

    /// Takes a node in hand that has a shared time, and is fit to load from.
    pub fn descend_to(&mut self, index: u32) -> Result<()> {
        loop {
            self.move_to(index);
            if self.node().is_leaf() || self.is_in_stride(index) {
                return Ok(());
            }
            self.split()?;
        }
    }

    pub fn split(&mut self) -> Result<()> {
        let Some((parent, span, entry)) = self.ahead.pop() else { return Ok(()) };
        let children = self.series.forest.children(&parent)?;
        let Some([left, right]) = children else { return Ok(()) };
        let middle = self.series.selection.index_of(right.rank).clamp(span.start, span.end);
        memory::reserve(&mut self.ahead, 2)?;
        if middle < span.end {
            let between = if middle > span.start { parent.node.least_fall() } else { entry };
            self.ahead.push((right, middle..span.end, between));
        }
        if span.start < middle {
            self.ahead.push((left, span.start..middle, entry));
        }
        self.nodes += 2;
        Ok(())
    }

    /// The least that the values can fall, if they do: in the step to a shared time of the node in hand, and
    /// in its later steps.
    pub fn least_falls(&self, index: u32) -> [f64; 2] {
        let (node, span, entry) = self.top();
        let inside = node.node.least_fall();
        // Across a point that is left out, a rise can hide most of a fall.
        let holds =
            |least: f64| if self.is_unbroken || least == f64::INFINITY { least } else { 0.0 };
        [if index == span.start { *entry } else { inside }, inside].map(holds)
    }

    /// Enclose the first and the last value at some shared times of the node in hand.
    pub fn ends(&self, indexes: &Range<u32>) -> [Interval; 2] {
        let (node, limits) = (self.node(), self.node().summary().limits());
        if node.node.least_fall() < f64::INFINITY || node.node.is_loose {
            return [limits; 2];
        }
        let (ranks, own) = (self.series.ranks(indexes), node.ranks());
        let at = |rank: u32| match rank {
            _ if rank == own.start => Interval::point(limits.lo),
            _ if rank + 1 == own.end => Interval::point(limits.hi),
            _ => limits,
        };
        [at(ranks.start), at(ranks.end - 1)]
    }

    /// Works out the block that has the first of some shared times, and gives the index after the last that it has.
    pub fn load(&mut self, Range { start, end }: Range<u32>) -> Result<u32> {
        let (selection, node) = (&self.series.selection, &self.ahead[self.ahead.len() - 1].0);
        let run = selection.run_at(start);
        let ranks = self.leaves.load(node, run.start)?;
        let (rest, mut count) = (run.start..ranks.end, (ranks.end - run.start).min(end - start));
        (self.first, self.has_holes) =
            ((run.start - ranks.start) as usize, run.len() < count as usize);
        if self.has_holes {
            selection.places(start, rest, &mut self.kept);
            count = count.min(self.kept.count());
        }
        if start.saturating_sub(self.streak.end) > STREAK_GAP {
            self.streak.start = start;
        }
        self.streak.end = start + count;
        Ok(self.streak.end)
    }

    /// So many values from that time on.
    #[inline]
    pub fn read(&self, count: u32) -> Reading<'_> {
        let (kept, count) = (self.has_holes.then_some(&self.kept), count as usize);
        let block =
            self.leaves.held().part(self.first..self.first + kept.map_or(count, Mask::size));
        Reading { block, kept, count }
    }
}
