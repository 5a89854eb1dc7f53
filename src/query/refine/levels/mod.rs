//! Encloses a domain's moments from the levels of its tiles.
//!
//! Every tile starts at its top level. The navigator then deepens cells as their [`Forecast`]s suggest.
//! Those that it takes down to their samples leave this reader, which only says where they lie.

mod forecast;
mod means;
mod pieces;
mod residual;
mod sweep;
mod tiling;
mod whole;

use std::ops::Range;
use std::rc::Rc;

pub use forecast::Forecast;
use tiling::{Entry, MOST, TILES_A_NODE, Tiling, reads_at};

use crate::Result;
use crate::format::{self, Header, Place};
use crate::query::bounds::{Totals, Weight};
use crate::query::cost::effort;
use crate::query::scan::{AlignedInput, Extremes};
use crate::tree::levels::Level;

/// Calls a function of the tiling, which has a version of its own for a pair of series.
macro_rules! by_width {
    ($reader:ident, $owner:ident::$function:ident($($argument:expr),*)) => {
        match $reader.tiling.by_series.len() {
            2 => $owner::$function::<2>($($argument),*),
            _ => $owner::$function::<MOST>($($argument),*),
        }
    };
}

pub struct LevelReader<'a> {
    input: Rc<AlignedInput<'a>>,
    tiling: Tiling,
}

/// What a [`LevelReader`] takes to start.
pub struct StartCost {
    pub effort: f64,
    /// The most nodes that it counts as.
    pub nodes: u64,
    pub bytes: usize,
}

impl<'a> LevelReader<'a> {
    /// `None` unless all trees have samples, and those with levels have most of the points.
    pub fn start_cost(input: &AlignedInput<'_>) -> Option<StartCost> {
        let tiles = input.over_trees(|header, share| f64::from(header.index.tiles) * share);
        let lacking = |header: &Header| if header.index.tiles == 0 { 1.0 } else { 0.0 };
        let points = input
            .over_trees(|header, share| lacking(header) * share * f64::from(header.sizes.points));
        if !input.has_samples() || points > f64::from(input.count) / 2.0 {
            return None;
        }
        let for_each_tile = if points > 0.0 { 1 + TILES_A_NODE } else { 1 } as f64;
        let most = input.over_trees(|header, _| for_each_tile * header.most_blocks() as f64 + 1.0);
        let for_each = if input.is_aligned() { effort::ALIGNED_TILE } else { effort::TILE };
        let fetches = input.root_count() as f64 * effort::FETCH;
        Some(StartCost {
            effort: fetches + for_each * tiles + 2.0 * (effort::CODE + effort::BYTE) * points,
            nodes: (most as u64).div_ceil(TILES_A_NODE),
            bytes: tiles as usize * size_of::<Entry>(),
        })
    }

    /// There must be shared times.
    pub fn new(input: Rc<AlignedInput<'a>>) -> Result<Self> {
        Ok(Self { tiling: Tiling::new(&input)?, input })
    }

    /// Encloses the moments over the cells that are not at their samples. `None` if it was told to stop.
    pub fn enclose(&self, centres: &[f64], must_stop: &dyn Fn() -> bool) -> Result<Option<Totals>> {
        by_width!(self, sweep::sweep(&self.input, centres, &self.tiling, must_stop))
    }

    /// Calls `visit` with the forecast of each stretch of cells, in order of time.
    pub fn look_ahead(
        &self,
        centres: &[f64],
        weights: &[Weight],
        visit: impl FnMut(&Forecast) -> Result<()>,
    ) -> Result<()> {
        by_width!(self, forecast::look_ahead(&self.input, centres, &self.tiling, weights, visit))
    }

    /// The most nodes that taking one cell to a level counts as.
    pub fn nodes_at(&self, level: Level) -> f64 {
        (self.tiling.by_series.len() as u64 * reads_at(level)) as f64 / TILES_A_NODE as f64
    }

    /// Takes a level for each cell, in order of time.
    pub fn deepen(&mut self, levels: &[Level]) {
        by_width!(self, Tiling::deepen(&mut self.tiling, levels));
    }

    pub fn nodes(&self) -> u64 {
        self.tiling.nodes()
    }

    /// What the roots and the tiles know of each series' values.
    pub fn extremes(&self) -> impl Iterator<Item = Extremes> {
        self.input.series.iter().zip(&self.tiling.ranges).map(|(series, &range)| {
            let Extremes { min, max } = series.extremes();
            Extremes { min: min.within(range), max: max.within(range) }
        })
    }

    /// Makes [`hand_over`](Self::hand_over) start from the beginning.
    pub fn forget_handed_over(&mut self) {
        self.tiling.set_unread(true);
    }

    /// Calls `visit` with each cell that has come down to its samples since the last call, and with
    /// where each series' samples for it lie. It stops if `visit` gives false, and says so.
    pub fn hand_over(
        &mut self,
        visit: impl FnMut(Range<u32>, &[Place]) -> Result<bool>,
    ) -> Result<bool> {
        let is_done = match self.tiling.by_series.len() {
            2 => self.visit_unread::<2>(visit)?,
            _ => self.visit_unread::<MOST>(visit)?,
        };
        if is_done {
            self.tiling.set_unread(false);
        }
        Ok(is_done)
    }

    /// Whether there is any cell to hand over.
    pub fn has_unread(&self) -> bool {
        self.tiling.by_series.iter().flatten().any(|entry| entry.is_unread)
    }

    fn visit_unread<const N: usize>(
        &self,
        mut visit: impl FnMut(Range<u32>, &[Place]) -> Result<bool>,
    ) -> Result<bool> {
        let tiling = &self.tiling;
        let mut places = vec![Place { rank: 0, bytes: 0..0 }; tiling.by_series.len()];
        for cell in tiling.cells::<N>() {
            if tiling.level(&cell) == Level::Samples
                && tiling.entries(&cell).any(|entry| entry.is_unread)
            {
                for (operand, place) in places.iter_mut().enumerate() {
                    self.move_place(operand, cell.at[operand], &cell.span, place)?;
                }
                if !visit(cell.span, &places)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Moves a series' place on to a tile, and makes it reach as far as is worth fetching at once.
    #[inline]
    fn move_place(
        &self,
        operand: usize,
        at: usize,
        span: &Range<u32>,
        place: &mut Place,
    ) -> Result<()> {
        let (series, entries) =
            (&self.input.series[operand], &self.tiling.by_series[operand][at..]);
        let (rank, bytes) = (entries[0].mark.rank, entries[0].samples());
        if !entries[0].has_levels() {
            let (root, span) = series.root_at(span.start);
            if place.bytes.is_empty() || place.rank < rank {
                *place = Place::below(series.forest.tree_of(root), root, series.ranks(span))?;
            }
            return Ok(());
        }
        let tree = series.forest.ranks(series.forest.part_at(rank));
        let mut end = place.bytes.end;
        if !tree.contains(&place.rank) || end < bytes.end {
            let later = entries.iter().take_while(|next| next.mark.rank < tree.end);
            end = format::worth_fetching(
                &bytes,
                later.filter(|next| next.is_unread).map(Entry::samples),
            );
        }
        *place = Place { rank, bytes: bytes.start..end };
        Ok(())
    }
}
