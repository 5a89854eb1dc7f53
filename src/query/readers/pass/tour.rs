//! One pass for each of many short spans that follow each other, with the nodes and the samples that the pass
//! before left in hand. A tour cannot go back, so its gauges tell what they can at once.

use std::ops::Range;

use super::doubt::{Doubt, of_any_part};
use super::gauge::{Gauge, Grain};
use super::ranking::Ranking;
use super::sieve::Sieve;
use super::timed::Timed;
use super::walk::Walk;
use crate::Result;
use crate::numeric::Interval;
use crate::query::formula::Knowledge;
use crate::query::ground::Ground;
use crate::query::language::Measure;
use crate::query::plan::Aim;

/// What is known of one span, and how many nodes that counts as.
pub struct Leg {
    pub known: Knowledge,
    pub nodes: u64,
}

impl Leg {
    /// A span may start in a block of each series that the one before has counted.
    pub fn new(ground: &Ground<'_>, span: &Range<u32>, known: Knowledge, nodes: u64) -> Self {
        Self { known, nodes: nodes + u64::from(!span.is_empty()) * ground.series.len() as u64 }
    }
}

pub struct Tour<'g> {
    ground: &'g Ground<'g>,
    numbers: &'g [Interval],
    /// Holds for every span.
    known: Knowledge,
    /// From the first pass on. All of its gauges must have the same inputs.
    walk: Option<Walk<'g>>,
}

impl<'g> Tour<'g> {
    /// `numbers` must hold the formula's values for every span.
    pub fn new(ground: &'g Ground<'g>, numbers: &'g [Interval]) -> Self {
        Self { ground, numbers, known: of_any_part(ground), walk: None }
    }

    /// For a domain with no filter.
    pub fn measure(&mut self, span: Range<u32>) -> Result<Leg> {
        let (count, mut nodes) = (span.len() as u32, 0);
        let mut known = Knowledge { count: Interval::point(count.into()), ..self.known.clone() };
        if let Some(mut gauge) = self.gauge_for(count) {
            nodes = self.pass(&mut *gauge, &span)?;
            gauge.report(&mut known);
        }
        Ok(Leg::new(self.ground, &span, known, nodes))
    }

    /// For one with a filter, whose sieve keeps no lists.
    pub fn sift(&mut self, sieve: &mut Sieve, span: Range<u32>) -> Result<Leg> {
        let (nodes, mut known) = (self.pass(sieve, &span)?, self.known.clone());
        sieve.report(&mut known);
        Ok(Leg::new(self.ground, &span, known, nodes))
    }

    fn gauge_for(&self, count: u32) -> Option<Box<dyn Gauge>> {
        match &self.ground.task.aim {
            _ if count == 0 => None,
            Aim::Count => None,
            Aim::Moments => Some(Box::new(Timed::at_once(self.ground, count))),
            &Aim::Measure(Measure::Percentile(fraction), ref series, _) => {
                Ranking::new(series.clone(), fraction, count).map(|gauge| Box::new(gauge) as _)
            }
            Aim::Measure(..) => {
                super::gauge_for(self.ground, count, &Doubt::default(), self.numbers)
            }
        }
    }

    /// Gives the nodes that it read.
    fn pass(&mut self, gauge: &mut dyn Gauge, span: &Range<u32>) -> Result<u64> {
        let walk = match &mut self.walk {
            Some(walk) => walk,
            none => none.insert(Walk::new(self.ground, gauge, self.numbers)?),
        };
        let (own, before) = (gauge.span(span.len() as u32), walk.nodes());
        walk.pass(gauge, span.start + own.start..span.start + own.end, Grain::Points, &|_| true)?;
        gauge.finish();
        Ok(walk.nodes() - before)
    }
}
