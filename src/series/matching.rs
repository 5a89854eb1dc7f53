//! Finds the times at which several series are all present.
//!
//! Regular blocks are matched by arithmetic, and identical packed blocks by their bytes. Only where
//! the axes really differ are times unpacked and merged.

use super::{Axis, Block, Cursor, Selection, Window};
use crate::{Error, Result, host};

/// How many times of each axis are merged at once: the bits of a mask.
const BATCH: usize = 64;

/// An axis whose point at time `t + shift` stands at time `t`.
#[derive(Clone, Copy)]
pub struct Shifted<'a> {
    pub axis: &'a dyn Axis,
    pub shift: i64,
}

/// The shared times of some axes, as one selection for each.
pub struct Matching {
    pub selections: Vec<Selection>,
    /// The most that could have been shared: the fewest points that any axis has where all overlap.
    pub possible: u32,
}

impl Matching {
    pub fn new(axes: &[Shifted<'_>], window: &Window) -> Result<Self> {
        // Inside every shifted span, adding a shift to a time cannot overflow.
        let overlap = axes.iter().fold(window.clone(), |window, shifted| {
            let (first, last) = shifted.axis.span();
            let moved = |time: i64| i128::from(time) - i128::from(shifted.shift);
            window.intersect(&Window::between(moved(first), moved(last)))
        });
        let mut lanes = axes.iter().map(Lane::new).collect::<Result<Vec<_>>>()?;
        let mut possible = 0;
        for &(first, last) in overlap.ranges() {
            lanes.iter_mut().try_for_each(|lane| lane.confine(first, last))?;
            possible += fewest_left(&lanes);
            while fewest_left(&lanes) > 0 {
                host::check_interrupts();
                if !take_common_run(&mut lanes)? {
                    merge_batch(&mut lanes)?;
                }
            }
        }
        Ok(Self { selections: lanes.into_iter().map(|lane| lane.selection).collect(), possible })
    }

    pub fn count(&self) -> u32 {
        self.selections[0].count()
    }
}

/// One axis on its way through the matching.
struct Lane<'a> {
    cursor: Cursor<'a>,
    shift: i64,
    /// The ranks that are left.
    rank: u32,
    end: u32,
    selection: Selection,
    batch: [i64; BATCH],
    batch_len: usize,
}

impl<'a> Lane<'a> {
    fn new(shifted: &Shifted<'a>) -> Result<Self> {
        Ok(Self {
            cursor: Cursor::new(shifted.axis)?,
            shift: shifted.shift,
            rank: 0,
            end: 0,
            selection: Selection::default(),
            batch: [0; BATCH],
            batch_len: 0,
        })
    }

    fn confine(&mut self, first: i64, last: i64) -> Result<()> {
        self.rank = self.cursor.rank_of(first.wrapping_add(self.shift))?.max(self.end);
        self.end = self.cursor.rank_after(last.wrapping_add(self.shift))?.max(self.rank);
        Ok(())
    }

    fn block(&mut self) -> Result<Block> {
        self.cursor.block_at(self.rank)
    }

    fn time_at(&mut self, rank: u32) -> Result<i64> {
        Ok(self.cursor.time_at(rank)?.wrapping_sub(self.shift))
    }

    /// Drops the points up to and including `time`.
    fn skip_through(&mut self, time: i64) -> Result<()> {
        self.rank =
            self.cursor.rank_after(time.wrapping_add(self.shift))?.clamp(self.rank, self.end);
        Ok(())
    }

    /// For how many points the two lanes are sure to agree, without unpacking either.
    fn common_run(&mut self, other: &mut Self) -> Result<u32> {
        let (mine, theirs) = (self.block()?, other.block()?);
        let alike =
            (mine.stride, mine.unit, mine.bits) == (theirs.stride, theirs.unit, theirs.bits);
        let comparable = mine.is_regular()
            || (mine.count == theirs.count && self.rank - mine.rank == other.rank - theirs.rank);
        let agree = alike
            && comparable
            && self.time_at(self.rank)? == other.time_at(other.rank)?
            && (mine.is_regular() || self.cursor.codes()? == other.cursor.codes()?);
        Ok(if agree { (mine.end() - self.rank).min(theirs.end() - other.rank) } else { 0 })
    }

