//! Answers questions about stored trees.
//!
//! An [`Expr`] is [planned](Plan) into a formula over statistics of *domains*: some series, over the times that they
//! share. One [`scan`] gives a domain's rows to the accumulators of [`aggregate`]. For sums of products, the
//! [`Navigator`] can do with less: it [refines](refine) a frontier of nodes and levels, by the formulas of [`bounds`],
//! until the formula's interval is narrow enough. [`group`] answers buckets, [`correlate`] gives many correlations at
//! once, and [`cost`] chooses among them all.

mod advice;
mod aggregate;
mod answer;
mod bounds;
mod context;
pub mod correlate;
mod cost;
mod formula;
pub mod group;
pub mod language;
mod plan;
mod refine;
mod scan;

pub use advice::Advice;
pub use answer::{Answer, Goal};
pub use bounds::Bounds;
pub use context::QueryContext;
pub use language::{Expr, Literal, Measure, Statistic};
pub use plan::{Literals, Plan, Trees, common_axis};
pub use refine::{Budget, Extreme, Navigator, Settings, is_above, peak};
