//! Gives the rows of one scan to several accumulators.

use std::ops::Range;

use crate::Result;
use crate::numeric::Interval;
use crate::query::aggregate::Accumulator;
use crate::query::plan::ColumnSet;
use crate::query::scan::{Batch, Consumer, NodeSpan, Pass, Reply};

pub struct Member<'n> {
    pub accumulator: Box<dyn Accumulator>,
    /// The values of its own formula.
    pub numbers: &'n [Interval],
    /// It has taken the rows before this one, though others may still want them.
    taken: u32,
}

impl<'n> Member<'n> {
    pub fn new(accumulator: Box<dyn Accumulator>, numbers: &'n [Interval]) -> Self {
        Self { accumulator, numbers, taken: 0 }
    }
}

pub struct FanOut<'n>(pub Vec<Member<'n>>);

impl Consumer for FanOut<'_> {
    fn columns(&self) -> ColumnSet {
        self.0.iter().fold(0, |all, member| all | member.accumulator.columns())
    }

    #[inline]
    fn begin(&mut self, pass: &Pass<'_>) {
        self.0.iter_mut().for_each(|member| {
            member.accumulator.begin(&Pass { numbers: member.numbers, ..pass.clone() })
        });
    }

    /// Skips the rows that every member would skip. A member may thus get rows that it has offered to skip, which must
    /// not change its result.
    #[inline]
    fn skip(&mut self, rows: Range<u32>) -> Result<u32> {
        self.0.iter_mut().try_fold(rows.end, |next, member| {
            Ok(next.min(member.accumulator.skip(rows.clone())?.max(member.taken)))
        })
    }

    fn add_summary(&mut self, span: &NodeSpan<'_>, is_forced: bool) -> Result<Reply> {
        let mut most = Reply::Taken;
        for member in self.0.iter_mut().filter(|member| member.taken <= span.rows.start) {
            let reply = member
                .accumulator
                .add_summary(&NodeSpan { numbers: member.numbers, ..span.clone() }, is_forced)?;
            member.taken = if reply == Reply::Taken { span.rows.end } else { member.taken };
            most = most.max(reply);
        }
        Ok(most)
    }

    fn needs_values(&self) -> bool {
        self.0.iter().any(|member| member.accumulator.needs_values())
    }

    #[inline]
    fn add_batch(&mut self, batch: &Batch<'_>) -> Result<()> {
        let mut wanting = self.0.iter_mut().filter(|member| member.taken <= batch.rows.start);
        wanting.try_for_each(|member| {
            member.accumulator.add_batch(&Batch { numbers: member.numbers, ..batch.clone() })
        })
    }
}
