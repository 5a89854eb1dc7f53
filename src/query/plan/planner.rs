//! Goes through an expression, and gives each statistic its domain.

use super::domain::{Aim, Domain, Operand};
use super::pointwise::{Pointwise, Test};
use super::polynomial::Polynomial;
use super::statistics::Scope;
use super::ticks::Ticks;
use crate::error::QueryLimit;
use crate::limits::{MAX_DOMAINS, MAX_OPERANDS};
use crate::query::formula::{Formula, Operation, Value};
use crate::query::language::{
    Among, Binary, Comparison, Condition, Expr, Measure, Statistic, Unary,
};
use crate::series::{AxisKind, Window};
use crate::{Error, Result, host};

const OUTSIDE: Error = Error::Misplaced("a series can only stand inside a statistic");

pub type TickCounts = Vec<(Value, Window)>;

pub struct Planner<'a> {
    formula: Formula,
    domains: Vec<Domain>,
    /// Those that further statistics may use, with their filters.
    shared: Vec<(u8, Option<&'a Condition>)>,
    ticks: Ticks<'a>,
    window: &'a Window,
    tick_counts: TickCounts,
}

/// What some series are made of.
#[derive(Default)]
struct Makings {
    operands: Vec<Operand>,
    has_time: bool,
}

/// A domain, and the number that time has among its inputs.
type Within = (u8, usize);

impl<'a> Planner<'a> {
    pub fn new(ticks: Ticks<'a>, window: &'a Window) -> Self {
        Self {
            formula: Formula::new(),
            domains: Vec::new(),
            shared: Vec::new(),
            ticks,
            window,
            tick_counts: Vec::new(),
        }
    }

    /// Also returns each constant that is the number of ticks in a window, with that window.
    pub fn plan(mut self, expr: &'a Expr) -> Result<(Formula, Vec<Domain>, TickCounts)> {
        self.formula.result = self.number(expr)?;
        Ok((self.formula, self.domains, self.tick_counts))
    }

    fn number(&mut self, expr: &'a Expr) -> Result<Value> {
        Ok(self.expand(expr, None, 0)?.constant())
    }

    /// Writes an expression as a polynomial in the centred operands of a domain.
    fn expand(&mut self, expr: &'a Expr, domain: Option<u8>, shift: i64) -> Result<Polynomial> {
        host::check_interrupts();
        Ok(match expr {
            Expr::Number(value) => self.formula.constant(*value)?.into(),
            &Expr::Tree(tree) => {
                let domain = domain.ok_or(OUTSIDE)?;
                self.operand(domain, self.position(domain, Operand { tree, shift })?)?
            }
            Expr::Time => {
                let (domain, [unit, origin]) = (domain.ok_or(OUTSIDE)?, self.scale(shift)?);
                let ticks = self.operand(domain, self.domains[usize::from(domain)].task.summed)?;
                let since = ticks.combine(Binary::Divide, &unit.into(), &mut self.formula)?;
                since.combine(Binary::Add, &origin.into(), &mut self.formula)?
            }
            Expr::Generated(value, _) => self.number(value)?.into(),
            Expr::Shifted(series, lag) => {
                self.expand(series, domain, self.ticks.shifted(shift, lag)?)?
            }
            Expr::Unary(unary, inner) => {
                let may_be_negative = *unary == Unary::Sqrt && !inner.is_never_negative();
                let (inner, formula) = (self.expand(inner, domain, shift)?, &mut self.formula);
                match unary {
                    Unary::Negate => Polynomial::from(Formula::ZERO).combine(
                        Binary::Subtract,
                        &inner,
                        formula,
                    )?,
                    Unary::Sqrt if may_be_negative => {
                        let checked = formula.push(Operation::Nonnegative(inner.constant()))?;
                        formula.push(Operation::Sqrt(checked))?.into()
                    }
                    Unary::Sqrt => formula.push(Operation::Sqrt(inner.constant()))?.into(),
                    Unary::Abs => formula.push(Operation::Abs(inner.constant()))?.into(),
                }
            }
            Expr::Binary(binary, left, right) => {
                let (left, right) =
                    (self.expand(left, domain, shift)?, self.expand(right, domain, shift)?);
                left.combine(*binary, &right, &mut self.formula)?
            }
            Expr::Statistic(statistic, series, among) => {
                self.statistic(*statistic, series, among)?.into()
            }
        })
    }

