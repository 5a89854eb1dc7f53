//! A percentile, in memory that does not grow with the series.
//!
//! The value of some rank lies between that rank's among the lower ends of the points' intervals, and among
//! their upper ends. A pass counts both in bins of the *bracket*, which is what is known of those values so
//! far. The bins that have the ranks are the next bracket, and nodes outside it need never be split again.
//!
//! Where the nodes leave a wide bracket, a [`Pilot`] narrows the bins to a *window*, and the points outside that
//! are only counted. Should the rank be among those, the bracket still shrinks to their side.
//!
//! A few points are simply [kept](Ranking), which takes only one pass.

mod histogram;
mod pilot;
mod place;
mod ranking;

use std::iter::repeat;
use std::ops::Range;

use histogram::Histogram;
use pilot::Pilot;
use place::{LOWER, Position, UPPER};
use ranking::Ranking;

use super::accumulator::Accumulator;
use crate::Result;
use crate::format::{Form, Picked, Vector};
use crate::numeric::{Interval, Intervals, Mask, TriMask, kernels};
use crate::query::formula::{Estimates, Value};
use crate::query::plan::{ColumnSet, Pointwise};
use crate::query::scan::{Batch, Consumer, Depth, NodeSpan, Pass, Reply, Scanned, range_over};

const MOST_BINS: u32 = 4096;

/// Up to so many rows are kept, and not counted in bins.
const MOST_KEPT: usize = 1 << 14;

/// With fewer rows, a pilot takes longer than it saves.
const WORTH_A_PILOT: usize = 1 << 17;

/// So few different codes are counted one after another.
const FEW_CODES: u32 = 16;

/// After the histograms of lower and of upper ends comes that of the values which are both.
const EXACT: usize = 2;

/// What a pass does with the values.
enum Work {
    Guessing(Pilot),
    Counting,
    Keeping,
}

pub struct Percentile {
    series: Pointwise,
    /// Holds all of its values.
    range: Value,
    fraction: f64,
    /// A filter is applied to every row in every pass, so a pilot would save nothing.
    is_filtered: bool,
    rows: Range<u32>,
    work: Work,
    has_guessed: bool,
    bracket: Interval,
    /// The part of the bracket that the next pass has bins for.
    window: Interval,
    bins: u32,
    histograms: [Histogram; 3],
    ranking: Ranking,
    /// Of the last batch: the rows below the window or in it, those in it, and their values.
    up_to_window: TriMask,
    inside: Mask,
    picked: Picked,
}

impl Percentile {
    pub fn new(series: Pointwise, range: Value, fraction: f64, is_filtered: bool) -> Self {
        let (rows, has_guessed, bins, histograms, ranking, up_to_window, inside, picked) =
            Default::default();
        let (work, bracket, window) = (Work::Counting, Interval::ENTIRE, Interval::ENTIRE);
        Self {
            series,
            range,
            fraction,
            is_filtered,
            rows,
            work,
            has_guessed,
            bracket,
            window,
            bins,
            histograms,
            ranking,
            up_to_window,
            inside,
            picked,
        }
    }

    /// Counts each of some values so many times.
    fn add(&mut self, values: &Intervals, counts: impl Iterator<Item = u32> + Clone) -> Result<()> {
        if values.is_exact() {
            return self.histograms[EXACT].add(values.lo(), counts);
        }
        self.histograms[LOWER].add(values.lo(), counts.clone())?;
        self.histograms[UPPER].add(values.hi(), counts)
    }

