//! Some outputs, each of them for every one of many consecutive ranges.
//!
//! Starting a navigator takes as long as reading thousands of samples. So short buckets are scanned, a [chunk] of
//! them at a time. Any answer that this leaves short of the goal gets a navigator.

use std::ops::Range;
use std::rc::Rc;

use super::chunk;
use crate::Result;
use crate::format::Forest;
use crate::query::{Answer, Navigator, Plan, QueryContext, cost};
use crate::series::{Cursor, Window};

/// The most answers of a chunk.
const MOST_ANSWERS: usize = 4096;

/// Where no scan pays, so many buckets get navigators before the next try.
const BETWEEN_TRIES: usize = 128;

pub struct Buckets<'a> {
    trees: Vec<Option<Rc<Forest<'a>>>>,
    /// A plan for each output, over all buckets together.
    outputs: Vec<Plan>,
    /// The start of each bucket, and then the end of the last.
    cuts: Vec<i128>,
    context: QueryContext,
    /// The numbers of a chunk's buckets, and such answers as it has for them, bucket by bucket.
    chunk: (Range<usize>, Vec<Option<Answer>>),
}

impl<'a> Buckets<'a> {
    /// Outputs that have the same series and filter share one scan. One that is undefined leaves the others alone.
    pub fn new(
        trees: Vec<Option<Rc<Forest<'a>>>>,
        outputs: Vec<Plan>,
        cuts: Vec<i128>,
        context: QueryContext,
    ) -> Self {
        Self { trees, outputs, cuts, context, chunk: Default::default() }
    }

    /// The start and the end of a bucket.
    #[inline]
    pub fn ends(&self, bucket: usize) -> [i128; 2] {
        [self.cuts[bucket], self.cuts[bucket + 1]]
    }

    /// It is quickest to ask for the buckets in order.
    #[inline]
    pub fn answer(&mut self, bucket: usize, output: usize) -> Result<Answer> {
        if !self.chunk.0.contains(&bucket) {
            self.scan_from(bucket)?;
        }
        match self.chunk.1.get((bucket - self.chunk.0.start) * self.outputs.len() + output) {
            Some(&Some(answer)) => Ok(answer),
            _ => self.navigate(bucket, output),
        }
    }

    fn navigate(&self, bucket: usize, output: usize) -> Result<Answer> {
        let (plan, goal) =
            (self.outputs[output].within(&between(&self.ends(bucket))), self.context.goal);
        let mut navigator = Navigator::new(plan, &self.trees, self.context.settings)?;
        let answer = navigator.run(goal)?;
        navigator.advice(goal).for_each(self.context.advise);
        Ok(answer)
    }

    /// Makes the chunk that starts with a bucket.
    fn scan_from(&mut self, first: usize) -> Result<()> {
        let mut count =
            (self.cuts.len() - 1 - first).min(MOST_ANSWERS.div_ceil(self.outputs.len()));
        while count > 0
            && cost::may_scan_buckets(self.context.settings)
            && self.outputs.iter().any(Plan::is_reusable_by_bucket)
        {
            let cuts = &self.cuts[first..=first + count];
            let within =
                |plan: &Plan| plan.is_reusable_by_bucket().then(|| plan.within(&between(cuts)));
            let plans: Vec<_> = self.outputs.iter().map(within).collect();
            let (domains, points) =
                (plans.iter().flatten().flat_map(|plan| &plan.domains), self.most_points(&plans)?);
            match cost::buckets_to_scan(domains, count, points, self.context.settings.budget) {
                fewer if fewer < count => count = fewer,
                _ => {
                    self.chunk = (
                        first..first + count,
                        chunk::answers(plans, &self.trees, cuts, &self.context)?,
                    );
                    return Ok(());
                }
            }
        }
        self.chunk = (first..first + BETWEEN_TRIES, Vec::new());
        Ok(())
    }

    /// The most points that any plan can use of one tree.
    fn most_points(&self, plans: &[Option<Plan>]) -> Result<usize> {
        let mut most = 0;
        for (number, tree) in self.trees.iter().enumerate() {
            for plan in plans.iter().flatten() {
                if let Some((tree, (first, last))) = tree.as_deref().zip(plan.needs(number).ends())
                {
                    let mut cursor = Cursor::new(tree)?;
                    most = most.max((cursor.rank_of(first)?..cursor.rank_after(last)?).len());
                }
            }
        }
        Ok(most)
    }
}

/// The times from the first of some cuts up to the last.
fn between(cuts: &[i128]) -> Window {
    Window::between(cuts[0], cuts[cuts.len() - 1] - 1)
}
