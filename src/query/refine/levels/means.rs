//! One series' fit at the tile in hand, as the means of its level.

use std::ops::Range;

use super::tiling::Entry;
use crate::Result;
use crate::format::{CodeStream, Place, ValueReader};
use crate::numeric::Upper;
use crate::query::bounds::{Peaks, Size};
use crate::query::scan::Series;
use crate::series::Runs;
use crate::tree::levels::{Errors, Level};

pub struct Means<'g> {
    series: &'g Series<'g>,
    entries: &'g [Entry],
    centre: f64,
    /// For each packed level, the ranks of the tree last read and a stream of its codes.
    codes: [Option<(Range<u32>, CodeStream<'g>)>; 3],
    samples: ValueReader<'g>,
    pub entry: &'g Entry,
    /// The level of `values`: the entry's, but for a tile that is constant.
    pub level: Level,
    /// Less the centre.
    pub values: Vec<f64>,
    /// Bounds those, and the terms that they were computed from.
    pub magnitude: Upper,
    /// That of the residual, for as long as all of the tile's shared times are read at this level.
    pub size: Size,
}

impl<'g> Means<'g> {
    /// Nothing is in hand until it is [moved](Self::move_to). There must be an entry.
    pub fn new(series: &'g Series<'g>, entries: &'g [Entry], centre: f64) -> Self {
        let ((codes, values, magnitude, size), samples) =
            (Default::default(), ValueReader::new(&series.forest));
        let (entry, level) = (&entries[0], Level::Top);
        Self { series, entries, centre, codes, samples, entry, level, values, magnitude, size }
    }

    #[inline(always)]
    pub fn move_to(&mut self, at: usize) -> Result<()> {
        let entry = &self.entries[at];
        let (tile, level) =
            (&entry.tile, if entry.tile.is_constant() { Level::Top } else { entry.level });
        (self.entry, self.level) = (entry, level);
        let top = tile.errors(Level::Top);
        let (Errors { norm, slack, peak }, drift) = if level == Level::Top {
            self.values.clear();
            self.values.push(self.offset());
            self.magnitude = Upper::distance(tile.mean, self.centre);
            (top, top.slack)
        } else if let Some(place) = level.packed() {
            self.unpack(at, place)?;
            (tile.errors(level), top.slack)
        } else {
            self.decode().map(|errors| (errors, errors.slack))?
        };
        let (count, shared) = (entry.count(), entry.span.len() as u32);
        self.size = Size { count, shared, norm, peak, slack, drift, ..Size::default() };
        Ok(())
    }

    /// The tile's mean, less the centre.
    #[inline(always)]
    pub fn offset(&self) -> f64 {
        self.entry.tile.mean - self.centre
    }

    pub fn peaks(&self) -> Peaks {
        let tile = &self.entry.tile;
        let data = Upper::distance(tile.mean, self.centre) + tile.reach.get();
        Peaks { data, fit: data + self.size.peak }
    }

    /// The ranks of the shared times from `index` on, as far as which mean they have depends on them.
    #[inline(always)]
    pub fn runs_from(&self, index: u32) -> Runs<'g> {
        let Entry { mark, span, .. } = self.entry;
        if self.level == Level::Top || self.entry.is_whole() {
            Runs::only(mark.rank + (index - span.start)..mark.rank + self.entry.count())
        } else {
            self.series.selection.runs_from(index)
        }
    }

    #[inline]
    fn unpack(&mut self, at: usize, place: usize) -> Result<()> {
        let (entry, forest) = (self.entry, &*self.series.forest);
        let (ranks, stream) = match &mut self.codes[place] {
            Some(held) if held.0.contains(&entry.mark.rank) => held,
            other => {
                let part = forest.part_at(entry.mark.rank);
                other.insert((forest.ranks(part), forest.parts()[part].codes_of(place)))
            }
        };
        let later = || {
            let in_tree = self.entries[at..].iter().take_while(|next| next.mark.rank < ranks.end);
            in_tree.filter(|next| next.level == entry.level).map(|next| next.codes(place))
        };
        let codes = stream.get(entry.codes(place), later)?;
        self.magnitude = entry.tile.unpack(
            entry.level,
            &entry.tile.fits[place],
            codes,
            self.centre,
            &mut self.values,
        );
        Ok(())
    }

    /// For a tile at its samples that shares a cell with one that is not.
    #[cold]
    fn decode(&mut self) -> Result<Errors> {
        let (entry, root) = (self.entry, &self.series.root_at(self.entry.span.start).0);
        let (rank, [mut norm, mut peak]) = (entry.mark.rank, [Upper::ZERO; 2]);
        self.samples.seek(Place { rank, bytes: entry.samples() });
        self.values.clear();
        while self.values.len() < entry.count() as usize {
            self.samples.load(root, rank + self.values.len() as u32)?;
            let block = self.samples.vector();
            (norm, peak) = (norm.hypot(block.errors.norm), peak.max(block.errors.peak));
            block.decode(&mut self.values);
        }
        self.values.iter_mut().for_each(|value| *value -= self.centre);
        self.magnitude =
            Upper::distance(entry.tile.mean, self.centre) + entry.tile.reach.get() + peak;
        Ok(Errors { norm, slack: norm, peak })
    }
}
