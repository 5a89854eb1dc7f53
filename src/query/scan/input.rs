//! The input of every scan and every reader: the series of a domain, aligned on the times that they share. Each shared
//! time is a *row*. Nothing here changes as a query reads on.

use std::ops::Range;
use std::rc::Rc;

use smallvec::SmallVec;

use crate::error::QueryLimit;
use crate::format::{Forest, Header, Segment, Vector};
use crate::limits::MAX_INPUT_BYTES;
use crate::model::Family;
use crate::numeric::Interval;
use crate::query::advice::{Advice, Mismatch};
use crate::query::bounds::Bounds;
use crate::query::plan::{Domain, Monomials, Operand, Task, Terms, Trees};
use crate::series::{Axis, Cursor, Matching, Selection, Shifted, Window};
use crate::{Error, Result, host, memory};

/// About what a root takes in memory once it is read, and what more for each monomial.
const ROOT_BYTES: (usize, usize) = (320, 64);

/// Subtracted from each series before anything is multiplied.
pub type Centres = SmallVec<[f64; 2]>;

/// Enclose the least and the greatest of some values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extremes {
    pub min: Interval,
    pub max: Interval,
}

impl Extremes {
    /// Those of no values.
    pub const NONE: Self =
        Self { min: Interval::point(f64::INFINITY), max: Interval::point(f64::NEG_INFINITY) };

    /// What a node knows of so many of its points.
    pub fn of(segment: &Segment, points: usize) -> Self {
        let (min, max) = (segment.summary().min, segment.summary().max);
        if points == segment.ranks().len() && !segment.node.is_loose {
            Self { min: Interval::point(min), max: Interval::point(max) }
        } else {
            Self { min: Interval::new(min, max), max: Interval::new(min, max) }
        }
    }

    /// What at least one sample says of its values.
    #[inline]
    pub fn of_samples(samples: &Vector<'_>) -> Self {
        let (least, greatest) = samples.extremes();
        Self {
            min: samples.errors.enclose((least, least)),
            max: samples.errors.enclose((greatest, greatest)),
        }
    }

    pub fn range(self) -> Interval {
        Interval::new(self.min.lo, self.max.hi)
    }

    #[must_use]
    pub fn join(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }
}

pub struct AlignedInput<'a> {
    pub series: Rc<[Series<'a>]>,
    pub monomials: Monomials,
    pub combinations: Vec<[Terms; 2]>,
    /// The highest degree of a monomial.
    pub degree: usize,
    pub wants_extremes: bool,
    pub task: Task,
    /// Holds every shared time, if the task has time.
    pub times: Option<Interval>,
    pub bounds: Bounds,
    /// About how many runs the shared times make, in each of which every series' ranks are consecutive.
    pub runs: u32,
    /// The number of shared times, and the most that there could have been.
    pub count: u32,
    pub possible: u32,
}

pub struct Series<'a> {
    pub forest: Rc<Forest<'a>>,
    /// Its point at `t + shift` stands at `t`.
    pub shift: i64,
    pub family: Family,
    pub selection: Selection,
    /// Whether no point between its first row and its last is left out.
    pub is_unbroken: bool,
    /// The roots that have shared times, with the indexes of those.
    pub roots: Vec<(Segment, Range<u32>)>,
}

impl<'a> Series<'a> {
    fn new(forest: &Rc<Forest<'a>>, shift: i64, selection: Selection) -> Result<Self> {
        let mut roots = Vec::new();
        for part in 0..forest.parts().len() {
            host::check_interrupts();
            let ranks = forest.ranks(part);
            let span = selection.row_of(ranks.start)..selection.row_of(ranks.end);
            if !span.is_empty() {
                memory::push(&mut roots, (forest.root(part)?, span))?;
            }
        }
        let family = forest.recipe().options.family;
        let is_unbroken = selection.runs() <= 1;
        Ok(Self { forest: Rc::clone(forest), shift, family, selection, is_unbroken, roots })
    }

    /// The ranks from the first of some shared times to the last.
    pub fn ranks(&self, span: &Range<u32>) -> Range<u32> {
        self.selection.rank_at(span.start)..self.selection.rank_at(span.end - 1) + 1
    }

