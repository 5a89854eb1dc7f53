//! Builds the tree of a series.

use std::ops::Range;

use super::inexact::Inexact;
use super::split::Splitter;
use super::{Falls, Node, Options, Recipe, Tree, samples};
use crate::numeric::{Upper, kernels};
use crate::series::Series;
use crate::{Result, host, memory};

pub fn build(recipe: Recipe, series: Series<'_>, skipped: u64) -> Result<Tree> {
    build_inexact(recipe, series, &[], skipped)
}

/// The tree of a series whose true values are each within an error of those given.
pub fn build_inexact(
    recipe: Recipe,
    series: Series<'_>,
    errors: &[Upper],
    skipped: u64,
) -> Result<Tree> {
    let mut builder = Builder {
        options: &recipe.options,
        values: &series.values,
        errors,
        splitter: Splitter::new(&recipe.options, &series)?,
        nodes: Vec::new(),
        samples: Vec::new(),
    };
    let allowance = builder.splitter.lopsided_allowance();
    let root = builder.segment(0..series.values.len() as u32, allowance)?;
    let Builder { nodes, samples, .. } = builder;
    Ok(Tree { recipe, skipped, coverage: None, axis: series.axis, nodes, root, samples })
}

struct Builder<'a> {
    options: &'a Options,
    values: &'a [f64],
    /// Empty if there are none.
    errors: &'a [Upper],
    splitter: Splitter<'a>,
    nodes: Vec<Node>,
    samples: Vec<u8>,
}

impl Builder<'_> {
    /// Adds the subtree of a segment. The splitter keeps the recursion a few hundred deep at most.
    fn segment(&mut self, ranks: Range<u32>, mut allowance: u32) -> Result<u32> {
        host::check_interrupts();
        let Options { family, tau, kappa, sample_bits, .. } = *self.options;
        let own = ranks.start as usize..ranks.end as usize;
        let values = &self.values[own.clone()];
        let inexact = Inexact::among(self.values, self.errors, own.clone());
        let samples_before = self.samples.len();

        let is_small = ranks.len() <= kappa as usize;
        let early_fit = match inexact {
            Some(inexact) => Some(inexact.fit(family)),
            None => (is_small || tau > 0.0).then(|| family.fit(values)),
        };
        let (summary, children, least_fall) = match early_fit {
            Some(summary) if is_small || summary.measures.l1.get() < tau => {
                match inexact {
                    Some(inexact) => inexact.encode(sample_bits, &mut self.samples)?,
                    None => samples::encode(self.values, own, sample_bits, &mut self.samples)?,
                }
                (summary, None, kernels::least_fall(values))
            }
            _ => {
                let split = self.splitter.split(ranks.clone(), &mut allowance)?;
                let left = self.segment(ranks.start..split, allowance)?;
                let right = self.segment(split..ranks.end, allowance)?;
                let halves = [left, right].map(|child| &self.nodes[child as usize]);
                let at_split = kernels::least_fall(&self.values[split as usize - 1..][..2]);
                (
                    early_fit.unwrap_or_else(|| {
                        family.fit_halves(values, halves.map(|half| &half.summary))
                    }),
                    Some([left, right]),
                    halves.map(Node::least_fall).into_iter().fold(at_split, f64::min),
                )
            }
        };
        let is_loose = inexact.is_some();
        let falls = Falls::of(if is_loose { 0.0 } else { least_fall }, &summary);

        super::check_size(self.samples.len() as u64, self.nodes.len())?;
        let sample_bytes = (self.samples.len() - samples_before) as u32;
        memory::push(
            &mut self.nodes,
            Node { summary, children, sample_bytes, sampled: sample_bits > 0, is_loose, falls },
        )?;
        Ok(self.nodes.len() as u32 - 1)
    }
}
