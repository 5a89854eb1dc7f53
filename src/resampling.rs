//! From a tree to one with a longer step, with no need for the rows.
//!
//! Exact samples give the very tree that a build from the points would. Any others give each bin an
//! error, which the new nodes and samples carry on.

use std::borrow::Cow;

use crate::building::{self, BYTES_PER_READING};
use crate::format::{self, Encoded, Forest, ValueReader, Vector, Visit, Walk};
use crate::numeric::Upper;
use crate::series::{self, Axis, AxisEncoder, AxisKind, Bin, Cursor, Series};
use crate::tree::{self, Recipe, Tree};
use crate::{Error, Result, memory};

/// Takes at most `limit` bytes of memory.
pub fn resample(source: &Forest<'_>, step: i64, limit: usize) -> Result<Encoded> {
    let recipe = Recipe { step: Some(step), ..source.recipe().clone() };
    let kind = recipe.kind;
    if step <= 0 {
        return Err(Error::InvalidArgument {
            name: "step",
            valid: "positive",
            value: kind.span(step).to_string(),
        });
    }
    if let Some(own) = source.recipe().step.filter(|own| step % own != 0) {
        return Err(Error::StepIsNoMultiple(kind.span(step), kind.span(own)));
    }
    let (mut bins, mut leaves) = (Bins::new(source, step, limit)?, ValueReader::new(source));
    let mut skipped: u64 = 0;
    for (number, part) in source.parts().iter().enumerate() {
        // Damage must not be passed on under a fresh checksum.
        format::validate(part)?;
        skipped = skipped.saturating_add(part.header().skipped).min(i64::MAX as u64);
        let mut walk = Walk::below(source.root(number)?);
        while let Some(Visit { segment, .. }) = walk.next(part)? {
            while segment.is_leaf() && bins.rank < segment.ranks().end {
                leaves.load(&segment, bins.rank)?;
                bins.add(&leaves.vector())?;
            }
        }
        part.forget_pages();
    }
    building::check_tree_memory(&recipe, bins.values.len(), limit)?;
    let series = Series { axis: bins.axis.finish()?, values: Cow::Owned(bins.values) };
    let coverage = source.coverage().map(|coverage| coverage.in_bins(step));
    Encoded::new(Tree { coverage, ..tree::build_inexact(recipe, series, &bins.errors, skipped)? })
}

/// Takes all points of a series in order.
struct Bins<'a> {
    kind: AxisKind,
    bin: Bin,
    step: i64,
    limit: usize,
    cursor: Cursor<'a>,
    /// That of the next point, and the one after the last of the open bin.
    rank: u32,
    end: u32,
    /// The open bin's start, its points so far, and their greatest error.
    open: (i64, Vec<f64>, Upper),
    axis: AxisEncoder,
    values: Vec<f64>,
    errors: Vec<Upper>,
}

impl<'a> Bins<'a> {
    fn new(source: &'a Forest<'a>, step: i64, limit: usize) -> Result<Self> {
        let (kind, bin) = (source.recipe().kind, source.recipe().options.bin);
        series::check_first_bin(kind.time(source.span().0), step)?;
        let (cursor, (open, axis, values, errors)) = (Cursor::new(source)?, Default::default());
        Ok(Self { kind, bin, step, limit, cursor, rank: 0, end: 0, open, axis, values, errors })
    }

    fn add(&mut self, some: &Vector<'_>) -> Result<()> {
        let (mut all, limits) = (Vec::new(), some.errors.limits);
        some.decode(&mut all);
        let (mut values, error) =
            (&*all, some.errors.peak.min(Upper::distance(limits.hi, limits.lo)));
        while !values.is_empty() {
            let (start, points, worst) = &mut self.open;
            if self.rank == self.end {
                let time = self.cursor.time_at(self.rank)?;
                *start = time - time.rem_euclid(self.step);
                self.end = self.cursor.rank_after(start.saturating_add(self.step - 1))?;
            }
            let count = values.len().min((self.end - self.rank) as usize);
            memory::reserve(points, count)?;
            points.extend(values[..count].iter().map(|&value| limits.nearest(value)));
            building::check_memory(
                points.len() + self.values.len(),
                BYTES_PER_READING,
                self.limit,
            )?;
            (*worst, values, self.rank) =
                (worst.max(error), &values[count..], self.rank + count as u32);
            if self.rank == self.end {
                self.close()?;
            }
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        let (start, points, worst) = &mut self.open;
        let value = self.bin.of(points) + 0.0;
        let error = self.bin.error(points, std::mem::take(worst));
        points.clear();
        if self.bin == Bin::Sum {
            series::admit(self.kind.time(*start), value + error.get().copysign(value))?;
        }
        memory::push(&mut self.values, value)?;
        memory::push(&mut self.errors, error)?;
        self.axis.push(*start)
    }
}
