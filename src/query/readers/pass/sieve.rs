//! Sorts shared times by a filter: those that are sure to pass it, those in doubt, and the rest.

use super::gauge::{Gauge, Points, Stretch};
use crate::error::QueryLimit;
use crate::numeric::Interval;
use crate::query::formula::Knowledge;
use crate::query::plan::{InputSet, Test};
use crate::series::{Selection, low_bits};
use crate::{Error, Result};

pub struct Sieve {
    test: Test,
    /// The most bytes that the lists may take; `None` if only a count is wanted.
    room: Option<usize>,
    /// The indexes that are sure to pass and those in doubt, and how many each are.
    pub lists: [Selection; 2],
    counts: [u32; 2],
    found: Interval,
}

impl Sieve {
    pub fn new(test: Test, room: Option<usize>) -> Self {
        Self { test, room, lists: Default::default(), counts: [0; 2], found: Interval::ENTIRE }
    }

    fn check_room(&self) -> Result<()> {
        let bytes = self.lists.iter().map(Selection::bytes).sum();
        let fits = self.room.is_none_or(|room| room >= bytes);
        if fits { Ok(()) } else { Err(Error::QueryTooLarge(QueryLimit::Memory)) }
    }
}

impl Gauge for Sieve {
    fn inputs(&self) -> InputSet {
        self.test.inputs()
    }

    fn gains_from_nodes(&self) -> bool {
        self.room.is_none()
    }

    fn begin(&mut self, _: u32, _: &[Interval]) -> Result<()> {
        (self.lists, self.counts) = Default::default();
        Ok(())
    }

    fn take(&mut self, stretch: &Stretch<'_>, is_forced: bool) -> Result<bool> {
        let verdict = self.test.over(&stretch.inputs());
        if verdict.sure || (verdict.possible && is_forced) {
            let list = usize::from(!verdict.sure);
            self.counts[list] += stretch.count();
            if self.room.is_some() {
                self.lists[list].push_run(stretch.indexes.start, stretch.count())?;
                self.check_room()?;
            }
        }
        Ok(is_forced || verdict.sure == verdict.possible)
    }

    fn take_points(&mut self, points: &Points<'_>) -> Result<()> {
        let verdicts = points.with_inputs(|inputs| self.test.at(inputs, points.count()));
        for (verdict, first) in verdicts.into_iter().zip(points.indexes.clone().step_by(64)) {
            let own = low_bits((points.indexes.end - first).into());
            let words = [verdict.sure & own, verdict.possible & !verdict.sure & own];
            for ((word, count), list) in
                words.into_iter().zip(&mut self.counts).zip(&mut self.lists)
            {
                if word != 0 {
                    *count += word.count_ones();
                    self.room.map_or(Ok(()), |_| list.push_mask(first, word))?;
                }
            }
        }
        self.check_room()
    }

    fn finish(&mut self) -> bool {
        let [sure, doubtful] = self.counts.map(f64::from);
        self.found = Interval::new(sure, sure + doubtful);
        false
    }

    fn report(&self, known: &mut Knowledge) {
        known.count = self.found.within(known.count);
    }
}
