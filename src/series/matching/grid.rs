//! Matches axes whose blocks in hand lie on grids of one stride: by arithmetic, or a word at a time.

use multiversion::multiversion;

use super::lane::{DISORDER, Lane};
use crate::Result;
use crate::limits::MAX_OPERANDS;
use crate::numeric::{low_bits, squeeze};
use crate::series::Selection;

/// The most words of cells that are matched at once.
const WORDS: usize = 64;

/// Scratch space: each lane's cells, and those that all have.
pub struct Grid {
    own: Vec<[u64; WORDS]>,
    common: [u64; WORDS],
}

impl Grid {
    pub fn new() -> Self {
        Self { own: Vec::new(), common: [0; WORDS] }
    }
}

#[inline]
pub fn is_on_grid(lanes: &[Lane<'_>]) -> bool {
    lanes.iter().all(|lane| lane.block.is_on_grid(lanes[0].block.stride))
}

/// Moves on by at least a cell, and not past the time `through`.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
pub fn select_on_grid(lanes: &mut [Lane<'_>], through: i64, grid: &mut Grid) -> Result<()> {
    let mut places = [(0, 0, 0); MAX_OPERANDS];
    let (stride, mut start, mut last) = (lanes[0].block.stride, i64::MIN, through);
    for (lane, place) in lanes.iter_mut().zip(&mut places) {
        *place = lane.grid()?;
        (start, last) = (start.max(place.1), last.min(place.2));
    }
    if start > last {
        return skip_apart(lanes, &places, start, through);
    }
    let mut is_in_phase = true;
    for (lane, (cell, time, _)) in
        lanes.iter_mut().zip(&mut places).filter(|(_, place)| place.1 < start)
    {
        let distance = start.abs_diff(*time);
        is_in_phase &= distance % stride == 0;
        *cell = pass(lane, *cell, distance / stride)?;
        *time = start.wrapping_sub_unsigned(distance % stride);
    }
    if !is_in_phase {
        for (lane, &(cell, time, _)) in lanes.iter_mut().zip(&places) {
            pass(lane, cell, last.abs_diff(time) / stride + 1)?;
        }
        return Ok(());
    }

    if lanes.iter().all(|lane| lane.block.is_regular()) {
        let cells = last.abs_diff(start) / stride + 1;
        return lanes.iter_mut().try_for_each(|lane| lane.take(cells as u32));
    }
    let (left, mut cells) = (through.abs_diff(start), 64 * WORDS as u64);
    if left < stride.saturating_mul(cells) {
        cells = left / stride + 1;
    }
    grid.own.resize(lanes.len(), [0; WORDS]);
    for ((lane, own), &(cell, ..)) in lanes.iter().zip(&mut grid.own).zip(&places) {
        cells = lane.read_cells(cell, cells, own);
    }
    let Some(last_cell) = cells.checked_sub(1) else { return Err(DISORDER) };
    let (words, in_last) = (cells.div_ceil(64) as usize, low_bits(last_cell % 64 + 1));
    let common = &mut grid.common[..words];
    common.fill(u64::MAX);
    for own in &mut grid.own {
        own[words - 1] &= in_last;
        common.iter_mut().zip(own).for_each(|(common, own)| *common &= *own);
    }
    for (lane, own) in lanes.iter_mut().zip(&grid.own) {
        let rank = select_cells(&mut lane.selection, lane.rank, &own[..words], common)?;
        lane.move_past(start.wrapping_add_unsigned(stride.wrapping_mul(last_cell)), rank)?;
    }
    Ok(())
}

/// Drops so many cells from `cell` on, and gives the next.
#[inline(always)]
fn pass(lane: &mut Lane<'_>, cell: u64, cells: u64) -> Result<u64> {
    let points = if lane.block.is_regular() {
        cells as u32
    } else {
        lane.bitmap().count_in(cell..cell + cells)
    };
    lane.move_to_cell(cell + cells, lane.rank + points)?;
    Ok(cell + cells)
}

/// Some lane has nothing before `start`, by when the blocks of others are over, or the window is.
#[inline]
fn skip_apart(
    lanes: &mut [Lane<'_>],
    places: &[(u64, i64, i64)],
    start: i64,
    through: i64,
) -> Result<()> {
    if start > through {
        return Err(DISORDER);
    }
    let mut behind = lanes.iter_mut().zip(places).filter(|(_, place)| place.2 < start);
    behind.try_for_each(|(lane, _)| lane.skip_to(start))
}

/// Selects the points from `rank` on, which fill the cells `own`, that are in `common` too. Gives the
/// rank after them.
#[inline(always)]
fn select_cells(selection: &mut Selection, rank: u32, own: &[u64], common: &[u64]) -> Result<u32> {
    let count = |words: &[u64]| words.iter().map(|word| word.count_ones()).sum::<u32>();
    let (points, shared) = (count(own), count(common));
    if shared == points {
        selection.push_run(rank, points)?;
    } else if shared > 0 {
        let mut places = [0; WORDS];
        places[..common.len()].copy_from_slice(common);
        squeeze(&mut places[..common.len()], own);
        selection.push_bits(rank, &places[..points.div_ceil(64) as usize])?;
    }
    Ok(rank + points)
}
