//! The order of a tree's nodes in storage, which decides how many pages a query touches.
//!
//! A query wants a node whose error, times that of some other series there, is large. The nodes are
//! ranked by a guess at that, and cut into tiers that grow threefold. A tier is in order of time, so
//! that a deep descent into one stretch of the series takes one page in each.

use crate::tree::Tree;
use crate::{Result, host, memory};

/// The splits in the first tier: for lines, the first two pages. The second tier is the third page.
const FIRST_TIER: usize = 92;

/// Every node, root first, each with the place in this list of its left child, or else 0.
pub(super) fn arrange(tree: &Tree) -> Result<Vec<(u32, u32)>> {
    let ranking = tree.splits_by(|node| node.measures.norm.get() * f64::from(node.count))?;
    let mut tiers = memory::filled(tree.nodes.len(), 0_u8)?;
    for (rank, &index) in ranking.iter().enumerate() {
        tiers[index as usize] = (rank / FIRST_TIER).checked_ilog(3).map_or(0, |log| log as u8 + 1);
    }

    let in_time = tree.depth_first()?;
    let mut order = memory::with_capacity(in_time.len())?;
    let mut places = memory::filled(tree.nodes.len(), 0)?;
    order.push((tree.root, 0));
    for tier in 0..=ranking.last().map_or(0, |&last| tiers[last as usize]) {
        host::check_interrupts();
        for &parent in in_time.iter().filter(|&&index| tiers[index as usize] == tier) {
            let Some(children) = tree.node(parent).children else { continue };
            order[places[parent as usize] as usize].1 = order.len() as u32;
            for child in children {
                places[child as usize] = order.len() as u32;
                order.push((child, 0));
            }
        }
    }
    Ok(order)
}
