//! Answers some consecutive buckets, for all outputs, from one scan of each set of rows.

use super::fan_out::{FanOut, Member};
use crate::limits::MAX_INPUT_BYTES;
use crate::numeric::Interval;
use crate::query::formula::{Estimates, Formula};
use crate::query::plan::{Domain, Trees};
use crate::query::scan::{Access, Accuracy, AlignedInput, Consumer, Depth, Pass, Scan};
use crate::query::{Answer, Bounds, Goal, Plan, QueryContext, aggregate, cost};
use crate::series::Cursor;
use crate::{Result, host};

/// A domain of some output, and the numbers of that output and of the domain in it.
struct Use<'a> {
    input: AlignedInput<'a>,
    output: usize,
    domain: usize,
}

/// One output in the bucket at hand.
struct Output {
    formula: Formula,
    /// One for each domain.
    estimates: Vec<Estimates>,
    values: Vec<Interval>,
    nodes: u64,
    /// Whether no navigator could know more.
    is_final: bool,
}

/// The scan of some domains that have the same rows.
struct SharedScan<'g> {
    uses: &'g [Use<'g>],
    scan: Scan<'g>,
    members: FanOut<'g>,
    /// Finds the row at which a bucket ends.
    cursor: Cursor<'g>,
    /// The row at which the next bucket starts.
    row: u32,
    rows_for_a_node: u32,
}

/// For each bucket and then each output, the answer if it meets the goal or cannot be bettered. It may give none at all.
pub fn answers(
    plans: Vec<Option<Plan>>,
    trees: &Trees<'_>,
    cuts: &[i128],
    context: &QueryContext,
) -> Result<Vec<Option<Answer>>> {
    let (mut outputs, grouped) = align(plans, trees)?;
    if !grouped.iter().all(|uses| uses[0].input.has_samples()) {
        return Ok(Vec::new());
    }
    grouped.iter().filter_map(|uses| uses[0].input.mismatch()).for_each(context.advise);
    let numbers_of = |output: &Option<Output>| {
        output.as_ref().map(|output| output.formula.values(&output.estimates))
    };
    let numbers: Vec<_> =
        outputs.iter().map(|output| numbers_of(output).unwrap_or_default()).collect();
    let mut groups =
        grouped.iter().map(|uses| SharedScan::new(uses, &numbers)).collect::<Result<Vec<_>>>()?;

    let (mut answers, mut was_empty) = (Vec::with_capacity(cuts.len() * outputs.len()), false);
    let mut ends = vec![0; groups.len()];
    for &cut in &cuts[1..] {
        host::check_interrupts();
        for (group, end) in groups.iter_mut().zip(&mut ends) {
            *end = group.uses[0].input.series[0].row_of(cut, &mut group.cursor)?.max(group.row);
        }
        // In an outage, each bucket has the answers of the one before.
        let is_empty = groups.iter().zip(&ends).all(|(group, &end)| group.row == end);
        if std::mem::replace(&mut was_empty, is_empty) && is_empty {
            answers.extend_from_within(answers.len() - outputs.len()..);
            continue;
        }
        for (group, &end) in groups.iter_mut().zip(&ends) {
            group.scan_up_to(end, context.goal, &mut outputs)?;
        }
        answers.extend(outputs.iter_mut().map(|output| output.as_mut()?.take_answer(context.goal)));
    }
    Ok(answers)
}

