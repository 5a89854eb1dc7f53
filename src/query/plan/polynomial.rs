//! A series as a polynomial in centred operands. Its coefficients are values of the formula, since
//! they depend on the centres and may depend on other statistics.

use smallvec::{SmallVec, smallvec};

use super::domain::Terms;
use super::monomial::Monomial;
use crate::error::QueryLimit;
use crate::limits::{MAX_DEGREE, MAX_MONOMIALS};
use crate::query::formula::{Formula, Operation, Value};
use crate::query::language::Binary;
use crate::{Error, Result};

/// The constant term always exists, and comes first.
#[derive(Clone, Debug)]
pub struct Polynomial(SmallVec<[(Monomial, Value); 4]>);

impl From<Value> for Polynomial {
    fn from(constant: Value) -> Self {
        Self(smallvec![(Monomial::ONE, constant)])
    }
}

impl Polynomial {
    /// An operand: its centre plus its centred values.
    pub fn operand(index: usize, centre: Value) -> Self {
        Self(smallvec![(Monomial::ONE, centre), (Monomial::of(index), Formula::ONE)])
    }

    pub fn constant(&self) -> Value {
        self.0[0].1
    }

    /// The terms after the constant.
    pub fn varying(&self) -> &[(Monomial, Value)] {
        &self.0[1..]
    }

    /// Its varying terms, if it has no product.
    pub fn as_combination(&self) -> Option<Terms> {
        let term = |&(monomial, factor): &(Monomial, Value)| {
            (monomial.degree() == 1).then(|| (monomial.factors()[0].into(), factor))
        };
        self.varying().iter().map(term).collect::<Option<Terms>>().filter(|terms| !terms.is_empty())
    }

    /// The operand, if the series is one plus a constant.
    pub fn as_operand(&self) -> Option<u16> {
        match *self.varying() {
            [(monomial, Formula::ONE)] if monomial.degree() == 1 => {
                Some(monomial.factors()[0].into())
            }
            _ => None,
        }
    }

    /// `self` with `other`. The parser has seen to it that a divisor is a number.
    pub fn combine(mut self, binary: Binary, other: &Self, formula: &mut Formula) -> Result<Self> {
        match binary {
            Binary::Add => self.accumulate(&other.0, Operation::Add, formula)?,
            Binary::Subtract => self.accumulate(&other.0, Operation::Subtract, formula)?,
            Binary::Multiply => return Self::product(&self.0, &other.0, formula),
            Binary::Divide => {
                for (_, coefficient) in &mut self.0 {
                    *coefficient =
                        formula.push(Operation::Divide(*coefficient, other.constant()))?;
                }
            }
        }
        Ok(self)
    }

    pub fn product(
        left: &[(Monomial, Value)],
        right: &[(Monomial, Value)],
        formula: &mut Formula,
    ) -> Result<Self> {
        let mut product = Self::from(Formula::ZERO);
        for &(a, a_coefficient) in left {
            for &(b, b_coefficient) in right {
                if a.times(b).degree() > MAX_DEGREE {
                    return Err(Error::QueryTooLarge(QueryLimit::Degree));
                }
                let coefficient =
                    formula.push(Operation::Multiply(a_coefficient, b_coefficient))?;
                product.accumulate(&[(a.times(b), coefficient)], Operation::Add, formula)?;
            }
        }
        Ok(product)
    }

    fn accumulate(
        &mut self,
        terms: &[(Monomial, Value)],
        operation: fn(Value, Value) -> Operation,
        formula: &mut Formula,
    ) -> Result<()> {
        for &(monomial, coefficient) in terms {
            let index =
                self.0.iter().position(|&(other, _)| other == monomial).unwrap_or_else(|| {
                    self.0.push((monomial, Formula::ZERO));
                    self.0.len() - 1
                });
            if index > MAX_MONOMIALS {
                return Err(Error::QueryTooLarge(QueryLimit::Monomials));
            }
            self.0[index].1 = formula.push(operation(self.0[index].1, coefficient))?;
        }
        Ok(())
    }
}
