//! Reads all samples of a domain, in order: the navigator's last step, and the best that the trees hold.

use std::time::Instant;

use super::enclosure::Enclosure;
use crate::Result;
use crate::query::aggregate::samples::{Combination, SampleSums};
use crate::query::bounds::Total;
use crate::query::cost;
use crate::query::scan::{Access, Accuracy, AlignedInput, Consumer, Pass, Scan};

/// A stream's pace is judged only after this many rows, when its start has been paid for.
const WARM_UP: u32 = 1 << 15;

pub struct Streamed {
    pub enclosure: Enclosure,
    pub nodes: u64,
    pub are_rounded: bool,
}

/// `None` as soon as it is clear that it would miss the deadline.
pub fn stream(
    input: &AlignedInput<'_>,
    centres: &[f64],
    combinations: &[[Combination; 2]],
    deadline: Option<Instant>,
) -> Result<Option<Streamed>> {
    let pace =
        deadline.map(|deadline| Pace { began: Instant::now(), deadline, total: input.count });
    let mut sums = SampleSums::new(input, centres.into(), Accuracy::Full);
    sums.combine(combinations);
    let mut scan = Scan::new(input, sums.columns(), input.count, Access::Plain)?;
    let may_go_on =
        |_: &Scan<'_>, row| row == input.count || !pace.is_some_and(|pace| pace.would_miss(row));
    if !scan.run(&mut sums, &Pass::plain(0..input.count), may_go_on)? {
        return Ok(None);
    }
    let totals = sums.take_sums().into_iter().map(Total::from).collect();
    let enclosure =
        Enclosure { totals, covariations: sums.covariations(), extremes: sums.extremes };
    let nodes = scan.nodes().min(cost::stream_nodes(input));
    Ok(Some(Streamed { enclosure, nodes, are_rounded: scan.scanned.is_rounded }))
}

/// How a stream is doing against a deadline.
#[derive(Clone, Copy)]
struct Pace {
    began: Instant,
    deadline: Instant,
    total: u32,
}

impl Pace {
    fn would_miss(self, done: u32) -> bool {
        let whole = if done < WARM_UP { 1.0 } else { f64::from(self.total) / f64::from(done) };
        self.began.elapsed().mul_f64(whole) > self.deadline.saturating_duration_since(self.began)
    }
}
