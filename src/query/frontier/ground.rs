//! What does not change as a frontier is refined: the series of a domain and their shared times.

use std::ops::Range;
use std::rc::Rc;

use smallvec::SmallVec;

use super::{Slot, Term};
use crate::error::QueryLimit;
use crate::format::{Forest, Segment};
use crate::model::Family;
use crate::numeric::Ball;
use crate::query::navigator::Bounds;
use crate::query::plan::{Domain, Monomials, Trees};
use crate::series::{Axis, Matching, Selection, Shifted};
use crate::{Error, Result, host, memory};

pub struct Ground<'a> {
    pub(super) series: Vec<Series<'a>>,
    pub(super) monomials: Monomials,
    /// The highest degree of a monomial.
    pub(super) degree: usize,
    pub(super) wants_extremes: bool,
    pub(super) bounds: Bounds,
    /// Whether the query is one product of two series that can have [twins](super::twins).
    pub(super) allows_twins: bool,
    /// Whether every fit is a line, and no product has more than two.
    pub(super) is_straight: bool,
    /// About how many points there are to a run of shared times.
    pub(super) run_length: u32,
    /// The number of shared times, and the most that there could have been.
    pub count: u32,
    pub possible: u32,
}

pub(super) struct Series<'a> {
    pub forest: Rc<Forest<'a>>,
    pub family: Family,
    /// [`Family::holds_lines`], which every step asks.
    pub holds_lines: bool,
    pub selection: Selection,
    /// The roots that have shared times, with the indexes of those.
    pub roots: Vec<(Segment, Range<u32>)>,
    /// The number of leaves for each point, on average.
    pub leaf_density: f64,
    /// The most blocks of samples that there can be under the roots.
    pub most_blocks: u64,
}

impl<'a> Series<'a> {
    fn new(forest: &Rc<Forest<'a>>, selection: Selection) -> Result<Self> {
        let (mut roots, mut leaves, mut most_blocks) = (Vec::new(), 0.0, 0);
        for (part, tree) in forest.parts().iter().enumerate() {
            host::check_interrupts();
            let ranks = forest.ranks(part);
            let span = selection.index_of(ranks.start)..selection.index_of(ranks.end);
            leaves += f64::from(tree.header().sizes.nodes.div_ceil(2));
            if !span.is_empty() {
                most_blocks += tree.header().most_blocks();
                memory::push(&mut roots, (forest.root(part)?, span))?;
            }
        }
        let (family, leaf_density) =
            (forest.recipe().options.family, leaves / f64::from(forest.points()));
        Ok(Self {
            forest: Rc::clone(forest),
            family,
            holds_lines: family.holds_lines(),
            selection,
            roots,
            leaf_density,
            most_blocks,
        })
    }

    /// The mean of the roots' fits.
    pub fn mean(&self) -> f64 {
        let (mut mean, mut count) = (0.0, 0.0);
        for (root, span) in &self.roots {
            count += span.len() as f64;
            mean += (root.summary().mean() - mean) * (span.len() as f64 / count);
        }
        mean
    }
}

impl<'a> Ground<'a> {
    /// Takes what it needs, and what a frontier of its roots will, out of `room` bytes.
    pub fn new(
        domain: Domain,
        trees: &Trees<'a>,
        bounds: Bounds,
        room: &mut usize,
    ) -> Result<Self> {
        let Domain { operands, window, monomials, wants_extremes } = domain;
        let forest = |index: usize| {
            trees.get(index).and_then(Option::as_ref).ok_or(Error::MissingTree(index))
        };
        let mut axes: SmallVec<[Shifted<'_>; 2]> = SmallVec::new();
        for operand in &operands {
            axes.push(Shifted { axis: forest(operand.tree)?.as_ref(), shift: operand.shift });
        }
        let matching = Matching::new(&axes, &window, *room)?;
        let (count, possible) = (matching.count(), matching.possible);
        let runs: u64 =
            matching.selections.iter().map(|selection| u64::from(selection.runs())).sum();
        let run_length = (u64::from(count) / runs.max(1)) as u32;
        let mut series = Vec::with_capacity(operands.len());
        for (operand, selection) in operands.iter().zip(matching.selections) {
            series.push(Series::new(forest(operand.tree)?, selection)?);
        }
        let bytes_of_root =
            size_of::<(Segment, Slot)>() + monomials.count() * size_of::<(Term, Ball)>();
        let bytes = series
            .iter()
            .map(|series| series.selection.bytes() + series.roots.len() * bytes_of_root);
        let Some(left) = room.checked_sub(bytes.sum()) else {
            return Err(Error::QueryTooLarge(QueryLimit::Memory));
        };
        *room = left;
        let degree = monomials.degree();
        let allows_twins = matches!(&*series, [a, b] if a.family == b.family)
            && series[0].family.model().is_polynomial()
            && (bounds, degree, monomials.has_products()) == (Bounds::Best, 2, true);
        let is_straight = degree <= 2 && series.iter().all(|series| series.family.is_straight());
        Ok(Self {
            series,
            monomials,
            degree,
            wants_extremes,
            bounds,
            allows_twins,
            is_straight,
            run_length,
            count,
            possible,
        })
    }

    pub fn root_count(&self) -> u64 {
        self.series.iter().map(|series| series.roots.len() as u64).sum()
    }

    pub fn has_samples(&self) -> bool {
        self.series.iter().flat_map(|series| &series.roots).all(|(root, _)| root.node.sampled)
    }
}
