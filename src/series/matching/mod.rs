//! Finds the times at which several series are all present.
//!
//! The work follows where the axes differ. A chapter that all have is passed by its fingerprint, and a
//! block by its bytes. Blocks on one [`grid`] are matched by arithmetic, or a word at a time. Only what
//! is left is unpacked and [merged](merge).

mod grid;
mod lane;
mod merge;

use grid::Grid;
pub use lane::Shifted;
use lane::{DISORDER, Lane};

use super::{Chapter, Selection, Window};
use crate::error::QueryLimit;
use crate::{Error, Result, host};

/// The steps between checks for an interrupt, and of the memory.
const STRIDE: u32 = 32;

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
        let (mut possible, mut grid, mut steps) = (0, Grid::new(), 0_u32);
        for &(first, last) in overlap.ranges() {
            lanes.iter_mut().try_for_each(|lane| lane.confine(first, last))?;
            possible += fewest_left(&lanes);
            while fewest_left(&lanes) > 0 {
                steps = steps.wrapping_add(1);
                if steps % STRIDE == 0 {
                    host::check_interrupts();
                    if lanes.iter().map(|lane| lane.selection.bytes()).sum::<usize>() > room {
                        return Err(Error::QueryTooLarge(QueryLimit::Memory));
                    }
                }
                step(&mut lanes, last, &mut grid)?;
            }
            if lanes.iter().any(|lane| lane.selection.count() != lanes[0].selection.count()) {
                return Err(DISORDER);
            }
        }
        Ok(Self { selections: lanes.into_iter().map(|lane| lane.selection).collect(), possible })
    }

    pub fn count(&self) -> u32 {
        self.selections[0].count()
    }
}

#[inline]
fn fewest_left(lanes: &[Lane<'_>]) -> u32 {
    lanes.iter().map(Lane::left).min().unwrap_or(0)
}

/// Moves at least one lane on, and none past the time `through`.
#[inline]
fn step(lanes: &mut [Lane<'_>], through: i64, grid: &mut Grid) -> Result<()> {
    let mut run = common_chapter(lanes)?;
    if run.is_none() {
        lanes.iter_mut().try_for_each(Lane::load)?;
        let (lead, others) = lanes.split_at(1);
        let is_common = others.iter().all(|other| lead[0].is_like(other));
        run = is_common.then(|| lead[0].block.end() - lead[0].rank);
    }
    match run.map(|run| run.min(fewest_left(lanes))) {
        Some(run) => lanes.iter_mut().try_for_each(|lane| lane.take(run)),
        None if grid::is_on_grid(lanes) => grid::select_on_grid(lanes, through, grid),
        None => merge::select_by_times(lanes),
    }
}

/// The points of the chapter that all lanes have next, if they have one. A lone lane shares all of its own.
#[inline]
fn common_chapter(lanes: &mut [Lane<'_>]) -> Result<Option<u32>> {
    let [lead, others @ ..] = lanes else { return Ok(None) };
    if others.is_empty() {
        return Ok(Some(lead.left()));
    }
    let content =
        |chapter: Chapter| (chapter.first, chapter.ranks.len() as u32, chapter.fingerprint);
    let Some(own) = lead.chapter()?.map(content) else { return Ok(None) };
    for other in others {
        if other.chapter()?.map(content) != Some(own) {
            return Ok(None);
        }
    }
    Ok(Some(own.1))
}
