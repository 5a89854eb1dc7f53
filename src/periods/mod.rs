//! A series that is kept as one tree for each period: which periods to rebuild, and from which readings.

mod agenda;
mod blocks;
mod replacement;
mod rows;
mod stretch;
mod stretches;

pub use agenda::{Agenda, Cause, Entry, Job};
pub use blocks::Block;
pub use replacement::{Contents, Evidence, Permit};
pub use rows::Rows;
pub use stretch::{Calendar, Side, Stretch};
pub use stretches::Stretches;
