//! Arithmetic on what the frontiers know, in intervals.

use smallvec::{SmallVec, ToSmallVec};

use crate::error::QueryLimit;
use crate::limits::MAX_OPERATIONS;
use crate::numeric::Interval;
use crate::{Error, Result};

/// What is known of one domain: some series over the times that they share.
#[derive(Debug)]
pub struct Knowledge {
    /// In doubt only under a filter.
    pub count: Interval,
    /// Time comes after the series, if it is summed.
    pub operands: SmallVec<[OperandKnowledge; 2]>,
    /// For each of the domain's monomials, its sum over the centred series.
    pub moments: SmallVec<[Interval; 5]>,
    /// For each of its pairs of linear combinations, `Σ (u − ū)(v − v̄)`.
    pub covariations: Vec<Interval>,
    /// The statistic, if the domain is for one that no moments give.
    pub measured: Interval,
}

/// A derived one would copy the lists item by item.
impl Clone for Knowledge {
    fn clone(&self) -> Self {
        let (operands, moments) = (self.operands.to_smallvec(), self.moments.to_smallvec());
        Self { operands, moments, covariations: self.covariations.clone(), ..*self }
    }
}

impl Knowledge {
    /// Keeps what was known earlier too, as far as it was about the same centres.
    pub fn narrow(&mut self, earlier: &Self) {
        self.count = self.count.within(earlier.count);
        self.measured = self.measured.within(earlier.measured);
        let mut same_centres = true;
        for (now, earlier) in self.operands.iter_mut().zip(&earlier.operands) {
            same_centres &= now.centre == earlier.centre;
            now.min = now.min.within(earlier.min);
            now.max = now.max.within(earlier.max);
            now.range = now.range.within(earlier.range);
        }
        let moments = self.moments.iter_mut().zip(&earlier.moments).filter(|_| same_centres);
        let covariations = self.covariations.iter_mut().zip(&earlier.covariations);
        moments.chain(covariations).for_each(|(now, &earlier)| *now = now.within(earlier));
    }

