//! Tests of the engine, which need no server.
//!
//! The property tests are seeded, and judge against exact rational arithmetic. A failure names its
//! seed. `PLATODB_SEEDS=20` runs twenty times as many.

mod analysis;
mod arithmetic;
mod binning;
mod bounds;
mod buckets;
mod building;
mod confidence;
mod dirty;
mod filters;
mod format;
mod fuzzing;
mod golden;
mod levels;
mod matching;
mod merging;
mod navigation;
mod passes;
mod resampling;
mod sharing;
mod support;