    /// What the shared time of a point is.
    pub fn time_at(&self, rank: u32, cursor: &mut Cursor<'_>) -> Result<i64> {
        Ok(cursor.time_at(rank)?.wrapping_sub(self.shift))
    }

    /// How many shared times are earlier than one.
    pub fn row_of(&self, time: i128, cursor: &mut Cursor<'_>) -> Result<u32> {
        let rank = match i64::try_from(time + i128::from(self.shift)) {
            Ok(own) => cursor.rank_of(own)?,
            Err(_) if time + i128::from(self.shift) < 0 => 0,
            Err(_) => self.forest.points(),
        };
        Ok(self.selection.row_of(rank))
    }

    /// The root that has a shared time.
    pub fn root_at(&self, index: u32) -> &(Segment, Range<u32>) {
        &self.roots[self.roots.partition_point(|(_, span)| span.end <= index)]
    }

    /// The mean of the roots' fits.
    fn mean(&self) -> f64 {
        let (mut mean, mut count) = (0.0, 0.0);
        for (root, span) in &self.roots {
            count += span.len() as f64;
            mean += (root.summary().mean() - mean) * (span.len() as f64 / count);
        }
        mean
    }

    /// What the roots know.
    pub fn extremes(&self) -> Extremes {
        let of_roots = self.roots.iter().map(|(root, span)| Extremes::of(root, span.len()));
        of_roots.fold(Extremes::NONE, Extremes::join)
    }
}

