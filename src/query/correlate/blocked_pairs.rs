//! The order in which navigators take all pairs of some series.

use std::rc::Rc;

use crate::format::Forest;

/// Gives every pair of series once, in an order that reads each only once if they fit in memory.
///
/// As many series as fit are *held*: they keep every page that they read. All pairs with one of
/// those come first, while each later series passes by in turn. Then the next lot is held.
pub(super) struct BlockedPairs<'a> {
    series: Rc<Vec<Option<Rc<Forest<'a>>>>>,
    memory: u64,
    held: std::ops::Range<usize>,
    /// The pair to come.
    first: usize,
    second: usize,
}

impl<'a> BlockedPairs<'a> {
    pub fn new(series: Rc<Vec<Option<Rc<Forest<'a>>>>>, memory: u64) -> Self {
        Self { held: 0..0, first: 0, second: series.len(), series, memory }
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

impl Iterator for BlockedPairs<'_> {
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
