//! Encloses a domain's moments from its samples, over any shared times in order.

mod codes;
mod combined;
mod exceptions;
mod sampling;

use std::ops::Range;

use codes::Coded;
pub use combined::Combination;
use combined::Combined;
use exceptions::{Codes, Exceptions};
use sampling::Sampling;
use smallvec::{SmallVec, smallvec};

use super::curve::{add_moments, sum_codes};
use super::points::{self, Floats, Points};
use crate::Result;
use crate::format::{Place, SampleStream};
use crate::numeric::kernels::{self, CodeSums};
use crate::numeric::{Ball, Dense, Interval, Upper};
use crate::query::ground::{Extremes, Ground};
use crate::tree::samples::{Block, BlockHeader};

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
    exceptions: Exceptions,
    sampling: Sampling,
    combined: Combined,
    are_rounded: bool,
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
            exceptions: Exceptions::new(width),
            sampling: Sampling::new(width),
            combined: Combined::default(),
            are_rounded: false,
        };
        Self { streams: (0..width).map(|_| SampleStream::default()).collect(), summer }
    }

    /// Has it form some pairs of combinations too.
    pub fn combine(&mut self, pairs: &[[Combination; 2]]) {
        self.summer.combined = Combined::new(pairs);
    }

    /// Says where a series' next samples lie.
    #[inline]
    pub fn seek(&mut self, operand: usize, place: Place) {
        let forest = &*self.summer.ground.series[operand].forest;
        self.streams[operand].seek(&forest.parts()[forest.part_at(place.rank)], place);
    }

    /// Adds some shared times from the start of `span`, as many as lie in one block of each series.
    /// Gives the index after them.
    pub fn add_some(&mut self, span: Range<u32>) -> Result<u32> {
        self.with_some(span, |summer, parts| {
            let is_rounded = parts.iter().any(|(block, _)| block.header.peak_error > Upper::ZERO);
            let has_exceptions = parts.iter().any(|(block, _)| !block.exceptions.is_empty());
            summer.are_rounded |= is_rounded;
            let is_split = is_rounded && has_exceptions && summer.accuracy == Accuracy::Full;
            if is_split && summer.combined.is_empty() {
                summer.add_around_exceptions(parts);
            } else if !(summer.combined.is_empty() && summer.add_codes(parts, summer.accuracy)) {
                summer.add_floats(parts);
            }
        })
    }

    #[inline(always)]
    fn with_some(
        &mut self,
        mut span: Range<u32>,
        visit: impl FnOnce(&mut Summer<'g>, &mut [Part<'_>]),
    ) -> Result<u32> {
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
        visit(&mut self.summer, &mut parts);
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

    /// Whether any sample so far was not exact.
    pub fn are_rounded(&self) -> bool {
        self.summer.are_rounded
    }

    pub fn covariations(&self) -> Vec<Interval> {
        self.summer.combined.covariations()
    }

    /// One for each monomial, over what has been added since this was last asked.
    pub fn take_sums(&mut self) -> SmallVec<[Ball; 5]> {
        self.summer.settle();
        let zeros = smallvec![Ball::ZERO; self.summer.sums.len()];
        std::mem::replace(&mut self.summer.sums, zeros)
    }
}