impl<'a> AlignedInput<'a> {
    /// Takes what it needs, and what a reader of its roots will, out of `room` bytes.
    pub fn new(
        domain: Domain,
        trees: &Trees<'a>,
        bounds: Bounds,
        room: &mut usize,
    ) -> Result<Self> {
        let Domain { operands, window, .. } = &domain;
        let forest = |index: usize| {
            trees.get(index).and_then(Option::as_ref).ok_or(Error::MissingTree(index))
        };
        let mut axes: SmallVec<[Shifted<'_>; 2]> = SmallVec::new();
        for operand in operands {
            axes.push(Shifted { axis: forest(operand.tree)?.as_ref(), shift: operand.shift });
        }
        let matching = Matching::new(&axes, window, *room)?;
        let mut series = Vec::with_capacity(operands.len());
        for (operand, selection) in operands.iter().zip(matching.selections) {
            series.push(Series::new(forest(operand.tree)?, operand.shift, selection)?);
        }
        Self::over(series.into(), domain, bounds, matching.possible).counted(room)
    }

    /// Aligns some trees for a consumer that needs no plan.
    pub fn of_trees(trees: &[&Rc<Forest<'a>>], window: &Window) -> Result<Self> {
        let trees: SmallVec<[_; 2]> = trees.iter().map(|&tree| Some(Rc::clone(tree))).collect();
        let operands = (0..trees.len()).map(|tree| Operand { tree, shift: 0 }).collect();
        Self::new(
            Domain::new(operands, window.clone(), trees.len(), false),
            &trees,
            Bounds::Best,
            &mut { MAX_INPUT_BYTES },
        )
    }

    /// The same rows, for another domain that has the same operands and window.
    pub fn shared_with(&self, domain: Domain) -> Result<Self> {
        Self::over(Rc::clone(&self.series), domain, self.bounds, self.possible)
            .counted(&mut { usize::MAX })
    }

    fn over(series: Rc<[Series<'a>]>, domain: Domain, bounds: Bounds, possible: u32) -> Self {
        let Domain { monomials, combinations, wants_extremes, task, .. } = domain;
        let (degree, (times, runs, count)) = (monomials.degree(), Default::default());
        Self {
            series,
            monomials,
            combinations,
            degree,
            wants_extremes,
            task,
            times,
            bounds,
            runs,
            count,
            possible,
        }
    }

    /// Its summed series, at those of the shared times whose indexes `kept` has.
    pub fn narrowed(&self, kept: &Selection, room: &mut usize) -> Result<Self> {
        let narrow = |series: &Series<'a>| {
            Series::new(&series.forest, series.shift, series.selection.narrowed(kept)?)
        };
        Self {
            series: self.series[..self.task.summed].iter().map(narrow).collect::<Result<_>>()?,
            monomials: self.monomials.clone(),
            combinations: self.combinations.clone(),
            task: Task { filter: None, condition: None, ..self.task.clone() },
            ..*self
        }
        .counted(room)
    }

    /// Fills in what follows from the series' selections.
    fn counted(mut self, room: &mut usize) -> Result<Self> {
        let (all, first) = (|| self.series.iter(), &self.series[0]);
        let bytes_of_root = ROOT_BYTES.0 + self.monomials.count() * ROOT_BYTES.1;
        let bytes =
            all().map(|series| series.selection.bytes() + series.roots.len() * bytes_of_root);
        *room = room.checked_sub(bytes.sum()).ok_or(Error::QueryTooLarge(QueryLimit::Memory))?;
        self.runs = all().map(|series| series.selection.runs()).fold(0, u32::saturating_add);
        self.count = first.selection.count();
        self.times = self.task.has_time.then_some(Interval::ZERO);
        if self.task.has_time && self.count > 0 {
            let (ranks, mut cursor) = (first.ranks(&(0..self.count)), Cursor::new(&*first.forest)?);
            let mut time = |rank| first.time_at(rank, &mut cursor).map(Interval::of_integer);
            self.times = Some(time(ranks.start)?.hull(time(ranks.end - 1)?));
        }
        Ok(self)
    }

    /// For each factor of the monomials, the column of a scan that has its values.
    pub fn summed_columns(&self) -> SmallVec<[usize; 2]> {
        (0..self.task.summed).chain(self.task.has_time.then_some(self.series.len())).collect()
    }

    /// The first guess at where each series lies.
    pub fn centres(&self) -> Centres {
        let centre =
            |series: &Series<'_>| if self.bounds.are_centred() { series.mean() } else { 0.0 };
        self.series[..self.task.summed]
            .iter()
            .map(centre)
            .chain(self.times.map(Interval::mid))
            .collect()
    }

    /// Those of each series, from the first.
    fn lags(&self) -> impl Iterator<Item = u64> {
        self.series.iter().map(|series| series.shift.abs_diff(self.series[0].shift))
    }

    /// Whether the series' nodes and tiles are likely to coincide: there is no lag, and no gap in only some.
    pub fn is_aligned(&self) -> bool {
        self.lags().all(|lag| lag == 0) && self.runs as usize <= self.series.len()
    }

    /// What to say, if the series overlap in time but share few times.
    pub fn mismatch(&self) -> Option<Advice> {
        let (shared, possible) = (self.count, self.possible);
        (2 * shared < possible).then(|| Advice::FewSharedTimes {
            shared,
            possible,
            cause: self.why_few_are_shared(),
        })
    }

    fn why_few_are_shared(&self) -> Mismatch {
        let steps: Option<Vec<i64>> =
            self.series.iter().map(|series| series.forest.recipe().step).collect();
        match steps.and_then(|steps| steps.first().copied()) {
            None => Mismatch::NoStep,
            Some(step) if self.lags().all(|lag| lag % step.unsigned_abs() == 0) => {
                Mismatch::EmptyBins
            }
            Some(_) => Mismatch::LagOffStep,
        }
    }

    pub fn root_count(&self) -> u64 {
        self.series.iter().map(|series| series.roots.len() as u64).sum()
    }

    pub fn has_samples(&self) -> bool {
        self.series.iter().flat_map(|series| &series.roots).all(|(root, _)| root.node.sampled)
    }

    /// Adds up something of each tree that has shared times, given its header and about what share of
    /// its points lies among those times.
    pub fn over_trees(&self, of: impl Fn(&Header, f64) -> f64) -> f64 {
        let of_series = |series: &Series<'_>| {
            let of_root = |(root, span): &(Segment, Range<u32>)| {
                let tree = series.forest.tree_of(root);
                of(tree.header(), series.ranks(span).len() as f64 / f64::from(tree.points()))
            };
            series.roots.iter().map(of_root).sum::<f64>()
        };
        self.series.iter().map(of_series).sum()
    }
}
