//! Gathers the trees of a key for some periods: blocks, the periods' own trees, and fresh ones.

use super::access::Access;
use super::fresh::{Fresh, Surroundings};
use super::outlook::Outlook;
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

/// It reads trees as the owner, and rows as the reader.
pub fn gather(access: &Access, key: &[Value], needed: Stretch) -> Result<Gathered> {
    let has_fill = access.tracking().has_fill();
    let (outlook, around, stored) = access.as_owner(|| -> Result<_> {
        let outlook = Outlook::new(access, Some(key));
        if has_fill && !outlook.stale.is_empty() {
            return surroundings(access, key, &outlook).map(|around| (outlook, Some(around), None));
        }
        let stored = stored(access, key, needed, &outlook.stale.within(needed))?;
        Ok((outlook, None, Some(stored)))
    })?;
    let (mut fresh, mut stale) = (Fresh::new(access), outlook.stale.within(needed));
    if let Some(around) = around {
        let live = needed.within(outlook.live);
        stale = access.as_reader(|| fresh.build_filled(key, &outlook.stale, live, around))?;
    } else if !stale.is_empty() {
        access.as_reader(|| fresh.build(Some(key), &stale))?;
    }
    let read = || access.as_owner(|| self::stored(access, key, needed, &stale));
    let mut all = stored.map_or_else(read, Ok)?;
    fresh.trees.into_values().flatten().try_for_each(|tree| memory::push(&mut all.trees, tree))?;
    Ok(all)
}

/// Those that the tracking has for the periods that are not stale. It must be called as the owner.
pub fn stored(
    access: &Access,
    key: &[Value],
    needed: Stretch,
    stale: &Stretches,
) -> Result<Gathered> {
    let (tracking, column) = (access.tracking(), access.column);
    if stale.gaps(needed).is_empty() {
        return Ok(Gathered::default());
    }
    let read =
        |merged: Merged<'_>| merged.read(key, column, needed, |block| !stale.overlaps(block));
    let blocks = Merged::of(tracking).map(read).transpose()?.unwrap_or_default();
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

fn surroundings(access: &Access, key: &[Value], outlook: &Outlook) -> Result<Surroundings> {
    if access.is_filtered {
        return Ok(Surroundings { extent: Stretch::ALL, frozen: None });
    }
    let (trees, column) = (Trees::of(access.tracking()), access.column);
    let known = outlook.stale.iter().chain(trees.extent(key, column, Stretch::ALL));
    let frozen = trees.beside(key, column, outlook.live, Side::Before);
    Ok(Surroundings {
        extent: known.reduce(Stretch::hull).unwrap_or(Stretch::ALL),
        frozen: frozen.map(trees::last_point).transpose()?.flatten(),
    })
}
