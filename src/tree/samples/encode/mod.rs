//! Chooses the blocks of a leaf's samples.
//!
//! A block has exact [`decimals`] where those fit, or else an even grid. One grid cannot serve values of
//! very different sizes. So [`outliers`] are kept apart, as exceptions, and a jump or a [`quiet`]
//! stretch gets a block of its own.

mod coded;
mod decimals;
mod outliers;
mod quiet;

use std::ops::Range;

use coded::{Coded, Inliers};
use quiet::Neighbourhood;

use super::header::{BlockHeader, HALF_BYTES, MAX_BLOCK};
use crate::{Result, host};

/// Fewer bits than this ask for a small tree, which more blocks or many exceptions would not give.
const CAREFUL_BITS: u8 = 12;

/// How many times a block may be cut, and its parts again.
const MAX_CUTS: u32 = 8;

/// The bytes that a quiet stretch costs, and that a tile may spend before its grids pay for them.
const STRETCH_BYTES: usize = 2 * BlockHeader::BYTES;

/// So short a part of a cut block is mostly a lull with its edges. Those are not worth exceptions, unless
/// they make its range this many times wider.
const FRAGMENT: usize = 150;
const FAR_IN_A_FRAGMENT: f64 = 1000.0;

/// The most bits that a grid gives up to pay for the headers of more.
const SPARE_BITS: u8 = 6;

/// The points of each tile of a leaf, which no block straddles.
pub fn tile_points(leaf_points: usize) -> usize {
    leaf_points.div_ceil(leaf_points.div_ceil(MAX_BLOCK))
}

/// Appends the blocks of one leaf of a series; none if `max_bits` is 0.
pub fn encode(series: &[f64], leaf: Range<usize>, max_bits: u8, out: &mut Vec<u8>) -> Result<()> {
    if max_bits == 0 {
        return Ok(());
    }
    let points = tile_points(leaf.len());
    for start in leaf.clone().step_by(points) {
        host::check_interrupts();
        Cutter::new(series, start..leaf.end.min(start + points), max_bits).write(out)?;
    }
    Ok(())
}

enum Coding {
    Exact(Coded),
    /// On a grid whose bits are still to be chosen.
    Rounded(Inliers),
}

struct Cutter<'a> {
    series: &'a [f64],
    max_bits: u8,
    /// One for each block, in order.
    parts: Vec<(Range<usize>, Coding)>,
    /// The bytes that have gone for the sake of quiet stretches.
    spent: usize,
}

impl<'a> Cutter<'a> {
    fn new(series: &'a [f64], tile: Range<usize>, max_bits: u8) -> Self {
        let mut cutter = Self { series, max_bits, parts: Vec::new(), spent: 0 };
        cutter.cut(tile, MAX_CUTS);
        cutter
    }

    fn cut(&mut self, range: Range<usize>, cuts: u32) {
        let (values, max_bits) = (&self.series[range.clone()], self.max_bits);
        let mut inliers = outliers::bulk(values);
        let mut exact = decimals::code(values, inliers, 0, max_bits);
        if exact.is_none() && max_bits >= CAREFUL_BITS {
            let mut apart = Vec::new();
            let is_fragment = self.spent > 0 && values.len() < FRAGMENT;
            let is_worth_it = |cluster: &Inliers| {
                !is_fragment || cluster.width() * FAR_IN_A_FRAGMENT < inliers.width()
            };
            if let Some(cluster) = outliers::cluster(values).filter(is_worth_it) {
                apart = outliers::long_runs(values, cluster);
                inliers = cluster.within(inliers);
                exact = decimals::code(values, inliers, inliers.exceptions(values).len(), max_bits);
            }
            if apart.is_empty() && exact.is_none() {
                apart = self.quiet_stretches(range.clone(), &mut inliers);
                self.spent += STRETCH_BYTES * apart.len();
            }
            if cuts > 0 && !apart.is_empty() {
                return self.cut_at(range, &apart, cuts - 1);
            }
        }
        self.parts.push((range, exact.map_or(Coding::Rounded(inliers), Coding::Exact)));
    }

