//! The series that correlate most strongly with one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use ordered_float::OrderedFloat;

use super::ranking::{FEWEST_POINTS, Ranked, magnitude, narrow};
use super::table::Table;
use crate::format::Forest;
use crate::query::{Answer, QueryContext, Trees, common_axis};
use crate::{Result, host, memory};

/// The `count` series with the largest |corr| with `target`, by their numbers, best first.
///
/// Short series are multiplied with the target together. Any other is read only until it is sure to be
/// worse than `count` earlier ones.
pub fn most_correlated<'a>(
    target: &Rc<Forest<'a>>,
    series: &Trees<'a>,
    count: usize,
    min_shared: Option<u32>,
    context: &QueryContext,
) -> Result<Vec<Ranked<usize>>> {
    let (goal, enough) = (context.goal, min_shared.unwrap_or(FEWEST_POINTS));
    let mut all = memory::with_capacity(series.len() + 1)?;
    all.extend([Some(Rc::clone(target))].into_iter().chain(series.iter().cloned()));
    common_axis(&all)?;
    let table = Table::new(&all, series.len() as f64, goal.halved(), context)?;
    let (mut candidates, mut floors, mut meeting) = (Vec::new(), BinaryHeap::new(), None);
    for (index, other) in series.iter().enumerate() {
        host::check_interrupts();
        if let Some(table) = table.as_ref().filter(|table| index % table.lot == 0) {
            let lot = index + 1..all.len().min(index + 1 + table.lot);
            meeting = Some(table.meet(&all, &[0..1, lot], context)?);
        }
        let Some(other) = other else { continue };
        let floor = floors.peek().filter(|_| floors.len() == count);
        let floor = floor.map_or(0.0, |&Reverse(OrderedFloat(floor))| floor);
        let finding = table
            .as_ref()
            .zip(meeting.as_mut())
            .and_then(|(table, meeting)| table.finding(meeting, [0, index + 1]));
        let answer = match finding.map(|finding| (finding, Answer::found(&finding, goal.halved())))
        {
            Some((finding, _)) if finding.is_undefined || finding.count < enough => None,
            Some((_, Some(found))) if found.met || magnitude(&found).hi < floor => Some(found),
            _ => {
                let trees = [target, other].map(|tree| Some(Rc::clone(tree)));
                let mut navigator =
                    context.navigator(&trees, 0, &context.window, context.settings.budget)?;
                let has_enough = navigator.answer(goal).count >= enough;
                if has_enough { narrow(&mut navigator, goal.halved(), floor)? } else { None }
            }
        };
        if let Some(answer) = answer {
            memory::push(&mut candidates, (index, answer))?;
            memory::enqueue(&mut floors, Reverse(OrderedFloat(magnitude(&answer).lo)))?;
            if floors.len() > count {
                floors.pop();
            }
        }
        other.forget_pages();
    }

    candidates.sort_unstable_by_key(|(index, answer)| {
        (Reverse(OrderedFloat(magnitude(answer).lo)), *index)
    });
    let (best, others) = candidates.split_at(count.min(candidates.len()));
    let rest = others.iter().map(|(_, answer)| magnitude(answer).hi).fold(-1.0, f64::max);
    let mut best = memory::collect(
        best.iter().map(|&(index, answer)| Ranked::new(index, answer, rest, goal)),
    )?;
    best.sort_unstable_by_key(|ranked| {
        (Reverse(ranked.answer.value.map(|value| OrderedFloat(value.abs()))), ranked.candidate)
    });
    Ok(best)
}
