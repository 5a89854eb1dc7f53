//! Joins trees of disjoint spans into one, with no need for the rows.
//!
//! The leaves are laid end to end and split from the top again. Wherever that arrives at the leaves
//! of a node that exists, its whole subtree is reused, so only the seams get new nodes.

use std::ops::Range;

use super::seam::{self, Leaf};
use super::{Falls, Node, Recipe, Split, Tree, samples};
use crate::model::Summary;
use crate::series::{self, Axis, AxisEncoder, AxisKind, Cursor, PackedAxis};
use crate::{Error, Result, host, memory};

/// What a merge needs to know of a part before it reads it.
pub struct Outline<'a> {
    pub recipe: &'a Recipe,
    pub span: (i64, i64),
    pub points: u32,
}

/// Sorts parts by time, and checks that they can be joined.
pub fn arrange<T>(parts: &mut [T], outline: impl Fn(&T) -> Outline<'_>) -> Result<()> {
    parts.sort_unstable_by_key(|part| outline(part).span);
    for (a, b) in parts.iter().zip(&parts[1..]).map(|(a, b)| (outline(a), outline(b))) {
        let (earlier, later, kind) = (a.recipe, b.recipe, a.recipe.kind);
        if kind != later.kind {
            return Err(Error::KindMismatch(kind, later.kind));
        }
        match (earlier.step, later.step) {
            (Some(a), Some(b)) if a != b => {
                return Err(Error::StepMismatch(kind.span(a), kind.span(b)));
            }
            (Some(step), None) | (None, Some(step)) => {
                return Err(Error::StepMissing(kind.span(step)));
            }
            _ => {}
        }
        if earlier.options.family != later.options.family {
            let [a, b] = [earlier, later].map(|recipe| recipe.options.family.to_string());
            return Err(Error::ModelMismatch(a, b));
        }
        if earlier.options.bin != later.options.bin {
            return Err(Error::BinMismatch(earlier.options.bin.name(), later.options.bin.name()));
        }
        if b.span.0 == a.span.1 && later.step.is_some() && kind != AxisKind::Integer {
            return Err(Error::SharedBin(kind.time(b.span.0)));
        }
        if b.span.0 <= a.span.1 {
            return Err(Error::Overlap(kind.time(b.span.0), kind.time(a.span.1.min(b.span.1))));
        }
    }
    series::check_point_count(parts.iter().map(|part| u64::from(outline(part).points)).sum())
        .map(drop)
}

/// Takes [arranged](arrange) parts one at a time.
#[derive(Default)]
pub struct Merger {
    axis: AxisEncoder,
    nodes: Vec<Node>,
    leaves: Vec<Leaf>,
    samples: Vec<u8>,
    points: u32,
    skipped: u64,
}

impl Merger {
    pub fn push(&mut self, part: &Tree) -> Result<()> {
        let bytes = (self.samples.len() + part.samples.len()) as u64;
        super::check_size(bytes, self.nodes.len() + part.nodes.len())?;
        self.axis.append(&part.axis)?;
        self.skipped = self.skipped.saturating_add(part.skipped).min(i64::MAX as u64);

        let base = self.nodes.len() as u32;
        memory::reserve(&mut self.nodes, part.nodes.len())?;
        let moved = |node: &Node| Node {
            children: node.children.map(|children| children.map(|child| base + child)),
            ..node.clone()
        };
        for node in &part.nodes {
            host::check_interrupts();
            self.nodes.push(moved(node));
        }

        let mut sample_start = self.samples.len();
        memory::extend(&mut self.samples, &part.samples)?;
        let mut tops = vec![base + part.root];
        while let Some(top) = tops.pop() {
            host::check_interrupts();
            let mut node = top;
            while let Some([left, right]) = self.nodes[node as usize].children {
                memory::push(&mut tops, right)?;
                node = left;
            }
            memory::push(&mut self.leaves, Leaf { node, top, rank: self.points, sample_start })?;
            self.points += self.nodes[node as usize].summary.count;
            sample_start += self.nodes[node as usize].sample_bytes as usize;
        }
        Ok(())
    }

    /// The tree of all parts, of which there was at least one.
    pub fn finish(self, recipe: Recipe) -> Result<Tree> {
        let axis = self.axis.finish()?;
        let mut joiner = Joiner {
            recipe: &recipe,
            axis: &axis,
            cursor: Cursor::new(&axis)?,
            leaves: &self.leaves,
            old_samples: &self.samples,
            nodes: self.nodes,
            samples: memory::with_capacity(self.samples.len())?,
        };
        let root = joiner.join(0..self.leaves.len())?;
        let Joiner { nodes, samples, .. } = joiner;
        Ok(Tree { recipe, skipped: self.skipped, coverage: None, axis, nodes, root, samples })
    }
}

struct Joiner<'a> {
    recipe: &'a Recipe,
    axis: &'a PackedAxis,
    cursor: Cursor<'a>,
    leaves: &'a [Leaf],
    old_samples: &'a [u8],
    nodes: Vec<Node>,
    samples: Vec<u8>,
}

