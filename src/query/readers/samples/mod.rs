//! Encloses a domain's moments from its samples, over any shared times in order.

mod codes;

use std::ops::Range;

use codes::{Coded, MAX_BITS};
use smallvec::{SmallVec, smallvec};

use super::curve::add_moments;
use super::points::{self, Floats, Points};
use crate::Result;
use crate::format::{Place, SampleStream};
use crate::limits::MAX_OPERANDS;
use crate::numeric::kernels::{self, CodeSums};
use crate::numeric::{Ball, Dense, Upper};
use crate::query::ground::{Extremes, Ground};
use crate::tree::samples::{Block, MAX_BLOCK};

/// With more exceptions than one point in this many, decoding a block is quicker than picking them out.
const EXCEPTION_SHARE: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accuracy {
    /// Sums codes wherever it can, which allows for the rounding of a value at its full magnitude.
    Quick,
    /// Loses nothing that the samples hold, and finds their extremes.
    Full,
}

/// One series' block, and the shared times in it that are to be summed.
type Part<'p> = (&'p mut Block, Points<'p>);

pub struct SampleReader<'g> {
    streams: SmallVec<[SampleStream<'g>; 2]>,
    summer: Summer<'g>,
}

struct Summer<'g> {
    ground: &'g Ground<'g>,
    centres: &'g [f64],
    accuracy: Accuracy,
    sums: SmallVec<[Ball; 5]>,
    extremes: SmallVec<[Extremes; 2]>,
    floats: Floats,
    gathered: SmallVec<[Vec<u32>; 2]>,
    /// The times at which any series has an exception: their indexes in the blocks in hand, and each
    /// series' values at all so far, with the norm of their errors.
    odd_indexes: Vec<u32>,
    odd_values: SmallVec<[(Vec<f64>, Upper); 2]>,
}

impl<'g> SampleReader<'g> {
    pub fn new(ground: &'g Ground<'g>, centres: &'g [f64], accuracy: Accuracy) -> Self {
        let width = ground.series.len();
        let summer = Summer {
            ground,
            centres,
            accuracy,
            sums: smallvec![Ball::ZERO; ground.monomials.count()],
            extremes: smallvec![Extremes::NONE; width],
            floats: Floats::default(),
            gathered: smallvec![Vec::new(); width],
            odd_indexes: Vec::new(),
            odd_values: smallvec![Default::default(); width],
        };
        Self { streams: (0..width).map(|_| SampleStream::default()).collect(), summer }
    }

    /// Says where a series' next samples lie.
    #[inline]
    pub fn seek(&mut self, operand: usize, place: Place) {
        let forest = &*self.summer.ground.series[operand].forest;
        self.streams[operand].seek(&forest.parts()[forest.part_at(place.rank)], place);
    }

