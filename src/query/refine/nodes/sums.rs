//! A cell's sums of products of fits: in closed form, or point by point where there is none.

use std::ops::Range;

use smallvec::SmallVec;

use super::cells::{Cells, Ids};
use super::slot::Slot;
use crate::format::Place;
use crate::format::Vector;
use crate::limits::MAX_OPERANDS;
use crate::model::Evaluator;
use crate::numeric::{Ball, Buffer, Dense, Line, LineSums, Mask, Poly, PowerSums, Upper};
use crate::query::aggregate::products::{Curve, add_moments};
use crate::query::cost::effort;
use crate::query::scan::{Access, AlignedInput, Extremes, Scan, Series};
use crate::{Result, host};

/// Runs of shared times that are shorter than this, on average, are quicker summed point by point.
const SHORT_RUN: u32 = 64;

/// The most shared times to a kernel call.
const CHUNK: u32 = 2048;

/// Where things are among a cell's sums: first one for each monomial, then the *ramps*. A ramp is the
/// sum of a node's own coordinate `u` times 1 or times a fit, which projecting on its lines needs.
#[derive(Clone, Copy)]
pub struct Layout {
    monomials: usize,
    operands: usize,
}

impl Layout {
    #[inline]
    pub fn of(input: &AlignedInput<'_>) -> Self {
        Self { monomials: input.monomials.count(), operands: input.series.len() }
    }

    #[inline]
    pub fn len(self) -> usize {
        self.monomials + self.operands * (self.operands + 1)
    }

    /// The ramp of `operand`'s node, times the fit of `other` or else times 1.
    #[inline]
    pub fn ramp(self, operand: usize, other: Option<usize>) -> usize {
        self.monomials + operand * (self.operands + 1) + other.unwrap_or(self.operands)
    }
}

#[inline]
pub fn needs_ramps(input: &AlignedInput<'_>, slot: &Slot) -> bool {
    let projects = !slot.is_whole() || input.series.len() > 1;
    projects
        && !slot.is_opened()
        && input.bounds.are_centred()
        && input.series[slot.operand].family.holds_lines()
}

/// Whether each node is exactly the cell, with a fit from one family.
pub fn is_aligned(input: &AlignedInput<'_>, cells: &Cells, cell: u32) -> bool {
    let coincides = |slot: &Slot| {
        slot.span == cells.cell(cell).span
            && slot.is_whole()
            && !slot.is_opened()
            && input.series[slot.operand].family == input.series[0].family
    };
    input.degree <= 2 && cells.slots_in(cell).all(coincides)
}

fn is_ragged(input: &AlignedInput<'_>) -> bool {
    input.count / input.runs.max(1) < SHORT_RUN && input.count > SHORT_RUN
}

/// What summing the fits over so many shared times takes, where they are not aligned.
pub fn effort_over(input: &AlignedInput<'_>, points: usize) -> f64 {
    let for_each_point = if is_ragged(input) {
        2.0 * effort::POINT * input.series.len() as f64
    } else {
        effort::CELL_RUN * f64::from(input.runs) / f64::from(input.count.max(1))
    };
    effort::CELL + for_each_point * points as f64
}

/// One operand over some consecutive shared times.
struct Part<C> {
    /// The fit, less the centre.
    fit: C,
    /// The node's coordinate, if its ramps are needed.
    coordinate: Option<C>,
}

pub struct CellSums<'g, 'a> {
    pub input: &'g AlignedInput<'a>,
    pub centres: &'g [f64],
    /// The cell's own.
    pub sums: &'g mut [Ball],
}

impl CellSums<'_, '_> {
    /// Works out a cell's sums by the quickest way that applies, and says what that took.
    pub fn sum(&mut self, cells: &mut Cells, cell: u32) -> Result<f64> {
        self.sums.fill(Ball::ZERO);
        let (points, opened) = (
            cells.cell(cell).span.len(),
            cells.slots_in(cell).filter(|slot| slot.is_opened()).count(),
        );
        if cells.cell(cell).is_aligned {
            self.aligned(cells, cell);
            return Ok(effort::CELL);
        }
        let is_evaluated =
            |slot: &Slot| evaluator(&self.input.series[slot.operand], slot).is_some();
        let evaluated = cells.slots_in(cell).filter(|slot| is_evaluated(slot)).count();
        if opened > 0 || evaluated > 0 || is_ragged(self.input) {
            self.by_points(cells, cell)?;
        } else {
            self.by_runs(cells, cell);
        }
        let of_samples = opened as f64 * (effort::FETCH + effort::POINT * points as f64);
        let of_fits = effort::EVALUATED_POINT * (evaluated * points) as f64;
        Ok(effort_over(self.input, points) + of_samples + of_fits)
    }

