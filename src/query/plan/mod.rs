//! Turns an expression into a formula over moments and measures, and lists the domains that those come from.

mod domain;
mod monomial;
mod planner;
mod pointwise;
mod polynomial;
mod statistics;
mod ticks;

use std::rc::Rc;

pub use domain::{Aim, Domain, Operand, Task, Terms};
pub use monomial::{Monomial, Monomials};
use planner::{Planner, TickCounts};
pub use pointwise::{ColumnSet, Inputs, Pointwise, Test};
pub use ticks::Literals;
use ticks::Ticks;

use super::formula::Formula;
use super::language::Expr;
use crate::format::Forest;
use crate::series::{AxisKind, Window};
use crate::{Error, Result};

/// The trees of a query by number; `None` for one that it does not use.
pub type Trees<'a> = [Option<Rc<Forest<'a>>>];

#[derive(Clone, Debug)]
pub struct Plan {
    pub(super) formula: Formula,
    pub(super) domains: Vec<Domain>,
    /// The formula's constants that count the ticks in a window, for a statistic with no tree.
    tick_counts: TickCounts,
}

impl Plan {
    /// Plans a query over the times in `window`.
    pub fn new(
        expr: &Expr,
        kind: AxisKind,
        window: &Window,
        literals: &dyn Literals,
    ) -> Result<Self> {
        let (formula, domains, tick_counts) =
            Planner::new(Ticks { kind, literals }, window).plan(expr)?;
        Ok(Self { formula, domains, tick_counts })
    }

    /// The same plan for a part of its window.
    pub(super) fn within(&self, part: &Window) -> Self {
        let mut plan = self.clone();
        plan.domains.iter_mut().for_each(|domain| domain.window = domain.window.intersect(part));
        for (count, window) in &mut plan.tick_counts {
            *window = window.intersect(part);
            plan.formula.replace_constant(*count, window.size());
        }
        plan
    }

    /// Whether its formula serves for any part of its window too, and no domain needs the result of another.
    pub(super) fn is_reusable_by_bucket(&self) -> bool {
        self.tick_counts.is_empty() && self.domains.iter().all(|domain| domain.task.depth == 0)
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