    /// Those that are to be cut out of a part. A heavy tail leaves many between its spikes, and it is cheaper
    /// to make the spikes exceptions.
    fn quiet_stretches(&mut self, range: Range<usize>, inliers: &mut Inliers) -> Vec<Range<usize>> {
        let quiet = |around: &Neighbourhood, inliers: Inliers| {
            around.quiet_stretches(inliers.step(around.own(), self.max_bits))
        };
        let around = Neighbourhood::new(self.series, range.clone(), *inliers);
        let constant = around.constant_stretches();
        if !constant.is_empty() {
            return constant;
        }
        let (values, all) = (&self.series[range.clone()], quiet(&around, *inliers));
        let body = (!all.is_empty()).then(|| outliers::without_tail(values, *inliers));
        let Some(body) = body.flatten() else { return all };
        let left = quiet(&Neighbourhood::new(self.series, range, body), body);
        let spikes = body.exceptions(values).len() - inliers.exceptions(values).len();
        if HALF_BYTES * spikes + STRETCH_BYTES * left.len() >= STRETCH_BYTES * all.len() {
            return all;
        }
        *inliers = body;
        if left.is_empty() {
            self.spent += STRETCH_BYTES + HALF_BYTES * spikes;
        }
        left
    }

    /// Cuts at both ends of some stretches, whose places count from the range's start.
    fn cut_at(&mut self, range: Range<usize>, stretches: &[Range<usize>], cuts: u32) {
        let ends = stretches.iter().flat_map(|stretch| [stretch.start, stretch.end]);
        let mut start = range.start;
        for end in ends.map(|end| range.start + end).chain([range.end]) {
            if start < end {
                self.cut(start..end, cuts);
                start = end;
            }
        }
    }

    /// The bits of each part's grid. They pay for the quiet stretches as far as they can without making
    /// a window quiet, or any grid more than twice as coarse as the coarsest.
    fn bits(&self) -> Vec<u8> {
        let mut bits = vec![self.max_bits; self.parts.len()];
        let mut debt = 8 * self.spent;
        if self.spent <= STRETCH_BYTES {
            return bits;
        }
        let grid = |(range, coding): &(Range<usize>, Coding)| match *coding {
            Coding::Rounded(inliers) if inliers.min < inliers.max => {
                let around = Neighbourhood::new(self.series, range.clone(), inliers);
                Some((inliers.step(around.own(), self.max_bits), around))
            }
            _ => None,
        };
        let grids: Vec<_> = self.parts.iter().map(grid).collect();
        let coarsest = grids.iter().flatten().map(|&(step, _)| step).fold(0.0, f64::max);
        let allowed = |(step, around): &(f64, Neighbourhood)| {
            around.coarsest_step((step * f64::from(1 << SPARE_BITS)).min(2.0 * coarsest)) / step
        };
        let factors: Vec<f64> =
            grids.iter().map(|grid| grid.as_ref().map_or(1.0, allowed)).collect();
        for spare in 1..=SPARE_BITS {
            for (((range, _), &factor), bits) in self.parts.iter().zip(&factors).zip(&mut bits) {
                if debt > 0 && factor >= f64::from(1 << spare) {
                    (*bits, debt) = (*bits - 1, debt.saturating_sub(range.len()));
                }
            }
        }
        bits
    }

    fn write(self, out: &mut Vec<u8>) -> Result<()> {
        let bits = self.bits();
        for ((range, coding), bits) in self.parts.into_iter().zip(bits) {
            let values = &self.series[range];
            match coding {
                Coding::Exact(coded) => coded.write(values, out)?,
                Coding::Rounded(inliers) => {
                    Coded::on_grid(values, inliers, bits).write(values, out)?
                }
            }
        }
        Ok(())
    }
}
