//! Reads all samples of a domain, in order: the best that its trees hold.

use std::time::Instant;

use smallvec::{SmallVec, smallvec};

use crate::Result;
use crate::format::Place;
use crate::query::bounds::Total;
use crate::query::ground::{Extremes, Ground};
use crate::query::readers::samples::{Accuracy, Combination, SampleReader};
use crate::query::readers::{Enclosure, effort};

/// A stream's pace is judged only after this many points, when its start has been paid for.
const WARM_UP: u32 = 1 << 15;

/// The most nodes that it counts as.
pub fn most_nodes(ground: &Ground<'_>) -> u64 {
    ground.over_trees(|header, _| header.most_blocks() as f64) as u64
}

pub fn effort_of(ground: &Ground<'_>) -> f64 {
    ground.over_trees(|header, share| {
        let (blocks, sizes) = (header.most_blocks() as f64, header.sizes);
        let codes =
            effort::BYTE * f64::from(sizes.sample_bytes) + effort::CODE * f64::from(sizes.points);
        effort::FETCH + share * (effort::BLOCK * blocks + codes)
    })
}

pub struct Streamed {
    pub enclosure: Enclosure,
    pub nodes: u64,
    pub are_rounded: bool,
}

/// `None` as soon as it is clear that it would miss the deadline.
pub fn stream(
    ground: &Ground<'_>,
    centres: &[f64],
    combinations: &[[Combination; 2]],
    deadline: Option<Instant>,
) -> Result<Option<Streamed>> {
    let pace =
        deadline.map(|deadline| Pace { began: Instant::now(), deadline, total: ground.count });
    let mut stream = Stream::new(ground, centres);
    stream.reader.combine(combinations);
    let Some(enclosure) = stream.read(ground.count, pace)? else { return Ok(None) };
    let nodes = stream.blocks_read().min(most_nodes(ground));
    Ok(Some(Streamed { enclosure, nodes, are_rounded: stream.reader.are_rounded() }))
}

pub struct Stream<'g> {
    ground: &'g Ground<'g>,
    reader: SampleReader<'g>,
    /// The next shared time, and for each series the number of the root that has it.
    index: u32,
    roots: SmallVec<[usize; 2]>,
}

impl<'g> Stream<'g> {
    pub fn new(ground: &'g Ground<'g>, centres: &'g [f64]) -> Self {
        let reader = SampleReader::new(ground, centres, Accuracy::Full);
        Self { ground, reader, index: 0, roots: smallvec![0; centres.len()] }
    }

    pub fn blocks_read(&self) -> u64 {
        self.reader.blocks_read()
    }

    /// Encloses the shared times from the last such index up to this one.
    pub fn up_to(&mut self, index: u32) -> Result<Enclosure> {
        self.read(index, None).map(Option::unwrap_or_default)
    }

    fn read(&mut self, stop: u32, pace: Option<Pace>) -> Result<Option<Enclosure>> {
        let (start, Self { ground, reader, index, roots }) = (self.index, self);
        let mut extremes = smallvec![Extremes::NONE; roots.len()];
        while *index < stop {
            let mut end = stop;
            for (operand, series) in ground.series.iter().enumerate() {
                let (root, span) = &series.roots[roots[operand]];
                if span.start == *index {
                    reader.seek(
                        operand,
                        Place::below(series.forest.tree_of(root), root, series.ranks(span))?,
                    );
                }
                end = end.min(span.end);
            }
            while *index < end {
                if pace.is_some_and(|pace| pace.would_miss(*index)) {
                    return Ok(None);
                }
                *index = reader.add_some(*index..end)?;
            }
            for (operand, series) in ground.series.iter().enumerate() {
                let (root, span) = &series.roots[roots[operand]];
                if end == span.end || end == stop {
                    let known = Extremes::of(root, (span.start.max(start)..end).len());
                    let seen = reader.take_extremes(operand);
                    let (min, max) = (seen.min.within(known.min), seen.max.within(known.max));
                    let so_far: &mut Extremes = &mut extremes[operand];
                    *so_far = so_far.join(Extremes { min, max });
                    roots[operand] += usize::from(end == span.end);
                }
            }
        }
        let covariations = reader.covariations();
        let totals = reader.take_sums().into_iter().map(Total::from).collect();
        Ok(Some(Enclosure { totals, extremes, covariations }))
    }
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
