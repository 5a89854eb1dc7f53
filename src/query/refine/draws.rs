//! Reads leaves drawn at random. Each gives, for some moments, a bounded number whose mean is the moment.
//!
//! A draw picks a series, and then one of its leaves in proportion to its *energy*, the sum of its
//! centred squares. `docs/bounds.md` shows why the numbers are bounded whatever the data.

use std::ops::Range;
use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use crate::format::{Header, Place, Segment};
use crate::numeric::{Ball, Interval, Upper};
use crate::query::aggregate::samples::SampleSums;
use crate::query::bounds::l2;
use crate::query::cost::effort;
use crate::query::scan::{Access, Accuracy, AlignedInput, Centres, Consumer, Scan, Series};
use crate::tree::levels::Level;
use crate::{Result, host, memory};

/// Children's energies add up to their parent's but for rounding, which is far less than this.
const ROUNDING: f64 = 1e-6;

/// Below a node of so few points, one fetch of its tiles takes the place of several of nodes. Their
/// energies are rougher, and serve only if they come to no more than this share above the node's.
const FEW_POINTS: u32 = 1 << 15;
const ROUGHNESS: f64 = 1e-3;

/// If a plain sum is wanted, each point gets this share of the mean energy besides its own.
const EVEN_SHARE: f64 = 0.25;

/// The nodes of one series from which a descent starts.
struct Cover {
    /// Each with the energy of all up to it.
    nodes: Vec<(Segment, f64)>,
    /// What each point gets besides its own energy.
    even: f64,
    /// Bounds any leaf's energy over its chance of being drawn.
    total: f64,
}

/// A leaf or a tile that has been drawn.
struct Drawn {
    ranks: Range<u32>,
    place: Place,
    chance: f64,
    /// Those that were read on the way.
    nodes: u64,
}

pub struct DrawReader<'a> {
    input: Rc<AlignedInput<'a>>,
    centres: Centres,
    covers: Vec<Cover>,
    random: fastrand::Rng,
    nodes: u64,
}

impl<'a> DrawReader<'a> {
    /// Only for polynomials do the nodes know their energies so well.
    pub fn can_serve(input: &AlignedInput<'_>) -> bool {
        input.degree <= 2 && input.series.iter().all(|series| series.family.model().is_polynomial())
    }

    /// What one draw takes.
    pub fn effort(input: &AlignedInput<'_>) -> f64 {
        let of_leaf =
            |header: &Header, _| f64::from(header.sizes.points / header.sizes.nodes.div_ceil(2));
        let points = input.over_trees(of_leaf) / input.root_count() as f64;
        (4.0 * effort::FETCH + 2.0 * effort::POINT * points) * input.series.len() as f64
    }

    /// `is_wanted` says which moments draws are to be for.
    pub fn new(
        input: Rc<AlignedInput<'a>>,
        centres: &[f64],
        is_wanted: &[bool],
        seed: u64,
    ) -> Result<Self> {
        let (mut covers, mut nodes) = (Vec::new(), 0);
        for ((series, &centre), &wants_sum) in input.series.iter().zip(centres).zip(is_wanted) {
            covers.push(Cover::new(series, centre, wants_sum, &mut nodes)?);
        }
        Ok(Self {
            input,
            centres: centres.into(),
            covers,
            random: fastrand::Rng::with_seed(seed),
            nodes,
        })
    }

    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// A moment's numbers are in units of this, and lie within ±1. Those of a square are not negative.
    pub fn unit(&self, factors: &[u8]) -> f64 {
        let cover = |operand: u8| &self.covers[usize::from(operand)];
        match *factors {
            [a] => cover(a).total / (2.0 * cover(a).even.sqrt()),
            [a, b] => cover(a).total.sqrt() * cover(b).total.sqrt(),
            _ => f64::NAN,
        }
    }

