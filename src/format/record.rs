//! The fixed-width record of a node.

use serde::{Deserialize, Serialize};

use super::codec::{self, FIXED};
use crate::model::{Coefficients, Family, Measures, Summary};
use crate::tree::Node;
use crate::{Error, Result};

/// The size of a stored [`Block`](crate::series::Block).
pub const BLOCK_BYTES: usize = 37;

/// All of a node but its coefficients, which follow.
#[derive(Serialize, Deserialize)]
struct Fields {
    count: u32,
    /// The right child is the record after this one. Zero in a leaf.
    left_child: u32,
    sample_bytes: u32,
    sampled: bool,
    min: f64,
    max: f64,
    measures: Measures,
}

pub fn node_bytes(family: Family) -> usize {
    69 + 8 * family.terms()
}

pub fn write_node(node: &Node, left_child: u32, out: &mut Vec<u8>) -> Result<()> {
    let Summary { count, min, max, ref coefficients, measures } = node.summary;
    let Node { sample_bytes, sampled, .. } = *node;
    codec::put(
        &Fields { count, left_child, sample_bytes, sampled, min, max, measures },
        FIXED,
        out,
    )?;
    coefficients.iter().try_for_each(|coefficient| codec::put(coefficient, FIXED, out))
}

/// Reads the record that is all of `bytes`.
#[inline]
pub fn read_node(mut bytes: &[u8]) -> Result<Node> {
    let Fields { count, left_child, sample_bytes, sampled, min, max, measures } =
        codec::take(&mut bytes, FIXED)?;
    let coefficients: Coefficients =
        bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect();
    let summary = Summary { count, min, max, coefficients, measures };
    if !summary.is_well_formed() {
        return Err(Error::Damaged("a node is malformed"));
    }
    let children = (left_child != 0).then(|| [left_child, left_child.saturating_add(1)]);
    Ok(Node { summary, children, sample_bytes, sampled })
}
