//! Arithmetic on what the frontiers know, in intervals.

use smallvec::{SmallVec, ToSmallVec};

use crate::error::QueryLimit;
use crate::limits::MAX_OPERATIONS;
use crate::numeric::Interval;
use crate::{Error, Result};

/// What is known of one domain: some series over the times that they share.
#[derive(Debug)]
pub struct Estimates {
    /// In doubt only under a filter.
    pub count: Interval,
    /// Time comes after the series, if it is summed.
    pub operands: SmallVec<[OperandEstimates; 2]>,
    /// For each of the domain's monomials, its sum over the centred series.
    pub moments: SmallVec<[Interval; 5]>,
    /// For each of its pairs of linear combinations, `Σ (u − ū)(v − v̄)`.
    pub covariations: Vec<Interval>,
    /// The statistic, if the domain is for one that no moments give.
    pub measured: Interval,
}

/// A derived one would copy the lists item by item.
impl Clone for Estimates {
    fn clone(&self) -> Self {
        let (operands, moments) = (self.operands.to_smallvec(), self.moments.to_smallvec());
        Self { operands, moments, covariations: self.covariations.clone(), ..*self }
    }
}

impl Estimates {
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
pub struct OperandEstimates {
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
pub type Address = (u8, u16);

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Constant(Interval),
    Count(u8),
    Measured(u8),
    Moment(Address),
    Covariation(Address),
    Centre(Address),
    Min(Address),
    Max(Address),
    Range(Address),
    Add(Value, Value),
    Subtract(Value, Value),
    Multiply(Value, Value),
    /// Undefined where the divisor is known to be zero.
    Divide(Value, Value),
    Square(Value),
    /// Of a value that is known not to be negative, whatever its interval.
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
    /// Undefined where the value is negative.
    Nonnegative(Value),
    /// 1 if the operations from the given one up to this one are all defined, and 0 if any is not.
    /// Those operations then no longer make the formula's result undefined.
    AreDefined(Value),
}

impl Operation {
    fn may_be_undefined(self) -> bool {
        matches!(self, Self::Divide(..) | Self::Sqrt(_) | Self::Nonzero(_) | Self::Nonnegative(_))
    }
}

/// The operations that are not sure to be defined, in order: the number of each, and whether it is sure
/// to be undefined.
#[derive(Default)]
struct Undefined(SmallVec<[(usize, bool); 8]>);

impl Undefined {
    /// Forgets those from number `first` on. Encloses 1 if all of them are defined, and 0 if any is not.
    fn take_from(&mut self, first: usize) -> Interval {
        let start = self.0.partition_point(|&(number, _)| number < first);
        self.0.drain(start..).fold(Interval::point(1.0), |defined, (_, is_sure)| {
            Interval::new(0.0, if is_sure { 0.0 } else { defined.hi })
        })
    }
}

/// Operations in order. The result is undefined if any of them is, as NULL spreads in SQL, unless an
/// [`AreDefined`](Operation::AreDefined) covers that one.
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

    pub fn is_centre(&self, value: Value, of: Address) -> bool {
        matches!(self.operations[usize::from(value.0)], Operation::Centre(place) if place == of)
    }

    pub fn replace_constant(&mut self, constant: Value, value: Interval) {
        self.operations[usize::from(constant.0)] = Operation::Constant(value);
    }

    /// What the next operation will be known as.
    pub fn next_value(&self) -> Value {
        Value(self.operations.len() as u16)
    }

    /// Pushes an [`AreDefined`](Operation::AreDefined) for the operations from `first` on, unless they
    /// are defined whatever the data.
    pub fn are_defined(&mut self, first: Value) -> Result<Option<Value>> {
        let mut covered = self.operations[usize::from(first.0)..].iter();
        let is_needed = covered.any(|operation| operation.may_be_undefined());
        is_needed.then(|| self.push(Operation::AreDefined(first))).transpose()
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

    /// Encloses the result, and says whether it is sure to be defined. `None` if it is sure to be
    /// undefined. It leaves the value of each operation in `values`, where an undefined one has any value.
    pub fn evaluate(
        &self,
        domains: &[Estimates],
        values: &mut Vec<Interval>,
    ) -> Option<(Interval, bool)> {
        let domain = |domain: u8| &domains[usize::from(domain)];
        let operand = |(index, operand): Address| domain(index).operands[usize::from(operand)];
        let mut undefined = Undefined::default();
        values.clear();
        values.reserve(self.operations.len());
        for (number, &operation) in self.operations.iter().enumerate() {
            let of = |value: Value| value.of(values);
            let mut require = |value: Interval, is_met: bool, is_broken: bool| {
                if !is_met {
                    undefined.0.push((number, is_broken));
                }
                if is_broken { Interval::ENTIRE } else { value }
            };
            let mut nonzero = |value: Interval| {
                require(value, value.lo > 0.0 || value.hi < 0.0, value == Interval::ZERO)
            };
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
                Operation::Divide(a, b) => of(a) / nonzero(of(b)),
                Operation::Square(a) => of(a).square(),
                Operation::Sqrt(a) => of(a).sqrt().unwrap_or_else(|| require(of(a), false, true)),
                Operation::Abs(a) => of(a).abs(),
                Operation::Within(a, limits) => of(a).within(of(limits)),
                Operation::UpTo(a) => Interval::new(0.0, of(a).abs().hi),
                Operation::PlusMinus(a) => Interval::new(-of(a).abs().hi, of(a).abs().hi),
                Operation::Nonzero(a) => nonzero(of(a)),
                Operation::Nonnegative(a) => require(of(a), of(a).lo >= 0.0, of(a).hi < 0.0),
                Operation::AreDefined(first) => undefined.take_from(first.0.into()),
            });
        }
        let defined = undefined.take_from(0);
        (defined.hi > 0.0).then(|| (self.result.of(values), defined.lo > 0.0))
    }

    /// Holds the value of each operation that is defined.
    pub fn values(&self, domains: &[Estimates]) -> Vec<Interval> {
        let mut values = Vec::new();
        self.evaluate(domains, &mut values);
        values
    }

    /// Calls `visit` with about how many times a moment's error widens the result, for each use of a
    /// moment, given the `values` of an evaluation. Clamps are left out, since they hide every effect
    /// while the intervals are wide.
    pub fn sensitivities(&self, values: &[Interval], mut visit: impl FnMut(Address, f64)) {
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
                Operation::Abs(a)
                | Operation::Within(a, _)
                | Operation::Nonzero(a)
                | Operation::Nonnegative(a) => pass(a, 1.0),
                _ => {}
            }
        }
    }
}
