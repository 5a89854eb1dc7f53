//! One query for each of many consecutive ranges.
//!
//! Starting a navigator takes as long as reading thousands of samples. So short buckets are read in batches,
//! in one reading of each domain. Any that this leaves short of the goal gets a navigator.

mod batch;

use std::ops::Range;
use std::rc::Rc;

use super::Inquiry;
use crate::Result;
use crate::format::Forest;
use crate::query::plan::Domain;
use crate::query::readers::pass::Catch;
use crate::query::{Answer, Bounds, Navigator, Plan, Settings};
use crate::series::{Cursor, Window};

/// The most buckets in a batch, and the most points. A batch is not cut short, so a deadline calls for fewer.
const MOST_BUCKETS: usize = 1024;
const MOST_POINTS: usize = 1 << 21;
const MOST_POINTS_IN_HASTE: usize = 1 << 17;

/// Fewer than so many do not pay for the start of a batch. Where there is none, so many get navigators before
/// the next try.
const FEWEST_BUCKETS: usize = 8;
const BETWEEN_TRIES: usize = 128;

/// With more points in a bucket than this, on average, its nodes and levels are quicker, unless a catch is to
/// read its samples either way.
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
            let cuts = &self.cuts[number..self.cuts.len().min(number + MOST_BUCKETS + 1)];
            self.batch = match self.plan_batch(cuts)? {
                Some((plan, cuts)) => {
                    let answers = batch::answers(plan, &self.trees, cuts, &self.inquiry)?;
                    (number..number + cuts.len() - 1, answers)
                }
                None => (number..number + BETWEEN_TRIES, Vec::new()),
            };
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

    /// For the first few of some buckets, with their cuts; `None` if each is better off with a navigator.
    fn plan_batch<'c>(&self, mut cuts: &'c [i128]) -> Result<Option<(Plan, &'c [i128])>> {
        let Inquiry { goal, settings: Settings { budget, bounds, .. }, .. } = self.inquiry;
        let is_free = budget.max_nodes.is_none() && !budget.is_out_of_time();
        if !(is_free && bounds == Bounds::Best) || goal.is_exact() {
            return Ok(None);
        }
        let most = if budget.is_unlimited() { MOST_POINTS } else { MOST_POINTS_IN_HASTE };
        loop {
            let (plan, buckets) = ((self.plan)(&self.window(cuts))?, cuts.len() - 1);
            if !plan.serves_parts() {
                return Ok(None);
            }
            let points = self.most_points(&plan)?;
            let is_caught = |domain: &Domain| Catch::serves(&domain.task, &domain.monomials);
            let gains = points <= SHORT * buckets
                || (budget.is_unlimited() && plan.domains.iter().all(is_caught));
            if gains && points <= most {
                return Ok(Some((plan, cuts)));
            }
            // The first few may be unlike the rest, as before an outage or after one.
            let fitting = if gains { buckets * most / points } else { buckets / 8 };
            if fitting < FEWEST_BUCKETS {
                return Ok(None);
            }
            cuts = &cuts[..=fitting];
        }
    }

    /// That a plan can use of any one tree.
    fn most_points(&self, plan: &Plan) -> Result<usize> {
        let mut most = 0;
        for (number, tree) in self.trees.iter().enumerate() {
            if let Some((tree, (first, last))) = tree.as_deref().zip(plan.needs(number).ends()) {
                let mut cursor = Cursor::new(tree)?;
                most = most.max((cursor.rank_of(first)?..cursor.rank_after(last)?).len());
            }
        }
        Ok(most)
    }
}
