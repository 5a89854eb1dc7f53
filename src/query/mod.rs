//! Answers questions about stored trees.
//!
//! An [`Expr`] is [planned](Plan) into a formula over *moments*: sums of products of centred series
//! over the times that they share. Each such set of times has a frontier of nodes, which encloses its
//! moments, and the [`Navigator`] refines the frontiers until the formula's interval is narrow enough.

mod advice;
pub mod analysis;
mod answer;
mod formula;
mod frontier;
pub mod language;
mod navigator;
mod plan;

pub use advice::Advice;
pub use answer::{Answer, Goal};
pub use language::{Expr, Literal, Statistic};
pub use navigator::{Bounds, Budget, Navigator, Settings};
pub use plan::{Literals, Plan, Trees, common_axis};