    /// The last time up to which the lanes, being regular and out of phase, cannot meet.
    fn apart_through(&mut self, other: &mut Self) -> Result<Option<i64>> {
        let (mine, theirs) = (self.block()?, other.block()?);
        if !(mine.is_regular() && theirs.is_regular() && mine.stride == theirs.stride) {
            return Ok(None);
        }
        let offset = self.time_at(self.rank)?.abs_diff(other.time_at(other.rank)?);
        let my_last = self.time_at(mine.end().min(self.end) - 1)?;
        let their_last = other.time_at(theirs.end().min(other.end) - 1)?;
        Ok((!offset.is_multiple_of(mine.stride)).then_some(my_last.min(their_last)))
    }

    fn read_batch(&mut self) -> Result<()> {
        let room = BATCH.min((self.end - self.rank) as usize);
        self.batch_len = self.cursor.read(self.rank, self.shift, &mut self.batch[..room])?;
        Ok(())
    }

    fn batch(&self) -> &[i64] {
        &self.batch[..self.batch_len]
    }
}

fn fewest_left(lanes: &[Lane<'_>]) -> u32 {
    lanes.iter().map(|lane| lane.end - lane.rank).min().unwrap_or(0)
}

/// Selects the run that all lanes have next, if they plainly have one.
fn take_common_run(lanes: &mut [Lane<'_>]) -> Result<bool> {
    let mut run = fewest_left(lanes);
    if let [lead, others @ ..] = lanes {
        for other in others {
            run = run.min(lead.common_run(other)?);
        }
    }
    for lane in lanes {
        lane.selection.push_run(lane.rank, run)?;
        lane.rank += run;
    }
    Ok(run > 0)
}

/// Moves on by comparing the next few times of each lane.
fn merge_batch(lanes: &mut [Lane<'_>]) -> Result<()> {
    let progress = |lanes: &[Lane<'_>]| lanes.iter().map(|lane| u64::from(lane.rank)).sum::<u64>();
    let before = progress(lanes);
    lanes.iter_mut().try_for_each(Lane::read_batch)?;
    let latest_start = lanes.iter().map(|lane| lane.batch[0]).max().unwrap_or(i64::MIN);
    let horizon = lanes.iter().map(|lane| lane.batch[lane.batch_len - 1]).min().unwrap_or(i64::MAX);
    let barren_through = match lanes {
        _ if latest_start > horizon => Some(latest_start - 1),
        [first, second, ..] => first.apart_through(second)?,
        _ => None,
    };
    match barren_through {
        Some(time) => lanes.iter_mut().try_for_each(|lane| lane.skip_through(time))?,
        None => select_shared(lanes, horizon)?,
    }
    let level = lanes.iter().all(|lane| lane.selection.count() == lanes[0].selection.count());
    if level && progress(lanes) > before {
        Ok(())
    } else {
        Err(Error::Damaged("times are out of order"))
    }
}

/// Selects the times that all batches have, and moves every lane past `horizon`.
fn select_shared(lanes: &mut [Lane<'_>], horizon: i64) -> Result<()> {
    let take = |lane: &mut Lane<'_>, mask: u64| {
        let passed = lane.batch().partition_point(|&time| time <= horizon) as u32;
        let rank = lane.rank;
        lane.rank += passed;
        lane.selection.push_mask(rank, mask & !u64::MAX.unbounded_shl(passed))
    };
    if let [first, second] = lanes {
        let (in_first, in_second) = shared(first.batch(), second.batch());
        return take(first, in_first).and_then(|()| take(second, in_second));
    }
    let mut common = lanes[0].batch().to_vec();
    for lane in &lanes[1..] {
        common.retain(|time| lane.batch().binary_search(time).is_ok());
    }
    lanes.iter_mut().try_for_each(|lane| take(lane, shared(lane.batch(), &common).0))
}

/// Masks of the places, in each of two ascending batches, of the times that both have.
fn shared(a: &[i64], b: &[i64]) -> (u64, u64) {
    let (mut in_a, mut in_b) = (0, 0);
    let (mut i, mut j) = (0, 0);
    // No branch depends on the times, which may be missing at random.
    while let (Some(x), Some(y)) = (a.get(i), b.get(j)) {
        in_a |= u64::from(x == y) << i;
        in_b |= u64::from(x == y) << j;
        i += usize::from(x <= y);
        j += usize::from(y <= x);
    }
    (in_a, in_b)
}
