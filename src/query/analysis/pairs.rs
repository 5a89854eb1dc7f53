//! Correlations among many series.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use ordered_float::OrderedFloat;

use super::contest::{FEWEST_POINTS, Standing, magnitude, narrow};
use super::correlation;
use crate::format::Forest;
use crate::query::{Goal, Settings, Trees};
use crate::series::Window;
use crate::{Result, host, memory};

/// Gives every pair of series once, in an order that reads each only once if they fit in memory.
///
/// As many series as fit are *held*: they keep every page that they read. All pairs with one of
/// those come first, while each later series passes by in turn. Then the next lot is held.
pub struct AllPairs<'a> {
    series: Vec<Option<Rc<Forest<'a>>>>,
    memory: u64,
    held: std::ops::Range<usize>,
    /// The pair to come.
    first: usize,
    second: usize,
}

impl<'a> AllPairs<'a> {
    pub fn new(series: Vec<Option<Rc<Forest<'a>>>>, memory: u64) -> Self {
        Self { held: 0..0, first: 0, second: series.len(), series, memory }
    }

    pub fn trees(&self, pair: [usize; 2]) -> [Option<Rc<Forest<'a>>>; 2] {
        pair.map(|index| self.series[index].clone())
    }

    fn bytes(&self, index: usize) -> u64 {
        self.series[index].as_ref().map_or(0, |series| series.bytes())
    }

    /// A series that is too large on its own keeps only the pages that any reader does.
    fn hold(&self, index: usize) {
        if let Some(series) = self.series.get(index).and_then(Option::as_ref) {
            series.keep_pages(series.bytes() <= self.memory / 2);
        }
    }

    fn release(&self, index: usize) {
        self.series[index].iter().for_each(|series| series.forget_pages());
    }

    fn hold_next_lot(&mut self) {
        self.held.clone().for_each(|index| self.release(index));
        let (start, mut room) = (self.held.end, self.memory / 2);
        let fits = |&index: &usize| {
            let fits = self.bytes(index) <= room;
            room = room.saturating_sub(self.bytes(index));
            fits || index == start
        };
        self.held = start..start + (start..self.series.len()).take_while(fits).count();
        (self.first, self.second) = (start, start);
        self.hold(start);
    }
}

impl Iterator for AllPairs<'_> {
    type Item = [usize; 2];

    fn next(&mut self) -> Option<[usize; 2]> {
        loop {
            if self.second == self.series.len() {
                if self.held.end == self.series.len() {
                    return None;
                }
                self.hold_next_lot();
            }
            if self.first < self.second.min(self.held.end) {
                self.first += 1;
                return Some([self.first - 1, self.second]);
            }
            if self.second >= self.held.end {
                self.release(self.second);
            }
            (self.first, self.second) = (self.held.start, self.second + 1);
            self.hold(self.second);
        }
    }
}

/// The `count` series with the largest |corr| with `target`, by their numbers, best first.
///
/// Each is read once, and only until it is sure to be worse than `count` earlier ones.
pub fn most_correlated<'a>(
    target: &Rc<Forest<'a>>,
    series: &Trees<'a>,
    count: usize,
    window: &Window,
    min_shared: Option<u32>,
    goal: Goal,
    settings: Settings,
) -> Result<Vec<Standing<usize>>> {
    let (mut contenders, mut floors) = (Vec::new(), BinaryHeap::new());
    for (index, other) in series.iter().enumerate() {
        host::check_interrupts();
        let Some(other) = other else { continue };
        let trees = [Some(Rc::clone(target)), Some(Rc::clone(other))];
        let mut navigator = correlation(&trees, 0, window, settings)?;
        if navigator.answer(goal).count >= min_shared.unwrap_or(FEWEST_POINTS) {
            let floor = floors.peek().filter(|_| floors.len() == count);
            let floor = floor.map_or(0.0, |&Reverse(OrderedFloat(floor))| floor);
            if let Some(answer) = narrow(&mut navigator, goal.halved(), floor)? {
                memory::push(&mut contenders, (index, answer))?;
                memory::enqueue(&mut floors, Reverse(OrderedFloat(magnitude(&answer).lo)))?;
                if floors.len() > count {
                    floors.pop();
                }
            }
        }
        other.forget_pages();
    }

    contenders.sort_unstable_by_key(|(index, answer)| {
        (Reverse(OrderedFloat(magnitude(answer).lo)), *index)
    });
    let (best, others) = contenders.split_at(count.min(contenders.len()));
    let rest = others.iter().map(|(_, answer)| magnitude(answer).hi).fold(-1.0, f64::max);
    let mut best = memory::collect(
        best.iter().map(|&(index, answer)| Standing::new(index, answer, rest, goal)),
    )?;
    best.sort_unstable_by_key(|standing| {
        (Reverse(standing.answer.value.map(|value| OrderedFloat(value.abs()))), standing.contender)
    });
    Ok(best)
}