    /// Over one orthogonal basis, sums of products follow from the coefficients.
    fn aligned(&mut self, cells: &Cells, cell: u32) {
        let (members, family) = (cells.members(cell), self.input.series[0].family);
        let summary = |operand: u8| cells.slot(members[usize::from(operand)]).segment.summary();
        let centre = |operand: u8| self.centres[usize::from(operand)];
        for (factors, sum) in self.input.monomials.factors().zip(&mut *self.sums) {
            *sum = match *factors {
                [a] => summary(a).mean_from(centre(a)) * summary(a).count.into(),
                [a, b] => family.inner_product([a, b].map(summary), [a, b].map(centre)),
                _ => Ball::UNKNOWN,
            };
        }
    }

    /// Sums over each run in which every fit is one polynomial.
    fn by_runs(&mut self, cells: &Cells, cell: u32) {
        let input = self.input;
        let is_straight =
            input.degree <= 2 && input.series.iter().all(|series| series.family.is_straight());
        let Range { start: mut index, end } = cells.cell(cell).span;
        let mut lines: SmallVec<[Part<Line>; 2]> = SmallVec::new();
        let mut polys: SmallVec<[Part<Poly>; 2]> = SmallVec::new();
        while index < end {
            host::check_interrupts();
            let (mut len, mut starts) = (end - index, [0; MAX_OPERANDS]);
            for ((slot, series), start) in cells.slots_in(cell).zip(&*input.series).zip(&mut starts)
            {
                let ranks = series.selection.run_at(index);
                *start = ranks.start - slot.segment.rank;
                len = len.min(ranks.len() as u32);
                if !is_straight {
                    let count = slot.segment.summary().count;
                    len = len.min(series.family.piece_end(count, *start) - *start);
                }
            }
            for (slot, start) in cells.slots_in(cell).zip(starts) {
                let (summary, run) = (slot.segment.summary(), start..start + len);
                let (family, centre) =
                    (input.series[slot.operand].family, self.centres[slot.operand]);
                let coordinate = Line::coordinate(summary.count, &run);
                let ramp = needs_ramps(input, slot).then_some(coordinate);
                if is_straight {
                    let fit = summary.line(centre, coordinate);
                    lines.push(Part { fit, coordinate: ramp.map(|[a, b]| Line::new(a, b)) });
                } else {
                    let fit = summary.curve(family, centre, &run);
                    polys.push(Part { fit, coordinate: ramp.map(Poly::new) });
                }
            }
            if is_straight {
                self.accumulate(&lines, &LineSums::new(len));
            } else {
                let degree = polys.iter().map(|part| part.fit.degree()).fold(1, usize::max);
                self.accumulate(&polys, &PowerSums::new(len, degree * input.degree));
            }
            lines.clear();
            polys.clear();
            index += len;
        }
    }

    /// For opened leaves, and for shared times too ragged or pieces too short for closed forms.
    fn by_points(&mut self, cells: &mut Cells, cell: u32) -> Result<()> {
        let (input, mut rows) = (self.input, cells.cell(cell).span.clone());
        let opened = || cells.slots_in(cell).filter(|slot| slot.is_opened());
        let mut scan = Scan::new(
            input,
            opened().map(|slot| 1 << slot.operand).sum(),
            rows.end,
            Access::Plain,
        )?;
        for Slot { operand, segment, .. } in opened() {
            let series = &input.series[*operand];
            scan.seek(
                *operand,
                Place::below(series.forest.tree_of(segment), segment, series.ranks(&rows))?,
            );
        }
        let members = Ids::from(cells.members(cell));
        while !rows.is_empty() {
            host::check_interrupts();
            rows.start = scan.load(rows.start..rows.end.min(rows.start + CHUNK), &[], |batch| {
                let part = |(&member, samples): (&u32, &Vector<'_>)| {
                    self.part(&mut cells.slots[member as usize], &batch.rows, samples)
                };
                let parts: SmallVec<[_; 2]> = members.iter().zip(batch.columns).map(part).collect();
                self.accumulate(&parts, &());
                Ok(())
            })?;
        }
        Ok(())
    }

