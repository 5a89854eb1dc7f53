//! One series' position in a scan: a path of nodes down its tree, and the vector of values in hand.

use std::ops::Range;

use super::held::Held;
use super::input::Series;
use crate::format::{Place, Segment, ValueReader, Vector};
use crate::numeric::Interval;
use crate::{Result, memory};

/// Fetching the samples of so many points takes about as long as a few descents.
const MOST_UNSPLIT: usize = 1 << 15;

/// Leaving out more rows than this ends a streak.
const STREAK_GAP: u32 = 1 << 13;

/// A node that has rows which are still to come.
struct Pending {
    node: Segment,
    rows: Range<u32>,
    /// The least that the values can fall, if they do, in the step to its first row.
    entry_fall: f64,
    /// The values never fall from this row to its last.
    rises_from: u32,
}

impl Pending {
    fn new(node: Segment, rows: Range<u32>, entry_fall: f64, rises_from: u32) -> Self {
        let own = if node.node.least_fall() == f64::INFINITY { rows.start } else { u32::MAX };
        Self { node, rows, entry_fall, rises_from: rises_from.min(own) }
    }
}

/// How a scan reads its series.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Access {
    #[default]
    Plain,
    /// Short blocks are [merged](ValueReader::merge_blocks). Before it loads rows, the caller must
    /// [say where](super::Scan::seek) their samples lie.
    Merging,
    /// Few nodes are split, so the nodes beside one are not worth fetching with it.
    Sparse,
}

pub struct Cursor<'g> {
    pub series: &'g Series<'g>,
    access: Access,
    /// The nodes that cover what is left of one root. The earliest comes last, and is the node *in hand*.
    ahead: Vec<Pending>,
    reader: ValueReader<'g>,
    /// The rows of the vector in hand, and their points' places in the reader's vector.
    pub(super) held: Held,
    places: Range<usize>,
    /// The rows from the first of some vectors that were loaded close together to the last.
    streak: Range<u32>,
    nodes: u64,
}

impl<'g> Cursor<'g> {
    pub fn new(series: &'g Series<'g>, access: Access) -> Self {
        let (ahead, held, places, streak, nodes) = Default::default();
        Self {
            series,
            access,
            ahead,
            reader: ValueReader::new(&series.forest),
            held,
            places,
            streak,
            nodes,
        }
    }

    /// How many nodes it has read below the roots, with each block as one more.
    #[inline]
    pub(super) fn nodes(&self) -> u64 {
        self.nodes + self.reader.blocks_read()
    }

    #[inline]
    fn top(&self) -> &Pending {
        &self.ahead[self.ahead.len() - 1]
    }

    /// The node in hand.
    #[inline]
    pub fn node(&self) -> &Segment {
        &self.top().node
    }

    /// How many rows the node in hand has.
    pub(super) fn size(&self) -> u32 {
        self.top().rows.len() as u32
    }

    /// The rows of the node in hand, if they are all of its points.
    pub fn whole_rows(&self) -> Option<&Range<u32>> {
        Some(&self.top().rows).filter(|rows| rows.len() == self.node().ranks().len())
    }

    /// Takes the node that has a row in hand, and returns the row after the node's last.
    #[inline]
    pub(super) fn move_to(&mut self, row: u32) -> u32 {
        while self.ahead.last().is_some_and(|last| last.rows.end <= row) {
            self.ahead.pop();
        }
        if self.ahead.is_empty() {
            let (root, rows) = self.series.root_at(row);
            self.ahead.push(Pending::new(root.clone(), rows.clone(), 0.0, u32::MAX));
        }
        self.top().rows.end
    }

    /// Whether so many exact vectors were loaded just before a row that all of the node in hand is likely to be
    /// wanted too. Its samples are then quicker to read than the nodes below it.
    pub(super) fn is_in_streak(&self, row: u32) -> bool {
        let (node, most) = (self.node(), (2 * self.streak.len()).min(MOST_UNSPLIT));
        row <= self.streak.end + STREAK_GAP && node.node.sampled && node.ranks().len() <= most
    }

    /// Replaces the node in hand, which is no leaf, by its children.
    pub(super) fn split(&mut self) -> Result<()> {
        let Some(Pending { node, rows, entry_fall, rises_from }) = self.ahead.pop() else {
            return Ok(());
        };
        let tree = self.series.forest.tree_of(&node);
        let children = if self.access == Access::Sparse {
            tree.children_in_passing(&node)?
        } else {
            tree.children(&node)?
        };
        let Some([left, right]) = children else { return Ok(()) };
        let middle = self.series.selection.row_of(right.rank).clamp(rows.start, rows.end);
        memory::reserve(&mut self.ahead, 2)?;
        if middle < rows.end {
            let between = if middle > rows.start { node.node.least_fall() } else { entry_fall };
            self.ahead.push(Pending::new(right, middle..rows.end, between, rises_from));
        }
        if rows.start < middle {
            self.ahead.push(Pending::new(left, rows.start..middle, entry_fall, rises_from));
        }
        self.nodes += 2;
        Ok(())
    }

