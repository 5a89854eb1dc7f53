//! Reads one domain once, for all buckets of a batch.

use std::ops::Range;

use crate::limits::MAX_GROUND_BYTES;
use crate::numeric::Interval;
use crate::query::ground::Ground;
use crate::query::navigator::stream::Stream;
use crate::query::plan::{Aim, Test};
use crate::query::readers::pass::{self, Catch, Grain, Leg, Sieve, Tour};
use crate::series::Cursor;
use crate::{Result, host};

/// The indexes of the shared times between each cut and the next. None may lie before the first.
pub fn spans(ground: &Ground<'_>, cuts: &[i128]) -> Result<Vec<Range<u32>>> {
    let (first, mut end) = (&ground.series[0], 0);
    let mut cursor = Cursor::new(&*first.forest)?;
    let span = |&cut: &i128| {
        let start = end;
        end = first.index_of(cut, &mut cursor)?.max(start);
        Ok(start..end)
    };
    cuts[1..].iter().map(span).collect()
}

/// One for each span. `numbers` must hold the formula's values for all of them.
pub fn read(ground: &Ground<'_>, spans: &[Range<u32>], numbers: &[Interval]) -> Result<Vec<Leg>> {
    let (task, mut tour) = (&ground.task, Tour::new(ground, numbers));
    let Some(test) = &task.filter else {
        return match task.aim {
            Aim::Moments if !task.has_time => stream(ground, spans),
            _ => spans.iter().map(|span| tour.measure(span.clone())).collect(),
        };
    };
    let catch = Catch::new(ground);
    if catch.is_none() && !matches!(task.aim, Aim::Count) {
        return read_what_passes(ground, test, spans, numbers);
    }
    let mut sieve = Sieve::new(test.clone(), None, catch);
    spans.iter().map(|span| tour.sift(&mut sieve, span.clone())).collect()
}

fn stream(ground: &Ground<'_>, spans: &[Range<u32>]) -> Result<Vec<Leg>> {
    let centres = ground.centres();
    let mut stream = Stream::new(ground, &centres);
    let leg = |span: &Range<u32>| {
        host::check_interrupts();
        let (blocks, count) = (stream.blocks_read(), span.len() as u32);
        let known = stream.up_to(span.end)?.knowledge(ground, count, &centres);
        Ok(Leg::new(ground, span, known, stream.blocks_read() - blocks))
    };
    spans.iter().map(leg).collect()
}

/// Applies a filter to all spans first. Of one where that leaves any point in doubt, little is known.
fn read_what_passes(
    ground: &Ground<'_>,
    test: &Test,
    spans: &[Range<u32>],
    numbers: &[Interval],
) -> Result<Vec<Leg>> {
    let mut sieve = Sieve::new(test.clone(), Some(MAX_GROUND_BYTES), None);
    let passed = pass::pass(ground, &mut sieve, (Grain::Points, numbers), &|_| true)?;
    let share = passed.map_or(0.0, |passed| passed.nodes as f64 / f64::from(ground.count.max(1)));
    let among = |list: usize, span: &Range<u32>| {
        sieve.lists[list].index_of(span.start)..sieve.lists[list].index_of(span.end)
    };
    let sure: Vec<_> = spans.iter().map(|span| among(0, span)).collect();
    let narrowed = ground.narrowed(&sieve.lists[0], &mut { MAX_GROUND_BYTES })?;
    let mut legs = read(&narrowed, &sure, numbers)?;
    for (leg, span) in legs.iter_mut().zip(spans) {
        leg.nodes += (share * span.len() as f64).ceil() as u64;
        if !among(1, span).is_empty() {
            leg.known = pass::of_any_part(ground);
        }
    }
    Ok(legs)
}