impl<'a> Joiner<'a> {
    /// The node over some leaves. Neither kind of split recurses more than about 100 deep.
    fn join(&mut self, leaves: Range<usize>) -> Result<u32> {
        host::check_interrupts();
        let rank_of =
            |leaf: usize| self.leaves.get(leaf).map_or(self.axis.points(), |leaf| leaf.rank);
        let count = rank_of(leaves.end) - rank_of(leaves.start);
        if let Some(existing) = self.existing(leaves.start, count) {
            let samples = self.samples_of(&leaves);
            memory::extend(&mut self.samples, samples)?;
            return Ok(existing);
        }
        let samples_before = self.samples.len();
        let sampled = self.nodes_of(&leaves).all(|leaf| leaf.sampled);
        let is_uniform = sampled || self.samples_of(&leaves).is_empty();
        let (summary, children) = if count <= self.recipe.options.kappa && is_uniform {
            (self.coalesce(&leaves, sampled)?, None)
        } else {
            let part = &self.leaves[leaves.clone()];
            let split = leaves.start
                + match self.recipe.options.split {
                    Split::Aligned => seam::aligned(part, &mut self.cursor)?,
                    Split::L2 | Split::L1 => {
                        seam::least_squares(part, &self.nodes, self.recipe.options.family)
                    }
                };
            let children = [self.join(leaves.start..split)?, self.join(split..leaves.end)?];
            (self.summarise(&leaves, children, sampled)?, Some(children))
        };
        let sample_bytes = (self.samples.len() - samples_before) as u32;
        let is_loose = self.nodes_of(&leaves).any(|leaf| leaf.is_loose);
        let falls = Falls::of(self.least_fall(&leaves), &summary);
        memory::push(
            &mut self.nodes,
            Node { summary, children, sample_bytes, sampled, is_loose, falls },
        )?;
        Ok(self.nodes.len() as u32 - 1)
    }

    /// The node of a part that starts at a leaf and has so many points.
    fn existing(&self, leaf: usize, count: u32) -> Option<u32> {
        let node = |index: u32| &self.nodes[index as usize];
        let left_edge = std::iter::successors(Some(self.leaves[leaf].top), |&index| {
            Some(node(index).children?[0])
        });
        left_edge
            .take_while(|&index| node(index).summary.count >= count)
            .find(|&index| node(index).summary.count == count)
    }

    /// Makes one leaf of several small ones, so that many small appends leave no more nodes than a
    /// build. Exact samples are packed afresh; rounded ones are kept, and never rounded twice.
    fn coalesce(&mut self, leaves: &Range<usize>, sampled: bool) -> Result<Summary> {
        let (family, blocks) = (self.recipe.options.family, self.samples_of(leaves));
        let start = self.samples.len();
        if sampled && samples::are_exact(blocks)? {
            let values = samples::decode(blocks)?.values;
            samples::encode(
                &values,
                0..values.len(),
                self.recipe.options.sample_bits,
                &mut self.samples,
            )?;
            if self.samples.len() == start || !samples::are_exact(&self.samples[start..])? {
                self.samples.truncate(start);
                memory::extend(&mut self.samples, blocks)?;
            }
            return Ok(family.fit(&values));
        }
        memory::extend(&mut self.samples, blocks)?;
        self.summarise_leaves(leaves, sampled)
    }

    fn summarise(
        &self,
        leaves: &Range<usize>,
        children: [u32; 2],
        sampled: bool,
    ) -> Result<Summary> {
        let family = self.recipe.options.family;
        if family.model().is_polynomial() {
            return Ok(family.join(&children.map(|child| &self.nodes[child as usize].summary)));
        }
        self.summarise_leaves(leaves, sampled)
    }

    /// Only a polynomial follows from the fits to its parts. Other models need the finest that there is.
    fn summarise_leaves(&self, leaves: &Range<usize>, sampled: bool) -> Result<Summary> {
        let family = self.recipe.options.family;
        let parts = memory::collect(self.nodes_of(leaves).map(|leaf| &leaf.summary))?;
        if family.model().is_polynomial() || !sampled {
            return Ok(family.join(&parts));
        }
        let mut decoded = samples::decode(self.samples_of(leaves))?;
        Ok(family.fit_samples(
            &mut decoded.values,
            Summary::extremes(&parts),
            decoded.peak_error,
            decoded.error_norm,
        ))
    }

    /// Of the step from one leaf to the next, only their extremes tell.
    fn least_fall(&self, leaves: &Range<usize>) -> f64 {
        let mut pairs = self.nodes_of(leaves).zip(self.nodes_of(leaves).skip(1));
        if pairs.any(|(before, after)| before.summary.max > after.summary.min) {
            return 0.0;
        }
        self.nodes_of(leaves).map(Node::least_fall).fold(f64::INFINITY, f64::min)
    }

    fn nodes_of(&self, leaves: &Range<usize>) -> impl ExactSizeIterator<Item = &Node> {
        self.leaves[leaves.clone()].iter().map(|leaf| &self.nodes[leaf.node as usize])
    }

    fn samples_of(&self, leaves: &Range<usize>) -> &'a [u8] {
        let start = |leaf: usize| {
            self.leaves.get(leaf).map_or(self.old_samples.len(), |leaf| leaf.sample_start)
        };
        &self.old_samples[start(leaves.start)..start(leaves.end)]
    }
}
