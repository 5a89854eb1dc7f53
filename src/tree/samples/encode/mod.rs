//! Chooses the blocks of a leaf's samples.
//!
//! A block has exact [`decimals`] where those fit, or else an even grid. One grid cannot serve values of
//! very different sizes. So [`outliers`] are kept exactly, as exceptions, and a jump or a [`quiet`]
//! stretch gets a block of its own.

mod coded;
mod decimals;
mod outliers;
mod quiet;

use std::ops::Range;

use coded::{Coded, Inliers};

use super::header::{BlockHeader, EXCEPTION_BYTES, MAX_BLOCK};
use crate::numeric::packing;
use crate::{Result, host};

/// Fewer bits than this ask for a small tree, which more blocks or many exceptions would not give.
const CAREFUL_BITS: u8 = 12;

/// How many times a block may be cut, and its parts again.
const MAX_CUTS: u32 = 8;

/// The grids of a block that was cut give up at most so many bits to pay for their headers.
const SPARE_BITS: u8 = 1;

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
        let (cutter, bits) = choose(series, start..leaf.end.min(start + points), max_bits);
        cutter.write(bits, out)?;
    }
    Ok(())
}

/// The blocks of a tile, and the bits of their grids. Quiet stretches are cut out as far as fewer bits
/// can pay for that, since heavy tails leave some at every scale. Spells are cut out at any price.
fn choose(series: &[f64], tile: Range<usize>, max_bits: u8) -> (Cutter<'_>, u8) {
    let cut = |steps| Cutter::new(series, tile.clone(), max_bits, steps);
    let careful = cut(quiet::CAREFUL);
    if careful.stretches == 0 {
        return (careful, max_bits);
    }
    let least = cut(quiet::LEAST);
    // One stretch comes free.
    let headers = |stretches: usize| 2 * BlockHeader::BYTES * stretches;
    let room = (least.bytes(max_bits) + headers(1)).saturating_sub(headers(least.stretches));
    let fewest = max_bits - SPARE_BITS;
    let paid =
        |cutter: &Cutter<'_>| (fewest..=max_bits).rev().find(|&bits| cutter.bytes(bits) <= room);
    if let Some(bits) = paid(&careful) {
        return (careful, bits);
    }
    let thrifty = cut(quiet::THRIFTY);
    match paid(&thrifty).or(thrifty.has_spells.then_some(fewest)) {
        Some(bits) => (thrifty, bits),
        None => {
            let bits = paid(&least).unwrap_or(max_bits);
            (least, bits)
        }
    }
}

enum Coding {
    Exact(Coded),
    /// On a grid whose bits are still to be chosen.
    Rounded(Inliers),
}

struct Cutter<'a> {
    series: &'a [f64],
    max_bits: u8,
    quiet_steps: f64,
    /// One for each block, in order.
    parts: Vec<(Range<usize>, Coding)>,
    /// How many quiet stretches there are, and whether the first that were found are [`quiet::are_spells`].
    stretches: usize,
    has_spells: bool,
}

impl<'a> Cutter<'a> {
    fn new(series: &'a [f64], tile: Range<usize>, max_bits: u8, quiet_steps: f64) -> Self {
        let mut cutter = Self {
            series,
            max_bits,
            quiet_steps,
            parts: Vec::new(),
            stretches: 0,
            has_spells: false,
        };
        cutter.cut(tile, MAX_CUTS);
        cutter
    }

    fn cut(&mut self, range: Range<usize>, cuts: u32) {
        let (values, max_bits) = (&self.series[range.clone()], self.max_bits);
        let mut inliers = outliers::bulk(values);
        let mut exact = decimals::code(values, inliers, 0, max_bits);
        if exact.is_none() && max_bits >= CAREFUL_BITS {
            let mut apart = Vec::new();
            if let Some(cluster) = outliers::cluster(values) {
                apart = outliers::long_runs(values, cluster);
                inliers = cluster.within(inliers);
                exact = decimals::code(values, inliers, inliers.exceptions(values).len(), max_bits);
            }
            if apart.is_empty() && exact.is_none() {
                // Thrift does not look for what is quiet only beside the rest of a part.
                let is_thrifty = self.stretches > 0 && self.quiet_steps == quiet::THRIFTY;
                let steps = if is_thrifty { quiet::LEAST } else { self.quiet_steps };
                apart = quiet::stretches(self.series, range.clone(), inliers, max_bits, steps);
                self.has_spells |= self.stretches == 0 && quiet::are_spells(values, &apart);
                self.stretches += apart.len();
            }
            if cuts > 0 && !apart.is_empty() {
                return self.cut_at(range, &apart, cuts - 1);
            }
        }
        self.parts.push((range, exact.map_or(Coding::Rounded(inliers), Coding::Exact)));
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

    /// About the size of the blocks, with so many bits for the grids.
    fn bytes(&self, bits: u8) -> usize {
        let of_part = |(range, coding): &(Range<usize>, Coding)| match coding {
            Coding::Exact(coded) => coded.bytes(),
            Coding::Rounded(inliers) => {
                let bits = if inliers.min < inliers.max { bits } else { 0 };
                BlockHeader::BYTES
                    + packing::packed_len(range.len(), bits)
                    + EXCEPTION_BYTES * inliers.exceptions(&self.series[range.clone()]).len()
            }
        };
        self.parts.iter().map(of_part).sum()
    }

    fn write(self, bits: u8, out: &mut Vec<u8>) -> Result<()> {
        for (range, coding) in self.parts {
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
