//! Keeps a table of trees in step with a source. `docs/tracking.md` has the promises, and why they hold.
//!
//! | Part | Job |
//! |---|---|
//! | [`parts`], [`tracking`] | Find a tracking's tables, columns and settings in the catalog |
//! | [`writer`] | The triggers, which log each changed key and period |
//! | [`layout`], [`state`], [`survey`] | Notice what no trigger sees: DDL, truncation and restores |
//! | [`log`], [`gate`] | The entries, and when a refresh may take them away |
//! | [`refresh`], [`rebuild`], [`source`], [`trees`] | Read the rows, and write the trees |
//! | [`merged`], [`series`] | Keep a coarser level, and answer from that, the trees and the rows |
//! | [`start`], [`setup`], [`removal`], [`retention`] | Start, end, freeze and invalidate |
//! | [`calls`], [`views`], [`words`] | What users see |
//!
//! All that touches a user's table runs as the tracking's owner.

pub mod capture;
pub mod catalog;
pub mod gate;
pub mod messages;
mod read;
pub mod refresh;
pub mod tables;
pub mod times;

pub use read::{Every, Series};
