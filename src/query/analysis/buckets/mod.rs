//! One query for each of many consecutive ranges.
//!
//! Starting a navigator takes as long as reading thousands of samples. So short buckets are read in batches,
//! in one reading of each domain. Any that this leaves short of the goal gets a navigator.

mod batch;

use std::ops::Range;
use std::rc::Rc;

use super::Inquiry;
use crate::format::Forest;
use crate::limits::MAX_GROUND_BYTES;
use crate::query::ground::Ground;
use crate::query::readers::pass;
use crate::query::{Answer, Bounds, Navigator, Plan};
use crate::series::{Cursor, Window};
use crate::{Result, host};

const BATCH: usize = 128;

/// With more points in a bucket than this, on average, its nodes and levels are quicker.
const SHORT: usize = 1 << 13;

/// Plans the query over some times.
pub type Planning = Box<dyn Fn(&Window) -> Result<Plan>>;

pub struct Buckets<'a> {
    trees: Vec<Option<Rc<Forest<'a>>>>,
    plan: Planning,
    /// The start of each bucket, and then the end of the last.
    cuts: Vec<i128>,
    inquiry: Inquiry,
    /// The numbers of a batch's buckets, and such answers as it has for them.
    batch: (Range<usize>, Vec<Option<Answer>>),
}

impl<'a> Buckets<'a> {
    pub fn new(
        trees: Vec<Option<Rc<Forest<'a>>>>,
        plan: Planning,
        cuts: Vec<i128>,
        inquiry: Inquiry,
    ) -> Self {
        Self { trees, plan, cuts, inquiry, batch: Default::default() }
    }

    /// The ends of a bucket, and its answer. It is quickest to ask in order.
    pub fn at(&mut self, number: usize) -> Result<([i128; 2], Answer)> {
        if !self.batch.0.contains(&number) {
            let numbers = number..(self.cuts.len() - 1).min(number + BATCH);
            self.batch = (numbers.clone(), self.read(&self.cuts[numbers.start..=numbers.end])?);
        }
        let (ends, goal) = ([self.cuts[number], self.cuts[number + 1]], self.inquiry.goal);
        if let Some(&Some(answer)) = self.batch.1.get(number - self.batch.0.start) {
            return Ok((ends, answer));
        }
        let mut navigator =
            Navigator::new((self.plan)(&self.window(&ends))?, &self.trees, self.inquiry.settings)?;
        let answer = navigator.run(goal)?;
        navigator.advice(goal).for_each(self.inquiry.advise);
        Ok((ends, answer))
    }

    fn window(&self, cuts: &[i128]) -> Window {
        Window::between(cuts[0], cuts[cuts.len() - 1] - 1).intersect(&self.inquiry.window)
    }

    fn is_worth_a_batch(&self, plan: &Plan, buckets: usize) -> Result<bool> {
        let Inquiry { goal, settings, .. } = self.inquiry;
        let is_free = settings.budget.max_nodes.is_none() && !settings.budget.is_out_of_time();
        if !(is_free && settings.bounds == Bounds::Best && !goal.is_exact() && plan.serves_parts())
        {
            return Ok(false);
        }
        for (number, tree) in self.trees.iter().enumerate() {
            if let Some((tree, (first, last))) = tree.as_deref().zip(plan.needs(number).ends()) {
                let mut cursor = Cursor::new(tree)?;
                if (cursor.rank_of(first)?..cursor.rank_after(last)?).len() > SHORT * buckets {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The answers that meet the goal or are undefined. It may give none at all.
    fn read(&self, cuts: &[i128]) -> Result<Vec<Option<Answer>>> {
        let (plan, buckets) = ((self.plan)(&self.window(cuts))?, cuts.len() - 1);
        if !self.is_worth_a_batch(&plan, buckets)? {
            return Ok(Vec::new());
        }
        let mut room = MAX_GROUND_BYTES;
        let ground = |domain| Ground::new(domain, &self.trees, Bounds::Best, &mut room);
        let grounds = plan.domains.into_iter().map(ground).collect::<Result<Vec<_>>>()?;
        if !grounds.iter().all(Ground::has_samples) {
            return Ok(Vec::new());
        }
        grounds.iter().filter_map(Ground::mismatch).for_each(self.inquiry.advise);
        let mut known: Vec<_> = grounds.iter().map(pass::of_any_part).collect();
        let mut values = plan.formula.values(&known);
        let read = |ground| batch::read(ground, &batch::spans(ground, cuts)?, &values);
        let mut legs = grounds.iter().map(read).collect::<Result<Vec<_>>>()?;

        let goal = self.inquiry.goal;
        let answer = |bucket: usize| {
            host::check_interrupts();
            let mut nodes = 0;
            for (known, legs) in known.iter_mut().zip(&mut legs) {
                std::mem::swap(known, &mut legs[bucket].known);
                nodes += legs[bucket].nodes;
            }
            let count = known.iter().map(|known| known.count.lo as u32).max().unwrap_or(0);
            let undefined = Answer { count, nodes, ..Answer::UNDEFINED };
            let Some((interval, is_defined)) = plan.formula.evaluate(&known, &mut values) else {
                return Some(undefined);
            };
            (is_defined && goal.is_met(interval)).then(|| undefined.meeting(interval, goal))
        };
        Ok((0..buckets).map(answer).collect())
    }
}
