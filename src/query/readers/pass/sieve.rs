//! Sorts shared times by a filter: those that are sure to pass it, those in doubt, and the rest.

use std::ops::Range;

use super::catch::Catch;
use super::gauge::{Gauge, Grain, Stretch};
use super::points::Points;
use crate::error::QueryLimit;
use crate::numeric::{Blurred, Interval, Mask};
use crate::query::formula::Knowledge;
use crate::query::plan::{InputSet, Test};
use crate::series::Selection;
use crate::{Error, Result};

/// Fewer points than this are only a part of a tile.
const WHOLE_BLOCK: usize = 512;

/// A catch that is to take all points gives up at a stretch of more than so many, which nodes sum far sooner.
const MOST_CAUGHT: u32 = 1 << 15;

const SURE: usize = 0;
const DOUBTFUL: usize = 1;

pub struct Sieve {
    test: Test,
    /// The most bytes that the lists may take; `None` if it is to keep none.
    room: Option<usize>,
    /// The indexes that are sure to pass and those in doubt, and how many each are.
    pub lists: [Selection; 2],
    counts: [u32; 2],
    /// With one, those leave out the points whose samples it has had to read. With no lists, it takes all.
    pub catch: Option<Catch>,
    has_given_up: bool,
    found: Interval,
    /// Of the last points: those that pass, and those in doubt.
    passing: Blurred,
    doubtful: Mask,
}

impl Sieve {
    pub fn new(test: Test, room: Option<usize>, catch: Option<Catch>) -> Self {
        Self {
            test,
            room,
            catch,
            lists: Default::default(),
            counts: [0; 2],
            has_given_up: false,
            found: Interval::ENTIRE,
            passing: Blurred::default(),
            doubtful: Mask::default(),
        }
    }

    fn catches_all(&self) -> bool {
        self.catch.is_some() && self.room.is_none()
    }

    fn list(&mut self, list: usize, indexes: &Range<u32>) -> Result<()> {
        self.counts[list] += indexes.len() as u32;
        if self.room.is_some() {
            self.lists[list].push_run(indexes.start, indexes.len() as u32)?;
        }
        self.check_room()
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

    fn dips(&self) -> InputSet {
        self.catch.as_ref().map_or(0, Catch::inputs)
    }

    /// There is a more thorough way to fall back on after a catch.
    fn skims(&self) -> bool {
        self.catch.is_some()
    }

    fn gains_from_nodes(&self) -> bool {
        self.room.is_none()
    }

    fn begin(&mut self, _: Grain, _: &[Interval]) -> Result<()> {
        (self.lists, self.counts, self.has_given_up) = Default::default();
        self.catch.iter_mut().for_each(Catch::clear);
        Ok(())
    }

    fn take(&mut self, stretch: &Stretch<'_>, is_forced: bool) -> Result<bool> {
        let verdict = self.test.over(&stretch.inputs());
        if self.catches_all() {
            self.has_given_up |= is_forced || (verdict.sure && stretch.count() > MOST_CAUGHT);
            return Ok(self.has_given_up || !verdict.possible);
        }
        if verdict.sure || (verdict.possible && is_forced) {
            self.list(if verdict.sure { SURE } else { DOUBTFUL }, &stretch.indexes)?;
        }
        Ok(is_forced || verdict.sure == verdict.possible)
    }

    fn take_points(&mut self, points: &mut Points<'_, '_>) -> Result<()> {
        points.judge(&self.test, &mut self.passing);
        self.passing.mend();
        let sure = self.passing.sure().count();
        // A frontier is quicker at a whole block than a catch is.
        if sure as usize >= points.count().max(WHOLE_BLOCK) && !self.catches_all() {
            return self.list(SURE, &points.indexes);
        }
        let doubtful = self.passing.doubtful(&mut self.doubtful);
        if sure == 0 && doubtful.is_none() {
            return Ok(());
        }
        if let Some(catch) = &mut self.catch {
            return catch.add(points, (&self.passing, sure), doubtful);
        }
        let masks = [self.passing.sure()].into_iter().chain(doubtful);
        for ((mask, count), list) in masks.zip(&mut self.counts).zip(&mut self.lists) {
            *count += mask.count();
            if self.room.is_some() {
                let mut words = points.indexes.clone().step_by(64).zip(mask.words());
                words.try_for_each(|(first, &word)| list.push_mask(first, word))?;
            }
        }
        self.check_room()
    }

    fn finish(&mut self) -> bool {
        let [sure, doubtful] = self.counts.map(f64::from);
        let caught = self.catch.as_mut().map_or([0; 2], Catch::finish).map(f64::from);
        self.found = Interval::new(sure + caught[0], sure + doubtful + caught[0] + caught[1]);
        false
    }

    fn report(&self, known: &mut Knowledge) {
        match self.catch.as_ref().filter(|_| self.catches_all()) {
            Some(_) if self.has_given_up => {}
            Some(catch) => catch.report_alone(known),
            None => known.count = self.found.within(known.count),
        }
    }
}
