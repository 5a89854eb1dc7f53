//! The tiles that hold a domain's shared times, and the level at which each is read.
//!
//! Each series' tiles cover the shared times. Their boundaries together cut those into *cells*.

use std::iter;
use std::ops::Range;

use smallvec::SmallVec;

use crate::format::Mark;
use crate::limits::MAX_OPERANDS;
use crate::numeric::Interval;
use crate::query::scan::{AlignedInput, Series};
use crate::tree::levels::{Level, Tile};
use crate::{Error, Result, host, memory};

/// So many tiles' records, or their codes at one level, count as one node read.
pub const TILES_A_NODE: u64 = 8;

#[derive(Clone, Debug)]
pub struct Entry {
    /// It has no points where it stands for all of a tree that has no levels.
    pub tile: Tile,
    /// With the rank counted through the whole series.
    pub mark: Mark,
    /// The rows of its points that take part; never empty.
    pub span: Range<u32>,
    /// About how many runs of its points take no part.
    pub holes: u16,
    pub level: Level,
    /// Whether it has come down to its samples, and those have not been read yet.
    pub is_unread: bool,
}

impl Entry {
    #[inline]
    pub fn count(&self) -> u32 {
        self.tile.count.into()
    }

    /// Whether all of its points take part.
    #[inline]
    pub fn is_whole(&self) -> bool {
        self.span.end - self.span.start == self.count()
    }

    #[inline]
    pub fn has_levels(&self) -> bool {
        self.tile.count > 0
    }

    #[inline]
    pub fn samples(&self) -> Range<u32> {
        self.mark.samples..self.mark.samples.saturating_add(self.tile.sample_bytes.into())
    }

    /// Where its codes are in a packed level.
    #[inline]
    pub fn codes(&self, place: usize) -> Range<u32> {
        let start = self.mark.codes[place];
        start..start.saturating_add(self.tile.code_bytes(place))
    }
}

/// Some shared times in which each series has one tile, and the number of each among its series' tiles.
#[derive(Clone, Debug)]
pub struct Cell<const N: usize> {
    pub span: Range<u32>,
    pub at: [usize; N],
}

pub struct Tiling {
    /// For each series, its tiles in order of time.
    pub by_series: SmallVec<[Vec<Entry>; 2]>,
    /// For each series, it holds every value.
    pub ranges: SmallVec<[Interval; 2]>,
    count: u32,
    /// How much has been read or is to be, in tiles' records.
    reads: u64,
}

impl Tiling {
    /// Every tile at its top level. The cells of a tree that has no levels are at their samples.
    pub fn new(input: &AlignedInput<'_>) -> Result<Self> {
        let by_series =
            input.series.iter().map(entries_of).collect::<Result<SmallVec<[_; 2]>>>()?;
        let reads = by_series.iter().map(|entries| entries.len() as u64).sum();
        let mut tiling = Self {
            ranges: by_series.iter().map(|entries| range(entries)).collect(),
            by_series,
            count: input.count,
            reads,
        };
        let unlevelled = input.over_trees(|header, share| match header.index.tiles {
            0 => header.most_blocks() as f64 * share,
            _ => 0.0,
        });
        if unlevelled > 0.0 {
            tiling.reads += TILES_A_NODE * unlevelled as u64;
            let lacks_levels =
                |cell: &Cell<{ MOST }>| tiling.entries(cell).any(|entry| !entry.has_levels());
            let level = |cell| if lacks_levels(&cell) { Level::Samples } else { Level::Top };
            let mut levels = Vec::new();
            tiling.cells().try_for_each(|cell| memory::push(&mut levels, level(cell)))?;
            tiling.deepen::<MOST>(&levels);
        }
        Ok(tiling)
    }

    /// The number of series, which the compiler knows for a pair.
    #[inline(always)]
    pub fn width<const N: usize>(&self) -> usize {
        if N == 2 { 2 } else { self.by_series.len().min(N) }
    }

    pub fn nodes(&self) -> u64 {
        self.reads.div_ceil(TILES_A_NODE)
    }

    /// In order of time. `N` is 2 for a pair of series, or else [`MOST`].
    #[inline]
    pub fn cells<const N: usize>(&self) -> impl Iterator<Item = Cell<N>> {
        let mut cell = Cell { span: 0..0, at: [0; N] };
        iter::from_fn(move || self.advance(&mut cell).then(|| cell.clone()))
    }