    /// Draws a leaf, and calls `visit` with each moment of its series and an interval around the number.
    /// Says whether it could do so within so many more nodes.
    pub fn draw(
        &mut self,
        most_nodes: u64,
        mut visit: impl FnMut(usize, Interval),
    ) -> Result<bool> {
        host::check_interrupts();
        let me = self.random.usize(..self.covers.len());
        let input = Rc::clone(&self.input);
        let blocks = input.series.len() as u64;
        let drawn = self.descend(me, most_nodes.saturating_sub(blocks))?;
        let Some(drawn) = drawn.filter(|drawn| drawn.nodes + blocks <= most_nodes) else {
            return Ok(false);
        };
        self.nodes += drawn.nodes + blocks;
        let sums = self.sum_over(me, &drawn)?;
        for (index, (factors, sum)) in input.monomials.factors().zip(sums).enumerate() {
            if factors.contains(&(me as u8)) {
                let is_pair = factors.iter().any(|&other| usize::from(other) != me);
                let share = if is_pair {
                    sum * Ball::exact(2.0)
                } else {
                    sum / Ball::exact(self.unit(factors))
                };
                visit(index, (share / Ball::exact(drawn.chance)).into());
            }
        }
        Ok(true)
    }

    /// `None` if that would read too many nodes.
    fn descend(&mut self, operand: usize, most_nodes: u64) -> Result<Option<Drawn>> {
        let (series, cover, centre) =
            (&self.input.series[operand], &self.covers[operand], self.centres[operand]);
        let all = cover.nodes[cover.nodes.len() - 1].1;
        let point = self.random.f64() * all;
        let at =
            cover.nodes.partition_point(|&(_, so_far)| so_far <= point).min(cover.nodes.len() - 1);
        let (mut node, mut nodes) = (cover.nodes[at].0.clone(), 0);
        let mut chance = energy(series, &node, centre, cover.even) / all;
        let mut may_use_tiles = series.forest.tree_of(&node).header().index.tiles > 0;
        while !node.is_leaf() {
            if may_use_tiles && node.summary().count <= FEW_POINTS {
                let point = self.random.f64();
                if let Some(tile) = draw_tile(series, &node, (centre, cover.even), point)? {
                    let (chance, nodes) = (chance * tile.chance, nodes + tile.nodes);
                    return Ok(Some(Drawn { chance, nodes, ..tile }));
                }
                may_use_tiles = false;
            }
            nodes += 2;
            let Some([left, right]) = series
                .forest
                .tree_of(&node)
                .children_in_passing(&node)?
                .filter(|_| nodes <= most_nodes)
            else {
                return Ok(None);
            };
            let [of_left, of_right] =
                [&left, &right].map(|child| energy(series, child, centre, cover.even));
            let share = of_left / (of_left + of_right);
            (node, chance) = if self.random.f64() < share {
                (left, chance * share)
            } else {
                (right, chance * (1.0 - share))
            };
        }
        let place = Place::below(series.forest.tree_of(&node), &node, node.ranks())?;
        Ok(Some(Drawn { ranks: node.ranks(), place, chance, nodes }))
    }

    /// Each moment over the shared times of a leaf. A product with another series is only this one's
    /// part of it, in its unit.
    fn sum_over(&self, me: usize, drawn: &Drawn) -> Result<SmallVec<[Ball; 5]>> {
        let input = &*self.input;
        let mut sums = smallvec![Ball::ZERO; input.monomials.count()];
        let Range { start: mut index, end } = shared(&input.series[me], drawn.ranks.clone());
        while index < end {
            let span = index
                ..input.series.iter().map(|series| series.root_at(index).1.end).fold(end, u32::min);
            let mut samples = SampleSums::new(input, self.centres.clone(), Accuracy::Full);
            let mut scan = Scan::new(input, samples.columns(), span.end, Access::Plain)?;
            for (operand, series) in input.series.iter().enumerate() {
                let root = &series.root_at(index).0;
                let find = || Place::below(series.forest.tree_of(root), root, series.ranks(&span));
                scan.seek(operand, if operand == me { drawn.place.clone() } else { find()? });
            }
            while index < span.end {
                index = scan.load(index..span.end, &[], |batch| samples.add_batch(batch))?;
                self.add(me, &samples.take_sums(), &mut sums);
            }
        }
        Ok(sums)
    }

    /// Takes the moments of some times that lie in one block of each series. Those are the same whichever
    /// series was drawn, so the two parts of a product add up.
    fn add(&self, me: usize, moments: &[Ball], sums: &mut [Ball]) {
        let monomials = &self.input.monomials;
        let total = |operand: usize| Ball::exact(self.covers[operand].total);
        let energy = |operand: usize| moments[monomials.square(operand)] / total(operand);
        for ((factors, &moment), sum) in monomials.factors().zip(moments).zip(sums) {
            *sum += match *factors {
                [a, b] if a != b && factors.contains(&(me as u8)) => {
                    let other = usize::from(a + b) - me;
                    own_part(moment / Ball::exact(self.unit(factors)), energy(me), energy(other))
                }
                _ => moment,
            };
        }
    }
}

