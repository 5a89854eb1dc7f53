//! Linear combinations of series, formed point by point.
//!
//! Multiplied out, the spread of `a − b` is a small difference of large moments, each with the samples'
//! error at the scale of `a` and `b`. Formed first, it has that error only at its own scale.

use smallvec::SmallVec;

use crate::numeric::{Ball, Dense, Interval};

/// The coefficient of each centred series that it has.
pub type Combination = SmallVec<[(usize, Ball); 2]>;

/// The covariations of some pairs of combinations.
#[derive(Default)]
pub struct Combined {
    /// Each with its centre, once that is chosen, and its sum about that.
    combinations: Vec<(Combination, Option<f64>, Ball)>,
    /// The numbers of two, and the sum of their product.
    pairs: Vec<([usize; 2], Ball)>,
    count: u32,
}

impl Combined {
    pub fn new(pairs: &[[Combination; 2]]) -> Self {
        let mut combinations: Vec<(Combination, _, _)> = Vec::new();
        let mut number = |wanted: &Combination| {
            combinations.iter().position(|(known, ..)| known == wanted).unwrap_or_else(|| {
                combinations.push((wanted.clone(), None, Ball::ZERO));
                combinations.len() - 1
            })
        };
        let pairs =
            pairs.iter().map(|pair| (pair.each_ref().map(&mut number), Ball::ZERO)).collect();
        Self { combinations, pairs, count: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }

    /// Takes each series at some shared times.
    pub fn add(&mut self, series: &[Dense]) {
        let mut all: SmallVec<[Dense; 2]> = SmallVec::new();
        for (terms, centre, sum) in &mut self.combinations {
            let values =
                Dense::combine(terms.iter().map(|&(operand, factor)| (factor, &series[operand])));
            let mean = values.sum().mid() / values.values().len() as f64;
            all.push(values.less(*centre.get_or_insert(mean)));
            *sum += all[all.len() - 1].sum();
        }
        self.pairs.iter_mut().for_each(|([a, b], sum)| *sum += all[*a].dot(&all[*b]));
        self.count += series[0].values().len() as u32;
    }

    /// `Σ (u − ū)(v − v̄)` for each pair.
    pub fn covariations(&self) -> Vec<Interval> {
        let sum = |number: usize| self.combinations[number].2;
        let of_pair = |&([a, b], product): &([usize; 2], Ball)| {
            product - sum(a) * (sum(b) / self.count.into())
        };
        self.pairs.iter().map(|pair| of_pair(pair).into()).collect()
    }
}
