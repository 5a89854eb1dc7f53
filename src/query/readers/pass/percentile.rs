//! A percentile, in memory that does not grow with the series.
//!
//! The value of some rank lies between that rank's among the lower ends of the points' intervals, and among
//! their upper ends. A pass counts both in bins of the *bracket*, which is what is known of those values so
//! far. The bins that have the ranks are the next bracket, and nodes outside it need never be split again.
//!
//! Where the nodes leave a wide bracket, a [`Scout`] narrows the bins to a *window*, and the points outside that
//! are only counted. Should the rank be among those, the bracket still shrinks to their side.

use std::iter::repeat;

use super::gauge::{Gauge, Grain, Stretch};
use super::histogram::Histogram;
use super::place::{LOWER, Place, UPPER};
use super::points::Points;
use super::reading::Reading;
use super::scout::Scout;
use crate::Result;
use crate::format::Form;
use crate::numeric::{Blurred, Column, Interval, Mask, kernels};
use crate::query::formula::{Knowledge, Value};
use crate::query::plan::{InputSet, Pointwise};

const MOST_BINS: u32 = 4096;

/// With fewer points, a scout takes longer than it saves.
const WORTH_A_SCOUT: u32 = 1 << 17;

/// So few different codes are counted one after another.
const FEW_CODES: u32 = 16;

/// After the histograms of lower and of upper ends comes that of the values which are both.
const EXACT: usize = 2;

pub struct Percentile {
    series: Pointwise,
    /// Holds all of its values.
    range: Value,
    place: Place,
    bracket: Interval,
    fraction: f64,
    /// Whether it has sent out its scout, and that one while it is out.
    has_scouted: bool,
    scout: Option<Scout>,
    /// The part of the bracket that the next pass has bins for.
    window: Interval,
    bins: u32,
    histograms: [Histogram; 3],
    /// Of the last points: those below the window or in it, those in it, and their codes.
    up_to_window: Blurred,
    inside: Mask,
    picked: Vec<u32>,
    found: Interval,
}

impl Percentile {
    /// Of `count` points, and of some that are in doubt: how many, and a range of their values.
    pub fn new(
        series: Pointwise,
        range: Value,
        fraction: f64,
        count: u32,
        doubt: (u32, Interval),
    ) -> Self {
        Self {
            series,
            range,
            place: Place::new(fraction, count, doubt),
            bracket: Interval::ENTIRE,
            fraction,
            has_scouted: false,
            scout: None,
            window: Interval::ENTIRE,
            bins: 0,
            histograms: Default::default(),
            up_to_window: Blurred::default(),
            inside: Mask::default(),
            picked: Vec::new(),
            found: Interval::ENTIRE,
        }
    }

    /// Counts each of some values so many times.
    fn add(&mut self, values: &Column, counts: impl Iterator<Item = u32> + Clone) -> Result<()> {
        if values.is_exact() {
            return self.histograms[EXACT].add(values.lo(), counts);
        }
        self.histograms[LOWER].add(values.lo(), counts.clone())?;
        self.histograms[UPPER].add(values.hi(), counts)
    }

    /// Counts the values of an input. Only those that may lie in the window are worked out.
    fn add_input(&mut self, reading: &Reading<'_>) -> Result<()> {
        let (Interval { lo, hi }, all, marks) =
            (self.window, &reading.block, &mut self.up_to_window);
        all.up_to([(lo, true), (hi, true)], marks);
        if let Some(own) = &reading.places() {
            marks.masks().iter_mut().for_each(|mask| mask.retain(own, true));
        }
        let outside = [marks.sure().count(), reading.count as u32 - marks.possible().count()];
        self.histograms[EXACT].add(&[lo, hi], outside)?;
        let Some(inside) = marks.doubtful(&mut self.inside) else { return Ok(()) };
        let mut values = Vec::new();
        let column = |values: Vec<f64>| Column::around(values, all.error, all.limits);
        match all.form {
            Form::Floats(floats) => inside.pick(floats, &mut values),
            Form::Codes(codes, key) => {
                self.picked.clear();
                inside.pick_codes(codes, &mut self.picked);
                let [least, greatest] = kernels::code_extremes(&self.picked);
                if greatest.checked_sub(least).is_some_and(|span| span < FEW_CODES) {
                    let codes: Vec<_> = (least..=greatest).collect();
                    let count = |&code: &u32| kernels::count_equal(&self.picked, code);
                    let counts: Vec<_> = codes.iter().map(count).collect();
                    key.decode(&codes, &mut values);
                    return self.add(&column(values), counts.into_iter());
                }
                key.decode(&self.picked, &mut values);
            }
        }
        self.add(&column(values), repeat(1))
    }

