//! Keeps a table of trees in step with a source. `docs/tracking.md` has the promises, and why they hold.
//!
//! | Part | Job |
//! |---|---|
//! | [`catalog`] | Makes, finds and removes a tracking's tables and triggers, and notices what no trigger sees |
//! | [`capture`] | The triggers, which log each changed key and period |
//! | [`refresh`] | Rebuilds the trees of what is logged, and freezes old ones |
//! | [`read`] | Answers from the trees, and from the rows of stale periods |
//! | [`tables`] | The statements on the source, the trees, the log, the state and the blocks |
//! | [`gate`] | The locks between writers and refreshes |
//! | [`messages`] | All that can be wrong, in words |
//!
//! A tracking's own tables are read and written as its owner, who must be the source's owner too.

pub mod capture;
pub mod catalog;
pub mod gate;
pub mod messages;
mod read;
pub mod refresh;
pub mod tables;
pub mod times;

pub use read::{Every, Series};
