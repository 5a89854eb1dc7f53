//! The points of one series that take part in a sum.
//!
//! Selected points are numbered from 0 in order of time. That number, the *row*, is the same for
//! the points of all series that were matched with each other. Long runs are kept as their ends, and
//! the rest as bitmaps, so that scattered gaps cost no more than a few do.

mod chunk;

use std::cell::Cell;
use std::ops::Range;

use chunk::{Chunk, RANKS, WORDS};

use crate::numeric::Mask;
use crate::{Result, host, memory};

/// `count` selected points from `rank` on: consecutive ones, or those at the set bits of a chunk.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    row: u32,
    rank: u32,
    count: u32,
    /// The number of its chunk, which is past the last for consecutive points.
    chunk: u32,
    /// How many runs of consecutive ranks start in it.
    runs: u32,
}

const MOST_RESERVED: usize = 1 << 14;

const NO_CHUNK: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub struct Selection {
    stretches: Vec<Stretch>,
    chunks: Vec<Chunk>,
    runs: u32,
    /// The rank after the last selected point.
    end: u32,
    /// Most searches end near where the one before did.
    last_found: Cell<usize>,
}

impl Selection {
    #[inline]
    pub fn count(&self) -> u32 {
        self.stretches.last().map_or(0, |last| last.row + last.count)
    }

    /// How many runs of consecutive ranks there are.
    pub fn runs(&self) -> u32 {
        self.runs
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.stretches) + size_of_val(&*self.chunks)
    }

    /// Selects `count` points from `rank` on.
    #[inline(always)]
    pub fn push_run(&mut self, rank: u32, count: u32) -> Result<()> {
        match self.stretches.last_mut() {
            _ if count == 0 => Ok(()),
            Some(last) if last.chunk == NO_CHUNK && self.end == rank => {
                (last.count, self.end) = (last.count + count, rank + count);
                Ok(())
            }
            _ => self.push(rank, rank..rank + count, (count, 1), NO_CHUNK),
        }
    }

    /// Selects the point at `rank + n` for each set bit `n` of some words.
    #[inline(always)]
    pub fn push_bits(&mut self, rank: u32, words: &[u64]) -> Result<()> {
        for (own, rank) in words.chunks(WORDS).zip((rank..).step_by(RANKS as usize)) {
            let words = own.first_chunk().copied().unwrap_or_else(|| {
                let mut padded = [0; WORDS];
                padded[..own.len()].copy_from_slice(own);
                padded
            });
            let Some(first) = words.iter().position(|&word| word != 0) else { continue };
            let last = words.iter().rposition(|&word| word != 0).unwrap_or(first);
            let ranks = rank + 64 * first as u32 + words[first].trailing_zeros()
                ..rank + 64 * last as u32 + words[last].ilog2() + 1;
            let chunk = Chunk::new(words);
            let count = chunk.count_before(RANKS);
            if count == ranks.len() as u32 {
                self.push_run(ranks.start, count)?;
                continue;
            }
            let starts = |at: usize| {
                words[at] & !(words[at] << 1 | if at > 0 { words[at - 1] >> 63 } else { 0 })
            };
            let runs = (0..WORDS).map(|at| starts(at).count_ones()).sum();
            self.push(rank, ranks, (count, runs), self.chunks.len() as u32)?;
            if self.chunks.len() == self.chunks.capacity() {
                // Gaps that are common stay so, and growing less often spares copies.
                let more = (3 * self.chunks.len()).min(MOST_RESERVED);
                memory::reserve(&mut self.chunks, more)?;
                memory::reserve(&mut self.stretches, more)?;
            }
            memory::push(&mut self.chunks, chunk)?;
        }
        Ok(())
    }

    /// `ranks` go from the stretch's first selected point to its last.
    #[inline(always)]
    fn push(
        &mut self,
        rank: u32,
        ranks: Range<u32>,
        (count, runs): (u32, u32),
        chunk: u32,
    ) -> Result<()> {
        let (row, runs) =
            (self.count(), runs - u32::from(self.runs > 0 && self.end == ranks.start));
        (self.runs, self.end) = (self.runs + runs, ranks.end);
        memory::push(&mut self.stretches, Stretch { row, rank, count, chunk, runs })
    }

    #[inline(always)]
    fn chunk_of(&self, stretch: &Stretch) -> Option<&Chunk> {
        self.chunks.get(stretch.chunk as usize)
    }

    /// How many selected points come before `rank`, which lies after the start of the first `started` stretches only.
    #[inline(always)]
    fn count_before(&self, started: usize, rank: u32) -> u32 {
        self.stretches[..started].last().map_or(0, |last| {
            let place = rank - last.rank;
            last.row
                + self
                    .chunk_of(last)
                    .map_or(place.min(last.count), |chunk| chunk.count_before(place))
        })
    }

    /// How many selected points come before `rank`.
    #[inline]
    pub fn row_of(&self, rank: u32) -> u32 {
        self.count_before(self.leading(|stretch| stretch.rank < rank), rank)
    }

    #[inline]
    pub fn rank_at(&self, row: u32) -> u32 {
        self.rank_in(&self.stretches[self.position(row)], row)
    }

    #[inline(always)]
    fn rank_in(&self, stretch: &Stretch, row: u32) -> u32 {
        let skipped = row - stretch.row;
        stretch.rank + self.chunk_of(stretch).map_or(skipped, |chunk| chunk.nth(skipped))
    }

    /// Some consecutive ranks of selected points, from `row` on.
    #[inline]
    pub fn run_at(&self, row: u32) -> Range<u32> {
        self.runs_from(row).ahead().clone()
    }

    /// The ranks of the selected points from `row` on, run by run.
    #[inline(never)]
    pub fn runs_from(&self, row: u32) -> Runs<'_> {
        let stretches = &self.stretches[self.position(row)..];
        let rank = self.rank_in(&stretches[0], row);
        Runs { ahead: rank..rank, stretches, chunks: &self.chunks }
    }

    /// Counts the selected points before ranks that ascend from `rank`.
    pub fn tally_from(&self, rank: u32) -> Tally<'_> {
        Tally { selection: self, started: self.leading(|stretch| stretch.rank < rank) }
    }

    /// Counts the selected points among up to [`Mask::MAX_LEN`] ranks. Unless that is all of them, it writes their places to `out`.
    #[inline]
    pub fn mask(&self, ranks: Range<u32>, out: &mut Mask) -> u32 {
        let first = self.leading(|stretch| stretch.rank <= ranks.start).saturating_sub(1);
        let covers = |run: &Stretch| {
            run.chunk == NO_CHUNK && run.rank <= ranks.start && run.rank + run.count >= ranks.end
        };
        if self.stretches.get(first).is_some_and(covers) {
            return ranks.len() as u32;
        }
        out.fill(ranks.len(), false);
        let place = |rank: u32| (rank.clamp(ranks.start, ranks.end) - ranks.start) as usize;
        for (stretch, started) in self.stretches[first..].iter().zip(first + 1..) {
            match self.chunk_of(stretch) {
                _ if stretch.rank >= ranks.end => break,
                Some(chunk) => {
                    out.add_words(i64::from(stretch.rank) - i64::from(ranks.start), &chunk.words)
                }
                None => out.add_run(place(stretch.rank)..place(stretch.rank + stretch.count)),
            }
            self.last_found.set(started);
        }
        out.count()
    }

    /// Keeps the points whose rows are the ranks that `kept` has selected.
    pub fn narrowed(&self, kept: &Self) -> Result<Self> {
        let (mut narrowed, mut done) = (Self::default(), 0);
        let [mut own, mut wanted, mut both]: [Mask; 3] = Default::default();
        while done < kept.count() {
            host::check_interrupts();
            let rows = kept.run_at(done);
            let ranks = self.run_at(rows.start);
            let run = rows.len().min(ranks.len()) as u32;
            if run >= RANKS {
                narrowed.push_run(ranks.start, run)?;
                done += run;
                continue;
            }
            let mask_of = |selection: &Self, ranks: Range<u32>, out: &mut Mask| {
                let count = selection.mask(ranks.clone(), out);
                if count as usize == ranks.len() {
                    out.fill(ranks.len(), true);
                }
                count
            };
            let count = mask_of(self, ranks.start..ranks.start + Mask::MAX_LEN as u32, &mut own);
            done += mask_of(kept, rows.start..rows.start + count, &mut wanted);
            both.fill_numbered(&own, &wanted, 0);
            narrowed.push_bits(ranks.start, both.words())?;
        }
        Ok(narrowed)
    }

    #[inline]
    fn position(&self, row: u32) -> usize {
        self.leading(|stretch| stretch.row <= row) - 1
    }

    /// How many stretches at the start are `before` something.
    #[inline(always)]
    fn leading(&self, before: impl Fn(&Stretch) -> bool) -> usize {
        let (stretches, last) = (&self.stretches[..], self.last_found.get());
        // The count lies from `start` to `end`. They start at the last count, and gallop outwards.
        let (mut start, mut end, mut leap) = (last, last, 1);
        while start > 0 && !before(&stretches[start - 1]) {
            (end, start, leap) = (start - 1, start.saturating_sub(leap), 4 * leap);
        }
        while stretches.get(end).is_some_and(&before) {
            (start, end, leap) = (end + 1, stretches.len().min(end + leap), 4 * leap);
        }
        let count = start + stretches[start..end].partition_point(&before);
        self.last_found.set(count);
        count
    }
}