/// Matches the times of each set of rows once. Returns the outputs, and the domains in groups that have the same rows.
#[expect(clippy::type_complexity, reason = "the two lists are used apart")]
fn align<'a>(
    plans: Vec<Option<Plan>>,
    trees: &Trees<'a>,
) -> Result<(Vec<Option<Output>>, Vec<Vec<Use<'a>>>)> {
    let (mut outputs, mut firsts, mut room) = (Vec::new(), Vec::<Domain>::new(), MAX_INPUT_BYTES);
    let mut grouped: Vec<Vec<Use<'a>>> = Vec::new();
    for (output, plan) in plans.into_iter().enumerate() {
        let Some(Plan { formula, domains, .. }) = plan else {
            outputs.push(None);
            continue;
        };
        let mut estimates = Vec::new();
        for (number, domain) in domains.into_iter().enumerate() {
            let (group, input) = match firsts.iter().position(|first| first.has_rows_of(&domain)) {
                Some(group) => (group, grouped[group][0].input.shared_with(domain)?),
                None => {
                    firsts.push(domain.clone());
                    grouped.push(Vec::new());
                    (firsts.len() - 1, AlignedInput::new(domain, trees, Bounds::Best, &mut room)?)
                }
            };
            estimates.push(aggregate::unknown(&input));
            grouped[group].push(Use { input, output, domain: number });
        }
        outputs.push(Some(Output {
            formula,
            estimates,
            values: Vec::new(),
            nodes: 0,
            is_final: true,
        }));
    }
    Ok((outputs, grouped))
}

impl<'g> SharedScan<'g> {
    /// For each output, `numbers` hold its formula's values in every bucket.
    fn new(uses: &'g [Use<'g>], numbers: &'g [Vec<Interval>]) -> Result<Self> {
        let member = |one: &Use<'_>| {
            Member::new(aggregate::accumulator_for(&one.input), &numbers[one.output])
        };
        let (members, input) = (FanOut(uses.iter().map(member).collect()), &uses[0].input);
        let scan = Scan::new(input, members.columns(), input.count, Access::Plain)?;
        let (cursor, rows_for_a_node) =
            (Cursor::new(&*input.series[0].forest)?, cost::rows_for_a_node(input));
        Ok(Self { uses, scan, members, cursor, row: 0, rows_for_a_node })
    }

    /// Scans one bucket, and writes what it finds to the outputs.
    #[inline]
    fn scan_up_to(&mut self, end: u32, goal: Goal, outputs: &mut [Option<Output>]) -> Result<()> {
        let (input, rows) = (&self.uses[0].input, std::mem::replace(&mut self.row, end)..end);
        let accuracy = if input.task.filter.is_some() && !goal.is_exact() {
            Accuracy::Quick
        } else {
            Accuracy::Full
        };
        let (pass, before) = (
            Pass { rows, depth: Depth::Samples, accuracy, numbers: self.members.0[0].numbers },
            self.scan.nodes(),
        );
        self.scan.run(&mut self.members, &pass, |_, _| true)?;
        // A bucket may start in a block of each series that the one before has counted.
        let nodes = self.scan.nodes() - before
            + if pass.rows.is_empty() { 0 } else { input.series.len() as u64 };
        let scanned = &self.scan.scanned;
        let is_final = !scanned.is_rounded || (pass.rows.len() as u32) < self.rows_for_a_node;
        for (Member { accumulator, numbers, .. }, one) in self.members.0.iter_mut().zip(self.uses) {
            let Some(output) = &mut outputs[one.output] else { continue };
            let estimates = &mut output.estimates[one.domain];
            estimates.count = scanned.count();
            let is_worth_repeating = accumulator.finish(scanned, numbers, estimates);
            output.is_final &= is_final && !is_worth_repeating && one.input.combinations.is_empty();
            output.nodes += nodes;
        }
        Ok(())
    }
}

impl Output {
    /// Returns the answer unless a navigator should try, and makes ready for the next bucket.
    #[inline]
    fn take_answer(&mut self, goal: Goal) -> Option<Answer> {
        let (nodes, is_final) =
            (std::mem::take(&mut self.nodes), std::mem::replace(&mut self.is_final, true));
        let count = self.estimates.iter().map(|known| known.count.lo as u32).max().unwrap_or(0);
        let undefined = Answer { count, nodes, ..Answer::UNDEFINED };
        match self.formula.evaluate(&self.estimates, &mut self.values) {
            Some((interval, true)) if interval.width().is_finite() => {
                Some(undefined.with_interval(interval, goal))
                    .filter(|answer| answer.met || (is_final && goal.is_exact()))
            }
            Some(_) => None,
            None => Some(undefined),
        }
    }
}
