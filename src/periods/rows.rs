//! The rows of one key over some periods, and the trees of each period.
//!
//! With `fill`, a period's tree has the points that one tree of all rows would have there. It then depends
//! on the readings on either side of it, and a period between two readings has a tree with no row.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::{Calendar, Side, Stretch};
use crate::building::{self, Readings};
use crate::format::Encoded;
use crate::limits::MAX_FILLED;
use crate::series::{self, Fill, Grid};
use crate::tree::{Coverage, Recipe};
use crate::{Error, Result, host, memory};

/// One gap makes no more trees than this.
const MOST_FILLED_PERIODS: i128 = 1_000_000;

/// The readings of one value column, in order of time.
#[derive(Default)]
struct Column {
    times: Vec<i64>,
    values: Vec<f64>,
    /// By period.
    skipped: BTreeMap<i64, u64>,
}

pub struct Rows<'a> {
    calendar: Calendar,
    recipe: &'a Recipe,
    columns: Vec<Column>,
    /// Each that has rows, with the first of its readings that no tree can have.
    periods: BTreeMap<i64, Option<Error>>,
}

impl<'a> Rows<'a> {
    /// Takes the times of the rows, and for each column its values in the same order.
    pub fn new(
        calendar: Calendar,
        recipe: &'a Recipe,
        times: &[i64],
        columns: impl Iterator<Item = impl Iterator<Item = Option<f64>>>,
    ) -> Result<Self> {
        let mut rows = Self { calendar, recipe, columns: Vec::new(), periods: BTreeMap::new() };
        let mut last = Stretch::new(0, 0);
        for &time in times {
            if let Some(period) = (!last.holds(time)).then(|| calendar.period_of(time)).flatten() {
                host::check_interrupts();
                rows.periods.entry(period).or_default();
                last = calendar.period(period);
            }
        }
        for values in columns {
            rows.add_column(times, values)?;
        }
        Ok(rows)
    }

    fn add_column(
        &mut self,
        times: &[i64],
        values: impl Iterator<Item = Option<f64>>,
    ) -> Result<()> {
        let mut column = Column {
            times: memory::with_capacity(times.len() + 1)?,
            values: memory::with_capacity(times.len() + 1)?,
            skipped: BTreeMap::new(),
        };
        for (&time, value) in times.iter().zip(values) {
            let Some(value) = value else { continue };
            let period = || self.calendar.period_of(time).unwrap_or(time);
            match series::admit(self.recipe.kind.time(time), value) {
                Ok(Some(value)) => {
                    column.times.push(time);
                    column.values.push(value);
                }
                Ok(None) => *column.skipped.entry(period()).or_default() += 1,
                Err(error) => _ = self.periods.entry(period()).or_default().get_or_insert(error),
            }
        }
        series::sort_readings(&mut column.times, &mut column.values);
        self.columns.push(column);
        Ok(())
    }

    pub fn skipped(&self) -> u64 {
        self.columns.iter().flat_map(|column| column.skipped.values()).sum()
    }

    fn filling(&self) -> Option<Grid> {
        self.recipe.grid().filter(|grid| grid.fill != Fill::None)
    }

    /// The columns that have no reading on one side of a stretch.
    pub fn lacking(&self, stretch: Stretch, side: Side) -> Vec<usize> {
        let lacks = |&at: &usize| self.columns[at].beside(stretch, side).is_none();
        (0..self.columns.len()).filter(lacks).collect()
    }

    /// Whether a reading beyond the stretch that was `read` could fill any of another.
    pub fn may_fill_from_beyond(&self, stretch: Stretch, read: Stretch, side: Side) -> bool {
        let (limit, margin) = match side {
            Side::Before => (read.since, stretch.start() - read.start()),
            Side::After => (read.until, read.end() - stretch.end()),
        };
        let reaches = |grid: Grid| grid.max_gap.is_none_or(|gap| margin < gap.into());
        limit.is_some() && self.filling().is_some_and(reaches)
    }

    /// Gives a column a reading from before its rows, unless it has one that early.
    pub fn start_with(&mut self, column: usize, time: i64, value: f64) {
        let Column { times, values, .. } = &mut self.columns[column];
        if times.first().is_none_or(|&first| time < first) {
            times.insert(0, time);
            values.insert(0, value);
        }
    }

    pub fn has_rows(&self, period: i64) -> bool {
        self.periods.contains_key(&period)
    }

    /// Whether a period has a reading that no tree can have.
    pub fn has_bad_reading(&self, period: i64) -> bool {
        self.periods.get(&period).is_some_and(Option::is_some)
    }

