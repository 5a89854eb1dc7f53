//! Moments that have time for a factor.
//!
//! Over a node, time is a line in the rank, but for what its gaps add. So it meets a fit in closed form,
//! and the residual of a family that has the lines only through its slack and those gaps.

use smallvec::{SmallVec, smallvec};

use super::clock::Times;
use super::gauge::{Gauge, Grain, Stretch};
use super::points::Points;
use crate::Result;
use crate::model::{Family, Summary};
use crate::numeric::{Ball, Dense, Interval, Poly, PowerSums, Upper};
use crate::query::formula::Knowledge;
use crate::query::ground::{Centres, Ground};
use crate::query::plan::{InputSet, Monomials};
use crate::query::readers::curve::{Sums, add_moments};

/// A centre this many deviations from the mean is moved, as often as a sentinel's digits can call for.
const FAR: f64 = 4.0;
const MAX_MOVES: u32 = 32;

/// A point in doubt widens the moments by its distance from the centres, so those must then be nearer.
const FAR_WITH_DOUBT: f64 = 1.0 / 64.0;

/// The first pass tolerates gaps of one in so many ticks, and each later one so many times fewer.
const FIRST_SHARE: u64 = 1024;
const FINER: u64 = 4;

pub struct Timed {
    monomials: Monomials,
    count: u32,
    /// Whether there is one series, and no product of more than two.
    is_simple: bool,
    centres: Centres,
    /// Whether the centre of time is to move to the first that it sees.
    seeks_time: bool,
    moves: u32,
    /// How many deviations from the mean a centre may be.
    far: f64,
    /// The most ticks of gaps in a node that a pass takes whole, and whether it has taken one with any.
    tolerance: u64,
    has_strayed: bool,
    sums: Sums,
    found: Option<(Centres, Sums)>,
}

impl Timed {
    pub fn new(ground: &Ground<'_>, has_doubt: bool) -> Self {
        let (monomials, count, centres) =
            (ground.monomials.clone(), ground.count, ground.centres());
        let is_simple = ground.series.len() == 1 && ground.degree <= 2;
        let tolerance = ground.times.map_or(0.0, Interval::width) as u64 / FIRST_SHARE;
        Self {
            monomials,
            count,
            is_simple,
            centres,
            seeks_time: false,
            moves: 0,
            far: if has_doubt { FAR_WITH_DOUBT } else { FAR },
            tolerance,
            has_strayed: false,
            sums: Sums::new(),
            found: None,
        }
    }

    /// For one pass over so many of a domain's points, which may be far from the middle of its times.
    pub fn at_once(ground: &Ground<'_>, count: u32) -> Self {
        Self { count, tolerance: 0, seeks_time: true, ..Self::new(ground, false) }
    }

    /// Adds a whole node, whose times are within `stray` of a line.
    fn add_node(&mut self, (family, summary): (Family, &Summary), times: Times, stray: Upper) {
        let (count, measures, half) = (summary.count, summary.measures, Ball::exact(0.5));
        let ball = |ticks: Interval| Ball::between(ticks.lo, ticks.hi);
        let [first, last] = [times.first, times.last]
            .map(|end| ball(Interval::of_integer(end) - Interval::point(self.centres[1])));
        let spacing = ball(Interval::of_integer(times.spacing));
        let line = Poly::new([(first + last) * half, spacing * count.into() * half]);
        let fit = summary.curve(family, self.centres[0], &(0..count));
        let with_slack =
            |of: &Poly| measures.slack * (of.magnitude() + of.error()) * Upper::root_of(count);
        let (with_fit, with_time) = (with_slack(&fit), with_slack(&line) + measures.l1 * stray);

        let (powers, curves) =
            (PowerSums::new(count, 2 * fit.degree().max(1)), [fit, line.widen(stray)]);
        add_moments(&self.monomials, |operand| &curves[operand], &powers, &mut self.sums);
        for (factors, sum) in self.monomials.factors().zip(&mut self.sums) {
            *sum = match factors {
                [0] => sum.widen(measures.slack * Upper::root_of(count)),
                [0, 0] => (*sum + measures.squares()).widen(with_fit + with_fit),
                [0, 1] => sum.widen(with_time),
                _ => continue,
            };
        }
    }
}

