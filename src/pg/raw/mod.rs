//! Safe forms of PostgreSQL's C interfaces: calls, datums, memory, errors and the catalog caches.
//!
//! Nothing here runs SQL or knows of trackings.

pub mod allocator;
pub mod buffer;
pub mod call;
pub mod catalog;
pub mod cleanup;
pub mod datum;
pub mod encoding;
pub mod heap;
pub mod isolation;
pub mod pins;
pub mod report;
pub mod rethrow;
pub mod rows;
pub mod time;
pub mod value;
