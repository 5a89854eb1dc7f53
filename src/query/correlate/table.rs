//! Whether the series of a table are read together, and the findings of those that are.

use std::ops::Range;

use crate::format::Forest;
use crate::query::correlate::shared::Finding;
use crate::query::correlate::shared::pairs::{Products, SINGLE_PRECISION, Strips};
use crate::query::{Goal, QueryContext, Trees};
use crate::{Result, host, memory};

/// A few pairs show what navigators would take, since the first may be unlike the rest.
const PROBES: usize = 3;

pub(super) struct Table {
    strips: Strips,
    /// For each series and then for the end, how many before it can be shared.
    places: Vec<usize>,
    pub lot: usize,
}

/// The findings of one lot of series with another.
pub(super) struct Meeting {
    products: Option<Products>,
    /// The places at which the two lots start.
    firsts: [usize; 2],
}

impl Table {
    /// For so many pairs of some series; `None` if navigators would be quicker.
    pub fn new(
        series: &Trees<'_>,
        pairs: f64,
        goal: Goal,
        context: &QueryContext,
    ) -> Result<Option<Self>> {
        let (mut shared, mut places) = (Vec::new(), memory::with_capacity(series.len() + 1)?);
        for one in series {
            host::check_interrupts();
            places.push(shared.len());
            if let Some(one) = one
                && context.can_share(one)?
            {
                memory::push(&mut shared, one)?;
            }
        }
        places.push(shared.len());
        if shared.len() <= 2 * PROBES {
            return Ok(None);
        }
        let probes: [_; PROBES] = std::array::from_fn(|probe| {
            let other = shared.len() * (probe + 1) / (PROBES + 1);
            [probe, other + 1].map(|at| Some(shared[at].clone()))
        });
        let forests = memory::collect(shared.iter().map(|forest| forest.as_ref()))?;
        let is_single = matches!(goal, Goal::Absolute(eps) if eps >= SINGLE_PRECISION);
        let of = (&context.window, context.difference);
        let plan = |effort| Strips::new(&forests, pairs, of, is_single, effort);
        let strips =
            context.plan_sharing(pairs, (&probes.each_ref().map(|pair| &pair[..]), 0), plan)?;
        forests.iter().for_each(|forest| forest.forget_pages());
        Ok(strips.map(|strips| Self {
            lot: strips.lot(series.len(), context.memory),
            strips,
            places,
        }))
    }

    /// Reads two lots of the series, which are the same or have none in common.
    pub fn meet(
        &self,
        series: &Trees<'_>,
        lots: &[Range<usize>; 2],
        context: &QueryContext,
    ) -> Result<Meeting> {
        let members = |lot: &Range<usize>| -> Result<Vec<&Forest<'_>>> {
            let mut members = memory::with_capacity(lot.len())?;
            members.extend(
                lot.clone().filter(|&at| self.is_shared(at)).filter_map(|at| series[at].as_deref()),
            );
            Ok(members)
        };
        let (rows, columns, mut products) = (members(&lots[0])?, members(&lots[1])?, None);
        if !rows.is_empty() && !columns.is_empty() {
            let others = (lots[0] != lots[1]).then_some(&*columns);
            products = self.strips.read(&rows, others, context.settings.budget)?;
        }
        rows.iter().chain(&columns).for_each(|forest| forest.forget_pages());
        Ok(Meeting { products, firsts: lots.each_ref().map(|lot| self.places[lot.start]) })
    }

    /// For one series of each lot, of which the first comes before the second.
    #[inline(always)]
    pub fn finding(&self, meeting: &mut Meeting, pair: [usize; 2]) -> Option<Finding> {
        let products =
            meeting.products.as_mut().filter(|_| pair.iter().all(|&at| self.is_shared(at)))?;
        let [row, column] = [0, 1].map(|side| self.places[pair[side]] - meeting.firsts[side]);
        Some(products.finding(row, column))
    }

    fn is_shared(&self, at: usize) -> bool {
        self.places[at] < self.places[at + 1]
    }
}
