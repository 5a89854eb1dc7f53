//! Adds a frontier up into what it knows.

use smallvec::{SmallVec, smallvec};

use super::twins::PRODUCT;
use super::{Bounds, Frontier, Slot, paper, row};
use crate::host;
use crate::numeric::{Ball, Interval, Upper, gamma};
use crate::query::formula::{Knowledge, OperandKnowledge};
use crate::query::plan::Monomial;

/// What one node's residual adds to one moment: `shift`, give or take all the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Term {
    pub shift: f64,
    /// Rounding, which no step removes.
    pub settled: Upper,
    /// Error that does not average out.
    pub known: Upper,
    /// Error that would average out if the residuals were independent.
    pub noise: Upper,
    /// More of that, bounded in two ways. Over all nodes, the lesser total holds.
    pub either: [Upper; 2],
}

impl Term {
    /// Adds without rounding upwards, which [`Total::enclose`] makes up for.
    #[inline]
    pub(super) fn accumulate(&mut self, other: &Self) {
        let add = |a: Upper, b: Upper| Upper::new(a.get() + b.get());
        *self = Self {
            shift: self.shift + other.shift,
            settled: add(self.settled, other.settled),
            known: add(self.known, other.known),
            noise: add(self.noise, other.noise),
            either: [add(self.either[0], other.either[0]), add(self.either[1], other.either[1])],
        };
    }

    pub fn is_reducible(&self) -> bool {
        [self.known, self.noise, self.either[0], self.either[1]] != [Upper::ZERO; 4]
    }
}

/// One moment over a whole frontier.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Total {
    /// The sum of the fits' product.
    pub(super) fits: Ball,
    pub residuals: Term,
}

pub type Totals = SmallVec<[Total; 5]>;

impl Total {
    /// Encloses the moment, where `residuals` is the sum of so many terms, given the part of their
    /// error that would average out.
    fn enclose(&self, terms: usize, noise: Upper) -> Interval {
        let Term { shift, settled, known, .. } = self.residuals;
        let error = settled + known + noise;
        (self.fits + Ball::new(shift, error + gamma(terms) * (error + Upper::new(shift)))).into()
    }

    fn guaranteed(&self, terms: usize) -> Interval {
        let Term { noise, either, .. } = self.residuals;
        self.enclose(terms, noise + either[0].min(either[1]))
    }
}

