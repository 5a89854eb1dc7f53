//! Series and conditions that are worked out in intervals: for a whole stretch at once, or point by point.

use crate::numeric::{Interval, Intervals};
use crate::query::formula::Value;
use crate::query::language::Binary;

/// Some of a scan's columns, as a bit for each. The columns are the domain's series, and then their time in ticks.
pub type ColumnSet = u16;

#[derive(Clone, Debug)]
pub enum Pointwise {
    Number(Value),
    Column(usize),
    Abs(Box<Pointwise>),
    Binary(Binary, Box<[Pointwise; 2]>),
}

/// What the parts of a series stand for: each column, and each of the formula's values.
pub struct Inputs<'i> {
    pub series: &'i [Interval],
    pub numbers: &'i [Interval],
}

impl Pointwise {
    pub fn binary(binary: Binary, left: Self, right: Self) -> Self {
        Self::Binary(binary, Box::new([left, right]))
    }

    pub fn columns(&self) -> ColumnSet {
        match self {
            Self::Number(_) => 0,
            Self::Column(input) => 1 << input,
            Self::Abs(inner) => inner.columns(),
            Self::Binary(_, both) => both[0].columns() | both[1].columns(),
        }
    }

    /// Holds its value wherever the inputs lie in their ranges.
    pub fn over(&self, inputs: &Inputs<'_>) -> Interval {
        match self {
            Self::Number(value) => value.of(inputs.numbers),
            &Self::Column(input) => inputs.series[input],
            Self::Abs(inner) => inner.over(inputs).abs(),
            Self::Binary(binary, both) => {
                apply(*binary, both[0].over(inputs), both[1].over(inputs))
            }
        }
    }

    /// The same at each of `len` points, given each column there.
    pub fn at(
        &self,
        input: &impl Fn(usize) -> Intervals,
        numbers: &[Interval],
        len: usize,
    ) -> Intervals {
        let at = |part: &Self| part.at(input, numbers, len);
        match self {
            Self::Number(value) => Intervals::constant(value.of(numbers), len),
            &Self::Column(number) => input(number),
            Self::Abs(inner) => at(inner).iter().map(Interval::abs).collect(),
            Self::Binary(binary, both) => {
                let (left, right) = (at(&both[0]), at(&both[1]));
                match binary {
                    Binary::Add => left.plus(&right),
                    Binary::Subtract => left.minus(&right),
                    _ => left.iter().zip(right.iter()).map(|(a, b)| apply(*binary, a, b)).collect(),
                }
            }
        }
    }
}

fn apply(binary: Binary, a: Interval, b: Interval) -> Interval {
    match binary {
        Binary::Add => a + b,
        Binary::Subtract => a - b,
        Binary::Multiply => a * b,
        Binary::Divide => a / b,
    }
}

/// Every condition comes down to these.
#[derive(Clone, Debug)]
pub enum Test {
    Less([Pointwise; 2]),
    Not(Box<Test>),
    And(Box<[Test; 2]>),
}

/// Whether a condition is sure to hold at all points of a stretch, and whether it may hold at any.
#[derive(Clone, Copy)]
pub struct Verdict {
    pub sure: bool,
    pub possible: bool,
}

impl Test {
    pub fn not(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            _ => Self::Not(Box::new(self)),
        }
    }

    pub fn and(self, other: Self) -> Self {
        Self::And(Box::new([self, other]))
    }

    pub fn columns(&self) -> ColumnSet {
        match self {
            Self::Less([a, b]) => a.columns() | b.columns(),
            Self::Not(inner) => inner.columns(),
            Self::And(both) => both[0].columns() | both[1].columns(),
        }
    }

    pub fn over(&self, inputs: &Inputs<'_>) -> Verdict {
        match self {
            Self::Less([a, b]) => {
                let (a, b) = (a.over(inputs), b.over(inputs));
                Verdict { sure: a.hi < b.lo, possible: a.lo < b.hi }
            }
            Self::Not(inner) => {
                let Verdict { sure, possible } = inner.over(inputs);
                Verdict { sure: !possible, possible: !sure }
            }
            Self::And(both) => {
                let [a, b] = both.each_ref().map(|test| test.over(inputs));
                Verdict { sure: a.sure && b.sure, possible: a.possible && b.possible }
            }
        }
    }
}