/// What is left of a selection.
#[derive(Default)]
pub struct Runs<'a> {
    ahead: Range<u32>,
    /// From the one that has the end of `ahead`.
    stretches: &'a [Stretch],
    chunks: &'a [Chunk],
}

impl Runs<'_> {
    pub fn only(ranks: Range<u32>) -> Self {
        Self { ahead: ranks, ..Self::default() }
    }

    /// The next consecutive ranks; empty at the end. The caller moves their start on.
    #[inline(always)]
    pub fn ahead(&mut self) -> &mut Range<u32> {
        while self.ahead.is_empty()
            && let [Stretch { rank, count, chunk, .. }, later @ ..] = self.stretches
        {
            let place = self.ahead.end.saturating_sub(*rank);
            let run = match self.chunks.get(*chunk as usize) {
                Some(chunk) => chunk.run_from(place),
                None => (place < *count).then_some(place..*count),
            };
            match run {
                Some(run) => self.ahead = rank + run.start..rank + run.end,
                None => self.stretches = later,
            }
        }
        &mut self.ahead
    }
}

pub struct Tally<'a> {
    selection: &'a Selection,
    started: usize,
}

impl Tally<'_> {
    /// How many selected points come before `rank`, and about how many runs began since the last call.
    #[inline]
    pub fn up_to(&mut self, rank: u32) -> (u32, u32) {
        let mut runs = 0;
        while let Some(next) =
            self.selection.stretches.get(self.started).filter(|next| next.rank < rank)
        {
            (runs, self.started) = (runs + next.runs, self.started + 1);
        }
        (self.selection.count_before(self.started, rank), runs)
    }
}
