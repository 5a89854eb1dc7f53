//! The samples of two series at their shared times, scanned some thousands of rows at a time.

use std::ops::Range;

use super::piece::Piece;
use crate::format::Errors;
use crate::numeric::Upper;
use crate::query::plan::ColumnSet;
use crate::query::scan::{Access, AlignedInput, Batch, Consumer, NodeSpan, Pass, Reply, Scan};
use crate::{Result, memory};

/// The rows that are read at once.
const ROWS: u32 = 1 << 14;

/// Gives pieces that ascend.
pub struct Paired<'a> {
    pub input: AlignedInput<'a>,
    held: Range<u32>,
    samples: Samples,
}

#[derive(Default)]
struct Samples([Decoded; 2]);

/// One series in the rows that are held.
#[derive(Default)]
struct Decoded {
    values: Vec<f64>,
    /// The rows that each block has of those, with its errors, and the number of the first block that is not passed.
    blocks: Vec<(Range<u32>, Errors)>,
    next: usize,
}

impl<'a> Paired<'a> {
    pub fn new(input: AlignedInput<'a>) -> Self {
        Self { input, held: 0..0, samples: Samples::default() }
    }

    #[inline]
    pub fn piece(&mut self, mut rows: Range<u32>) -> Result<Piece> {
        let mut whole = Piece::default();
        while !rows.is_empty() {
            if !self.held.contains(&rows.start) {
                self.read_from(rows.start)?;
            }
            let (part, both) = (rows.start..rows.end.min(self.held.end), &mut self.samples.0);
            let at = (part.start - self.held.start) as usize..(part.end - self.held.start) as usize;
            let mut piece = Piece::of(&both[0].values[at.clone()], &both[1].values[at]);
            for (series, squares) in both.iter_mut().zip(&mut piece.error_squares) {
                piece.blocks += series.pass(&part, squares);
            }
            (whole, rows.start) = (whole.join(&piece), part.end);
        }
        Ok(whole)
    }

    #[cold]
    fn read_from(&mut self, row: u32) -> Result<()> {
        self.held = row..self.input.count.min(row + ROWS);
        let mut scan =
            Scan::new(&self.input, self.samples.columns(), self.held.end, Access::Plain)?;
        scan.run(&mut self.samples, &Pass::plain(self.held.clone()), |_, _| true).map(drop)
    }
}

impl Consumer for Samples {
    fn columns(&self) -> ColumnSet {
        0b11
    }

    fn begin(&mut self, _: &Pass<'_>) {
        for Decoded { values, blocks, next } in &mut self.0 {
            values.clear();
            blocks.clear();
            *next = 0;
        }
    }

    fn add_summary(&mut self, _: &NodeSpan<'_>, _: bool) -> Result<Reply> {
        Ok(Reply::Read)
    }

    fn add_batch(&mut self, batch: &Batch<'_>) -> Result<()> {
        for (Decoded { values, blocks, .. }, column) in self.0.iter_mut().zip(batch.columns) {
            column.decode(values);
            match blocks.last_mut().filter(|(_, errors)| errors.block == column.errors.block) {
                Some((rows, _)) => rows.end = batch.rows.end,
                None => memory::push(blocks, (batch.rows.clone(), *column.errors))?,
            }
        }
        Ok(())
    }
}

impl Decoded {
    /// Adds the squared errors in some rows, and says how many blocks start among those.
    #[inline]
    fn pass(&mut self, rows: &Range<u32>, squares: &mut Upper) -> u32 {
        let mut started = 0;
        self.next +=
            self.blocks[self.next..].iter().take_while(|(own, _)| own.end <= rows.start).count();
        for (own, errors) in
            self.blocks[self.next..].iter().take_while(|(own, _)| own.start < rows.end)
        {
            if !errors.is_exact() {
                let error = errors.norm_over(own.end.min(rows.end) - own.start.max(rows.start));
                *squares += error * error;
            }
            started += u32::from(own.start >= rows.start);
        }
        started
    }
}
