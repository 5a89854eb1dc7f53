//! The points of one series that take part in a sum.
//!
//! Selected points are numbered from 0 in order of time. That number, the *index*, is the same for
//! the points of all series that were matched with each other.

use std::cell::Cell;
use std::ops::Range;

use crate::numeric::{Mask, low_bits, runs_of, take_run};
use crate::{Result, host, memory};

/// A mask with no more runs than this is kept as those runs.
const FEW_RUNS: u32 = 3;

/// `count` selected points from `rank` on: consecutive ones, or those at the set bits of `mask`.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    index: u32,
    rank: u32,
    count: u32,
    /// Zero for consecutive points.
    mask: u64,
}

impl Stretch {
    /// The mask without its first `skipped` points.
    fn mask_after(&self, skipped: u32) -> u64 {
        (0..skipped).fold(self.mask, |mask, _| mask & (mask - 1))
    }

    /// How many of the points come before `rank`, which is not before the stretch.
    fn count_before(&self, rank: u32) -> u32 {
        match rank - self.rank {
            offset if self.mask == 0 => offset.min(self.count),
            offset => self.count - self.mask.unbounded_shr(offset).count_ones(),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Selection {
    stretches: Vec<Stretch>,
    runs: u32,
    /// Most searches end near where the one before did.
    last_found: Cell<usize>,
}

impl Selection {
    pub fn count(&self) -> u32 {
        self.stretches.last().map_or(0, |last| last.index + last.count)
    }

    /// About how many runs of consecutive ranks there are.
    pub fn runs(&self) -> u32 {
        self.runs
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.stretches)
    }

    /// Selects `count` points from `rank` on.
    #[inline(always)]
    pub fn push_run(&mut self, rank: u32, count: u32) -> Result<()> {
        match self.stretches.last_mut() {
            _ if count == 0 => Ok(()),
            Some(last) if last.mask == 0 && last.rank + last.count == rank => {
                last.count += count;
                Ok(())
            }
            _ => self.push(rank, count, 0, 1),
        }
    }

    /// Selects the point at `rank + bit` for each set bit.
    #[inline(always)]
    pub fn push_mask(&mut self, rank: u32, mask: u64) -> Result<()> {
        match (mask & !(mask << 1)).count_ones() {
            ..=FEW_RUNS => {
                runs_of(mask).try_for_each(|run| self.push_run(rank + run.start, run.len() as u32))
            }
            runs => self.push(rank, mask.count_ones(), mask, runs),
        }
    }

    #[inline(always)]
    fn push(&mut self, rank: u32, count: u32, mask: u64, runs: u32) -> Result<()> {
        let stretch = Stretch { index: self.count(), rank, count, mask };
        self.runs += runs;
        memory::push(&mut self.stretches, stretch)
    }

    /// How many selected points come before `rank`.
    #[inline]
    pub fn index_of(&self, rank: u32) -> u32 {
        let started = self.leading(|stretch| stretch.rank < rank);
        self.stretches[..started].last().map_or(0, |last| last.index + last.count_before(rank))
    }

    /// The ranks of the selected points from `index` on, for as long as they are consecutive.
    pub fn run_at(&self, index: u32) -> Range<u32> {
        let stretch = &self.stretches[self.position(index)];
        let skipped = index - stretch.index;
        if stretch.mask == 0 {
            return stretch.rank + skipped..stretch.rank + stretch.count;
        }
        let mask = stretch.mask_after(skipped);
        let start = stretch.rank + mask.trailing_zeros();
        start..start + (mask >> mask.trailing_zeros()).trailing_ones()
    }

    /// The ranks of the selected points from `index` on, run by run.
    #[inline]
    pub fn runs_from(&self, index: u32) -> Runs<'_> {
        let (stretch, later) = self.stretches[self.position(index)..].split_at(1);
        let (stretch, later) = (&stretch[0], later.iter());
        let skipped = index - stretch.index;
        match stretch.mask {
            0 => Runs {
                ahead: stretch.rank + skipped..stretch.rank + stretch.count,
                later,
                ..Runs::default()
            },
            _ => Runs { ahead: 0..0, rank: stretch.rank, mask: stretch.mask_after(skipped), later },
        }
    }

    /// Counts the selected points before ranks that ascend from `rank`.
    pub fn tally_from(&self, rank: u32) -> Tally<'_> {
        let started = self.leading(|stretch| stretch.rank < rank);
        Tally { stretches: &self.stretches, started }
    }

    /// Appends the values of the points at `indexes`. All are in `values`, which start at `rank`.
    pub fn gather<T: Copy>(&self, indexes: Range<u32>, rank: u32, values: &[T], out: &mut Vec<T>) {
        let mut index = indexes.start;
        for stretch in &self.stretches[self.position(index)..] {
            if index >= indexes.end {
                break;
            }
            let skipped = index - stretch.index;
            let count = (stretch.count - skipped).min(indexes.end - index);
            if stretch.mask == 0 {
                let start = (stretch.rank + skipped - rank) as usize;
                out.extend_from_slice(&values[start..start + count as usize]);
            } else {
                let (mut mask, offset) =
                    (stretch.mask_after(skipped), stretch.rank.wrapping_sub(rank));
                out.extend((0..count).map(move |_| {
                    let at = offset.wrapping_add(mask.trailing_zeros());
                    mask &= mask - 1;
                    values[at as usize]
                }));
            }
            index += count;
        }
    }

