//! Answers questions about stored trees.
//!
//! An [`Expr`] is [planned](Plan) into a formula over *moments*: sums of products of centred series
//! over the times that they share. Each such set of times has a frontier of nodes, which encloses its
//! moments, and the [`Navigator`] refines the frontiers until the formula's interval is narrow enough.

pub mod analysis;
mod answer;
mod formula;
mod frontier;
pub mod language;
mod navigator;
mod plan;

pub use answer::{Advice, Answer, Goal};
pub(crate) use formula::MAX_OPERATIONS;
pub use language::{Expr, Literal, Statistic};
pub(crate) use navigator::MAX_GROUND_BYTES;
pub use navigator::{Bounds, Budget, Navigator, Settings};
pub use plan::{Literals, Plan, Trees, common_axis};
pub(crate) use plan::{MAX_DEGREE, MAX_DOMAINS, MAX_MONOMIALS, MAX_OPERANDS};
