//! Gathers the trees of a key for some periods: blocks, the periods' own trees, and fresh ones.

use super::access::Access;
use super::fresh::{Fresh, Surroundings};
use super::staleness::Staleness;
use crate::format::Reader;
use crate::periods::{Side, Stretch, Stretches};
use crate::pg::raw::value::Value;
use crate::pg::tracking::tables::merged::Merged;
use crate::pg::tracking::tables::trees::{self, Trees};
use crate::{Result, memory};

/// Trees that have every point of some periods. Any of other periods may be out of date.
#[derive(Default)]
pub struct Gathered {
    pub trees: Vec<Reader<'static>>,
    /// The periods of the blocks among them.
    pub blocks: Stretches,
}

pub fn gather(access: &Access, key: &[Value], needed: Stretch) -> Result<Gathered> {
    let staleness = Staleness::new(access, Some(key), needed);
    let (mut fresh, mut stale) = (Fresh::new(access), staleness.stale.within(needed));
    if access.tracking().has_fill() && !staleness.stale.is_empty() {
        let around = surroundings(access, key, &staleness)?;
        stale = fresh.build_filled(key, &staleness.stale, needed.within(staleness.live), around)?;
    } else {
        fresh.build(Some(key), &stale)?;
    }
    let mut all = stored(access, key, needed, &stale, staleness.has_blocks)?;
    fresh.trees.into_values().flatten().try_for_each(|tree| memory::push(&mut all.trees, tree))?;
    Ok(all)
}

/// Those that the tracking has for the periods that are not stale.
pub fn stored(
    access: &Access,
    key: &[Value],
    needed: Stretch,
    stale: &Stretches,
    has_blocks: bool,
) -> Result<Gathered> {
    let (tracking, column) = (access.tracking(), access.column);
    if stale.gaps(needed).is_empty() {
        return Ok(Gathered::default());
    }
    let read =
        |merged: Merged<'_>| merged.read(key, column, needed, |block| !stale.overlaps(block));
    let blocks =
        Merged::of(tracking).filter(|_| has_blocks).map(read).transpose()?.unwrap_or_default();
    let (blocks, mut trees): (Vec<_>, Vec<_>) = blocks.into_iter().unzip();
    let taken: Stretches = blocks.iter().copied().chain(stale.iter()).collect();
    for gap in taken.gaps(needed).iter() {
        let own = Trees::of(tracking).of_column(key, column, gap);
        for tree in own.iter().filter_map(|(_, tree)| tree.stored()) {
            memory::push(&mut trees, Reader::open(tree)?)?;
        }
    }
    Ok(Gathered { trees, blocks: blocks.into_iter().collect() })
}

fn surroundings(access: &Access, key: &[Value], staleness: &Staleness) -> Result<Surroundings> {
    if access.is_filtered {
        return Ok(Surroundings { extent: Stretch::ALL, frozen: None });
    }
    let (trees, column) = (Trees::of(access.tracking()), access.column);
    let known = staleness.stale.iter().chain(trees.extent(key, column, Stretch::ALL));
    let frozen = trees.beside(key, column, staleness.live, Side::Before);
    Ok(Surroundings {
        extent: known.reduce(Stretch::hull).unwrap_or(Stretch::ALL),
        frozen: frozen.map(|tree| trees::end_point(tree, Side::After)).transpose()?.flatten(),
    })
}