    #[inline(always)]
    fn advance<const N: usize>(&self, cell: &mut Cell<N>) -> bool {
        cell.span = cell.span.end..self.count;
        if cell.span.is_empty() {
            return false;
        }
        for (entries, at) in self.by_series[..self.width::<N>()].iter().zip(&mut cell.at) {
            *at += usize::from(entries[*at].span.end == cell.span.start);
            cell.span.end = cell.span.end.min(entries[*at].span.end);
        }
        true
    }

    /// Each series' tile in a cell.
    #[inline(always)]
    pub fn entries<const N: usize>(&self, cell: &Cell<N>) -> impl Iterator<Item = &Entry> + Clone {
        self.by_series[..self.width::<N>()].iter().zip(cell.at).map(|(entries, at)| &entries[at])
    }

    /// The coarsest of a cell's tiles.
    #[inline(always)]
    pub fn level<const N: usize>(&self, cell: &Cell<N>) -> Level {
        self.entries(cell).map(|entry| entry.level).min().unwrap_or(Level::Top)
    }

    /// Takes a level for each cell. A tile is read at the finest that any of its cells has.
    pub fn deepen<const N: usize>(&mut self, levels: &[Level]) {
        let mut cell = Cell { span: 0..0, at: [0; N] };
        for &level in levels {
            self.advance(&mut cell);
            for (entries, at) in self.by_series.iter_mut().zip(cell.at) {
                let entry = &mut entries[at];
                if entry.level < level {
                    (entry.level, entry.is_unread) = (level, level == Level::Samples);
                    self.reads += reads_at(level);
                }
            }
        }
    }

    /// Says of every tile that is at its samples whether those are still to be read.
    pub fn set_unread(&mut self, is_unread: bool) {
        for entry in self.by_series.iter_mut().flatten() {
            entry.is_unread = is_unread && entry.level == Level::Samples;
        }
    }
}

/// The most series in a domain.
pub const MOST: usize = MAX_OPERANDS;

/// What reading one tile at a level counts as, in tiles' records.
pub fn reads_at(level: Level) -> u64 {
    if level == Level::Samples { TILES_A_NODE } else { 1 }
}

/// It is a point if every tile is the same constant.
fn range(entries: &[Entry]) -> Interval {
    let (mut lo, mut hi) = (f64::INFINITY, f64::NEG_INFINITY);
    for Entry { tile, .. } in entries {
        let reach = if tile.count > 0 { tile.reach.get().get() } else { f64::INFINITY };
        let (least, most) = (tile.mean - reach, tile.mean + reach);
        (lo, hi) = (if least < lo { least } else { lo }, if most > hi { most } else { hi });
    }
    let is_exact = entries.iter().all(|entry| entry.tile.is_constant());
    if is_exact { Interval::new(lo, hi) } else { Interval::new(lo.next_down(), hi.next_up()) }
}

fn entries_of(series: &Series<'_>) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for (root, span) in &series.roots {
        host::check_interrupts();
        let (tree, ranks) = (series.forest.tree_of(root), series.ranks(span));
        let (level, tiles) = (Level::Top, tree.header().index.tiles);
        if tiles == 0 {
            let (tile, mark) = (Tile::default(), Mark { rank: root.rank, ..Mark::default() });
            let entry = Entry { tile, mark, span: span.clone(), holes: 0, level, is_unread: false };
            memory::push(&mut entries, entry)?;
            continue;
        }
        let likely = u64::from(tiles) * ranks.len() as u64 / u64::from(root.summary().count);
        memory::reserve(&mut entries, likely as usize + 2)?;
        let (mut tally, mut index) = (series.selection.tally_from(ranks.start), span.start);
        tree.tiles(ranks.start - root.rank..ranks.end - root.rank, |&tile, mark| {
            let mark = Mark { rank: root.rank.saturating_add(mark.rank), ..mark };
            let (end, runs) = tally.up_to(mark.rank.saturating_add(tile.count.into()));
            let (own, holes) = (index..end.min(span.end), runs.min(u16::MAX.into()) as u16);
            if !own.is_empty() {
                let first = if index == span.start { ranks.start } else { mark.rank };
                if first < mark.rank || own.len() > tile.count.into() {
                    return Err(Error::Damaged("the tiles do not cover the series"));
                }
                index = own.end;
                memory::push(
                    &mut entries,
                    Entry { tile, mark, span: own, holes, level, is_unread: false },
                )?;
            }
            Ok(())
        })?;
    }
    Ok(entries)
}
