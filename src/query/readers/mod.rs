//! The ways to enclose a domain's moments: from nodes, from levels, from samples, and by random draws. What
//! moments of trees do not give comes from a [`pass`].
//!
//! A reader knows how to do that over some shared times, and what it takes. It does not know the goal,
//! or the other readers, but that draws read their leaves through the samples' reader.

mod curve;
pub mod draws;
pub mod effort;
mod enclosure;
pub mod levels;
pub mod nodes;
pub mod pass;
pub mod points;
pub mod samples;
pub mod values;

pub use enclosure::Enclosure;
