//! Segment trees in memory, and how they are made.

mod build;
mod coverage;
mod falls;
mod inexact;
pub mod levels;
mod merge;
mod options;
pub mod samples;
mod seam;
mod split;
mod trim;

pub use build::{build, build_inexact};
pub use coverage::Coverage;
pub use falls::Falls;
pub use merge::{Merger, Outline, arrange};
pub use options::{Options, Split};

use crate::limits::MAX_TREE_BYTES;
use crate::model::Summary;
use crate::series::{AxisKind, Grid, PackedAxis};
use crate::{Error, Result};

/// Refuses a tree as soon as it is sure to be too large to store.
fn check_size(sample_bytes: u64, nodes: usize) -> Result<()> {
    /// Fewer bytes than any stored node takes.
    const MIN_NODE_BYTES: u64 = 64;
    match sample_bytes + MIN_NODE_BYTES * nodes as u64 {
        bytes if bytes > MAX_TREE_BYTES => Err(Error::TreeTooLarge { bytes }),
        _ => Ok(()),
    }
}

/// What a tree was built from, and how.
#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    pub kind: AxisKind,
    /// The width of a bin, if the readings were binned.
    pub step: Option<i64>,
    pub options: Options,
}

impl Recipe {
    pub fn grid(&self) -> Option<Grid> {
        let Options { bin, fill, max_gap, .. } = self.options;
        self.step.map(|step| Grid { step, bin, fill, max_gap, first: i64::MIN, last: i64::MAX })
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    pub summary: Summary,
    /// Places in [`Tree::nodes`].
    pub children: Option<[u32; 2]>,
    /// The size of the samples of all leaves below.
    pub sample_bytes: u32,
    /// Whether every leaf below has samples.
    pub sampled: bool,
    /// Whether the values were not known exactly, so that `min` and `max` are only limits.
    pub is_loose: bool,
    pub falls: Falls,
}

impl Node {
    /// No value is less than the one before by less than this.
    pub fn least_fall(&self) -> f64 {
        self.falls.least(&self.summary)
    }
}

#[derive(Clone, Debug)]
pub struct Tree {
    pub recipe: Recipe,
    /// How many readings were NaN or infinite.
    pub skipped: u64,
    /// `None` if the readings were not counted. Without a step, the points are the readings.
    pub coverage: Option<Coverage>,
    pub axis: PackedAxis,
    /// In any order. Those that cannot be reached from `root` are not part of the tree.
    pub nodes: Vec<Node>,
    pub root: u32,
    /// The leaves' blocks of samples, in order of time.
    pub samples: Vec<u8>,
}

impl Tree {
    pub fn node(&self, index: u32) -> &Node {
        &self.nodes[index as usize]
    }
}
