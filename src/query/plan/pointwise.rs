//! Series and conditions that are worked out in intervals: for a whole stretch at once, or point by point.

use std::ops::{BitAnd, Not};

use crate::numeric::{Column, Interval, kernels};
use crate::query::formula::Value;
use crate::query::language::Binary;
use crate::tree::samples::MAX_BLOCK;

/// Some of a domain's inputs, as a bit for each. Those are its series, and then their time in ticks.
pub type InputSet = u16;

#[derive(Clone, Debug)]
pub enum Pointwise {
    Number(Value),
    Input(usize),
    Abs(Box<Pointwise>),
    Binary(Binary, Box<[Pointwise; 2]>),
}

/// What the parts of a series stand for: each input, and each of the formula's values.
pub struct Inputs<'i, T> {
    pub series: &'i [T],
    pub numbers: &'i [Interval],
}

impl Pointwise {
    pub fn binary(binary: Binary, left: Self, right: Self) -> Self {
        Self::Binary(binary, Box::new([left, right]))
    }

    pub fn inputs(&self) -> InputSet {
        match self {
            Self::Number(_) => 0,
            Self::Input(input) => 1 << input,
            Self::Abs(inner) => inner.inputs(),
            Self::Binary(_, both) => both[0].inputs() | both[1].inputs(),
        }
    }

    /// Holds its value wherever the inputs lie in their ranges.
    pub fn over(&self, inputs: &Inputs<'_, Interval>) -> Interval {
        match self {
            Self::Number(value) => value.of(inputs.numbers),
            &Self::Input(input) => inputs.series[input],
            Self::Abs(inner) => inner.over(inputs).abs(),
            Self::Binary(binary, both) => {
                apply(*binary, both[0].over(inputs), both[1].over(inputs))
            }
        }
    }

    /// The same at each of `len` points.
    pub fn at<'c>(&self, inputs: &Inputs<'c, Column<'_>>, len: usize) -> Column<'c> {
        match self {
            Self::Number(value) => Column::constant(value.of(inputs.numbers), len),
            &Self::Input(input) => inputs.series[input].view(),
            Self::Abs(inner) => inner.at(inputs, len).iter().map(Interval::abs).collect(),
            Self::Binary(binary, both) => {
                let (left, right) = (both[0].at(inputs, len), both[1].at(inputs, len));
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

/// Whether a condition is sure to hold, and whether it may: at all points of a stretch, or as a bit for each.
#[derive(Clone, Copy)]
pub struct Verdict<T> {
    pub sure: T,
    pub possible: T,
}

impl<T: Not<Output = T> + BitAnd<Output = T>> Verdict<T> {
    fn not(self) -> Self {
        Self { sure: !self.possible, possible: !self.sure }
    }

    fn and(self, other: Self) -> Self {
        Self { sure: self.sure & other.sure, possible: self.possible & other.possible }
    }
}

impl Test {
    pub fn not(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub fn and(self, other: Self) -> Self {
        Self::And(Box::new([self, other]))
    }

    pub fn inputs(&self) -> InputSet {
        match self {
            Self::Less([a, b]) => a.inputs() | b.inputs(),
            Self::Not(inner) => inner.inputs(),
            Self::And(both) => both[0].inputs() | both[1].inputs(),
        }
    }

    pub fn over(&self, inputs: &Inputs<'_, Interval>) -> Verdict<bool> {
        match self {
            Self::Less([a, b]) => {
                let (a, b) = (a.over(inputs), b.over(inputs));
                Verdict { sure: a.hi < b.lo, possible: a.lo < b.hi }
            }
            Self::Not(inner) => inner.over(inputs).not(),
            Self::And(both) => both[0].over(inputs).and(both[1].over(inputs)),
        }
    }

    /// One for every 64 points. Bits past the last point mean nothing.
    pub fn at(&self, inputs: &Inputs<'_, Column<'_>>, len: usize) -> Vec<Verdict<u64>> {
        match self {
            Self::Less([a, b]) => {
                let (mut sure, mut possible) = ([0; MAX_BLOCK / 64], [0; MAX_BLOCK / 64]);
                let mut against = |series: &Pointwise, sign: f64, limit: Interval| {
                    let series = series.at(inputs, len);
                    let [least, most] = if sign > 0.0 {
                        [series.lo(), series.hi()]
                    } else {
                        [series.hi(), series.lo()]
                    };
                    kernels::below_limit(most, sign, limit.lo, &mut sure);
                    match series.is_exact() && limit.is_point() {
                        true => possible = sure,
                        false => kernels::below_limit(least, sign, limit.hi, &mut possible),
                    }
                };
                match (a, b) {
                    (_, Pointwise::Number(limit)) => against(a, 1.0, limit.of(inputs.numbers)),
                    (Pointwise::Number(limit), _) => against(b, -1.0, -limit.of(inputs.numbers)),
                    _ => {
                        let (a, b) = (a.at(inputs, len), b.at(inputs, len));
                        kernels::below(a.hi(), b.lo(), &mut sure);
                        kernels::below(a.lo(), b.hi(), &mut possible);
                    }
                }
                (0..len.div_ceil(64))
                    .map(|at| Verdict { sure: sure[at], possible: possible[at] })
                    .collect()
            }
            Self::Not(inner) => inner.at(inputs, len).into_iter().map(Verdict::not).collect(),
            Self::And(both) => {
                let (a, b) = (both[0].at(inputs, len), both[1].at(inputs, len));
                a.into_iter().zip(b).map(|(a, b)| a.and(b)).collect()
            }
        }
    }
}