    fn statistic(
        &mut self,
        statistic: Statistic,
        series: &'a [Expr],
        among: &'a Among,
    ) -> Result<Value> {
        // Nodes know the extremes of their own points, and of no others.
        let is_known = || among.filter.is_none() && is_tree_plus_number(&series[0]);
        let measure = match statistic {
            Statistic::Measure(measure) => Some(measure),
            Statistic::Min if !is_known() => Some(Measure::Percentile(0.0)),
            Statistic::Max if !is_known() => Some(Measure::Percentile(1.0)),
            _ => None,
        };
        let (domain, count) = self.domain_of(series, among, measure.is_none())?;
        if let Some(measure) = measure {
            self.formula.push(Operation::Nonzero(count))?;
            return self.measure(measure, &series[0], domain);
        }
        if let Some(domain) = domain.filter(|_| statistic != Statistic::Count) {
            self.domains[usize::from(domain)].task.aim = Aim::Moments;
        }
        // The sum of a product is kept as its two factors.
        let series = match (statistic, series) {
            (Statistic::Sum | Statistic::Avg, [Expr::Binary(Binary::Multiply, a, b)]) => {
                vec![&**a, b]
            }
            _ => series.iter().collect(),
        };
        let first = self.formula.next_value();
        let expanded: Result<Vec<_>> =
            series.into_iter().map(|series| self.expand(series, domain, 0)).collect();
        let expanded = expanded?;
        // A series with an undefined number in it is NULL at every point, and SQL counts no NULL.
        if statistic == Statistic::Count
            && let Some(defined) = self.formula.are_defined(first)?
        {
            return self.formula.push(Operation::Multiply(count, defined));
        }
        Scope::new(&mut self.formula, &mut self.domains, domain, count)
            .statistic(statistic, &expanded)
    }

    fn measure(&mut self, measure: Measure, series: &'a Expr, domain: Option<u8>) -> Result<Value> {
        let Some(domain) = domain else {
            let constant = self.number(series)?;
            return Ok(if measure == Measure::Increase { Formula::ZERO } else { constant });
        };
        let within = (domain, self.domains[usize::from(domain)].operands.len());
        let pointwise = self.pointwise(series, within, 0)?;
        let range = self.range(&pointwise, domain)?;
        let task = &mut self.domains[usize::from(domain)].task;
        (task.aim, task.depth) =
            (Aim::Measure(measure, pointwise, range), task.depth.max(series.nesting()));
        let mut push = |operation| self.formula.push(operation);
        let mut limits = range;
        if measure == Measure::Increase {
            // No step adds more than twice the largest magnitude.
            let (twice, count) =
                (push(Operation::Add(range, range))?, push(Operation::Count(domain))?);
            let most = push(Operation::Multiply(twice, count))?;
            limits = push(Operation::PlusMinus(most))?;
        }
        let measured = push(Operation::Measured(domain))?;
        push(Operation::Within(measured, limits))
    }

    /// Holds every value of a series.
    fn range(&mut self, series: &Pointwise, domain: u8) -> Result<Value> {
        let operation = match series {
            &Pointwise::Number(value) => return Ok(value),
            &Pointwise::Column(column) => {
                // Among the formula's operands, the time comes right after the summed series.
                Operation::Range((
                    domain,
                    column.min(self.domains[usize::from(domain)].task.summed) as u16,
                ))
            }
            Pointwise::Abs(inner) => Operation::Abs(self.range(inner, domain)?),
            Pointwise::Binary(binary, both) => {
                let (a, b) = (self.range(&both[0], domain)?, self.range(&both[1], domain)?);
                match binary {
                    Binary::Add => Operation::Add(a, b),
                    Binary::Subtract => Operation::Subtract(a, b),
                    Binary::Multiply => Operation::Multiply(a, b),
                    Binary::Divide => Operation::Divide(a, b),
                }
            }
        };
        self.formula.push(operation)
    }

