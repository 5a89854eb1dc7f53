//! The series of a tracked table, as the calling query sees its rows. Nothing here writes.
//!
//! | Part | Says |
//! |---|---|
//! | [`catalog`], [`access`] | Which tracking is meant, and whether the caller may read it |
//! | [`staleness`] | Which periods are stale |
//! | [`fresh`], [`gather`] | What trees those have, and what the others have |
//! | [`one`], [`every`] | The series of one key, and those of all |

mod access;
mod catalog;
mod every;
mod fresh;
mod gather;
mod one;
mod staleness;

pub use every::Every;
pub use one::Series;