    /// Adds some shared times from the start of `span`, as many as lie in one block of each series.
    /// Gives the index after them.
    pub fn add_some(&mut self, mut span: Range<u32>) -> Result<u32> {
        let mut parts: SmallVec<[Part<'_>; 2]> = SmallVec::new();
        for (stream, series) in self.streams.iter_mut().zip(&self.summer.ground.series) {
            let (selection, run) = (&series.selection, series.selection.run_at(span.start));
            let (block, ranks) = stream.block_at(run.start)?;
            span.end = span.end.min(match run.end >= ranks.end {
                true => span.start + (ranks.end - run.start),
                false => selection.index_of(ranks.end),
            });
            parts.push((block, Points { selection, indexes: 0..0, rank: ranks.start, run }));
        }
        parts.iter_mut().for_each(|(_, points)| points.indexes = span.clone());
        if !self.summer.add_codes(&mut parts) {
            self.summer.add_floats(&mut parts);
        }
        Ok(span.end)
    }

    /// How many blocks have been unpacked.
    pub fn blocks_read(&self) -> u64 {
        self.streams.iter().map(SampleStream::blocks_read).sum()
    }

    /// At [`Accuracy::Full`], those of a series' values since this was last asked.
    pub fn take_extremes(&mut self, operand: usize) -> Extremes {
        std::mem::replace(&mut self.summer.extremes[operand], Extremes::NONE)
    }

    /// One for each monomial.
    pub fn into_sums(mut self) -> SmallVec<[Ball; 5]> {
        self.summer.add_odd_values();
        self.summer.sums
    }
}

impl Summer<'_> {
    fn add_floats(&mut self, parts: &mut [Part<'_>]) {
        let mut all: SmallVec<[Dense; 2]> = SmallVec::new();
        for (operand, (block, points)) in parts.iter_mut().enumerate() {
            let values = self.floats.read(block, points, self.centres[operand]);
            let seen = points::extremes(&block.header, values.extremes());
            self.extremes[operand] = self.extremes[operand].join(seen);
            all.push(values);
        }
        add_moments(&self.ground.monomials, |operand| &all[operand], &(), &mut self.sums);
        self.floats.recycle(all.into_iter());
    }

    /// Says whether it could.
    fn add_codes(&mut self, parts: &mut [Part<'_>]) -> bool {
        let (width, is_full) = (parts.len(), self.accuracy == Accuracy::Full);
        let bits = parts.iter().map(|(block, _)| block.header.bits).fold(0, u8::max);
        let has_too_many = |(block, _): &Part<'_>| {
            block.exceptions.len() > if is_full { 0 } else { block.codes.len() / EXCEPTION_SHARE }
        };
        if self.ground.degree > 2 || bits > MAX_BITS || parts.iter().any(has_too_many) {
            return false;
        }
        let count = parts[0].1.indexes.len() as u32 - self.set_exceptions_apart(parts);
        if count == 0 {
            return true;
        }

        let lanes = parts.iter().zip(&mut self.gathered);
        let codes: SmallVec<[&[u32]; 2]> =
            lanes.map(|((block, points), gathered)| points.of(&block.codes, gathered)).collect();
        let mut own: [Option<CodeSums>; MAX_OPERANDS] = [None; MAX_OPERANDS];
        let pairs = || {
            self.ground
                .monomials
                .factors()
                .skip(2 * width)
                .map(|pair| [0, 1].map(|at| usize::from(pair[at])))
        };
        let mut products: SmallVec<[u64; 1]> = SmallVec::new();
        for [a, b] in pairs() {
            let (of_a, of_b, product) = kernels::code_sums(codes[a], codes[b], bits);
            (own[a], own[b]) = (Some(of_a), Some(of_b));
            products.push(product);
        }
        let coded = (0..width).map(|k| {
            let sums = own[k].unwrap_or_else(|| kernels::code_sums(codes[k], codes[k], bits).0);
            Coded::new(&parts[k].0.header, self.centres[k], count, sums)
        });
        let coded: SmallVec<[Coded; 2]> = coded.collect();
        if is_full && !coded.iter().all(Coded::is_as_good_as_floats) {
            return false;
        }

        for (k, line) in coded.iter().enumerate() {
            self.sums[k] += line.sum();
            self.sums[width + k] += line.squares();
            if is_full {
                let (header, ends) = (&parts[k].0.header, kernels::code_extremes(codes[k]));
                let [min, max] = ends.map(|code| header.lattice().value(code));
                self.extremes[k] =
                    self.extremes[k].join(points::extremes(header, (min.min(max), min.max(max))));
            }
        }
        for (([a, b], product), sum) in pairs().zip(products).zip(&mut self.sums[2 * width..]) {
            *sum += coded[a].dot(&coded[b], product);
        }
        true
    }

    /// Keeps the values at the times when any series has an exception, and makes their codes zero.
    /// Says how many times those are.
    #[inline]
    fn set_exceptions_apart(&mut self, parts: &mut [Part<'_>]) -> u32 {
        self.odd_indexes.clear();
        for (block, points) in &*parts {
            self.odd_indexes
                .extend(block.exceptions.iter().filter_map(|&(place, _)| points.index_at(place)));
        }
        if self.odd_indexes.is_empty() {
            return 0;
        }
        self.odd_indexes.sort_unstable();
        self.odd_indexes.dedup();
        let count = self.odd_indexes.len() as u32;
        for ((block, points), (values, error)) in parts.iter_mut().zip(&mut self.odd_values) {
            for place in self.odd_indexes.iter().map(|&index| points.place_at(index)) {
                values.push(block.value(place));
                block.codes[place as usize] = 0;
            }
            *error = error.hypot(points::sample_error(&block.header, count));
        }
        if self.odd_values[0].0.len() > MAX_BLOCK / 2 {
            self.add_odd_values();
        }
        count
    }

    fn add_odd_values(&mut self) {
        if !self.odd_values[0].0.is_empty() {
            let odd = self.odd_values.iter_mut().map(std::mem::take).zip(self.centres);
            let all: SmallVec<[Dense; 2]> = odd
                .map(|((values, error), &centre)| Dense::centred(&values, centre, error))
                .collect();
            add_moments(&self.ground.monomials, |operand| &all[operand], &(), &mut self.sums);
        }
    }
}