    fn pointwise(&mut self, expr: &'a Expr, within: Within, shift: i64) -> Result<Pointwise> {
        let (binary, number) = (Pointwise::binary, Pointwise::Number);
        Ok(match expr {
            &Expr::Tree(tree) => {
                Pointwise::Column(self.position(within.0, Operand { tree, shift })?)
            }
            Expr::Time => {
                let [unit, origin] = self.scale(shift)?.map(number);
                binary(
                    Binary::Add,
                    binary(Binary::Divide, Pointwise::Column(within.1), unit),
                    origin,
                )
            }
            Expr::Shifted(series, lag) => {
                self.pointwise(series, within, self.ticks.shifted(shift, lag)?)?
            }
            Expr::Unary(Unary::Negate, inner) if inner.varies() => binary(
                Binary::Subtract,
                number(Formula::ZERO),
                self.pointwise(inner, within, shift)?,
            ),
            Expr::Unary(Unary::Abs, inner) if inner.varies() => {
                Pointwise::Abs(Box::new(self.pointwise(inner, within, shift)?))
            }
            Expr::Binary(operator, left, right) if expr.varies() => {
                let (left, right) =
                    (self.pointwise(left, within, shift)?, self.pointwise(right, within, shift)?);
                if let (Binary::Divide, &Pointwise::Number(divisor)) = (operator, &right) {
                    self.formula.push(Operation::Nonzero(divisor))?;
                }
                binary(*operator, left, right)
            }
            _ => number(self.number(expr)?),
        })
    }

    /// The test of whether a condition has a truth value. As in SQL, a comparison with an undefined number
    /// is neither true nor false, so a `not` asks for the other value and does not invert the test.
    fn test(&mut self, condition: &'a Condition, value: bool, within: Within) -> Result<Test> {
        Ok(match condition {
            Condition::Compare(comparison, [a, b]) => {
                let first = self.formula.next_value();
                let (a, b) = (self.pointwise(a, within, 0)?, self.pointwise(b, within, 0)?);
                let (less, greater) = (Test::Less([a.clone(), b.clone()]), Test::Less([b, a]));
                let holds = match comparison {
                    Comparison::Less => less,
                    Comparison::AtMost => greater.not(),
                    Comparison::Equal => less.not().and(greater.not()),
                    Comparison::Unequal => less.not().and(greater.not()).not(),
                    Comparison::AtLeast => less.not(),
                    Comparison::Greater => greater,
                };
                let test = if value { holds } else { holds.not() };
                match self.formula.are_defined(first)? {
                    Some(defined) => {
                        test.and(Test::Less([Formula::ZERO, defined].map(Pointwise::Number)))
                    }
                    None => test,
                }
            }
            Condition::Not(inner) => self.test(inner, !value, within)?,
            Condition::And(both) | Condition::Or(both) => {
                let (a, b) =
                    (self.test(&both[0], value, within)?, self.test(&both[1], value, within)?);
                let needs_both = matches!(condition, Condition::And(_)) == value;
                if needs_both { a.and(b) } else { a.not().and(b.not()).not() }
            }
        })
    }

    fn scale(&mut self, shift: i64) -> Result<[Value; 2]> {
        let [unit, origin] = self.ticks.scale(shift).map(Operation::Constant);
        Ok([self.formula.push(unit)?, self.formula.push(origin)?])
    }

    fn position(&self, domain: u8, operand: Operand) -> Result<usize> {
        self.domains[usize::from(domain)]
            .operands
            .iter()
            .position(|&other| other == operand)
            .ok_or(OUTSIDE)
    }

    fn operand(&mut self, domain: u8, index: usize) -> Result<Polynomial> {
        let centre = self.formula.push(Operation::Centre((domain, index as u16)))?;
        Ok(Polynomial::operand(index, centre))
    }

