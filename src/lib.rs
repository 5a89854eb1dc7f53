//! PlatoDB: statistics over sensor series, with error bounds that always hold.
//!
//! Imports run one way: `pg` → [`query`], [`periods`], [`resampling`] → [`building`] → [`format`] → [`tree`] →
//! [`model`], [`series`] → [`numeric`]. Only `pg` knows PostgreSQL, and only it may use `unsafe`.

#![deny(unsafe_code)]

#[cfg(target_endian = "big")]
compile_error!("the bit packing of the stored format needs a little-endian machine");

pub mod building;
pub mod error;
pub mod format;
pub mod host;
pub mod limits;
pub mod memory;
pub mod model;
pub mod numeric;
pub mod periods;
#[cfg(feature = "pg")]
#[allow(unsafe_code)]
mod pg;
pub mod query;
pub mod resampling;
pub mod series;
pub mod time;
pub mod tree;

pub use error::{Error, Result};
