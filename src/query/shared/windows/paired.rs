//! The samples of two series at their shared times, a stretch at a time.

use std::ops::Range;
use std::rc::Rc;

use super::piece::Piece;
use crate::format::Forest;
use crate::numeric::Upper;
use crate::query::readers::points::sample_error;
use crate::query::readers::values::Values;
use crate::series::Selection;
use crate::tree::samples::BlockHeader;
use crate::{Result, memory};

/// The shared times that are read at once.
const STRETCH: u32 = 1 << 14;

/// Gives pieces that ascend.
pub struct Paired<'a> {
    pub lanes: [Lane<'a>; 2],
    held: Range<u32>,
}

pub struct Lane<'a> {
    pub forest: Rc<Forest<'a>>,
    pub selection: Selection,
    values: Vec<f64>,
    /// The indexes that each block has of those, with its header, and the first that is not passed.
    blocks: Vec<(Range<u32>, BlockHeader)>,
    next: usize,
}

impl<'a> Paired<'a> {
    pub fn new(series: [(Rc<Forest<'a>>, Selection); 2]) -> Self {
        let lane = |(forest, selection)| Lane {
            forest,
            selection,
            values: Vec::new(),
            blocks: Vec::new(),
            next: 0,
        };
        Self { lanes: series.map(lane), held: 0..0 }
    }

    #[inline]
    pub fn piece(&mut self, mut indexes: Range<u32>) -> Result<Piece> {
        let mut whole = Piece::default();
        while !indexes.is_empty() {
            if !self.held.contains(&indexes.start) {
                self.held =
                    indexes.start..self.lanes[0].selection.count().min(indexes.start + STRETCH);
                self.lanes.iter_mut().try_for_each(|lane| lane.read(self.held.clone()))?;
            }
            let part = indexes.start..indexes.end.min(self.held.end);
            let at = (part.start - self.held.start) as usize..(part.end - self.held.start) as usize;
            let mut piece = Piece::of(&self.lanes[0].values[at.clone()], &self.lanes[1].values[at]);
            for (lane, squares) in self.lanes.iter_mut().zip(&mut piece.error_squares) {
                piece.blocks += lane.pass(&part, squares);
            }
            (whole, indexes.start) = (whole.join(&piece), part.end);
        }
        Ok(whole)
    }
}

impl Lane<'_> {
    fn read(&mut self, mut indexes: Range<u32>) -> Result<()> {
        let Self { forest, selection, values, blocks, next } = self;
        values.clear();
        blocks.clear();
        *next = 0;
        memory::reserve(values, indexes.len())?;
        let mut samples = Values::new(forest, selection.run_at(indexes.end - 1).start + 1);
        while !indexes.is_empty() {
            let rank = selection.run_at(indexes.start).start;
            let (block, header) = samples.at(rank)?;
            let own = indexes.start..indexes.end.min(selection.index_of(rank + block.len() as u32));
            selection.gather(own.clone(), rank, block, values);
            indexes.start = own.end;
            memory::push(blocks, (own, header))?;
        }
        Ok(())
    }

    /// Adds the squared errors at some indexes, and says how many blocks start among those.
    #[inline]
    fn pass(&mut self, indexes: &Range<u32>, squares: &mut Upper) -> u32 {
        let mut started = 0;
        self.next +=
            self.blocks[self.next..].iter().take_while(|(own, _)| own.end <= indexes.start).count();
        for (own, header) in
            self.blocks[self.next..].iter().take_while(|(own, _)| own.start < indexes.end)
        {
            if header.peak_error > Upper::ZERO {
                let error =
                    sample_error(header, own.end.min(indexes.end) - own.start.max(indexes.start));
                *squares += error * error;
            }
            started += u32::from(own.start >= indexes.start);
        }
        started
    }
}
