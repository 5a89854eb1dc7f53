//! The correlation of two series in each of some evenly spaced windows.
//!
//! A window is some whole strides and the start of one more. Each stride is summed once, and waits in a
//! queue that joins its sums in constant time. Nothing is ever subtracted, so a spike spoils no window
//! that lacks it.

mod paired;
mod piece;

use std::collections::VecDeque;
use std::rc::Rc;

use paired::Paired;
use piece::Piece;

use super::Finding;
use crate::error::QueryLimit;
use crate::format::Forest;
use crate::query::Budget;
use crate::query::cost::effort;
use crate::query::scan::AlignedInput;
use crate::series::{Cursor, Window};
use crate::{Error, Result, host, memory};

/// The strides whose ends are looked up at once.
const BATCH: i128 = 512;

/// So many windows, the first of which starts at `first`. No point lies past the last one's stride.
#[derive(Clone, Copy, Debug)]
pub struct Windows {
    pub first: i128,
    pub stride: i128,
    pub width: i128,
    pub count: i128,
}

impl Windows {
    /// How many whole strides a window has, of those that can have points.
    fn strides(&self) -> usize {
        (self.width / self.stride).min(self.count) as usize
    }

    /// What reading them together takes, for so many points.
    pub fn effort(&self, points: u32) -> f64 {
        self.count as f64 * effort::WINDOW + f64::from(points) * effort::PAIRED
    }
}

pub struct Strides<'a> {
    windows: Windows,
    paired: Paired<'a>,
    is_thin: bool,
    /// What all samples count as.
    most_nodes: u64,
    /// For the next few strides, the indexes at which a window ends in each, and at which each ends.
    cuts: VecDeque<[u32; 2]>,
    /// How many strides have had those looked up, and the index at which the next to be summed starts.
    looked_up: i128,
    index: u32,
    queue: Queue,
}

impl<'a> Strides<'a> {
    /// `None` if the strides of a window would not fit in some memory, or the shared times in theirs.
    pub fn new(
        trees: [&Rc<Forest<'a>>; 2],
        range: &Window,
        windows: Windows,
        bytes: u64,
    ) -> Result<Option<Self>> {
        if (windows.strides() * size_of::<Piece>()) as u64 > bytes {
            return Ok(None);
        }
        let input = match AlignedInput::of_trees(&trees, range) {
            Err(Error::QueryTooLarge(QueryLimit::Memory)) => return Ok(None),
            input => input?,
        };
        let (is_thin, paired) = (input.count < input.possible / 2, Paired::new(input));
        let queue = Queue::with_capacity(windows.strides() + 1)?;
        Ok(Some(Self {
            windows,
            paired,
            is_thin,
            most_nodes: trees.iter().map(|tree| tree.most_blocks()).sum(),
            cuts: VecDeque::new(),
            looked_up: 0,
            index: 0,
            queue,
        }))
    }

    /// That of the next window; `None` if the time has run out.
    pub fn next(&mut self, budget: Budget) -> Result<Option<Finding>> {
        let strides = self.windows.strides();
        loop {
            host::check_interrupts();
            if budget.is_out_of_time() {
                return Ok(None);
            }
            let [cut, end] = self.next_cuts()?;
            let start = std::mem::replace(&mut self.index, end);
            let head = self.paired.piece(start..cut)?;
            let window =
                (self.queue.pieces.len() == strides).then(|| self.queue.total().join(&head));
            if strides > 0 {
                self.queue.push(head.join(&self.paired.piece(cut..end)?));
            }
            if let Some(window) = window {
                self.queue.pop();
                let found = window.finding();
                let nodes = found.nodes.min(self.most_nodes);
                return Ok(Some(Finding { is_thin: self.is_thin, nodes, ..found }));
            }
        }
    }

    #[inline]
    fn next_cuts(&mut self) -> Result<[u32; 2]> {
        if self.cuts.is_empty() {
            let (Windows { first, stride, width, .. }, series) =
                (self.windows, &self.paired.input.series[0]);
            let (mut cursor, mut index) = (Cursor::new(series.forest.as_ref())?, self.index);
            let mut row_of = |time: i128, least: u32| -> Result<u32> {
                let Ok(time) = i64::try_from(time) else { return Ok(series.selection.count()) };
                Ok(series.selection.row_of(cursor.rank_of(time)?).max(least))
            };
            let head = width % stride;
            for start in (self.looked_up..self.looked_up + BATCH).map(|nth| first + nth * stride) {
                let cut = if head == 0 { index } else { row_of(start + head, index)? };
                index = row_of(start + stride, cut)?;
                self.cuts.push_back([cut, index]);
            }
            self.looked_up += BATCH;
        }
        Ok(self.cuts.pop_front().unwrap_or_default())
    }
}

/// Two stacks in one ring. Each of the older pieces is joined with all older ones after it.
struct Queue {
    pieces: VecDeque<Piece>,
    older: usize,
    /// All of the rest.
    newer: Piece,
}

impl Queue {
    fn with_capacity(pieces: usize) -> Result<Self> {
        Ok(Self {
            pieces: memory::with_capacity(pieces)?.into(),
            older: 0,
            newer: Piece::default(),
        })
    }

    #[inline]
    fn total(&self) -> Piece {
        if self.older > 0 { self.pieces[0].join(&self.newer) } else { self.newer }
    }

    #[inline]
    fn push(&mut self, piece: Piece) {
        self.newer = self.newer.join(&piece);
        self.pieces.push_back(piece);
    }

    #[inline]
    fn pop(&mut self) {
        self.pieces.pop_front();
        if self.older > 0 {
            self.older -= 1;
            return;
        }
        let mut later = Piece::default();
        for piece in self.pieces.iter_mut().rev() {
            later = piece.join(&later);
            *piece = later;
        }
        (self.older, self.newer) = (self.pieces.len(), Piece::default());
    }
}
