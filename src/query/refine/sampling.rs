//! A domain whose moments are narrowed by random draws, for an answer that holds with a confidence.

use std::rc::Rc;

use super::settings::{Budget, Chance, Progress};
use crate::Result;
use crate::numeric::{Ball, ConfidenceSequence, Interval};
use crate::query::bounds::{Total, Weight};
use crate::query::refine::Enclosure;
use crate::query::refine::draws::DrawReader;
use crate::query::scan::{AlignedInput, Series};

/// A moment keeps its guarantee if its error is no more than this share of what may be left.
const SLIGHT_SHARE: f64 = 1.0 / 16.0;

/// The draws of the first round. Each later one adds this share of those so far.
const FIRST_DRAWS: u64 = 16;
const GROWTH: u64 = 16;

pub struct SamplingEstimator<'a> {
    input: Rc<AlignedInput<'a>>,
    reader: DrawReader<'a>,
    /// For each moment that is drawn for, its sequence and the unit of that.
    sequences: Vec<Option<(ConfidenceSequence, f64)>>,
    draws: u64,
}

impl<'a> SamplingEstimator<'a> {
    /// The least that draws take, with the arguments of [`new`](Self::new). They gain nothing from what
    /// has been read: each product starts as wide as the norms of its series allow.
    pub fn least_effort(
        input: &AlignedInput<'_>,
        (totals, weights): (&[Total], &[Weight]),
        allowed: f64,
        chance: Chance,
    ) -> f64 {
        let squares = |&operand: &u8| totals[input.monomials.square(operand.into())].enclosure();
        let at_first = |((factors, total), weight): ((&[u8], &Total), &Weight)| {
            let norms = factors.iter().map(|operand| squares(operand).hi.sqrt());
            match weight.cost(&total.residuals) {
                cost if cost > SLIGHT_SHARE * allowed => {
                    cost.max(weight.scale * norms.product::<f64>())
                }
                _ => 0.0,
            }
        };
        let error: f64 = input.monomials.factors().zip(totals).zip(weights).map(at_first).sum();
        libm::log(2.0 / chance.risk) * (error / allowed).max(1.0) * DrawReader::effort(input)
    }

    /// Takes the moments' totals and weights so far, and the weighed error that may be left.
    pub fn new(
        input: Rc<AlignedInput<'a>>,
        centres: &[f64],
        moments: (&[Total], &[Weight]),
        allowed: f64,
        chance: Chance,
    ) -> Result<Self> {
        let (totals, weights) = moments;
        let costs = totals.iter().zip(weights).map(|(total, weight)| weight.cost(&total.residuals));
        let is_wanted: Vec<bool> = costs.map(|cost| cost > SLIGHT_SHARE * allowed).collect();
        let wanted = is_wanted.iter().filter(|&&is_wanted| is_wanted).count() as f64;
        let reader = DrawReader::new(Rc::clone(&input), centres, &is_wanted, chance.seed)?;
        let sequence = |((factors, weight), is_wanted): ((&[u8], &Weight), bool)| {
            let unit = Some(reader.unit(factors)).filter(|unit| is_wanted && unit.is_normal())?;
            let limits =
                Interval::new(if matches!(factors, [a, b] if a == b) { 0.0 } else { -1.0 }, 1.0);
            let aim = (allowed / wanted / weight.scale / unit).min(1.0);
            Some((ConfidenceSequence::new(limits, chance.risk / wanted, aim), unit))
        };
        let sequences =
            input.monomials.factors().zip(weights).zip(is_wanted).map(sequence).collect();
        Ok(Self { input, reader, sequences, draws: 0 })
    }

    pub fn nodes(&self) -> u64 {
        self.reader.nodes()
    }

    pub fn effort(&self) -> f64 {
        self.draws as f64 * DrawReader::effort(&self.input)
    }

    pub fn round(&mut self, budget: Budget) -> Result<Progress> {
        let (first, nodes) = (self.draws, self.reader.nodes());
        while self.draws < first + (first / GROWTH).max(FIRST_DRAWS) && !budget.is_out_of_time() {
            let left = budget.after(self.reader.nodes() - nodes).max_nodes.unwrap_or(u64::MAX);
            let add = |moment: usize, draw| {
                self.sequences[moment].iter_mut().for_each(|(sequence, _)| sequence.add(draw))
            };
            if !self.reader.draw(left, add)? {
                break;
            }
            self.draws += 1;
        }
        let ending =
            if budget.is_out_of_time() { Progress::OutOfTime } else { Progress::OverBudget };
        Ok(if self.draws > first { Progress::Made } else { ending })
    }

    /// It says nothing of the moments that are not drawn for.
    pub fn enclose(&self) -> Enclosure {
        let moment = |(sequence, unit): &(ConfidenceSequence, f64)| {
            Ball::between(sequence.interval().lo, sequence.interval().hi) * Ball::exact(*unit)
        };
        let totals =
            self.sequences.iter().map(|drawn| drawn.as_ref().map_or(Ball::UNKNOWN, moment).into());
        let extremes = self.input.series.iter().map(Series::extremes).collect();
        Enclosure { totals: totals.collect(), extremes, covariations: Vec::new() }
    }
}
