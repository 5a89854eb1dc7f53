//! Makes stored trees from other stored trees.
//!
//! What is read is validated first, so that damage is never passed on under a fresh checksum.

use super::record::node_bytes;
use super::validate::{validate_samples, validate_summary};
use super::{Encoded, Forest, Reader, Walk};
use crate::limits::MAX_TREE_BYTES;
use crate::series::{Axis, PackedAxis};
use crate::tree::{Merger, Tree};
use crate::{Error, Result, memory};

/// One tree for all of a forest. It has the options of the latest part.
pub fn merge(forest: &Forest<'_>) -> Result<Encoded> {
    let mut merger = Merger::default();
    forest.parts().iter().try_for_each(|part| merger.push(&load(part, true)?))?;
    let tree = merger.finish(forest.recipe().clone())?;
    let merged = Encoded::new(Tree { coverage: forest.coverage(), ..tree })?;
    // Parts that were forged can be valid and yet contradict themselves. Their merge must not be a
    // tree that a restore would refuse.
    validate_summary(&Reader::open(&merged)?)?;
    Ok(merged)
}

/// The most accurate tree of at most `max_bytes`. What only makes queries quicker goes first, then
/// samples, and then the least useful nodes.
pub fn trim(reader: &Reader<'_>, max_bytes: i64) -> Result<Encoded> {
    let (header, sections) = (reader.header(), reader.sections());
    let node_bytes = node_bytes(header.family()) as u64;
    let before_nodes = (header.own_bytes_without_index() + sections.nodes - sections.blocks) as u64;
    let least = before_nodes + node_bytes;
    let room = u64::try_from(max_bytes).ok().filter(|&room| room >= least);
    let room = room.ok_or(Error::TrimTooSmall { max_bytes, least })?;

    let for_samples = room.checked_sub(header.summary_bytes()).filter(|&bytes| bytes > 0);
    let mut tree = load(reader, for_samples.is_some())?;
    match for_samples {
        Some(bytes) if bytes >= header.sizes.sample_bytes.into() => {}
        Some(bytes) => tree.keep_samples(bytes as usize)?,
        None => tree.keep_nodes(((room - before_nodes) / node_bytes) as usize)?,
    }
    Encoded::within(tree, room.min(MAX_TREE_BYTES))
}

/// The same tree in the current format.
pub fn rewrite(reader: &Reader<'_>) -> Result<Encoded> {
    Encoded::new(load(reader, true)?)
}

/// Reads a tree into memory. Without samples, its nodes still count the ones that are stored.
fn load(reader: &Reader<'_>, with_samples: bool) -> Result<Tree> {
    let (header, sections) = (reader.header(), reader.sections());
    validate_summary(reader)?;
    let mut samples = Vec::new();
    if with_samples {
        validate_samples(reader)?;
        reader.pager.append(sections.samples..sections.end, &mut samples)?;
    }

    let mut axis = PackedAxis { last: header.last, ..PackedAxis::default() };
    (0..reader.block_count())
        .try_for_each(|index| memory::push(&mut axis.blocks, reader.block(index)?))?;
    reader.pager.append(sections.codes..sections.nodes, &mut axis.codes)?;

    let mut blank = reader.root()?.node;
    blank.summary.coefficients.clear();
    let mut nodes = memory::filled(header.sizes.nodes as usize, blank)?;
    let mut walk = Walk::new(reader)?;
    while let Some(visit) = walk.next(reader)? {
        nodes[visit.segment.id as usize] = visit.segment.node;
    }
    Ok(Tree {
        recipe: header.recipe.clone(),
        skipped: header.skipped,
        coverage: header.stored_coverage,
        axis,
        nodes,
        root: 0,
        samples,
    })
}