    /// Writes the places among a block's ranks of the points from one on, whose rank is the first of those.
    pub fn places(&self, index: u32, ranks: Range<u32>, out: &mut Mask) {
        let mut position = self.position(index);
        let place = |rank: u32| (rank.max(ranks.start).min(ranks.end) - ranks.start) as usize;
        let own = self.stretches[position..].iter().take_while(|stretch| stretch.rank < ranks.end);
        out.fill_runs(ranks.len(), |edges| {
            for &Stretch { rank, count, mask, .. } in own {
                match mask {
                    0 => edges.add(place(rank)..place(rank + count)),
                    _ => edges.add_word(
                        place(rank),
                        mask.unbounded_shr(ranks.start.saturating_sub(rank)),
                    ),
                }
                position += 1;
            }
        });
        self.last_found.set(position);
    }

    /// Those of its points whose indexes `kept` has for its ranks.
    pub fn narrowed(&self, kept: &Self) -> Result<Self> {
        let mut narrowed = Self::default();
        if kept.count() == 0 {
            return Ok(narrowed);
        }
        let (mut own, mut kept, mut index) = (self.runs_from(0), kept.runs_from(0), 0);
        // Short runs are gathered in a word, from some rank on.
        let (mut first, mut word) = (0, 0);
        loop {
            let (ranks, wanted) = (own.ahead(), kept.ahead());
            if Range::is_empty(ranks) || Range::is_empty(wanted) {
                return narrowed.push_mask(first, word).map(|()| narrowed);
            }
            let is_kept = index == wanted.start;
            let count = (ranks.end - ranks.start)
                .min(if is_kept { wanted.end } else { wanted.start } - index);
            if is_kept {
                if word == 0 || ranks.start + count - first > u64::BITS {
                    host::check_interrupts();
                    narrowed.push_mask(first, word)?;
                    (first, word) = (ranks.start, 0);
                }
                if count > u64::BITS {
                    narrowed.push_run(first, count)?;
                } else {
                    word |= low_bits(count.into()) << (ranks.start - first);
                }
                wanted.start += count;
            }
            (ranks.start, index) = (ranks.start + count, index + count);
        }
    }

    fn position(&self, index: u32) -> usize {
        self.leading(|stretch| stretch.index <= index) - 1
    }

    /// How many stretches at the start are `before` something.
    #[inline(always)]
    fn leading(&self, before: impl Fn(&Stretch) -> bool) -> usize {
        const NEAR: usize = 32;
        if let Some([last, next]) =
            self.stretches.get(self.last_found.get().wrapping_sub(1)..).and_then(<[_]>::first_chunk)
            && before(last)
            && !before(next)
        {
            return self.last_found.get();
        }
        let start = self.last_found.get().saturating_sub(NEAR);
        let count = match self.stretches.get(start..).and_then(<[_]>::first_chunk::<{ 2 * NEAR }>) {
            Some(near @ [first, .., last]) if before(first) && !before(last) => {
                start + near.partition_point(before)
            }
            _ => self.stretches.partition_point(before),
        };
        self.last_found.set(count);
        count
    }
}

/// What is left of a selection.
#[derive(Default)]
pub struct Runs<'a> {
    ahead: Range<u32>,
    rank: u32,
    mask: u64,
    later: std::slice::Iter<'a, Stretch>,
}

impl Runs<'_> {
    pub fn only(ranks: Range<u32>) -> Self {
        Self { ahead: ranks, ..Self::default() }
    }

    /// The next consecutive ranks; empty at the end. The caller moves their start on.
    #[inline]
    pub fn ahead(&mut self) -> &mut Range<u32> {
        if self.ahead.is_empty() {
            if self.mask == 0
                && let Some(next) = self.later.next()
            {
                (self.ahead, self.rank, self.mask) =
                    (next.rank..next.rank + next.count, next.rank, next.mask);
            }
            if self.mask != 0 {
                let run = take_run(&mut self.mask);
                self.ahead = self.rank + run.start..self.rank + run.end;
            }
        }
        &mut self.ahead
    }
}

pub struct Tally<'a> {
    stretches: &'a [Stretch],
    started: usize,
}

impl Tally<'_> {
    /// How many selected points come before `rank`, and about how many runs began since the last call.
    #[inline]
    pub fn up_to(&mut self, rank: u32) -> (u32, u32) {
        let mut runs = 0;
        while let Some(next) = self.stretches.get(self.started).filter(|next| next.rank < rank) {
            runs += if next.mask == 0 { 1 } else { (next.mask & !(next.mask << 1)).count_ones() };
            self.started += 1;
        }
        let last = self.stretches[..self.started].last();
        (last.map_or(0, |last| last.index + last.count_before(rank)), runs)
    }
}
