//! When a series was at its greatest or its least.
//!
//! Each node knows its extremes exactly, so the search opens the one that reaches furthest, until it has a
//! reading that is near enough to all that any other could be. Values are negated for a minimum.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use ordered_float::OrderedFloat;

use crate::format::{Forest, Segment, ValueReader};
use crate::numeric::Interval;
use crate::query::{Advice, Answer, QueryContext};
use crate::series::Cursor;
use crate::{Result, host, memory};

/// A leaf with no samples has its fit looked at in so many places.
const PLACES: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub enum Extreme {
    Min,
    Max,
}

/// The time of a reading, and an interval that holds both that reading and the extreme. The answer is the
/// extreme's end of it, so that the bound says how far the reading can be from there.
pub fn peak(
    series: &Forest<'_>,
    extreme: Extreme,
    context: &QueryContext,
) -> Result<(Option<i64>, Answer)> {
    let (mut cursor, mut search) = (Cursor::new(series)?, Search::new(series, extreme));
    let mut count = 0;
    for &(first, last) in context.window.ranges() {
        let ranks = cursor.rank_of(first)?..cursor.rank_after(last)?;
        count += ranks.len() as u32;
        for part in (0..series.parts().len())
            .filter(|&part| !shared(&series.ranks(part), &ranks).is_empty())
        {
            search.add(series.root(part)?, &ranks)?;
        }
    }
    if count == 0 {
        return Ok((None, Answer::UNDEFINED));
    }
    let (goal, budget) = (context.goal, context.settings.budget);
    let is_met = |known: Interval| known.reach_from(known.hi) <= goal.allowed(known.hi);
    let mut is_within_budget = true;
    while is_within_budget && !is_met(search.known()) && search.may_improve() {
        host::check_interrupts();
        is_within_budget = budget.allows(search.nodes + 2) && !budget.is_out_of_time();
        if is_within_budget {
            search.open_next()?;
        }
    }
    let (known, nodes) = (search.known(), search.nodes);
    let (found, value) = match extreme {
        Extreme::Max => (known, known.hi),
        Extreme::Min => (-known, -known.hi),
    };
    let interval = Some(Interval::new(found.lo + 0.0, found.hi + 0.0));
    let answer = Answer { value: Some(value + 0.0), interval, met: is_met(known), count, nodes };
    if !answer.met && is_within_budget && !goal.is_exact() {
        (context.advise)(Advice::out_of_reach(&answer, goal, true, series.has_samples()?));
    }
    Ok((Some(cursor.time_at(search.best.1)?), answer))
}

fn shared(a: &Range<u32>, b: &Range<u32>) -> Range<u32> {
    a.start.max(b.start)..a.end.min(b.end)
}

struct Search<'a> {
    series: &'a Forest<'a>,
    extreme: Extreme,
    /// The nodes that have been reached, each with the ranks of it that count.
    reached: Vec<(Segment, Range<u32>)>,
    /// Those that are not open yet: the furthest reach first, and then the earliest.
    closed: BinaryHeap<(OrderedFloat<f64>, Reverse<u32>, usize)>,
    /// The most that any point of an open leaf can be.
    most_opened: f64,
    /// The least that the best reading so far can be, and its rank.
    best: (f64, u32),
    nodes: u64,
}

impl<'a> Search<'a> {
    fn new(series: &'a Forest<'a>, extreme: Extreme) -> Self {
        let (reached, closed, none) = (Vec::new(), BinaryHeap::new(), f64::NEG_INFINITY);
        Self { series, extreme, reached, closed, most_opened: none, best: (none, 0), nodes: 0 }
    }

    fn signed(&self, values: Interval) -> Interval {
        if self.extreme == Extreme::Max { values } else { -values }
    }

    fn limits(&self, segment: &Segment) -> Interval {
        self.signed(segment.summary().limits())
    }

    fn most_closed(&self) -> f64 {
        self.closed.peek().map_or(f64::NEG_INFINITY, |(most, ..)| most.0)
    }

    fn known(&self) -> Interval {
        Interval::new(self.best.0, self.most_opened.max(self.most_closed()).max(self.best.0))
    }

    /// A node that reaches no further than an open leaf can narrow the interval only by its samples' error.
    fn may_improve(&self) -> bool {
        self.most_closed() > self.most_opened
    }

    fn offer(&mut self, least: f64, rank: u32) {
        if least > self.best.0 {
            self.best = (least, rank);
        }
    }

    fn add(&mut self, segment: Segment, ranks: &Range<u32>) -> Result<()> {
        let (ranks, limits) = (shared(&segment.ranks(), ranks), self.limits(&segment));
        self.nodes += 1;
        if !ranks.is_empty() {
            self.offer(limits.lo, ranks.start);
            memory::enqueue(
                &mut self.closed,
                (OrderedFloat(limits.hi), Reverse(ranks.start), self.reached.len()),
            )?;
            memory::push(&mut self.reached, (segment, ranks))?;
        }
        Ok(())
    }

    fn open_next(&mut self) -> Result<()> {
        let Some((.., place)) = self.closed.pop() else { return Ok(()) };
        let (segment, ranks) = self.reached[place].clone();
        match self.series.tree_of(&segment).children_in_passing(&segment)? {
            Some(children) => children.into_iter().try_for_each(|child| self.add(child, &ranks)),
            None if segment.node.sampled => self.read_samples(&segment, ranks),
            None => {
                self.read_fit(&segment, ranks);
                Ok(())
            }
        }
    }

    fn read_samples(&mut self, leaf: &Segment, mut ranks: Range<u32>) -> Result<()> {
        let (sign, mut reader, mut buffer) =
            (self.signed(Interval::point(1.0)).hi, ValueReader::new(self.series), Vec::new());
        self.nodes += 1;
        while !ranks.is_empty() {
            let held = reader.load(leaf, ranks.start)?;
            let (own, block) = (shared(&held, &ranks), reader.vector());
            let values =
                block.floats(&mut buffer)[(own.start - held.start) as usize..].iter().zip(own);
            let further =
                |a: (f64, u32), b: (f64, u32)| if sign * b.0 > sign * a.0 { b } else { a };
            if let Some((sample, rank)) = values.map(|(&value, rank)| (value, rank)).reduce(further)
            {
                let value = self.signed(block.errors.enclose((sample, sample)));
                self.most_opened = self.most_opened.max(value.hi);
                self.offer(value.lo, rank);
            }
            ranks.start = held.end;
        }
        Ok(())
    }

    fn read_fit(&mut self, leaf: &Segment, ranks: Range<u32>) {
        let (family, summary, limits) =
            (self.series.recipe().options.family, leaf.summary(), self.limits(leaf));
        self.most_opened = self.most_opened.max(limits.hi);
        for rank in ranks.clone().step_by(ranks.len().div_ceil(PLACES)).chain([ranks.end - 1]) {
            let curve = summary.curve(family, 0.0, &(rank - leaf.rank..rank - leaf.rank + 1));
            let value = self.signed(curve.enclosure().widen(summary.measures.peak).into());
            self.offer(value.within(limits).lo, rank);
        }
    }
}
