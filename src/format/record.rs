//! The fixed-width records of nodes and of axis blocks.
//!
//! They are read field by field, without serde, since every step of a query reads some.

use super::codec::{self, FIXED};
use crate::model::{Coefficients, Family, Measures, Summary};
use crate::numeric::Upper;
use crate::series::Block;
use crate::tree::Node;
use crate::{Error, Result};

/// The size of a stored [`Block`].
pub const BLOCK_BYTES: usize = 37;

/// The size of all of a node but its coefficients, which follow.
const NODE_FIELDS_BYTES: usize = 69;

pub fn node_bytes(family: Family) -> usize {
    NODE_FIELDS_BYTES + 8 * family.terms()
}

/// The right child is the record after the left. A leaf has 0 for its left child.
pub fn write_node(node: &Node, left_child: u32, out: &mut Vec<u8>) -> Result<()> {
    let Summary { count, min, max, ref coefficients, measures } = node.summary;
    let fields = (count, left_child, node.sample_bytes, node.sampled, min, max, measures);
    codec::put(&fields, FIXED, out)?;
    coefficients.iter().try_for_each(|coefficient| codec::put(coefficient, FIXED, out))
}

/// Reads the record that is all of `bytes`.
#[inline(always)]
pub fn read_node(bytes: &[u8]) -> Result<Node> {
    let (fields, coefficients) = bytes.split_at(NODE_FIELDS_BYTES);
    let mut fields = Fields(fields);
    let [count, left_child, sample_bytes] = [(); 3].map(|()| u32::from_le_bytes(fields.next()));
    let [sampled] = fields.next();
    let [min, max, l1, fit_peak, peak, norm, slack] =
        [(); 7].map(|()| f64::from_le_bytes(fields.next()));
    let is_signed =
        [l1, fit_peak, peak, norm, slack].iter().any(|measure| measure.is_sign_negative());
    let [l1, fit_peak, peak, norm, slack] = [l1, fit_peak, peak, norm, slack].map(Upper::new);
    let coefficients = match coefficients.as_chunks().0 {
        &[a, b] => Coefficients::from_buf([a, b].map(f64::from_le_bytes)),
        all => all.iter().copied().map(f64::from_le_bytes).collect(),
    };
    let measures = Measures { l1, fit_peak, peak, norm, slack };
    let summary = Summary { count, min, max, coefficients, measures };
    if is_signed || sampled > 1 || !summary.is_well_formed() {
        return Err(Error::Damaged("a node is malformed"));
    }
    let children = (left_child != 0).then(|| [left_child, left_child.saturating_add(1)]);
    Ok(Node { summary, children, sample_bytes, sampled: sampled == 1 })
}

pub fn write_block(block: &Block, out: &mut Vec<u8>) -> Result<()> {
    codec::put(block, FIXED, out)
}

/// Reads the record that is all of `bytes`.
#[inline]
pub fn read_block(bytes: &[u8]) -> Block {
    let mut fields = Fields(&bytes[..BLOCK_BYTES]);
    let [first, stride, unit] = [(); 3].map(|()| u64::from_le_bytes(fields.next()));
    let [rank, count, offset] = [(); 3].map(|()| u32::from_le_bytes(fields.next()));
    let [bits] = fields.next();
    Block { first: first.cast_signed(), stride, unit, rank, count, offset, bits }
}

/// What is left of a record.
struct Fields<'a>(&'a [u8]);

impl Fields<'_> {
    #[inline(always)]
    fn next<const BYTES: usize>(&mut self) -> [u8; BYTES] {
        let (field, rest) = self.0.split_at(BYTES);
        self.0 = rest;
        std::array::from_fn(|at| field[at])
    }
}
