//! The three ways to enclose a domain's moments: from nodes, from levels, and from samples.
//!
//! A reader knows how to do that over some shared times, and what it takes. It does not know the goal,
//! or the other readers.

mod curve;
pub mod effort;
mod enclosure;
pub mod levels;
pub mod nodes;
mod points;
pub mod samples;

pub use enclosure::Enclosure;