    /// Returns the least that the values can fall, if they do: from the row `before` to a row of the node in hand, and
    /// between the later rows of that node. `has_all_rows` says that none of those rows is left out.
    pub fn least_falls(&self, before: u32, row: u32, has_all_rows: bool) -> [f64; 2] {
        let Pending { node, rows, entry_fall, rises_from } = self.top();
        let inside = node.node.least_fall();
        // Across a point that is left out, a rise can hide most of a fall.
        let holds = |least: f64, is_unbroken: bool| {
            if is_unbroken && self.series.is_unbroken { least } else { 0.0 }
        };
        let entry = holds(if row == rows.start { *entry_fall } else { inside }, before + 1 == row);
        let rises =
            |from: u32, otherwise: f64| if from >= *rises_from { f64::INFINITY } else { otherwise };
        [rises(before, entry), rises(row, holds(inside, has_all_rows))]
    }

    /// Encloses the values in the first and in the last of some rows of the node in hand.
    pub fn ends(&self, rows: &Range<u32>) -> [Interval; 2] {
        let (node, limits) = (self.node(), self.node().summary().limits());
        if node.node.least_fall() < f64::INFINITY || node.node.is_loose {
            return [limits; 2];
        }
        let (ranks, own) = (self.series.ranks(rows), node.ranks());
        let at = |rank: u32| match rank {
            _ if rank == own.start => Interval::point(limits.lo),
            _ if rank + 1 == own.end => Interval::point(limits.hi),
            _ => limits,
        };
        [at(ranks.start), at(ranks.end - 1)]
    }

    /// As [`ValueReader::seek`].
    #[inline]
    pub(super) fn seek(&mut self, place: Place) {
        self.reader.seek(place);
    }

    /// Says that the node in hand, which has all its samples, is to be read from the first of some rows to its end or theirs.
    pub(super) fn plan(&mut self, rows: Range<u32>) -> Result<()> {
        let Pending { node, rows: own, .. } = &self.ahead[self.ahead.len() - 1];
        let ranks = self.series.ranks(&(rows.start..rows.end.min(own.end)));
        if self.reader.is_planned(ranks.end - 1) { Ok(()) } else { self.reader.plan(node, ranks) }
    }

    /// Takes the vector that has the first of some rows in hand, and returns the row after its last.
    #[inline]
    pub(super) fn load(&mut self, rows: Range<u32>) -> Result<u32> {
        if !self.held.rows.contains(&rows.start) {
            self.load_next(rows)?;
        }
        Ok(self.held.rows.end)
    }

    fn load_next(&mut self, Range { start, end }: Range<u32>) -> Result<()> {
        let selection = &self.series.selection;
        let rank = selection.rank_at(start);
        let is_planned = self.reader.is_planned(rank);
        self.descend(start, |cursor| is_planned || cursor.is_in_streak(start))?;
        let mut ranks = self.reader.load(&self.ahead[self.ahead.len() - 1].node, rank)?;
        if self.access == Access::Merging {
            ranks = self.reader.merge_blocks(|| selection.rank_at(end - 1) + 1)?;
        }
        self.places = (rank - ranks.start) as usize..ranks.len();
        self.held.hold(selection, start, rank..ranks.end);

        let is_exact = self.reader.vector().errors.is_exact();
        if !is_exact || start.saturating_sub(self.streak.end) > STREAK_GAP {
            self.streak.start = if is_exact { start } else { self.held.rows.end };
        }
        self.streak.end = self.held.rows.end;
        if !(is_exact || is_planned) {
            // A leaf's limits can decide what rounded samples cannot.
            self.descend(start, |_| false)?;
            self.reader.narrow_limits(self.node().summary().limits());
        }
        Ok(())
    }

    /// Takes a node in hand that has a row, and is a leaf or `will_do`.
    #[inline]
    fn descend(&mut self, row: u32, will_do: impl Fn(&Self) -> bool) -> Result<()> {
        self.move_to(row);
        while !(self.node().is_leaf() || will_do(self)) {
            self.split()?;
            self.move_to(row);
        }
        Ok(())
    }

    /// The values of the points in hand.
    #[inline(always)]
    pub(super) fn points(&self) -> Vector<'_> {
        self.reader.vector().slice(self.places.clone())
    }

    #[inline]
    pub(super) fn compact(&mut self) {
        self.held.compact(self.reader.vector().slice(self.places.clone()));
    }
}