impl Summer<'_> {
    /// Adds what has been put off to the sums.
    fn settle(&mut self) {
        self.exceptions.add_to(&self.ground.monomials, self.centres, &mut self.sums);
        self.sampling.close_all(&self.ground.monomials, &mut self.sums);
    }

    fn floats(&mut self, parts: &mut [Part<'_>]) -> SmallVec<[Dense; 2]> {
        let lanes = parts.iter_mut().zip(self.centres);
        lanes.map(|((block, points), &centre)| self.floats.read(block, points, centre)).collect()
    }

    /// Leaves the samples' errors to be counted with the rest of their blocks'.
    fn floats_without_errors(&mut self, parts: &mut [Part<'_>]) -> SmallVec<[Dense; 2]> {
        let lanes = parts.iter_mut().zip(self.centres);
        let all: SmallVec<[Dense; 2]> = lanes
            .map(|((block, points), &centre)| {
                self.floats.read_within(Upper::ZERO, block, points, centre)
            })
            .collect();
        let count = parts[0].1.indexes.len() as u32;
        let blocks: SmallVec<[_; 2]> =
            parts.iter().map(|(block, points)| (points.rank, &block.header)).collect();
        let norm = |(samples, (_, header)): (&Dense, &(_, &BlockHeader))| {
            samples.norm() + points::sample_error(header, count)
        };
        let norms: SmallVec<[_; 2]> = all.iter().zip(&blocks).map(norm).collect();
        self.sampling.add((count, &norms, &blocks), &self.ground.monomials, &mut self.sums);
        all
    }

    fn add_floats(&mut self, parts: &mut [Part<'_>]) {
        let is_deferred = self.are_rounded && self.ground.degree <= 2 && self.combined.is_empty();
        let all = if is_deferred { self.floats_without_errors(parts) } else { self.floats(parts) };
        add_moments(&self.ground.monomials, |operand| &all[operand], &(), &mut self.sums);
        self.combined.add(&all);
        self.note_extremes(all, parts);
    }

    fn note_extremes(&mut self, all: SmallVec<[Dense; 2]>, parts: &[Part<'_>]) {
        for ((values, (block, _)), extremes) in all.iter().zip(parts).zip(&mut self.extremes) {
            *extremes = extremes.join(points::extremes(&block.header, values.extremes()));
        }
        self.floats.recycle(all.into_iter());
    }

    /// Floats round less than codes, but they weigh an exception by the error of the other series' whole
    /// block. So codes are summed where they round little, and otherwise each sum takes the narrower way.
    fn add_around_exceptions(&mut self, parts: &mut [Part<'_>]) {
        if parts.iter().all(|(block, _)| codes::round_little(&block.header, block.bits)) {
            let all = self.floats(parts);
            self.note_extremes(all, parts);
            if !self.add_codes(parts, Accuracy::Quick) {
                self.add_floats(parts);
            }
            return;
        }
        self.settle();
        let zeros = || smallvec![Ball::ZERO; self.ground.monomials.count()];
        let (earlier, of_codes) = (std::mem::replace(&mut self.sums, zeros()), zeros());
        self.add_floats(parts);
        self.settle();
        let of_floats = std::mem::replace(&mut self.sums, of_codes);
        let has_codes = self.add_codes(parts, Accuracy::Quick);
        self.settle();
        for ((sum, of_floats), earlier) in self.sums.iter_mut().zip(of_floats).zip(earlier) {
            *sum = earlier
                + if has_codes && sum.radius() < of_floats.radius() { *sum } else { of_floats };
        }
    }

    /// Says whether it could.
    fn add_codes(&mut self, parts: &mut [Part<'_>], accuracy: Accuracy) -> bool {
        let (width, is_full) = (parts.len(), accuracy == Accuracy::Full);
        let bits = parts.iter().map(|(block, _)| block.bits).fold(0, u8::max);
        let has_too_many = |(block, _): &Part<'_>| {
            block.exceptions.len() > if is_full { 0 } else { block.codes.len() / EXCEPTION_SHARE }
        };
        if self.ground.degree > 2
            || bits > kernels::MAX_SUMMED_BITS
            || parts.iter().any(has_too_many)
        {
            return false;
        }
        let mut all: SmallVec<[Codes<'_>; 2]> = SmallVec::new();
        for ((block, points), gathered) in parts.iter_mut().zip(&mut self.gathered) {
            let Block { header, codes, bits, exceptions, .. } = &mut **block;
            all.push(Codes {
                codes: points.of(codes, gathered),
                bits: *bits,
                points,
                header,
                exceptions,
            });
        }
        let (all, monomials) = (all.as_mut_slice(), &self.ground.monomials);
        let count = all[0].codes.len() as u32 - self.exceptions.take(all);
        if self.exceptions.are_many() {
            self.exceptions.add_to(monomials, self.centres, &mut self.sums);
        }
        if count == 0 {
            return true;
        }

        let exact = sum_codes(monomials, |operand| all[operand].codes, bits);
        let line = |(operand, (lane, &centre)): (usize, (&Codes<'_>, &f64))| {
            let sums = CodeSums { sum: exact[operand], squares: exact[width + operand] };
            Coded::new(lane.header, lane.bits, centre, count, sums)
        };
        let lines: SmallVec<[Coded; 2]> =
            all.iter().zip(self.centres).enumerate().map(line).collect();
        if is_full && !lines.iter().all(Coded::is_as_good_as_floats) {
            return false;
        }

        let sums = self.sums.as_mut_slice();
        for (operand, line) in lines.iter().enumerate() {
            sums[operand] += line.sum();
            sums[width + operand] += line.squares();
        }
        for ((pair, &product), sum) in
            monomials.factors().zip(&exact).zip(&mut *sums).skip(2 * width)
        {
            *sum += lines[usize::from(pair[0])].dot(&lines[usize::from(pair[1])], product);
        }
        if self.are_rounded {
            let blocks: SmallVec<[_; 2]> =
                all.iter().map(|lane| (lane.points.rank, lane.header)).collect();
            let norms: SmallVec<[_; 2]> = lines.iter().map(Coded::norm_of_values).collect();
            self.sampling.add((count, &norms, &blocks), monomials, sums);
        }
        for (Codes { codes, header, .. }, extremes) in
            all.iter().zip(&mut self.extremes).filter(|_| is_full)
        {
            let [low, high] =
                kernels::code_extremes(codes).map(|code| header.lattice().value(code));
            *extremes = extremes.join(points::extremes(header, (low.min(high), low.max(high))));
        }
        true
    }
}
