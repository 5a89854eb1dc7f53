//! Turns an expression into a formula over moments, and lists the domains that those come from.

mod domain;
mod monomial;
mod polynomial;
mod statistics;

use std::rc::Rc;

pub use domain::{Domain, Operand, Terms};
pub use monomial::{Monomial, Monomials};
use polynomial::Polynomial;
use statistics::Scope;

use super::formula::{Formula, Operation, Value};
use super::language::{Binary, Expr, Literal, Statistic, Unary};
use crate::error::QueryLimit;
use crate::format::Forest;
use crate::limits::{MAX_DOMAINS, MAX_OPERANDS};
use crate::series::{AxisKind, Window};
use crate::{Error, Result, host};

/// The trees of a query by number; `None` for one that it does not use.
pub type Trees<'a> = [Option<Rc<Forest<'a>>>];

/// Reads the quoted times and lags of a query over timestamps.
pub trait Literals {
    fn time(&self, text: &str, kind: AxisKind) -> Result<i64>;
    fn lag(&self, text: &str) -> Result<i64>;
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub(super) formula: Formula,
    pub(super) domains: Vec<Domain>,
}

impl Plan {
    /// Plans a query over the times in `window`.
    pub fn new(
        expr: &Expr,
        kind: AxisKind,
        window: &Window,
        literals: &dyn Literals,
    ) -> Result<Self> {
        let plan = Self { formula: Formula::new(), domains: Vec::new() };
        let mut planner = Planner { plan, kind, window, literals };
        planner.plan.formula.result = planner.number(expr)?;
        Ok(planner.plan)
    }

    /// A range that has all times of a tree that it can use.
    pub fn needs(&self, tree: usize) -> Window {
        let windows = self.domains.iter().flat_map(|Domain { operands, window, .. }| {
            let own = operands.iter().filter(move |operand| operand.tree == tree);
            own.map(|operand| window.shifted(operand.shift.into()))
        });
        windows.fold(Window::all().complement(), |all, one| all.hull(&one))
    }
}

/// The kind of axis that all trees have, and the step that any declare.
pub fn common_axis(trees: &Trees<'_>) -> Result<(AxisKind, Option<i64>)> {
    let (mut kind, mut step) = (None, None);
    for recipe in trees.iter().flatten().map(|tree| tree.recipe()) {
        let kind = *kind.get_or_insert(recipe.kind);
        if kind != recipe.kind {
            return Err(Error::KindMismatch(kind, recipe.kind));
        }
        match (step, recipe.step) {
            (Some(a), Some(b)) if a != b => {
                return Err(Error::StepMismatch(kind.span(a), kind.span(b)));
            }
            _ => step = step.or(recipe.step),
        }
    }
    Ok((kind.unwrap_or(AxisKind::Integer), step))
}

struct Planner<'a> {
    plan: Plan,
    kind: AxisKind,
    window: &'a Window,
    literals: &'a dyn Literals,
}

