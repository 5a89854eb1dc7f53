//! The correlation of every pair of some series.

use std::ops::Range;
use std::rc::Rc;

use super::blocked_pairs::BlockedPairs;
use super::table::{Meeting, Table};
use crate::Result;
use crate::format::Forest;
use crate::query::{Answer, QueryContext};

pub struct Matrix<'a> {
    series: Rc<Vec<Option<Rc<Forest<'a>>>>>,
    context: QueryContext,
    order: Order<'a>,
}

enum Order<'a> {
    Alone(BlockedPairs<'a>),
    Together(Box<Lots>),
}

/// Each lot of the series meets itself, and then every later one.
struct Lots {
    table: Table,
    lots: [Range<usize>; 2],
    meeting: Option<Meeting>,
    /// The pair to come.
    pair: [usize; 2],
}

impl<'a> Matrix<'a> {
    pub fn new(series: Vec<Option<Rc<Forest<'a>>>>, context: QueryContext) -> Result<Self> {
        let (count, series) = (series.len(), Rc::new(series));
        let pairs = count as f64 * (count as f64 - 1.0) / 2.0;
        let order = match Table::new(&series, pairs, context.goal, &context)? {
            Some(table) => {
                let lots = [(); 2].map(|()| 0..table.lot.min(count));
                Order::Together(Box::new(Lots { table, lots, meeting: None, pair: [0, 0] }))
            }
            None => Order::Alone(BlockedPairs::new(Rc::clone(&series), context.memory)),
        };
        Ok(Self { series, context, order })
    }

    /// The numbers of two series, the lesser first, and their answer. Every pair comes once.
    pub fn next_pair(&mut self) -> Result<Option<([usize; 2], Answer)>> {
        let (Self { series, context, order }, mut finding) = (self, None);
        let pair = match order {
            Order::Alone(pairs) => pairs.next(),
            Order::Together(lots) => lots.advance(series.len()),
        };
        let Some(pair) = pair else { return Ok(None) };
        if pair.iter().any(|&index| series[index].is_none()) {
            return Ok(Some((pair, Answer::UNDEFINED)));
        }
        if let Order::Together(together) = order {
            let Lots { table, lots, meeting, .. } = &mut **together;
            let meeting = match meeting {
                Some(meeting) => meeting,
                None => meeting.insert(table.meet(series, lots, context)?),
            };
            finding = table.finding(meeting, pair);
        }
        // Most findings settle their pair, whose trees are then not even touched.
        let plain = finding.filter(|finding| !finding.is_thin);
        let found = plain.and_then(|finding| Answer::found(&finding, context.goal));
        if let Some(answer) = found.filter(|answer| answer.met) {
            return Ok(Some((pair, answer)));
        }
        let trees = pair.map(|index| series[index].clone());
        let answer = context.answer(&trees, 0, || context.window.clone(), finding)?;
        if let Order::Together(_) = order {
            trees.iter().flatten().for_each(|tree| tree.forget_pages());
        }
        Ok(Some((pair, answer)))
    }
}

impl Lots {
    fn advance(&mut self, count: usize) -> Option<[usize; 2]> {
        let lot_from = |start: usize| start..count.min(start + self.table.lot);
        loop {
            let ([rows, columns], [first, second]) = (self.lots.clone(), self.pair);
            if rows.is_empty() {
                return None;
            } else if first == rows.end {
                let rows = if columns.end == count { lot_from(rows.end) } else { rows };
                let columns =
                    if columns.end == count { rows.clone() } else { lot_from(columns.end) };
                (self.pair, self.lots, self.meeting) =
                    ([rows.start, columns.start], [rows, columns], None);
            } else if second.max(first + 1) < columns.end {
                self.pair[1] = second.max(first + 1) + 1;
                return Some([first, self.pair[1] - 1]);
            } else {
                self.pair = [first + 1, columns.start];
            }
        }
    }
}