impl Cover {
    /// The roots, split down to the leaves at the ends of the shared times.
    fn new(series: &Series<'_>, centre: f64, wants_sum: bool, reads: &mut u64) -> Result<Self> {
        let (ranks, mut nodes) = (series.ranks(&(0..series.selection.count())), Vec::new());
        let mut uncut = memory::collect(series.roots.iter().map(|(root, _)| root.clone()))?;
        while let Some(node) = uncut.pop() {
            host::check_interrupts();
            let is_cut = node.rank < ranks.start || node.ranks().end > ranks.end;
            match if is_cut { series.forest.children(&node)? } else { None } {
                Some(children) => {
                    *reads += 2;
                    uncut.extend(
                        children
                            .into_iter()
                            .filter(|child| !shared(series, child.ranks()).is_empty()),
                    );
                }
                None => memory::push(&mut nodes, (node, 0.0))?,
            }
        }
        let own: f64 = nodes.iter().map(|(node, _)| energy(series, node, centre, 0.0)).sum();
        let even = if wants_sum { EVEN_SHARE * own / ranks.len() as f64 } else { 0.0 };
        let mut total = 0.0;
        for (node, so_far) in &mut nodes {
            total += energy(series, node, centre, even);
            *so_far = total;
        }
        Ok(Self { nodes, even, total: total * (1.0 + ROUNDING + ROUGHNESS) })
    }
}

fn shared(series: &Series<'_>, ranks: Range<u32>) -> Range<u32> {
    series.selection.row_of(ranks.start)..series.selection.row_of(ranks.end)
}

/// The tile of a node that lies at the share `point` of their energy; `None` if their energies are too rough.
fn draw_tile(
    series: &Series<'_>,
    node: &Segment,
    (centre, even): (f64, f64),
    point: f64,
) -> Result<Option<Drawn>> {
    let first = series.forest.ranks(series.forest.part_at(node.rank)).start;
    let (mut tiles, mut all) = (Vec::with_capacity(64), 0.0);
    let own = node.rank - first..node.ranks().end - first;
    series.forest.tree_of(node).tiles(own, |tile, mark| {
        let (errors, count) = (tile.errors(Level::Top), u32::from(tile.count));
        let fit = Upper::distance(tile.mean, centre) * Upper::root_of(count);
        let squares = errors.norm * errors.norm + fit * (fit + errors.slack + errors.slack);
        let energy = squares.get() + even * f64::from(count) + f64::MIN_POSITIVE;
        let rank = first.saturating_add(mark.rank);
        let place = Place { rank, bytes: mark.samples..mark.after(tile).samples };
        all += energy;
        let ranks = rank..rank.saturating_add(count).min(node.ranks().end);
        memory::push(&mut tiles, (Drawn { ranks, place, chance: energy, nodes: 0 }, all))
    })?;
    if !(0.0..=energy(series, node, centre, even) * (1.0 + ROUGHNESS)).contains(&all) {
        return Ok(None);
    }
    let (at, nodes) = (
        tiles.partition_point(|&(_, so_far)| so_far <= point * all),
        tiles.len().div_ceil(8) as u64,
    );
    tiles.truncate(at + 1);
    Ok(tiles.pop().map(|(tile, _)| Drawn { chance: tile.chance / all, nodes, ..tile }))
}

/// Bounds the sum of a node's centred squares, with `even` more for each point. It is never zero.
fn energy(series: &Series<'_>, node: &Segment, centre: f64, even: f64) -> f64 {
    let summary = node.summary();
    let fits = [Ball::ZERO, series.family.inner_product([summary; 2], [centre; 2])];
    let [_, squares] =
        l2::whole(fits, summary.count, summary.measures.norm, summary.measures.slack);
    squares.magnitude().get() + even * f64::from(summary.count)
}

/// One series' part of a product, in proportion to its energy. It cannot exceed half of that energy.
fn own_part(product: Ball, own: Ball, other: Ball) -> Ball {
    let share = Interval::from(own / (own + other)).within(Interval::new(0.0, 1.0));
    product * Ball::between(share.lo, share.hi)
}