    /// A best guess: every moment at the middle of its interval.
    pub fn middle(&self) -> Self {
        Self {
            moments: self.moments.iter().map(|moment| moment.scaled(0.0)).collect(),
            ..self.clone()
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct OperandKnowledge {
    pub centre: f64,
    pub min: Interval,
    pub max: Interval,
    /// Holds every value.
    pub range: Interval,
}

/// The result of an earlier operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value(u16);

impl Value {
    /// What it was in an evaluation.
    pub fn of(self, values: &[Interval]) -> Interval {
        values[usize::from(self.0)]
    }
}

/// A domain's number, and the number of an operand, a monomial or a pair of combinations in it.
pub type Place = (u8, u16);

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Constant(Interval),
    Count(u8),
    Measured(u8),
    Moment(Place),
    Covariation(Place),
    Centre(Place),
    Min(Place),
    Max(Place),
    Range(Place),
    Add(Value, Value),
    Subtract(Value, Value),
    Multiply(Value, Value),
    /// Undefined where the divisor is known to be zero.
    Divide(Value, Value),
    Square(Value),
    Sqrt(Value),
    Abs(Value),
    /// The first value, which is known to lie in the second as well.
    Within(Value, Value),
    /// The numbers from zero up to the value.
    UpTo(Value),
    /// The numbers of no greater magnitude than the value.
    PlusMinus(Value),
    /// Undefined where the value is zero.
    Nonzero(Value),
}

/// Operations in order. The result is undefined as soon as any of them is, as NULL spreads in SQL.
#[derive(Clone, Debug)]
pub struct Formula {
    operations: Vec<Operation>,
    pub result: Value,
}

impl Formula {
    pub const ZERO: Value = Value(0);
    pub const ONE: Value = Value(1);

    pub fn new() -> Self {
        let mut operations = Vec::with_capacity(64);
        operations.extend([0.0, 1.0].map(|value| Operation::Constant(Interval::point(value))));
        Self { operations, result: Self::ZERO }
    }

    pub fn push(&mut self, operation: Operation) -> Result<Value> {
        match operation {
            Operation::Add(Self::ZERO, value)
            | Operation::Add(value, Self::ZERO)
            | Operation::Multiply(Self::ONE, value)
            | Operation::Multiply(value, Self::ONE) => return Ok(value),
            _ if self.operations.len() == MAX_OPERATIONS => {
                return Err(Error::QueryTooLarge(QueryLimit::Operations));
            }
            _ => self.operations.push(operation),
        }
        Ok(Value(self.operations.len() as u16 - 1))
    }

    pub fn constant(&mut self, value: f64) -> Result<Value> {
        self.push(Operation::Constant(Interval::point(value)))
    }

    /// Holds the result whatever the data, and is bounded for a correlation.
    pub fn limits(&self) -> Interval {
        let operation = |value: Value| self.operations[usize::from(value.0)];
        match operation(self.result) {
            Operation::Within(_, limits)
                if matches!(operation(limits), Operation::PlusMinus(Self::ONE)) =>
            {
                Interval::new(-1.0, 1.0)
            }
            _ => Interval::ENTIRE,
        }
    }

    /// Encloses the result, and says whether every divisor is sure not to be zero. `None` if it is sure
    /// to be undefined. It leaves the value of each operation in `values`.
    pub fn evaluate(
        &self,
        domains: &[Knowledge],
        values: &mut Vec<Interval>,
    ) -> Option<(Interval, bool)> {
        let domain = |domain: u8| &domains[usize::from(domain)];
        let operand = |(index, operand): Place| domain(index).operands[usize::from(operand)];
        let mut is_defined = true;
        let mut nonzero = |value: Interval| {
            is_defined &= value.lo > 0.0 || value.hi < 0.0;
            (value != Interval::ZERO).then_some(value)
        };
        values.clear();
        values.reserve(self.operations.len());
        for &operation in &self.operations {
            let of = |value: Value| value.of(values);
            values.push(match operation {
                Operation::Constant(value) => value,
                Operation::Count(index) => domain(index).count,
                Operation::Measured(index) => domain(index).measured,
                Operation::Moment((index, monomial)) => {
                    domain(index).moments[usize::from(monomial)]
                }
                Operation::Covariation((index, pair)) => {
                    domain(index).covariations[usize::from(pair)]
                }
                Operation::Centre(place) => Interval::point(operand(place).centre),
                Operation::Min(place) => operand(place).min,
                Operation::Max(place) => operand(place).max,
                Operation::Range(place) => operand(place).range,
                Operation::Add(a, b) => of(a) + of(b),
                Operation::Subtract(a, b) => of(a) - of(b),
                Operation::Multiply(a, b) => of(a) * of(b),
                Operation::Divide(a, b) => of(a) / nonzero(of(b))?,
                Operation::Square(a) => of(a).square(),
                Operation::Sqrt(a) => of(a).sqrt()?,
                Operation::Abs(a) => of(a).abs(),
                Operation::Within(a, limits) => of(a).within(of(limits)),
                Operation::UpTo(a) => Interval::new(0.0, of(a).abs().hi),
                Operation::PlusMinus(a) => Interval::new(-of(a).abs().hi, of(a).abs().hi),
                Operation::Nonzero(a) => nonzero(of(a))?,
            });
        }
        Some((values[usize::from(self.result.0)], is_defined))
    }

    /// Holds the value of each operation, even of those after one that is undefined.
    pub fn values(&self, domains: &[Knowledge]) -> Vec<Interval> {
        let mut values = Vec::new();
        self.evaluate(domains, &mut values);
        values.resize(self.operations.len(), Interval::ENTIRE);
        values
    }

    /// Calls `visit` with about how many times a moment's error widens the result, for each use of a
    /// moment, given the `values` of an evaluation. Clamps are left out, since they hide every effect
    /// while the intervals are wide.
    pub fn sensitivities(&self, values: &[Interval], mut visit: impl FnMut(Place, f64)) {
        let mut effects = vec![0.0; values.len()];
        effects[usize::from(self.result.0)] = 1.0;
        let size = |value: Value| {
            let value = value.of(values);
            value.mid().abs() + value.width() / 32.0
        };
        for (index, &operation) in self.operations.iter().enumerate().rev() {
            let effect = effects[index];
            let mut pass = |to: Value, factor: f64| effects[usize::from(to.0)] += effect * factor;
            match operation {
                _ if effect == 0.0 => {}
                Operation::Moment(place) => visit(place, effect),
                Operation::Add(a, b) | Operation::Subtract(a, b) => {
                    [a, b].into_iter().for_each(|to| pass(to, 1.0))
                }
                Operation::Multiply(a, b) => {
                    [(a, b), (b, a)].into_iter().for_each(|(to, by)| pass(to, size(by)))
                }
                Operation::Divide(a, b) => {
                    pass(a, size(b).recip());
                    pass(b, size(a) / size(b) / size(b));
                }
                Operation::Square(a) => pass(a, 2.0 * size(a)),
                Operation::Sqrt(a) => pass(a, 0.5 / size(a).sqrt()),
                Operation::Abs(a) | Operation::Within(a, _) | Operation::Nonzero(a) => pass(a, 1.0),
                _ => {}
            }
        }
    }
}
