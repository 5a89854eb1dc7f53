//! Answers for consecutive buckets of time, from one scan.

mod buckets;
mod chunk;
mod fan_out;
mod plot;

pub use buckets::Buckets;
pub use plot::{Bucket, plot, plot_between, plotted_times};
