//! The named statistics, written in moments and clamped to what is possible.
//!
//! Spreads leave out a series' constant term altogether, so no offset is ever squared.

use super::domain::Domain;
use super::monomial::Monomial;
use super::polynomial::Polynomial;
use crate::Result;
use crate::numeric::Interval;
use crate::query::formula::Operation::{
    self, Add, Centre, Constant, Divide, Moment, Multiply, Nonzero, PlusMinus, Sqrt, Square,
    Subtract, UpTo, Within,
};
use crate::query::formula::{Address, Formula, Value};
use crate::query::language::{Binary, Statistic};

/// Writes statistics over one domain into a plan.
pub struct Scope<'a> {
    formula: &'a mut Formula,
    domains: &'a mut [Domain],
    /// `None` where there are only generated series.
    domain: Option<u8>,
    count: Value,
}

/// A series, with the sum of its varying terms.
struct Summed<'a> {
    series: &'a Polynomial,
    sum: Value,
}

impl<'a> Scope<'a> {
    pub fn new(
        formula: &'a mut Formula,
        domains: &'a mut [Domain],
        domain: Option<u8>,
        count: Value,
    ) -> Self {
        Self { formula, domains, domain, count }
    }

    pub fn statistic(mut self, statistic: Statistic, series: &[Polynomial]) -> Result<Value> {
        if statistic != Statistic::Count {
            self.count = self.push(Nonzero(self.count))?;
        }
        // With one series, `y` and `x` are the same.
        let (y, x) = (&series[0], &series[series.len() - 1]);
        match statistic {
            Statistic::Count => Ok(self.count),
            Statistic::Min => self.extreme(y, Operation::Min),
            Statistic::Max => self.extreme(y, Operation::Max),
            Statistic::Sum | Statistic::Avg if series.len() == 2 => {
                self.of_product(statistic, y, x)
            }
            _ => {
                let y = Summed { series: y, sum: self.sum(y.varying())? };
                let x = Summed {
                    series: x,
                    sum: if series.len() == 1 { y.sum } else { self.sum(x.varying())? },
                };
                self.of_moments(statistic, &y, &x)
            }
        }
    }

    /// The sum or the mean of a product. That of two combinations follows from their covariation too.
    fn of_product(
        &mut self,
        statistic: Statistic,
        y: &Polynomial,
        x: &Polynomial,
    ) -> Result<Value> {
        let series = &y.clone().combine(Binary::Multiply, x, self.formula)?;
        let product = Summed { series, sum: self.sum(series.varying())? };
        let result = self.of_moments(statistic, &product, &product)?;
        let Some(covariation) = self.pointwise(y, x)? else { return Ok(result) };
        let y = Summed { series: y, sum: self.sum(y.varying())? };
        let x = Summed { series: x, sum: self.sum(x.varying())? };
        let (y_total, x_mean) = (self.total(&y)?, self.mean(&x)?);
        let of_means = self.push(Multiply(y_total, x_mean))?;
        let total = self.push(Add(covariation, of_means))?;
        let divisor = if statistic == Statistic::Avg { self.count } else { Formula::ONE };
        self.within(result, Divide(total, divisor))
    }

    /// The covariation of two linear combinations, as the samples give it, unless each is one operand.
    fn pointwise(&mut self, x: &Polynomial, y: &Polynomial) -> Result<Option<Value>> {
        let pair =
            x.as_combination().zip(y.as_combination()).filter(|(x, y)| x.len() + y.len() > 2);
        let Some((pair, domain)) = pair.zip(self.domain) else { return Ok(None) };
        let known = &mut self.domains[usize::from(domain)].combinations;
        known.push(pair.into());
        self.formula.push(Operation::Covariation((domain, known.len() as u16 - 1))).map(Some)
    }

    fn of_moments(
        &mut self,
        statistic: Statistic,
        y: &Summed<'_>,
        x: &Summed<'_>,
    ) -> Result<Value> {
        use Statistic::{
            Avg, Corr, CovarPop, CovarSamp, RegrSlope, StddevPop, StddevSamp, Sum, VarPop, VarSamp,
        };
        let divisor = match statistic {
            Sum => return self.total(y),
            Avg => return self.mean(y),
            VarSamp | StddevSamp | CovarSamp => self.push(Subtract(self.count, Formula::ONE))?,
            _ => self.count,
        };
        let y_variation = self.variation(y)?;
        if let VarSamp | VarPop | StddevSamp | StddevPop = statistic {
            let variance = self.push(Divide(y_variation, divisor))?;
            return if let VarSamp | VarPop = statistic {
                Ok(variance)
            } else {
                self.push(Sqrt(variance))
            };
        }

        let x_variation = self.variation(x)?;
        // The roots come first, since the product of two variations can overflow.
        let roots = (self.push(Sqrt(y_variation))?, self.push(Sqrt(x_variation))?);
        let scale = self.push(Multiply(roots.0, roots.1))?;
        let sums = self.push(Multiply(y.sum, x.sum))?;
        let covariation = self.about_means(y, x, sums)?;
        let covariation = self.within(covariation, PlusMinus(scale))?;
        match statistic {
            CovarSamp | CovarPop => self.push(Divide(covariation, divisor)),
            Corr => {
                let correlation = self.push(Divide(covariation, scale))?;
                self.within(correlation, PlusMinus(Formula::ONE))
            }
            RegrSlope => self.push(Divide(covariation, x_variation)),
            _ => {
                let slope = self.push(Divide(covariation, x_variation))?;
                let means = (self.mean(y)?, self.mean(x)?);
                let rise = self.push(Multiply(slope, means.1))?;
                self.push(Subtract(means.0, rise))
            }
        }
    }

