//! Answers questions about stored trees.
//!
//! An [`Expr`] is [planned](Plan) into a formula over *moments*: sums of products of centred series
//! over the times that they share. The [`readers`] enclose those moments, by the formulas of [`bounds`],
//! and the [`Navigator`] has them read on until the formula's interval is narrow enough. Calls
//! that give many answers, in [`analysis`], have them [share](shared) one reading where that is quicker.

mod advice;
pub mod analysis;
mod answer;
mod bounds;
mod formula;
mod ground;
pub mod language;
mod navigator;
mod plan;
mod readers;
mod shared;

pub use advice::Advice;
pub use answer::{Answer, Goal};
pub use bounds::Bounds;
pub use language::{Expr, Literal, Measure, Statistic};
pub use navigator::{Budget, Navigator, Settings};
pub use plan::{Literals, Plan, Trees, common_axis};
