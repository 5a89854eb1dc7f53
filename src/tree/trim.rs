//! Makes a tree smaller by dropping what helps least.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::Tree;
use crate::model::Summary;
use crate::{Result, host, memory};

impl Tree {
    /// The nodes that have children, in the order in which a greedy descent would split them.
    pub fn splits_by(&self, worth: impl Fn(&Summary) -> f64) -> Result<Vec<u32>> {
        let mut splits = Vec::new();
        // Between nodes of equal worth, the one that was reached first wins.
        let mut queue = BinaryHeap::from([(OrderedFloat(0.0), Reverse(0), self.root)]);
        while let Some((_, _, index)) = queue.pop() {
            host::check_interrupts();
            let Some(children) = self.node(index).children else { continue };
            memory::push(&mut splits, index)?;
            for (side, child) in children.into_iter().enumerate() {
                let worth = OrderedFloat(worth(&self.node(child).summary));
                memory::enqueue(&mut queue, (worth, Reverse(2 * splits.len() + side), child))?;
            }
        }
        Ok(splits)
    }

    /// Keeps no samples, and at most `most` nodes, though always the root. The segments with the
    /// largest errors are the last to lose their children.
    pub fn keep_nodes(&mut self, most: usize) -> Result<()> {
        let splits = self.splits_by(|node| node.measures.norm.get())?;
        for index in splits.into_iter().skip(most.saturating_sub(1) / 2) {
            self.nodes[index as usize].children = None;
        }
        self.nodes.iter_mut().for_each(|node| (node.sample_bytes, node.sampled) = (0, false));
        self.samples = Vec::new();
        self.recipe.options.sample_bits = 0;
        Ok(())
    }

    /// Keeps the samples that remove the most squared error for their size, up to `room` bytes.
    pub fn keep_samples(&mut self, mut room: usize) -> Result<()> {
        let order = self.depth_first()?;
        let mut leaves = memory::with_capacity(order.len())?;
        leaves.extend(order.iter().copied().filter(|&index| self.node(index).children.is_none()));

        let mut by_worth = memory::collect(leaves.iter().copied())?;
        by_worth.sort_unstable_by_key(|&index| {
            let leaf = self.node(index);
            (
                OrderedFloat(
                    -leaf.summary.measures.norm.get() / f64::from(leaf.sample_bytes).sqrt(),
                ),
                index,
            )
        });
        for index in by_worth {
            let leaf = &mut self.nodes[index as usize];
            match room.checked_sub(leaf.sample_bytes as usize) {
                Some(left) => room = left,
                None => leaf.sampled = false,
            }
        }

        let (mut read, mut written) = (0, 0);
        for index in leaves {
            host::check_interrupts();
            let leaf = &mut self.nodes[index as usize];
            let bytes = read..read + leaf.sample_bytes as usize;
            read = bytes.end;
            if leaf.sampled {
                self.samples.copy_within(bytes, written);
            } else {
                leaf.sample_bytes = 0;
            }
            written += leaf.sample_bytes as usize;
        }
        self.samples.truncate(written);
        if written == 0 {
            self.recipe.options.sample_bits = 0;
        }

        for &index in order.iter().rev() {
            if let Some([left, right]) =
                self.node(index).children.map(|children| children.map(|child| self.node(child)))
            {
                let below = (left.sample_bytes + right.sample_bytes, left.sampled && right.sampled);
                let node = &mut self.nodes[index as usize];
                (node.sample_bytes, node.sampled) = below;
            }
        }
        Ok(())
    }

    /// Every node, with parents before children and earlier times before later ones.
    pub fn depth_first(&self) -> Result<Vec<u32>> {
        let (mut order, mut stack) = (Vec::new(), vec![self.root]);
        while let Some(index) = stack.pop() {
            host::check_interrupts();
            memory::push(&mut order, index)?;
            if let Some([left, right]) = self.node(index).children {
                memory::extend(&mut stack, &[right, left])?;
            }
        }
        Ok(order)
    }
}
