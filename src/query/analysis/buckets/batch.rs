//! Answers consecutive buckets from one reading of each domain.

use std::ops::Range;

use crate::limits::MAX_GROUND_BYTES;
use crate::numeric::Interval;
use crate::query::analysis::Inquiry;
use crate::query::ground::Ground;
use crate::query::navigator::stream::Stream;
use crate::query::plan::{Aim, Test, Trees};
use crate::query::readers::pass::{self, Catch, Grain, Leg, Sieve, Tour};
use crate::query::{Answer, Bounds, Plan};
use crate::series::{Cursor, Selection};
use crate::{Result, host};

/// The answers that meet the goal or are undefined. It may give none at all.
pub fn answers(
    plan: Plan,
    trees: &Trees<'_>,
    cuts: &[i128],
    inquiry: &Inquiry,
) -> Result<Vec<Option<Answer>>> {
    let buckets = cuts.len() - 1;
    let mut room = MAX_GROUND_BYTES;
    let ground = |domain| Ground::new(domain, trees, Bounds::Best, &mut room);
    let grounds = plan.domains.into_iter().map(ground).collect::<Result<Vec<_>>>()?;
    if !grounds.iter().all(Ground::has_samples) {
        return Ok(Vec::new());
    }
    grounds.iter().filter_map(Ground::mismatch).for_each(inquiry.advise);
    let mut known: Vec<_> = grounds.iter().map(pass::of_any_part).collect();
    let mut values = plan.formula.values(&known);
    let spans = grounds.iter().map(|ground| spans_of(ground, cuts));
    let spans = spans.collect::<Result<Vec<_>>>()?;
    // In an outage, each bucket has the answer of the one before.
    let is_empty = |bucket: usize| spans.iter().all(|spans| spans[bucket].is_empty());
    let is_news = |&bucket: &usize| bucket == 0 || !(is_empty(bucket) && is_empty(bucket - 1));
    let news: Vec<_> = (0..buckets).filter(is_news).collect();
    let of_domain = |(ground, spans): (_, &Vec<Range<u32>>)| {
        let spans: Vec<_> = news.iter().map(|&bucket| spans[bucket].clone()).collect();
        read(ground, &spans, &values).map(Vec::into_iter)
    };
    let mut legs = grounds.iter().zip(&spans).map(of_domain).collect::<Result<Vec<_>>>()?;

    let (goal, mut answers) = (inquiry.goal, Vec::with_capacity(buckets));
    for &until in news[1..].iter().chain([&buckets]) {
        host::check_interrupts();
        let mut nodes = 0;
        known.clear();
        for leg in legs.iter_mut().filter_map(Iterator::next) {
            known.push(leg.known);
            nodes += leg.nodes;
        }
        let count = known.iter().map(|known| known.count.lo as u32).max().unwrap_or(0);
        let undefined = Answer { count, nodes, ..Answer::UNDEFINED };
        let answer = match plan.formula.evaluate(&known, &mut values) {
            Some((interval, true)) if goal.is_met(interval) => {
                Some(undefined.meeting(interval, goal))
            }
            Some(_) => None,
            None => Some(undefined),
        };
        answers.resize(until, answer);
    }
    Ok(answers)
}

/// The indexes of the shared times between each cut and the next. None may lie before the first.
fn spans_of(ground: &Ground<'_>, cuts: &[i128]) -> Result<Vec<Range<u32>>> {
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
fn read(ground: &Ground<'_>, spans: &[Range<u32>], numbers: &[Interval]) -> Result<Vec<Leg>> {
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
    let [sure, doubtful] = &sieve.lists;
    let among =
        |list: &Selection, span: &Range<u32>| list.index_of(span.start)..list.index_of(span.end);
    let passing: Vec<_> = spans.iter().map(|span| among(sure, span)).collect();
    let mut legs = read(&ground.narrowed(sure, &mut { MAX_GROUND_BYTES })?, &passing, numbers)?;
    for (leg, span) in legs.iter_mut().zip(spans) {
        leg.nodes += (share * span.len() as f64).ceil() as u64;
        if !among(doubtful, span).is_empty() {
            leg.known = pass::of_any_part(ground);
        }
    }
    Ok(legs)
}