impl Planner<'_> {
    fn number(&mut self, expr: &Expr) -> Result<Value> {
        Ok(self.expand(expr, None, 0)?.constant())
    }

    /// Writes an expression as a polynomial in the centred operands of a domain.
    fn expand(&mut self, expr: &Expr, domain: Option<u8>, shift: i64) -> Result<Polynomial> {
        host::check_interrupts();
        Ok(match expr {
            Expr::Number(value) => self.plan.formula.constant(*value)?.into(),
            &Expr::Tree(tree) => self.operand(domain, Operand { tree, shift })?,
            Expr::Generated(value, _) => self.number(value)?.into(),
            Expr::Shifted(series, lag) => self.expand(series, domain, self.shifted(shift, lag)?)?,
            Expr::Unary(unary, inner) => {
                let inner = self.expand(inner, domain, shift)?;
                self.unary(*unary, inner)?
            }
            Expr::Binary(binary, left, right) => {
                let (left, right) =
                    (self.expand(left, domain, shift)?, self.expand(right, domain, shift)?);
                left.combine(*binary, &right, &mut self.plan.formula)?
            }
            Expr::Statistic(statistic, series, range) => {
                let (domain, count) = self.domain_of(series, range.as_deref())?;
                // The sum of a product is kept as its two factors.
                let series = match (statistic, &series[..]) {
                    (Statistic::Sum | Statistic::Avg, [Expr::Binary(Binary::Multiply, a, b)]) => {
                        vec![&**a, b]
                    }
                    _ => series.iter().collect(),
                };
                let expanded: Result<Vec<_>> =
                    series.into_iter().map(|series| self.expand(series, domain, 0)).collect();
                let Plan { formula, domains } = &mut self.plan;
                Scope::new(formula, domains, domain, count)
                    .statistic(*statistic, &expanded?)?
                    .into()
            }
        })
    }

    fn unary(&mut self, unary: Unary, inner: Polynomial) -> Result<Polynomial> {
        let formula = &mut self.plan.formula;
        Ok(match unary {
            Unary::Negate => {
                Polynomial::from(Formula::ZERO).combine(Binary::Subtract, &inner, formula)?
            }
            Unary::Sqrt => formula.push(Operation::Sqrt(inner.constant()))?.into(),
            Unary::Abs => formula.push(Operation::Abs(inner.constant()))?.into(),
        })
    }

    fn operand(&mut self, domain: Option<u8>, operand: Operand) -> Result<Polynomial> {
        let place = domain.and_then(|domain| {
            let operands = &self.plan.domains[usize::from(domain)].operands;
            Some((domain, operands.iter().position(|&other| other == operand)?))
        });
        let (domain, index) =
            place.ok_or(Error::Misplaced("a series can only stand inside a statistic"))?;
        let centre = self.plan.formula.push(Operation::Centre((domain, index as u16)))?;
        Ok(Polynomial::operand(index, centre))
    }

    /// The domain of a statistic, unless all of its series are generated, and its number of points.
    fn domain_of(
        &mut self,
        series: &[Expr],
        range: Option<&[Literal; 2]>,
    ) -> Result<(Option<u8>, Value)> {
        let mut window = self.window.clone();
        if let Some([from, to]) = range {
            window = window.intersect(&Window::between(self.time(from)?, self.time(to)?));
        }
        let mut operands = Vec::new();
        series.iter().try_for_each(|series| self.collect(series, 0, &mut operands, &mut window))?;
        if operands.is_empty() {
            return Ok((None, self.plan.formula.push(Operation::Constant(window.size()))?));
        }
        operands.sort_unstable();
        operands.dedup();
        if operands.len() > MAX_OPERANDS {
            return Err(Error::QueryTooLarge(QueryLimit::Operands));
        }
        let domains = &mut self.plan.domains;
        let known = domains
            .iter()
            .position(|domain| domain.operands == operands && domain.window == window);
        let index = known.unwrap_or(domains.len());
        if index == MAX_DOMAINS {
            return Err(Error::QueryTooLarge(QueryLimit::Domains));
        }
        if known.is_none() {
            let monomials = Monomials::new(operands.len());
            domains.push(Domain {
                operands,
                window,
                monomials,
                combinations: Vec::new(),
                wants_extremes: false,
            });
        }
        Ok((Some(index as u8), self.plan.formula.push(Operation::Count(index as u8))?))
    }

    /// Gathers the trees of a series, and narrows the window to where its generated series exist.
    fn collect(
        &self,
        expr: &Expr,
        shift: i64,
        operands: &mut Vec<Operand>,
        window: &mut Window,
    ) -> Result<()> {
        match expr {
            Expr::Number(_) | Expr::Statistic(..) => {}
            &Expr::Tree(tree) => operands.push(Operand { tree, shift }),
            Expr::Generated(..) if self.kind != AxisKind::Integer => {
                return Err(Error::GeneratedOnTimes(self.kind));
            }
            &Expr::Generated(_, count) => {
                let shift = i128::from(shift);
                *window = window.intersect(&Window::between(1 - shift, i128::from(count) - shift));
            }
            Expr::Shifted(series, lag) => {
                self.collect(series, self.shifted(shift, lag)?, operands, window)?
            }
            Expr::Unary(_, inner) => self.collect(inner, shift, operands, window)?,
            Expr::Binary(_, left, right) => {
                self.collect(left, shift, operands, window)?;
                self.collect(right, shift, operands, window)?;
            }
        }
        Ok(())
    }

    fn time(&self, literal: &Literal) -> Result<i64> {
        self.ticks(literal, |text| self.literals.time(text, self.kind))
    }

    fn shifted(&self, shift: i64, lag: &Literal) -> Result<i64> {
        let lag = self.ticks(lag, |text| self.literals.lag(text))?;
        shift.checked_add(lag).ok_or_else(|| {
            let value = format!("{} plus {}", self.kind.span(shift), self.kind.span(lag));
            Error::SpanOutOfRange { name: "lag", value }
        })
    }

    fn ticks(&self, literal: &Literal, parse: impl FnOnce(&str) -> Result<i64>) -> Result<i64> {
        let mismatch = |literal: String| Error::LiteralMismatch { literal, kind: self.kind };
        match (literal, self.kind) {
            (&Literal::Ticks(ticks), _) | (&Literal::Integer(ticks), AxisKind::Integer) => {
                Ok(ticks)
            }
            (Literal::Integer(integer), _) => Err(mismatch(integer.to_string())),
            (Literal::Quoted(text), AxisKind::Integer) => {
                text.trim().parse().map_err(|_| mismatch(format!("'{text}'")))
            }
            (Literal::Quoted(text), _) => parse(text),
        }
    }
}
