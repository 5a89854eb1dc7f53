//! Finds the times at which several series are all present.
//!
//! Regular blocks are matched by arithmetic, identical packed blocks by their bytes, and bitmaps on
//! one grid a word at a time. Only what is left is unpacked and merged.

use smallvec::SmallVec;

use super::bitmap::{self, Bitmap};
use super::intersect::{self, BATCH, Intersector, Marks};
use super::{Axis, Block, Cursor, Selection, Window};
use crate::error::QueryLimit;
use crate::{Error, Result, host};

/// The most cells of a grid that are matched at once.
const MAX_GRID_CELLS: u64 = 4096;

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
    /// The selections may take `room` bytes.
    pub fn new(axes: &[Shifted<'_>], window: &Window, room: usize) -> Result<Self> {
        // Inside every shifted span, adding a shift to a time cannot overflow.
        let overlap = axes.iter().fold(window.clone(), |window, shifted| {
            let (first, last) = shifted.axis.span();
            let moved = |time: i64| i128::from(time) - i128::from(shifted.shift);
            window.intersect(&Window::between(moved(first), moved(last)))
        });
        let mut lanes = axes.iter().map(Lane::new).collect::<Result<Vec<_>>>()?;
        let (mut possible, mut intersector) = (0, Intersector::default());
        for &(first, last) in overlap.ranges() {
            lanes.iter_mut().try_for_each(|lane| lane.confine(first, last))?;
            possible += fewest_left(&lanes);
            while fewest_left(&lanes) > 0 {
                host::check_interrupts();
                if lanes.iter().map(|lane| lane.selection.bytes()).sum::<usize>() > room {
                    return Err(Error::QueryTooLarge(QueryLimit::Memory));
                }
                if !take_common_run(&mut lanes)? {
                    merge_batch(&mut lanes, &mut intersector)?;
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
    /// The next few times, or else the next few cells of a grid.
    batch: Vec<i64>,
    cells: Vec<u64>,
}

impl<'a> Lane<'a> {
    fn new(shifted: &Shifted<'a>) -> Result<Self> {
        Ok(Self {
            cursor: Cursor::new(shifted.axis)?,
            shift: shifted.shift,
            rank: 0,
            end: 0,
            selection: Selection::default(),
            batch: Vec::new(),
            cells: Vec::new(),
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

    /// The last time that is left in the current block.
    fn last_in_block(&mut self) -> Result<i64> {
        let end = self.block()?.end().min(self.end);
        self.time_at(end - 1)
    }

    /// Reads which of so many cells, from a time on, the current block has.
    fn read_cells(&mut self, start: i64, count: u64) -> Result<()> {
        let block = self.block()?;
        let first = start.wrapping_add(self.shift).abs_diff(block.first) / block.stride;
        let bitmap = if block.is_bitmap() { Some(Bitmap(self.cursor.codes()?)) } else { None };
        let word = |cell: u64| {
            bitmap.map_or(u64::MAX, |bitmap| bitmap.word_at(first.saturating_add(cell)))
        };
        self.cells.clear();
        self.cells
            .extend((0..count).step_by(64).map(|cell| word(cell) & bitmap::low_bits(count - cell)));
        Ok(())
    }

    /// Drops the points up to and including `time`.
    fn skip_through(&mut self, time: i64) -> Result<()> {
        self.rank =
            self.cursor.rank_after(time.wrapping_add(self.shift))?.clamp(self.rank, self.end);
        Ok(())
    }

    /// For how many points the two lanes are sure to agree, without unpacking either.
    #[inline]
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

    /// The last time up to which the lanes plainly cannot meet, if there is one.
    fn apart_through(&mut self, other: &mut Self) -> Result<Option<i64>> {
        let (mine, theirs) = (self.block()?, other.block()?);
        let (my_next, their_next) = (self.time_at(self.rank)?, other.time_at(other.rank)?);
        let (start, end) =
            (my_next.max(their_next), self.last_in_block()?.min(other.last_in_block()?));
        let in_step = mine.is_regular() && theirs.is_regular() && mine.stride == theirs.stride;
        Ok(if my_next == their_next || !(in_step || start > end) {
            None
        } else if start <= end && !my_next.abs_diff(their_next).is_multiple_of(mine.stride) {
            Some(end)
        } else {
            Some(start - 1)
        })
    }

    /// Reads the next few times, and gives the least that they can be apart.
    fn read_batch(&mut self) -> Result<u64> {
        let ranks = self.rank..self.end.min(self.rank + BATCH as u32);
        self.cursor.read(ranks, self.shift, &mut self.batch)?;
        Ok(self.block()?.stride)
    }

    /// Selects the marked points of the batch, and moves past all of it.
    fn take_batch(&mut self, marks: Marks) -> Result<()> {
        for (offset, mask) in (0..).step_by(64).zip(marks) {
            self.selection.push_mask(self.rank + offset, mask)?;
        }
        self.rank += self.batch.len() as u32;
        Ok(())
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
fn merge_batch(lanes: &mut [Lane<'_>], intersector: &mut Intersector) -> Result<()> {
    let progress = |lanes: &[Lane<'_>]| lanes.iter().map(|lane| u64::from(lane.rank)).sum::<u64>();
    let before = progress(lanes);
    let mut barren_through = None;
    if let [lead, others @ ..] = lanes {
        for other in others {
            barren_through = barren_through.max(lead.apart_through(other)?);
        }
    }
    match barren_through {
        Some(time) => lanes.iter_mut().try_for_each(|lane| lane.skip_through(time))?,
        None if select_on_grid(lanes)? => {}
        None => select_shared(lanes, intersector)?,
    }
    let level = lanes.iter().all(|lane| lane.selection.count() == lanes[0].selection.count());
    if level && progress(lanes) > before {
        Ok(())
    } else {
        Err(Error::Damaged("times are out of order"))
    }
}

/// Selects the shared times up to the end of the block that ends first, if all lanes are on one grid.
fn select_on_grid(lanes: &mut [Lane<'_>]) -> Result<bool> {
    let (stride, mut start, mut last) = (lanes[0].block()?.stride, i64::MIN, i64::MAX);
    let origin = lanes[0].time_at(lanes[0].rank)?;
    for lane in &mut *lanes {
        let block = lane.block()?;
        if block.stride != stride || !(block.is_regular() || block.is_bitmap()) {
            return Ok(false);
        }
        let next = lane.time_at(lane.rank)?;
        (start, last) = (start.max(next), last.min(lane.last_in_block()?));
        if !next.abs_diff(origin).is_multiple_of(stride) || start > last {
            return Ok(false);
        }
    }
    let cells = (last.abs_diff(start) / stride).saturating_add(1).min(MAX_GRID_CELLS);
    let mut common = [u64::MAX; MAX_GRID_CELLS as usize / 64];
    let common = &mut common[..cells.div_ceil(64) as usize];
    for lane in &mut *lanes {
        lane.rank = lane.cursor.rank_of(start.wrapping_add(lane.shift))?.clamp(lane.rank, lane.end);
        lane.read_cells(start, cells)?;
        common.iter_mut().zip(&lane.cells).for_each(|(common, own)| *common &= own);
    }
    for lane in lanes {
        let mut masks: SmallVec<[u64; 64]> = SmallVec::from_slice(common);
        bitmap::among(&lane.cells, &mut masks);
        for (own, mask) in lane.cells.iter().zip(masks) {
            lane.selection.push_mask(lane.rank, mask)?;
            lane.rank += own.count_ones();
        }
        if lane.rank > lane.end {
            return Err(Error::Damaged("times are out of order"));
        }
    }
    Ok(true)
}

/// Selects the times that all lanes have, up to the end of the batch that ends first.
fn select_shared(lanes: &mut [Lane<'_>], intersector: &mut Intersector) -> Result<()> {
    let (mut spacing, mut horizon) = (u64::MAX, i64::MAX);
    for lane in &mut *lanes {
        spacing = spacing.min(lane.read_batch()?);
        horizon = horizon.min(lane.batch[lane.batch.len() - 1]);
    }
    for lane in &mut *lanes {
        lane.batch.truncate(lane.batch.partition_point(|&time| time <= horizon));
    }
    if let [first, second] = lanes {
        let [in_first, in_second] = intersector.shared(&first.batch, &second.batch, spacing);
        return first.take_batch(in_first).and_then(|()| second.take_batch(in_second));
    }
    let mut common = lanes[0].batch.clone();
    for lane in &lanes[1..] {
        common.retain(|time| lane.batch.binary_search(time).is_ok());
    }
    let is_common = |time| common.binary_search(&time).is_ok();
    lanes.iter_mut().try_for_each(|lane| lane.take_batch(intersect::marks(&lane.batch, is_common)))
}