    /// A slot's fit in some rows, or if it is opened, its samples there.
    fn part(&self, slot: &mut Slot, rows: &Range<u32>, samples: &Vector<'_>) -> Part<Dense> {
        let (series, centre) = (&self.input.series[slot.operand], self.centres[slot.operand]);
        if slot.is_opened() {
            slot.observe(Extremes::of_samples(samples));
            let error = samples.errors.norm_over(rows.len() as u32);
            return Part {
                fit: Dense::centred(samples.floats(&mut Vec::new()), centre, error),
                coordinate: None,
            };
        }
        let coordinate = |run: &Range<u32>| Poly::coordinate(slot.segment.summary().count, run);
        let coordinate =
            needs_ramps(self.input, slot).then(|| evaluate(series, slot, rows, coordinate));
        Part { fit: fit_at(series, slot, rows, centre), coordinate }
    }

    /// Adds some consecutive shared times to the sums.
    #[inline]
    fn accumulate<C: Curve>(&mut self, parts: &[Part<C>], points: &C::Points) {
        add_moments(&self.input.monomials, |operand| &parts[operand].fit, points, self.sums);
        let layout = Layout::of(self.input);
        for (operand, part) in parts.iter().enumerate() {
            let Some(coordinate) = &part.coordinate else { continue };
            self.sums[layout.ramp(operand, None)] += coordinate.sum(points);
            for (other, part) in parts.iter().enumerate() {
                self.sums[layout.ramp(operand, Some(other))] += coordinate.dot(&part.fit, points);
            }
        }
    }
}

/// The model's own way to work a node's fit out point by point, if it has one and no samples stand for the fit.
fn evaluator(series: &Series<'_>, slot: &Slot) -> Option<Evaluator> {
    series.family.evaluator(slot.segment.summary().count).filter(|_| !slot.is_opened())
}

/// A node's fit less `centre`, at some shared times.
fn fit_at(series: &Series<'_>, slot: &Slot, indexes: &Range<u32>, centre: f64) -> Dense {
    let (summary, rank) = (slot.segment.summary(), slot.segment.rank);
    let Some(evaluator) = evaluator(series, slot) else {
        return evaluate(series, slot, indexes, |run| summary.curve(series.family, centre, run));
    };
    let coefficients = &summary.coefficients[..series.family.terms_for(summary.count)];
    let (mut values, mut error) = (Vec::with_capacity(indexes.len()), Upper::ZERO);
    while values.len() < indexes.len() {
        let ranks = series.selection.run_at(indexes.start + values.len() as u32);
        let (start, len) = (ranks.start - rank, ranks.len().min(indexes.len() - values.len()));
        let run = start..start + len as u32;
        error = error.max(evaluator(coefficients, summary.count, run, &mut values));
    }
    let mean = summary.mean_from(centre);
    let error = (error + mean.radius()) * Upper::root_of(indexes.len() as u32);
    Dense::centred(&values, -mean.mid(), error)
}

/// A function of a node's points, given piece by piece, at some shared times.
fn evaluate(
    series: &Series<'_>,
    slot: &Slot,
    indexes: &Range<u32>,
    piece: impl Fn(&Range<u32>) -> Poly,
) -> Dense {
    let (rank, count) = (slot.segment.rank, slot.segment.summary().count);
    let last = series.selection.rank_at(indexes.end - 1) - rank;
    let (mut values, mut scratch) = (Vec::with_capacity(indexes.len()), Vec::new());
    let (mut index, mut error, mut mask, mut picked) =
        (indexes.start, Upper::ZERO, Mask::default(), Buffer::default());
    while index < indexes.end {
        let start = series.selection.rank_at(index) - rank;
        let run = start..series.family.piece_end(count, start).min(last + 1).min(start + CHUNK);
        let poly = piece(&run);
        poly.evaluate(run.len(), &mut scratch);
        let count = series.selection.mask(rank + run.start..rank + run.end, &mut mask);
        if count as usize == run.len() {
            values.extend_from_slice(&scratch);
        } else {
            mask.pick_floats(&scratch, &mut picked);
            values.extend_from_slice(&picked);
        }
        (index, error) = (index + count, error.max(poly.evaluation_error()));
    }
    Dense::centred(&values, 0.0, error * Upper::root_of(indexes.len() as u32))
}
