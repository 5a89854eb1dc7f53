//! Every choice between scanning and navigating, and between the navigator's readers. The choices rest on guesses at
//! [`effort`], steer the work only, and never enter a bound.

pub mod effort;
mod readers;
mod scans;

pub use readers::*;
pub use scans::*;