    /// Counts the values of a column. Only those that may lie in the window are decoded.
    fn add_column(&mut self, all: &Vector<'_>) -> Result<()> {
        let (Interval { lo, hi }, marks) = (self.window, &mut self.up_to_window);
        all.up_to([(lo, true), (hi, true)], marks);
        marks.repair();
        let outside = [marks.sure().count(), all.count() as u32 - marks.possible().count()];
        self.histograms[EXACT].add(&[lo, hi], outside)?;
        let Some(inside) = marks.undecided(&mut self.inside) else { return Ok(()) };
        let inside = self.picked.pick(*all, inside);
        if let Form::Codes(picked, key) = inside.form
            && let [least, greatest] = kernels::code_extremes(picked, false)
            && greatest - least < FEW_CODES
        {
            let codes: Vec<_> = (least..=greatest).collect();
            let counts: Vec<_> =
                codes.iter().map(|&code| kernels::count_equal(picked, code)).collect();
            let values: Vec<_> = codes.iter().map(|&code| key.value(code)).collect();
            let values = Intervals::around(values, inside.errors.peak, inside.errors.limits);
            return self.add(&values, counts.into_iter());
        }
        let values = inside.intervals();
        self.add(&values, repeat(1))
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

impl Consumer for Percentile {
    fn columns(&self) -> ColumnSet {
        self.series.columns()
    }

    fn begin(&mut self, pass: &Pass<'_>) {
        if std::mem::replace(&mut self.rows, pass.rows.clone()) != pass.rows {
            (self.bracket, self.window, self.has_guessed) =
                (Interval::ENTIRE, Interval::ENTIRE, false);
        }
        self.bracket = self.bracket.within(self.range.of(pass.numbers));
        self.window = self.window.within(self.bracket);
        let count = self.rows.len();
        self.work = match pass.depth {
            Depth::Samples if count <= MOST_KEPT => Work::Keeping,
            Depth::Samples if count >= WORTH_A_PILOT && !(self.has_guessed || self.is_filtered) => {
                Work::Guessing(Pilot::new(&self.rows))
            }
            _ => Work::Counting,
        };
        let items = if let Depth::Nodes(most) = pass.depth {
            count as u32 / most.max(1)
        } else {
            count as u32
        };
        self.bins = (items / 4).clamp(64, MOST_BINS);
        self.histograms.iter_mut().for_each(|histogram| histogram.clear(self.window, self.bins));
        self.ranking.clear();
    }

    fn add_summary(&mut self, span: &NodeSpan<'_>, is_forced: bool) -> Result<Reply> {
        // Cutting values off at the window moves none of those inside it to another rank.
        let range = span.range_of(&self.series).within(self.window);
        match &mut self.work {
            Work::Guessing(pilot) if !pilot.wants(&span.rows) => {}
            _ if !(is_forced || range.is_point()) => return Ok(Reply::Split),
            Work::Guessing(pilot) => pilot.take(&span.rows, &Intervals::constant(range, 1)),
            Work::Keeping => self.ranking.add_range(range, span.rows.len()),
            Work::Counting if range.is_point() => {
                self.histograms[EXACT].add(&[range.lo], [span.count()])?
            }
            Work::Counting => {
                self.histograms[LOWER].add(&[range.lo], [span.count()])?;
                self.histograms[UPPER].add(&[range.hi], [span.count()])?;
            }
        }
        Ok(Reply::Taken)
    }

    fn add_batch(&mut self, batch: &Batch<'_>) -> Result<()> {
        match (&mut self.work, &self.series) {
            (Work::Guessing(pilot), _) if !pilot.wants(&batch.rows) => {}
            (Work::Guessing(pilot), series) => pilot.take(&batch.rows, &batch.values_of(series)),
            (Work::Keeping, series) => self.ranking.add(&batch.values_of(series)),
            (Work::Counting, &Pointwise::Column(column)) => {
                self.add_column(&batch.columns[column])?
            }
            (Work::Counting, series) => self.add(&batch.values_of(series), repeat(1))?,
        }
        Ok(())
    }
}

impl Accumulator for Percentile {
    fn gains_from_nodes(&self) -> bool {
        true
    }

    fn finish(&mut self, scanned: &Scanned, numbers: &[Interval], into: &mut Estimates) -> bool {
        let undecided = range_over(&scanned.undecided.groups, &self.series, numbers);
        let place =
            Position::new(self.fraction, scanned.passed, (scanned.undecided.count, undecided));
        into.measured = if undecided == Interval::EMPTY || scanned.passed > 0 {
            self.bracket
        } else {
            undecided
        };
        match &self.work {
            Work::Guessing(pilot) => {
                (self.window, self.has_guessed) = (pilot.guess(self.fraction), true);
                return true;
            }
            _ if scanned.passed == 0 => return false,
            Work::Keeping => {
                into.measured = self.ranking.enclose(&place)[1].within(self.bracket);
                return false;
            }
            Work::Counting => {}
        }
        let [bracket, found] = place.enclose(|side, ranks| {
            ranks.map(|rank| self.at_rank(side, rank)).map(|known| [known.lo, known.hi][side])
        });
        (self.bracket, into.measured) = (bracket.within(self.bracket), found.within(self.bracket));
        let has_missed = self.bracket.within(self.window) != self.bracket;
        let earlier = std::mem::replace(&mut self.window, self.bracket);
        // The bins were off by at most their width, which matters while that is a good part of the result's.
        let is_blurred = found.width() < 16.0 * earlier.width() / f64::from(self.bins);
        let gains = is_blurred && self.bracket.width() < earlier.width() / 2.0;
        !found.is_point() && (gains || has_missed)
    }
}