    /// The readings of a column from the first to the last bin of a coverage.
    pub fn coverage(&self, column: usize, span: Coverage) -> Coverage {
        let (column, step) = (&self.columns[column], self.recipe.step.unwrap_or(1));
        let bins = Stretch::new(span.first.into(), i128::from(span.last) + i128::from(step));
        Coverage::of(column.times[column.places(bins)].iter().copied(), step)
    }

    /// Puts some points in the place of a column's readings in a period, so that its neighbours are filled
    /// from those points.
    pub fn substitute(&mut self, column: usize, period: i64, points: &[(i64, f64)]) -> Result<()> {
        let (column, stretch) = (&mut self.columns[column], self.calendar.period(period));
        let (places, own) =
            (column.places(stretch), points.iter().filter(|point| stretch.holds(point.0)));
        memory::reserve(&mut column.times, points.len())?;
        memory::reserve(&mut column.values, points.len())?;
        column.times.splice(places.clone(), own.clone().map(|point| point.0));
        column.values.splice(places, own.map(|point| point.1));
        Ok(())
    }

    /// The periods whose trees can depend on the rows of a stretch: up to the readings on either side.
    pub fn reach(&self, stretch: Stretch) -> Stretch {
        let sides = self.columns.iter().flat_map(|column| {
            [Side::Before, Side::After].map(|side| column.beside(stretch, side))
        });
        let periods = sides.flatten().map(|time| self.calendar.covering(Some(time), Some(time)));
        periods.fold(stretch, Stretch::hull)
    }

    /// The starts of the periods in a stretch that have rows, or filled points.
    pub fn periods(&self, stretch: Stretch) -> Result<BTreeSet<i64>> {
        let mut all: BTreeSet<i64> =
            self.periods.keys().copied().filter(|&at| stretch.holds(at)).collect();
        let Some(grid) = self.filling() else { return Ok(all) };
        let (length, bin) = (self.calendar.length, |time: i64| time - time.rem_euclid(grid.step));
        let pairs = self.columns.iter().flat_map(|column| column.times.windows(2));
        for pair in pairs.filter(|pair| pair[1].abs_diff(pair[0]) >= grid.step.unsigned_abs()) {
            let (first, last) = (bin(pair[0]), bin(pair[1]));
            let points = grid.filled_between(first, last);
            let filled = self.calendar.covering(Some(first), Some(last)).within(stretch);
            if points == 0 || filled.is_empty() {
                continue;
            } else if points > MAX_FILLED
                || filled.end() - filled.start() > MOST_FILLED_PERIODS * i128::from(length)
            {
                return Err(Error::TooMuchFill { points });
            }
            for period in (filled.start()..filled.end()).step_by(length as usize) {
                host::check_interrupts();
                all.insert(period as i64);
            }
        }
        Ok(all)
    }

    /// One for each column; `None` if the period has neither a row nor a point.
    pub fn trees(&mut self, period: i64, limit: usize) -> Result<Option<Vec<Option<Encoded>>>> {
        if let Some(Some(error)) = self.periods.get(&period) {
            return Err(error.clone());
        }
        let (stretch, filling) = (self.calendar.period(period), self.filling());
        let last = stretch.until.map_or(i64::MAX, |until| until - 1);
        let build = |Column { times, values, skipped }: &mut Column| {
            let place = |ticks: i128| times.partition_point(|&time| i128::from(time) < ticks);
            let (mut start, mut end) = (place(stretch.start()), place(stretch.end()));
            if let Some(Grid { step, .. }) = filling {
                let bin = |time: i64| i128::from(time - time.rem_euclid(step));
                start = times[..start].last().map_or(start, |&time| place(bin(time)));
                end = times.get(end).map_or(end, |&time| place(bin(time) + i128::from(step)));
            }
            let skipped = skipped.get(&period).copied().unwrap_or(0);
            let (times, values) = (&mut times[start..end], &mut values[start..end]);
            building::build(
                self.recipe.clone(),
                Readings { times, values, skipped },
                period..=last,
                limit,
            )
        };
        let trees: Vec<_> = self.columns.iter_mut().map(build).collect::<Result<_>>()?;
        Ok((self.has_rows(period) || trees.iter().any(Option::is_some)).then_some(trees))
    }
}

impl Column {
    /// The places of the readings in a stretch.
    fn places(&self, stretch: Stretch) -> Range<usize> {
        let place = |ticks: i128| self.times.partition_point(|&time| i128::from(time) < ticks);
        place(stretch.start())..place(stretch.end())
    }

    /// The time of the nearest reading on one side of a stretch.
    fn beside(&self, stretch: Stretch, side: Side) -> Option<i64> {
        let own = self.places(stretch);
        match side {
            Side::Before => self.times[..own.start].last().copied(),
            Side::After => self.times.get(own.end).copied(),
        }
    }
}