impl Gauge for Timed {
    fn inputs(&self) -> InputSet {
        (1 << self.centres.len()) - 1
    }

    fn begin(&mut self, _: Grain, _: &[Interval]) -> Result<()> {
        self.sums = smallvec![Ball::ZERO; self.monomials.count()];
        self.has_strayed = false;
        Ok(())
    }

    fn take(&mut self, stretch: &Stretch<'_>, is_forced: bool) -> Result<bool> {
        if let Some(times) = stretch.times.filter(|_| std::mem::take(&mut self.seeks_time)) {
            self.centres[stretch.ranges.len() - 1] = times.first as f64;
        }
        let (node, family) = (stretch.lanes[0].node(), stretch.lanes[0].series.family);
        let has_form =
            self.is_simple && family.holds_lines() && stretch.count() == node.summary().count;
        if let Some(times) = stretch.times.filter(|_| has_form) {
            let gaps = times.last.abs_diff(times.first).saturating_sub(
                times.spacing.unsigned_abs().saturating_mul((stretch.count() - 1).into()),
            );
            let is_last = is_forced || (node.is_leaf() && !node.node.sampled);
            let is_close = gaps <= self.tolerance && node.summary().is_least_squares();
            if is_last || is_close {
                self.has_strayed |= gaps > 0 && !is_last;
                let stray = Upper::new(gaps as f64) * Upper::new(0.5 + f64::EPSILON);
                self.add_node((family, node.summary()), times, stray);
            }
            return Ok(is_last || is_close);
        }
        if is_forced {
            let centred = |(range, &centre): (&Interval, &f64)| {
                Poly::constant(Ball::between(range.lo, range.hi) - Ball::exact(centre))
            };
            let curves: SmallVec<[_; 3]> =
                stretch.ranges.iter().zip(&self.centres).map(centred).collect();
            add_moments(
                &self.monomials,
                |operand| &curves[operand],
                &PowerSums::new(stretch.count(), 0),
                &mut self.sums,
            );
        }
        Ok(is_forced)
    }

    fn take_points(&mut self, points: &mut Points<'_, '_>) -> Result<()> {
        let root = Upper::root_of(points.count() as u32);
        let all = points.series.iter().zip(&self.centres);
        let all: SmallVec<[_; 3]> = all
            .map(|(one, &centre)| Dense::centred(&one.values(), centre, one.block.error * root))
            .collect();
        add_moments(&self.monomials, |operand| &all[operand], &(), &mut self.sums);
        Ok(())
    }

    fn finish(&mut self) -> bool {
        self.found = Some((self.centres.clone(), self.sums.clone()));
        let (count, mut has_moved) = (Ball::from(self.count), false);
        for (operand, centre) in self.centres.iter_mut().enumerate() {
            let offset = self.sums[operand] / count;
            let variance = self.sums[self.monomials.square(operand)] / count - offset * offset;
            let mean = *centre + offset.mid();
            if self.moves < MAX_MOVES
                && mean.is_finite()
                && (mean - *centre).abs() > self.far * variance.magnitude().sqrt().get()
            {
                (*centre, has_moved) = (mean, true);
            }
        }
        self.moves += u32::from(has_moved);
        self.tolerance /= FINER;
        has_moved || self.has_strayed
    }

    fn report(&self, known: &mut Knowledge) {
        if let Some((centres, sums)) = &self.found {
            known
                .operands
                .iter_mut()
                .zip(centres)
                .for_each(|(operand, &centre)| operand.centre = centre);
            known.moments = sums.iter().map(|&sum| sum.into()).collect();
        }
    }
}
