//! The statements on the source and on each of a tracking's four tables.

pub mod keys;
pub mod log;
pub mod merged;
pub mod source;
pub mod state;
pub mod trees;
