//! Products of a domain's operands, and the list of those whose sums a query needs.

use smallvec::SmallVec;

use crate::error::QueryLimit;
use crate::limits::{MAX_DEGREE, MAX_MONOMIALS};
use crate::{Error, Result};

/// The power of each operand, a byte apiece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Monomial(u64);

impl Monomial {
    pub const ONE: Self = Self(0);

    pub fn of(operand: usize) -> Self {
        Self(1 << (8 * operand))
    }

    /// The product, which can be a few factors past the limit without harm.
    #[must_use]
    pub fn times(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    pub fn degree(self) -> usize {
        self.0.to_le_bytes().into_iter().map(usize::from).sum()
    }

    /// The operands in ascending order, each as often as its power.
    pub fn factors(self) -> Factors {
        (0..)
            .zip(self.0.to_le_bytes())
            .flat_map(|(operand, power)| (0..power).map(move |_| operand))
            .collect()
    }
}

pub type Factors = SmallVec<[u8; MAX_DEGREE]>;

/// Each operand, then each operand's square, then whatever else was asked for. With a product come
/// all of its divisors, so that moments about one centre can be moved to another.
#[derive(Clone, Debug)]
pub struct Monomials {
    operands: usize,
    list: Vec<(Monomial, Factors)>,
    /// The highest degree that the formula uses, which may be under that of the squares.
    pub used_degree: usize,
}

impl Monomials {
    pub fn new(operands: usize) -> Self {
        let singles = (0..operands).map(Monomial::of);
        let list = singles.clone().chain(singles.map(|single| single.times(single)));
        Self {
            operands,
            list: list.map(|monomial| (monomial, monomial.factors())).collect(),
            used_degree: 0,
        }
    }

    /// The number of a product, which is added if it is new.
    pub fn require(&mut self, monomial: Monomial) -> Result<usize> {
        self.used_degree = self.used_degree.max(monomial.degree());
        if let Some(index) = self.position(monomial) {
            return Ok(index);
        }
        let factors = monomial.factors();
        for &operand in &factors {
            self.require(Monomial(monomial.0 - Monomial::of(operand.into()).0))?;
        }
        if self.list.len() == MAX_MONOMIALS {
            return Err(Error::QueryTooLarge(QueryLimit::Monomials));
        }
        self.list.push((monomial, factors));
        Ok(self.list.len() - 1)
    }

    pub fn position(&self, monomial: Monomial) -> Option<usize> {
        self.list.iter().position(|&(other, _)| other == monomial)
    }

    pub fn count(&self) -> usize {
        self.list.len()
    }

    /// The number of an operand's square. The operand itself has its own number.
    pub fn square(&self, operand: usize) -> usize {
        self.operands + operand
    }

    /// Whether any product is more than one operand's mean and variance need.
    pub fn has_products(&self) -> bool {
        self.list.len() > 2 * self.operands
    }

    pub fn degree(&self) -> usize {
        self.factors().map(<[u8]>::len).max().unwrap_or(0)
    }

    pub fn factors(&self) -> impl Iterator<Item = &[u8]> {
        self.list.iter().map(|(_, factors)| factors.as_slice())
    }
}
