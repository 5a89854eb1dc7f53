//! Applies a condition to the values in some rows. Where samples are rounded, a row may stay undecided.

use std::ops::Range;

use super::sources::Sources;
use crate::Result;
use crate::format::{Picked, Vector};
use crate::numeric::{Interval, Mask, TriMask};
use crate::query::plan::{ColumnSet, Pointwise, Test};

pub struct Filter<'g> {
    pub test: &'g Test,
    pub columns: ColumnSet,
    /// The rows that were tested last, and which of them pass.
    pub rows: Range<u32>,
    pub tested: TriMask,
    /// The part of `tested` for one batch, and its undecided rows.
    pub part: TriMask,
    pub undecided: Mask,
    /// For each column, the values in the rows of a mask.
    pub picked: Vec<Picked>,
}

impl<'g> Filter<'g> {
    pub fn new(test: &'g Test, columns: ColumnSet, width: usize) -> Self {
        let (rows, tested, part, undecided) = Default::default();
        let picked = (0..width).map(|_| Picked::default()).collect();
        Self { test, columns, rows, tested, part, undecided, picked }
    }

    /// Tests at least the first few of some rows.
    pub fn apply(
        &mut self,
        sources: &mut Sources<'_>,
        rows: Range<u32>,
        numbers: &[Interval],
    ) -> Result<()> {
        let end = sources.load(self.columns, rows.clone())?;
        if self.columns.is_power_of_two() {
            // It is quicker to take the gaps out of the mask than out of the values.
            let (column, mut columns) = (self.columns.ilog2() as usize, sources.no_vectors());
            let (points, held) = sources.held(column);
            (columns[column], self.rows) = (points, held.rows.clone());
            Operands { columns: &columns, numbers, count: points.count() }
                .test(self.test, &mut self.tested);
            held.kept().into_iter().for_each(|kept| self.tested.squeeze(kept));
        } else {
            self.rows = rows.start..end;
            let (columns, _) = sources.vectors(self.columns, &self.rows);
            Operands { columns: &columns, numbers, count: self.rows.len() }
                .test(self.test, &mut self.tested);
        }
        self.tested.repair();
        Ok(())
    }

    /// Takes some of the tested rows as the `part`, and returns how many of them are sure to pass.
    pub fn select(&mut self, rows: &Range<u32>) -> u32 {
        let start = (rows.start - self.rows.start) as usize;
        self.part.fill_from(&self.tested, start..start + rows.len());
        self.part.sure().count()
    }
}

struct Operands<'o> {
    columns: &'o [Vector<'o>],
    numbers: &'o [Interval],
    count: usize,
}

impl Operands<'_> {
    fn test(&self, test: &Test, out: &mut TriMask) {
        match test {
            Test::Less([a, b]) => self.less(a, b, out),
            Test::Not(inner) => {
                self.test(inner, out);
                out.invert();
            }
            Test::And(both) => {
                let mut other = Box::default();
                self.test(&both[0], out);
                self.test(&both[1], &mut other);
                out.retain(&other);
            }
        }
    }

    fn less(&self, a: &Pointwise, b: &Pointwise, out: &mut TriMask) {
        match (a, b) {
            (&Pointwise::Column(column), Pointwise::Number(limit)) => {
                let Interval { lo, hi } = limit.of(self.numbers);
                self.columns[column].up_to([(lo, true), (hi, false)], out);
            }
            (Pointwise::Number(limit), &Pointwise::Column(column)) => {
                let Interval { lo, hi } = limit.of(self.numbers);
                self.columns[column].up_to([(lo, false), (hi, true)], out);
                out.invert();
            }
            (Pointwise::Number(a), Pointwise::Number(b)) => {
                let (a, b) = (a.of(self.numbers), b.of(self.numbers));
                let (is_sure, is_possible) = (a.hi < b.lo, a.lo < b.hi);
                for (mask, is_in) in
                    out.reset(is_sure != is_possible).iter_mut().zip([is_sure, is_possible])
                {
                    mask.fill(self.count, is_in);
                }
            }
            _ => {
                let [a, b] = [a, b].map(|side| {
                    side.at(&|column| self.columns[column].intervals(), self.numbers, self.count)
                });
                let masks = out.reset(!(a.is_exact() && b.is_exact()));
                for (mask, (a, b)) in masks.iter_mut().zip([(a.hi(), b.lo()), (a.lo(), b.hi())]) {
                    mask.fill_less(a, b);
                }
            }
        }
    }
}
