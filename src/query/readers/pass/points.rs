//! The points that a pass shows, and what a condition says of them.

use std::ops::Range;

use super::lane::Lane;
use super::reading::Reading;
use crate::Result;
use crate::numeric::{Blurred, Column, Interval, Mask};
use crate::query::plan::{Pointwise, Test};

/// Shared times that lie in one block of each series that the gauge reads.
pub struct Points<'p, 'g> {
    pub indexes: Range<u32>,
    /// One for each input, with no values unless the gauge reads it.
    pub series: &'p [Reading<'p>],
    /// Those of the series that it only dips into.
    pub others: &'p mut [Lane<'g>],
    /// The [least falls](Lane::least_falls) of the first series that it reads.
    pub least_fall: [f64; 2],
    pub numbers: &'p [Interval],
}

impl Points<'_, '_> {
    pub fn count(&self) -> usize {
        self.indexes.len()
    }

    /// Holds a series' value at each of them.
    pub fn column(&self, series: &Pointwise) -> Column {
        series.at(&|input| self.series[input].column(), self.numbers, self.count())
    }

    /// Writes the numbers of those that pass a test.
    pub fn judge(&self, test: &Test, out: &mut Blurred) {
        match test {
            Test::Less([a, b]) => self.less(a, b, out),
            Test::Not(inner) => {
                self.judge(inner, out);
                out.invert();
            }
            Test::And(both) => {
                let mut other = Box::default();
                self.judge(&both[0], out);
                self.judge(&both[1], &mut other);
                out.retain(&other);
            }
        }
    }

    fn less(&self, a: &Pointwise, b: &Pointwise, out: &mut Blurred) {
        match (a, b) {
            (&Pointwise::Input(input), Pointwise::Number(limit)) => {
                let Interval { lo, hi } = limit.of(self.numbers);
                self.series[input].up_to([(lo, true), (hi, false)], out);
            }
            (Pointwise::Number(limit), &Pointwise::Input(input)) => {
                let Interval { lo, hi } = limit.of(self.numbers);
                self.series[input].up_to([(lo, false), (hi, true)], out);
                out.invert();
            }
            (Pointwise::Number(a), Pointwise::Number(b)) => {
                let (a, b) = (a.of(self.numbers), b.of(self.numbers));
                let (is_sure, is_possible) = (a.hi < b.lo, a.lo < b.hi);
                for (mask, is_in) in
                    out.reset(is_sure != is_possible).iter_mut().zip([is_sure, is_possible])
                {
                    mask.fill(self.count(), is_in);
                }
            }
            _ => {
                let (a, b) = (self.column(a), self.column(b));
                let masks = out.reset(!(a.is_exact() && b.is_exact()));
                for (mask, (a, b)) in masks.iter_mut().zip([(a.hi(), b.lo()), (a.lo(), b.hi())]) {
                    mask.fill_less(a, b);
                }
            }
        }
    }

    /// Visits some of a series' values at a time, with the number of the first, until it has been to all
    /// numbers of a mask.
    pub fn dip(
        &mut self,
        (operand, mask): (usize, &Mask),
        mut visit: impl FnMut(&Reading<'_>, usize),
    ) -> Result<()> {
        let Some(lane) = self.others.iter_mut().find(|lane| lane.operand == operand) else {
            visit(&self.series[operand], 0);
            return Ok(());
        };
        let (Range { start, end }, mut reached) = (self.indexes.clone(), 0);
        while mask.reaches(reached) {
            let first = start + reached as u32;
            lane.descend_to(first)?;
            let end = lane.load(first..end)?;
            visit(&lane.read(end - first), reached);
            reached = (end - start) as usize;
        }
        Ok(())
    }
}
