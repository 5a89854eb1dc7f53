//! Makes a tree smaller by dropping what helps least.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::Tree;
use crate::{Result, host, memory};

impl Tree {
    /// Every node, root first, each with the place in this list of its left child, or else 0.
    ///
    /// The children of the node with the largest error come next. That is about the order in which
    /// the navigator will want them, so any prefix is a good smaller tree.
    pub fn order_of_use(&self) -> Result<Vec<(u32, u32)>> {
        let mut order = vec![(self.root, 0)];
        let mut queue = BinaryHeap::from([(OrderedFloat(0.0), Reverse(0))]);
        while let Some((_, Reverse(place))) = queue.pop() {
            host::check_interrupts();
            let Some(children) = self.node(order[place].0).children else { continue };
            order[place].1 = order.len() as u32;
            for child in children {
                let error = self.node(child).summary.measures.norm.get();
                memory::enqueue(&mut queue, (OrderedFloat(error), Reverse(order.len())))?;
                memory::push(&mut order, (child, 0))?;
            }
        }
        Ok(order)
    }

    /// Keeps no samples, and at most `most` nodes, though always the root.
    pub fn keep_nodes(&mut self, most: usize) -> Result<()> {
        for (index, left_child) in self.order_of_use()? {
            let node = &mut self.nodes[index as usize];
            (node.sample_bytes, node.sampled) = (0, false);
            if left_child as usize + 2 > most {
                node.children = None;
            }
        }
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
    fn depth_first(&self) -> Result<Vec<u32>> {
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