    fn total(&mut self, x: &Summed<'_>) -> Result<Value> {
        let constants = self.push(Multiply(x.series.constant(), self.count))?;
        let total = self.push(Add(constants, x.sum))?;
        let range = self.range(x.series)?;
        self.within(total, Multiply(range, self.count))
    }

    fn mean(&mut self, x: &Summed<'_>) -> Result<Value> {
        let varying = self.push(Divide(x.sum, self.count))?;
        let mean = self.push(Add(x.series.constant(), varying))?;
        let range = self.range(x.series)?;
        self.push(Within(mean, range))
    }

    /// `Σ (x − x̄)²`. It is at most `n` times the square of half the range, and so exactly zero for
    /// a constant series. It is for a single point too.
    fn variation(&mut self, x: &Summed<'_>) -> Result<Value> {
        let sums = self.push(Square(x.sum))?;
        let variation = self.about_means(x, x, sums)?;
        let width = self.differences(x.series)?;
        let (squared, quarter) = (self.push(Square(width))?, self.formula.constant(0.25)?);
        let factor = self.push(Multiply(self.count, quarter))?;
        let most = self.push(Multiply(squared, factor))?;
        let (others, any) = (
            self.push(Subtract(self.count, Formula::ONE))?,
            self.push(Constant(Interval::ENTIRE))?,
        );
        let variation = self.within(variation, Multiply(others, any))?;
        self.within(variation, UpTo(most))
    }

    /// Holds the difference between any two values of a series. It is zero if all of its operands are constant.
    fn differences(&mut self, series: &Polynomial) -> Result<Value> {
        let Some((domain, terms)) = self.domain.zip(series.as_combination()) else {
            return self.push(Constant(Interval::ENTIRE));
        };
        terms.into_iter().try_fold(Formula::ZERO, |sum, (operand, coefficient)| {
            let range = self.push(Operation::Range((domain, operand as u16)))?;
            let own = self.push(Subtract(range, range))?;
            let term = self.push(Multiply(coefficient, own))?;
            self.push(Add(sum, term))
        })
    }

    /// `Σ (x − x̄)(y − ȳ)`, given the product of the two sums.
    fn about_means(&mut self, x: &Summed<'_>, y: &Summed<'_>, sums: Value) -> Result<Value> {
        let product = Polynomial::product(x.series.varying(), y.series.varying(), self.formula)?;
        let about_centres = self.sum(product.varying())?;
        let correction = self.push(Divide(sums, self.count))?;
        let expanded = self.push(Subtract(about_centres, correction))?;
        match self.pointwise(x.series, y.series)? {
            Some(covariation) => self.push(Within(expanded, covariation)),
            None => Ok(expanded),
        }
    }

    /// The planner has seen to it that the series is one operand plus a number.
    fn extreme(&mut self, series: &Polynomial, of: fn(Address) -> Operation) -> Result<Value> {
        let Some(place) = self.place(series) else { return self.range(series) };
        self.domains[usize::from(place.0)].wants_extremes = true;
        self.offset(series, place, of)
    }

    /// Holds every value of a series.
    fn range(&mut self, series: &Polynomial) -> Result<Value> {
        match self.place(series) {
            Some(place) => self.offset(series, place, Operation::Range),
            None => self.push(Constant(Interval::ENTIRE)),
        }
    }

    /// Something that an operand has, moved by the constant that the series adds to the operand.
    fn offset(
        &mut self,
        series: &Polynomial,
        place: Address,
        of: fn(Address) -> Operation,
    ) -> Result<Value> {
        let value = self.push(of(place))?;
        if self.formula.is_centre(series.constant(), place) {
            return Ok(value);
        }
        let centre = self.push(Centre(place))?;
        let added = self.push(Subtract(series.constant(), centre))?;
        self.push(Add(value, added))
    }

    fn place(&self, series: &Polynomial) -> Option<Address> {
        self.domain.zip(series.as_operand())
    }

    fn sum(&mut self, terms: &[(Monomial, Value)]) -> Result<Value> {
        let Some(domain) = self.domain else { return Ok(Formula::ZERO) };
        terms.iter().try_fold(Formula::ZERO, |sum, &(monomial, coefficient)| {
            let index = self.domains[usize::from(domain)].monomials.require(monomial)?;
            let moment = self.push(Moment((domain, index as u16)))?;
            let term = self.push(Multiply(coefficient, moment))?;
            self.push(Add(sum, term))
        })
    }

    fn within(&mut self, value: Value, limits: Operation) -> Result<Value> {
        let limits = self.push(limits)?;
        self.push(Within(value, limits))
    }

    fn push(&mut self, operation: Operation) -> Result<Value> {
        self.formula.push(operation)
    }
}
