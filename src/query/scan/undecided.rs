//! The rows that may or may not pass a filter, in groups that each know a range of their values.

use std::ops::Range;

use smallvec::SmallVec;

use crate::format::Vector;
use crate::numeric::{Interval, Mask};
use crate::query::plan::{Inputs, Pointwise};

/// A group takes more rows while it has fewer than one in so many of those so far, which keeps the groups few.
const SHARE: u32 = 256;

/// Some undecided rows that follow each other.
#[derive(Clone)]
pub struct Group {
    pub count: u32,
    /// For each column that the scan reads, it holds the values in these rows.
    pub ranges: SmallVec<[Interval; 3]>,
}

impl Group {
    fn join(&mut self, other: &Self) {
        self.count += other.count;
        self.ranges.iter_mut().zip(&other.ranges).for_each(|(own, &other)| *own = own.hull(other));
    }
}

#[derive(Clone, Default)]
pub struct Undecided {
    pub count: u32,
    pub groups: Vec<Group>,
    /// The numbers of the groups that lie between two rows which are sure to pass; `None` before the first such row.
    inside: Option<Range<usize>>,
}

impl Undecided {
    pub(super) fn clear(&mut self) {
        (self.count, self.inside) = (0, None);
        self.groups.clear();
    }

    pub(super) fn add(&mut self, group: Group) {
        let (last, count) = (self.inside.as_ref().map_or(0, |inside| inside.end), group.count);
        match self.groups[last..].last_mut().filter(|last| last.count < self.count / SHARE) {
            Some(last) => last.join(&group),
            None => self.groups.push(group),
        }
        self.count += count;
    }

    /// Notes that a row which is sure to pass comes after all undecided rows so far.
    #[inline]
    pub(super) fn add_passing(&mut self) {
        let inside = self.inside.get_or_insert(self.groups.len()..self.groups.len());
        if inside.start < inside.end
            && inside.end < self.groups.len()
            && self.groups[inside.end - 1].count < self.count / SHARE
        {
            let next = self.groups.remove(inside.end);
            self.groups[inside.end - 1].join(&next);
        }
        inside.end = self.groups.len();
    }

    /// Takes the rows of a batch: the undecided ones with their values, and those that are sure to pass.
    pub(super) fn add_batch(&mut self, undecided: &Mask, columns: &[Vector<'_>], sure: &Mask) {
        let count = undecided.count() as usize;
        // While they are few, each gets ranges of its own, since one tie can weigh much in a bucket.
        let size = if self.count as usize + count <= SHARE as usize { 1 } else { count };
        let before = |place: usize| undecided.iter().take_while(|&other| other < place).count();
        let mut start = 0;
        for end in [sure.first_from(0), sure.last()]
            .into_iter()
            .flatten()
            .map(|place| Some(before(place)))
            .chain([None])
        {
            while let places = (start..end.unwrap_or(count).min(start + size))
                && !places.is_empty()
            {
                let range = |column: &Vector<'_>| match column.count() {
                    0 => Interval::ENTIRE,
                    _ => column.errors.enclose(column.slice(places.clone()).extremes()),
                };
                self.add(Group {
                    count: places.len() as u32,
                    ranges: columns.iter().map(range).collect(),
                });
                start = places.end;
            }
            if end.is_some() {
                self.add_passing();
            }
        }
    }

    /// The groups before the first row that is sure to pass.
    pub fn leading(&self) -> &[Group] {
        &self.groups[..self.inside.as_ref().map_or(self.groups.len(), |inside| inside.start)]
    }

    /// The groups after the last row that is sure to pass.
    pub fn trailing(&self) -> &[Group] {
        &self.groups[self.inside.as_ref().map_or(0, |inside| inside.end)..]
    }
}

/// Holds an expression's values in some groups.
pub fn range_over(groups: &[Group], series: &Pointwise, numbers: &[Interval]) -> Interval {
    let ranges = groups.iter().map(|group| series.over(&Inputs { series: &group.ranges, numbers }));
    ranges.fold(Interval::EMPTY, Interval::hull)
}