    /// Encloses the value that has a rank, as far as the lower or the upper ends tell.
    fn at_rank(&self, side: usize, rank: u32) -> Interval {
        let Interval { lo, hi } = self.histograms[side].at_rank(&self.histograms[EXACT], rank);
        // What was cut off at an end of the window may lie anywhere beyond that.
        let lo = if lo > self.window.lo { lo } else { self.bracket.lo };
        let hi = if hi < self.window.hi { hi } else { self.bracket.hi };
        Interval::new(lo, hi).within(self.bracket)
    }
}

impl Gauge for Percentile {
    fn inputs(&self) -> InputSet {
        self.series.inputs()
    }

    fn gains_from_nodes(&self) -> bool {
        true
    }

    fn begin(&mut self, grain: Grain, numbers: &[Interval]) -> Result<()> {
        self.bracket = self.bracket.within(self.range.of(numbers));
        self.window = self.window.within(self.bracket);
        let count = self.place.count;
        let items = if let Grain::Nodes(most) = grain { count / most.max(1) } else { count };
        let scouts = grain == Grain::Points && !self.has_scouted && count >= WORTH_A_SCOUT;
        self.scout = scouts.then(|| Scout::new(count));
        self.bins = (items / 4).clamp(64, MOST_BINS);
        self.histograms.iter_mut().for_each(|histogram| histogram.clear(self.window, self.bins));
        Ok(())
    }

    fn take(&mut self, stretch: &Stretch<'_>, is_forced: bool) -> Result<bool> {
        // Cutting values off at the window moves none of those inside it to another rank.
        let range = self.series.over(&stretch.inputs()).within(self.window);
        if let Some(scout) = &mut self.scout {
            if range.is_point() && scout.wants(&stretch.indexes) {
                scout.take(&stretch.indexes, &Column::constant(range, 1));
            }
            return Ok(!scout.wants(&stretch.indexes));
        }
        if range.is_point() {
            self.histograms[EXACT].add(&[range.lo], [stretch.count()])?;
        } else if is_forced {
            self.histograms[LOWER].add(&[range.lo], [stretch.count()])?;
            self.histograms[UPPER].add(&[range.hi], [stretch.count()])?;
        }
        Ok(is_forced || range.is_point())
    }

    fn take_points(&mut self, points: &mut Points<'_, '_>) -> Result<()> {
        match (&mut self.scout, &self.series) {
            (Some(scout), series) => {
                if scout.wants(&points.indexes) {
                    scout.take(&points.indexes, &points.column(series));
                }
                Ok(())
            }
            (None, &Pointwise::Input(input)) => self.add_input(&points.series[input]),
            (None, series) => self.add(&points.column(series), repeat(1)),
        }
    }

    fn finish(&mut self) -> bool {
        if let Some(scout) = self.scout.take() {
            (self.window, self.has_scouted) = (scout.guess(self.fraction), true);
            return true;
        }
        let Place { count, doubtful, .. } = self.place;
        if count == 0 {
            self.found = if doubtful == Interval::EMPTY { self.found } else { doubtful };
            return false;
        }
        [self.bracket, self.found] = self.place.enclose(|side, ranks| {
            ranks.map(|rank| self.at_rank(side, rank)).map(|known| [known.lo, known.hi][side])
        });
        let has_missed = self.bracket.within(self.window) != self.bracket;
        let earlier = std::mem::replace(&mut self.window, self.bracket);
        // The bins were off by at most their width, which matters while that is a good part of the result's.
        let is_blurred = self.found.width() < 16.0 * earlier.width() / f64::from(self.bins);
        let gains = is_blurred && self.bracket.width() < earlier.width() / 2.0;
        !self.found.is_point() && (gains || has_missed)
    }

    fn report(&self, known: &mut Knowledge) {
        known.measured = self.found;
    }
}