    /// The domain of a statistic, unless all of its series are generated, and its number of points.
    fn domain_of(
        &mut self,
        series: &[Expr],
        among: &'a Among,
        may_share: bool,
    ) -> Result<(Option<u8>, Value)> {
        let (mut window, filter) = (self.window.clone(), among.filter.as_ref());
        if let Some([from, to]) = &among.range {
            window =
                window.intersect(&Window::between(self.ticks.time(from)?, self.ticks.time(to)?));
        }
        let sides = filter.map(Condition::sides).unwrap_or_default();
        let Makings { mut operands, has_time } = self.makings(series, &mut window)?;
        let mut others = self.makings(sides.iter().copied(), &mut window)?.operands;
        others.retain(|operand| !operands.contains(operand));
        // Even if no series is summed, one has to give the times.
        let summed = operands.len().max(1);
        operands.extend(others);
        if operands.is_empty() && (has_time || filter.is_some()) {
            return Err(Error::Misplaced(
                "a statistic with time or a filter needs a tree, which gives it its times",
            ));
        } else if operands.is_empty() {
            let count = self.formula.push(Operation::Constant(window.size()))?;
            self.tick_counts.push((count, window));
            return Ok((None, count));
        } else if operands.len() + usize::from(has_time) > MAX_OPERANDS {
            return Err(Error::QueryTooLarge(QueryLimit::Operands));
        }

        let known = self.shared.iter().find(|&&(index, other)| {
            let known = &self.domains[usize::from(index)];
            (&known.operands, &known.window, other) == (&operands, &window, filter)
                && (known.task.summed, known.task.has_time) == (summed, has_time)
        });
        if let Some(&(index, _)) = known.filter(|_| may_share) {
            return Ok((Some(index), self.formula.push(Operation::Count(index))?));
        } else if self.domains.len() == MAX_DOMAINS {
            return Err(Error::QueryTooLarge(QueryLimit::Domains));
        }
        let within = (self.domains.len() as u8, operands.len());
        let depth = sides.iter().map(|side| side.nesting()).max().unwrap_or(0);
        let mut domain = Domain::new(operands, window, summed, has_time);
        (domain.task.condition, domain.task.depth) = (filter.cloned(), depth);
        self.domains.push(domain);
        self.shared.extend(may_share.then_some((within.0, filter)));
        let test = filter.map(|filter| self.test(filter, true, within)).transpose()?;
        self.domains[usize::from(within.0)].task.filter = test;
        Ok((Some(within.0), self.formula.push(Operation::Count(within.0))?))
    }

    /// Also narrows the window to where their generated series exist.
    fn makings<'e>(
        &self,
        series: impl IntoIterator<Item = &'e Expr>,
        window: &mut Window,
    ) -> Result<Makings> {
        let mut makings = Makings::default();
        series.into_iter().try_for_each(|series| self.collect(series, 0, &mut makings, window))?;
        makings.operands.sort_unstable();
        makings.operands.dedup();
        Ok(makings)
    }

    fn collect(
        &self,
        expr: &Expr,
        shift: i64,
        makings: &mut Makings,
        window: &mut Window,
    ) -> Result<()> {
        match expr {
            Expr::Number(_) | Expr::Statistic(..) => {}
            &Expr::Tree(tree) => makings.operands.push(Operand { tree, shift }),
            Expr::Time => makings.has_time = true,
            Expr::Generated(..) if self.ticks.kind != AxisKind::Integer => {
                return Err(Error::GeneratedOnTimes(self.ticks.kind));
            }
            &Expr::Generated(_, count) => {
                let shift = i128::from(shift);
                *window = window.intersect(&Window::between(1 - shift, i128::from(count) - shift));
            }
            Expr::Shifted(series, lag) => {
                self.collect(series, self.ticks.shifted(shift, lag)?, makings, window)?
            }
            Expr::Unary(_, inner) => self.collect(inner, shift, makings, window)?,
            Expr::Binary(_, left, right) => {
                self.collect(left, shift, makings, window)?;
                self.collect(right, shift, makings, window)?;
            }
        }
        Ok(())
    }
}

fn is_tree_plus_number(series: &Expr) -> bool {
    match series {
        Expr::Tree(_) => true,
        Expr::Shifted(inner, _) => is_tree_plus_number(inner),
        Expr::Binary(Binary::Add | Binary::Subtract, left, right) if !right.varies() => {
            is_tree_plus_number(left)
        }
        Expr::Binary(Binary::Add, left, right) if !left.varies() => is_tree_plus_number(right),
        _ => false,
    }
}
