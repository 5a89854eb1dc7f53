//! Many correlations from one reading of the samples.
//!
//! | Answers | Share |
//! |---|---|
//! | [`lags`] | Fourier transforms of the two series, in frames |
//! | [`pairs`] | Matrix products of all series, in strips |
//! | [`windows`] | The sums over each stride |
//!
//! Each gives a [`Finding`] for every answer, and says beforehand what that takes. They know no goal:
//! where a finding is too loose, a navigator takes over.

mod cells;
mod finding;
mod grid;
pub mod lags;
mod masks;
mod overlaps;
pub mod pairs;
mod strip;
pub mod windows;

pub use finding::Finding;
pub use grid::Grid;