impl Frontier<'_> {
    /// Works out a slot's terms from its cells, and updates the running cost.
    pub(super) fn refresh(&mut self, id: u32) {
        // Lending the table out lets the terms be written in place while the rest is read.
        let mut table = std::mem::take(&mut self.terms);
        self.work_out(self.slot(id), &mut table[row(id, self.ground.monomials.count())]);
        self.terms = table;
        let cost = self.cost_of(id);
        let slot = &mut self.slots[id as usize];
        self.cost += cost - slot.cost;
        (slot.cost, slot.changes) = (cost, 0);
    }

    fn work_out(&self, slot: &Slot, terms: &mut [Term]) {
        let Some(measures) = slot.measures().filter(|measures| measures.l1 > Upper::ZERO) else {
            return terms.fill(Term::default());
        };
        let (me, monomials) = (slot.operand, &self.ground.monomials);
        if self.ground.bounds == Bounds::Paper || self.ground.degree > 2 {
            let around = self.surroundings(slot, &self.centres);
            for (factors, term) in monomials.factors().zip(&mut *terms) {
                *term = paper::term(factors, me, measures.l1, &around);
            }
        }
        if self.ground.bounds == Bounds::Best {
            self.with_residual(slot, |residual| {
                terms[me] = residual.of_sum();
                terms[monomials.square(me)] = residual.of_square();
                for (factors, term) in monomials.factors().zip(terms).skip(2 * self.operands()) {
                    match *factors {
                        [a, b] if usize::from(a) == me => *term = residual.of_pair(b.into(), 0),
                        [a, b] if usize::from(b) == me => *term = residual.of_pair(a.into(), 1),
                        _ => {}
                    }
                }
            });
        }
    }

    /// Re-adds the whole frontier. Nothing that is reported rests on a running total.
    pub fn add_up(&mut self) -> Totals {
        let monomials = self.ground.monomials.count();
        let mut totals: Totals = smallvec![Total::default(); monomials];
        let columns = totals.as_mut_slice();
        for sums in self.sums.chunks_exact(self.ground.layout().len()) {
            columns.iter_mut().zip(sums).for_each(|(total, &sum)| total.fits += sum);
        }
        host::check_interrupts();
        for id in 0..self.slot_count() {
            if self.slot(id).changes > 0 {
                self.refresh(id);
            }
            columns
                .iter_mut()
                .zip(self.terms(id))
                .for_each(|(total, term)| total.residuals.accumulate(term));
        }
        self.twins.add_up(self.ground.series[0].family, &self.centres, columns);
        totals
    }

    /// What is guaranteed.
    pub fn knowledge(&self, totals: &[Total]) -> Knowledge {
        let mut extremes: SmallVec<[Option<(Interval, Interval)>; 2]> =
            smallvec![None; self.operands()];
        for slot in &self.slots {
            let (min, max) = extremes[slot.operand].get_or_insert((slot.min, slot.max));
            (*min, *max) = (min.min(slot.min), max.max(slot.max));
        }
        let operands = extremes.iter().zip(&self.centres).map(|(extremes, &centre)| {
            let (min, max) = extremes.unwrap_or((Interval::ZERO, Interval::ZERO));
            let mut range = Interval::new(min.lo, max.hi);
            if self.ground.bounds == Bounds::Paper && range.lo < range.hi {
                range = Interval::new(-range.abs().hi, range.abs().hi);
            }
            OperandKnowledge { centre, min, max, range }
        });
        let moments = totals.iter().map(|total| total.guaranteed(self.slots.len())).collect();
        Knowledge { count: self.ground.count, operands: operands.collect(), moments }
    }

    /// What the paper's formulas make of the same nodes, with no centring.
    pub fn paper_knowledge(&self, totals: &[Total], best: &Knowledge) -> Knowledge {
        let monomials = &self.ground.monomials;
        let uncentred = |factors| Total {
            fits: self.uncentre(factors, Monomial::ONE, totals),
            ..Total::default()
        };
        let mut raw: Totals = monomials.factors().map(uncentred).collect();
        // What the twins add is no more than the paper's formulas would make of them.
        if self.ground.allows_twins {
            raw[PRODUCT].residuals = self.twins.term;
        }
        let centres = vec![0.0; self.operands()];
        for slot in &self.slots {
            host::check_interrupts();
            let Some(measures) = slot.measures() else { continue };
            let around = self.surroundings(slot, &centres);
            for (factors, total) in monomials.factors().zip(&mut raw) {
                total.residuals.accumulate(&paper::term(
                    factors,
                    slot.operand,
                    measures.l1,
                    &around,
                ));
            }
        }
        Knowledge {
            count: best.count,
            operands: best
                .operands
                .iter()
                .map(|&operand| OperandKnowledge { centre: 0.0, ..operand })
                .collect(),
            moments: raw.iter().map(|total| total.guaranteed(self.slots.len())).collect(),
        }
    }

    /// The sum of the centred fits in `kept` times the uncentred fits of `factors`.
    fn uncentre(&self, factors: &[u8], kept: Monomial, totals: &[Total]) -> Ball {
        let Some((&operand, rest)) = factors.split_first() else {
            return self
                .ground
                .monomials
                .position(kept)
                .map_or(self.ground.count.into(), |index| totals[index].fits);
        };
        let centred = self.uncentre(rest, kept.times(Monomial::of(operand.into())), totals);
        centred
            + Ball::exact(self.centres[usize::from(operand)]) * self.uncentre(rest, kept, totals)
    }

    /// The paper's probabilistic extension: the moments within `deviations` standard deviations, if
    /// the residuals were independent with their nodes' variances. This is no guarantee.
    pub fn likely_knowledge(
        &self,
        totals: &[Total],
        sure: &Knowledge,
        deviations: f64,
    ) -> Knowledge {
        let mut likely = sure.clone();
        for (index, factors) in self.ground.monomials.factors().enumerate() {
            host::check_interrupts();
            let by_l1 = self.ground.bounds == Bounds::Paper || factors.len() > 2;
            let mut spreads = [if index == PRODUCT { self.twins.deviation() } else { 0.0 }; 2];
            for (id, slot) in (0..).zip(&self.slots) {
                let (term, summary) = (self.terms(id)[index], slot.segment.summary());
                if !term.is_reducible() {
                    continue;
                }
                // A term is `‖e‖·‖h‖` or `L·max|h|`, and `<e, h>` has the deviation `‖e‖·‖h‖ / √n`.
                let shrink = match by_l1 {
                    true => summary.measures.norm.get() / summary.measures.l1.get(),
                    false => f64::from(summary.count).sqrt().recip(),
                };
                spreads = [0, 1].map(|side| {
                    spreads[side].hypot((term.noise + term.either[side]).get() * shrink)
                });
            }
            let noise = Upper::new(deviations * spreads[0].min(spreads[1]));
            likely.moments[index] =
                totals[index].enclose(self.slots.len(), noise).within(sure.moments[index]);
        }
        likely
    }

    /// Moves each centre that is far from its series' values, as when a range is a small part of a
    /// tree, since that costs digits. Says whether any moved.
    pub fn recentre(&mut self, known: &Knowledge) -> crate::Result<bool> {
        /// A centre this many deviations from the mean costs three of a variance's digits.
        const FAR: f64 = 32.0;
        if self.ground.bounds == Bounds::Paper || known.count == 0 {
            return Ok(false);
        }
        let count = Interval::point(known.count.into());
        let mut moved = false;
        for (index, (centre, operand)) in self.centres.iter_mut().zip(&known.operands).enumerate() {
            let offset = known.moments[index] / count;
            let variance =
                known.moments[self.ground.monomials.square(index)] / count - offset.square();
            let mean = operand.range.nearest(*centre + offset.mid());
            if (mean - *centre).abs() > FAR * operand.range.width().min(variance.abs().hi.sqrt()) {
                (*centre, moved) = (mean, true);
            }
        }
        if moved {
            self.recompute()?;
        }
        Ok(moved)
    }
}
