//! The one place that sums the moments of samples.
//!
//! A long batch of one or two series is summed as [`codes`], and any other as floats. Rows with an exception, and batches
//! that are too short to be worth a sum of their own, wait in a buffer and are summed together.

mod block_errors;
mod codes;
mod combined;

use block_errors::BlockErrors;
use codes::Coded;
pub use combined::Combination;
use combined::Combined;
use smallvec::{SmallVec, smallvec};

use super::products::{Sums, add_moments};
use crate::Result;
use crate::format::{Form, Vector};
use crate::numeric::kernels::{self, CodeSums};
use crate::numeric::{Ball, Buffer, Dense, Interval, Mask, PairSums, Upper};
use crate::query::plan::{ColumnSet, Monomials};
use crate::query::scan::{
    Accuracy, AlignedInput, Batch, Centres, Consumer, Extremes, NodeSpan, Pass, Reply,
};
use crate::tree::samples::Key;

/// Fewer codes than this are quicker to decode than to sum on their own.
const WORTH_SUMMING: u32 = 64;

/// With more exceptions than one row in this many, decoding a batch is quicker than picking them out.
const EXCEPTION_SHARE: u32 = 16;

/// The buffer is summed when it has so many rows.
const BUFFERED: usize = 1024;

/// What is kept for one factor of the monomials.
#[derive(Clone, Default)]
struct Factor {
    /// Its samples in the rows that wait, and a bound on the norm of their errors.
    buffered: Vec<f64>,
    buffered_error: Upper,
    /// Its extremes are known up to this row.
    known_until: u32,
    /// Memory that one batch leaves to the next.
    decoded: Vec<f64>,
}

pub struct SampleSums {
    pub monomials: Monomials,
    /// For each factor, its column of the scan.
    pub columns: SmallVec<[usize; 2]>,
    /// If there are none, the means of the first rows become the centres.
    pub centres: Centres,
    /// Of the rows so far. The sums are whole only after a [`flush`](Self::flush).
    pub count: u32,
    pub sums: Sums,
    pub extremes: SmallVec<[Extremes; 2]>,
    /// Whether full accuracy would have given more digits.
    pub has_rounded_quickly: bool,
    is_unflushed: bool,
    accuracy: Accuracy,
    /// Whether there are at most two factors, and no product of more. The kernels are for those.
    is_pair: bool,
    degree: usize,
    wants_extremes: bool,
    factors: SmallVec<[Factor; 2]>,
    block_errors: BlockErrors,
    combined: Combined,
    /// The rows of the last batch that have an exception.
    exceptions: Buffer<u32>,
    masks: Box<[Mask; 2]>,
}

impl SampleSums {
    pub fn new(input: &AlignedInput<'_>, centres: Centres, accuracy: Accuracy) -> Self {
        let columns = input.summed_columns();
        Self {
            monomials: input.monomials.clone(),
            centres,
            count: 0,
            sums: smallvec![Ball::ZERO; input.monomials.count()],
            extremes: smallvec![Extremes::NONE; columns.len()],
            has_rounded_quickly: false,
            is_unflushed: false,
            accuracy,
            is_pair: columns.len() <= 2 && input.degree <= 2,
            degree: input.degree,
            wants_extremes: input.wants_extremes,
            factors: smallvec![Factor::default(); columns.len()],
            block_errors: BlockErrors::new(columns.len()),
            combined: Combined::default(),
            exceptions: Buffer::default(),
            masks: Box::default(),
            columns,
        }
    }

    /// Has it form some pairs of combinations too.
    pub fn combine(&mut self, pairs: &[[Combination; 2]]) {
        self.combined = Combined::new(pairs);
        self.is_pair &= pairs.is_empty();
    }

    pub fn covariations(&self) -> Vec<Interval> {
        self.combined.covariations()
    }

    /// Adds what has been put off to the sums.
    #[inline]
    pub fn flush(&mut self) {
        self.sum_buffer();
        self.block_errors.close_all(&self.monomials, &mut self.sums);
        self.is_unflushed = false;
    }

    /// Returns the sums of the rows that were added since the last call.
    pub fn take_sums(&mut self) -> Sums {
        self.flush();
        std::mem::replace(&mut self.sums, smallvec![Ball::ZERO; self.monomials.count()])
    }

    #[inline]
    fn add_extremes(&mut self, batch: &Batch<'_>, columns: &[Vector<'_>]) {
        let are_wanted = self.wants_extremes || self.accuracy == Accuracy::Full;
        for ((extremes, column), factor) in self.extremes.iter_mut().zip(columns).zip(&self.factors)
        {
            // A stuck sensor has no correlation, which only its extremes can show.
            let (varies, limits) = (extremes.min.hi < extremes.max.lo, column.errors.limits);
            if batch.rows.end > factor.known_until {
                let is_enough = varies && !are_wanted;
                *extremes = extremes.join(if is_enough {
                    Extremes { min: limits, max: limits }
                } else {
                    Extremes::of_samples(column)
                });
            }
        }
    }

    /// Finds the rows in which any column has an exception. Returns how many they are, unless they are too many to set apart.
    #[inline]
    fn find_exceptions(&mut self, columns: &[Vector<'_>], count: u32) -> Option<u32> {
        let ([all, own], mut has_any) = (&mut *self.masks, false);
        for column in columns {
            if let Form::Codes(codes, key) = column.form
                && !key.exceptions.is_empty()
            {
                if std::mem::replace(&mut has_any, true) {
                    own.fill_below(codes, 0);
                    all.add_words(0, own.words());
                } else {
                    all.fill_below(codes, 0);
                }
            }
        }
        if !has_any {
            return Some(0);
        }
        all.list(&mut self.exceptions);
        Some(self.exceptions.len() as u32)
            .filter(|&found| found <= (count / EXCEPTION_SHARE).max(2) && found < count)
    }

    /// Moves the `count` rows that have an exception to the buffer. Their values are far from the others, and
    /// summed with those they would weigh the errors of the other series' whole block.
    fn buffer_exceptions(&mut self, columns: &[Vector<'_>], count: u32) {
        for (factor, column) in self.factors.iter_mut().zip(columns) {
            let places = self.exceptions.iter().map(|&place| place as usize);
            match column.form {
                Form::Floats(values) => factor.buffered.extend(places.map(|place| values[place])),
                Form::Codes(codes, key) => {
                    factor.buffered.extend(places.map(|place| key.value(codes[place])))
                }
            }
            factor.buffered_error = factor.buffered_error.hypot(column.errors.norm_over(count));
        }
    }

    #[inline]
    fn buffer(&mut self, columns: &[Vector<'_>], count: u32) {
        for (factor, column) in self.factors.iter_mut().zip(columns) {
            column.decode(&mut factor.buffered);
            factor.buffered_error = factor.buffered_error.hypot(column.errors.norm_over(count));
        }
    }

    #[inline]
    fn sum_buffer(&mut self) {
        if self.factors[0].buffered.is_empty() {
            return;
        }
        if self.centres.is_empty() {
            self.centres = self.factors.iter().map(|factor| mean_of(&factor.buffered)).collect();
        }
        let (first, last) = (&self.factors[0], &self.factors[self.factors.len() - 1]);
        if self.is_pair {
            let own =
                PairSums::of_floats([&first.buffered, &last.buffered], ends_of(&self.centres));
            own.widened([first.buffered_error, last.buffered_error], first.buffered.len() as u32)
                .add_to(&mut self.sums);
        } else {
            let centred = |(factor, &centre): (&Factor, &f64)| {
                Dense::centred(&factor.buffered, centre, factor.buffered_error)
            };
            let all: Vec<_> = self.factors.iter().zip(&self.centres).map(centred).collect();
            add_moments(&self.monomials, |factor| &all[factor], &(), &mut self.sums);
        }
        for factor in &mut self.factors {
            factor.buffered.clear();
            factor.buffered_error = Upper::ZERO;
        }
    }

    /// Adds the sums of some samples. A block may be summed in parts, so its errors are counted when it is done.
    #[inline]
    fn add_pair(&mut self, own: &PairSums, columns: &[Vector<'_>], count: u32) {
        own.add_to(&mut self.sums);
        if !(columns[0].errors.is_exact() && columns[columns.len() - 1].errors.is_exact()) {
            self.block_errors.add((columns, count), &own.norms, &self.monomials, &mut self.sums);
        }
    }

    /// Sums all rows but the `apart` that have an exception.
    fn add_floats(&mut self, columns: &[Vector<'_>], count: u32, apart: u32) {
        let picks_centres = self.centres.is_empty();
        let mut all: SmallVec<[&[f64]; 2]> = SmallVec::new();
        for (at, (Factor { decoded, .. }, column)) in
            self.factors.iter_mut().zip(columns).enumerate()
        {
            if let (Form::Floats(values), 0, false) = (column.form, apart, picks_centres) {
                all.push(values);
                continue;
            }
            decoded.clear();
            column.decode(decoded);
            self.centres.extend(picks_centres.then(|| mean_of(decoded)));
            self.exceptions[..apart as usize]
                .iter()
                .for_each(|&place| decoded[place as usize] = self.centres[at]);
            all.push(decoded);
        }
        if self.is_pair {
            let own = PairSums::of_floats(ends_of(&all), ends_of(&self.centres));
            drop(all);
            return self.add_pair(&own, columns, count - apart);
        }
        let defers_errors = self.degree <= 2 && self.combined.is_empty();
        let error = |at: usize| {
            if defers_errors { Upper::ZERO } else { columns[at].errors.norm_over(count) }
        };
        let all: Vec<_> =
            (0..all.len()).map(|at| Dense::centred(all[at], self.centres[at], error(at))).collect();
        add_moments(&self.monomials, |factor| &all[factor], &(), &mut self.sums);
        self.combined.add(&all);
        if defers_errors {
            let norms: Vec<_> = all.iter().map(Dense::norm).collect();
            self.block_errors.add(
                (columns, count - apart),
                &norms,
                &self.monomials,
                &mut self.sums,
            );
        }
    }

    /// The same without decoding. Returns false if it cannot, or if floats would round less and that is wanted.
    #[inline]
    fn add_codes(&mut self, columns: &[Vector<'_>], count: u32, apart: u32) -> bool {
        let (first, last) = (&columns[0], &columns[columns.len() - 1]);
        let (Form::Codes(a, a_key), Form::Codes(b, b_key)) = (first.form, last.form) else {
            return false;
        };
        let (bits, count) = (a_key.bits.max(b_key.bits), count - apart);
        if bits > kernels::MAX_SUMMED_BITS || !self.is_pair {
            return false;
        }
        let ([a_sums, b_sums], products) = kernels::code_sums(a, b, bits, apart > 0);
        if self.centres.is_empty() {
            let mean = |(key, sums): (&Key, CodeSums)| {
                key.lattice.value((sums.sum / u64::from(count)) as u32)
            };
            self.centres = [(a_key, a_sums), (b_key, b_sums)]
                .into_iter()
                .take(columns.len())
                .map(mean)
                .collect();
        }
        let x = Coded::new(a_key, first.errors, self.centres[0], count, a_sums);
        let y = self
            .centres
            .get(1)
            .map_or(x, |&centre| Coded::new(b_key, last.errors, centre, count, b_sums));
        if !(x.is_as_good_as_floats() && y.is_as_good_as_floats()) {
            if self.accuracy == Accuracy::Full {
                return false;
            }
            self.has_rounded_quickly = true;
        }
        let (sums, squares, norms) =
            ([x.sum(), y.sum()], [x.squares(), y.squares()], [x.norm(), y.norm()]);
        self.add_pair(
            &PairSums { sums, squares, products: x.dot(&y, products), norms },
            columns,
            count,
        );
        true
    }
}

/// The first and the last item, which for one series are the same.
#[inline]
fn ends_of<T: Copy>(items: &[T]) -> [T; 2] {
    [items[0], items[items.len() - 1]]
}

fn mean_of(values: &[f64]) -> f64 {
    let first = values[0];
    match values.len() {
        ..8 => first + values.iter().map(|value| value - first).sum::<f64>() / values.len() as f64,
        _ => first + kernels::mean_above(values, first),
    }
}

impl Consumer for SampleSums {
    fn columns(&self) -> ColumnSet {
        self.columns.iter().map(|column| 1 << column).sum()
    }

    #[inline]
    fn begin(&mut self, pass: &Pass<'_>) {
        // A pass that was cut short may have left rows in the buffer, and errors uncounted.
        if self.is_unflushed {
            self.flush();
        }
        (self.accuracy, self.count, self.has_rounded_quickly) = (pass.accuracy, 0, false);
        self.sums.fill(Ball::ZERO);
        self.extremes.fill(Extremes::NONE);
        self.factors.iter_mut().for_each(|factor| factor.known_until = 0);
    }

    /// It sums every row from its samples, but takes the extremes of a whole node, which are exact.
    fn add_summary(&mut self, span: &NodeSpan<'_>, _: bool) -> Result<Reply> {
        for ((cursor, factor), extremes) in
            span.cursors.iter().zip(&mut self.factors).zip(&mut self.extremes)
        {
            if let Some(rows) = cursor.whole_rows().filter(|_| !cursor.node().node.is_loose) {
                (*extremes, factor.known_until) =
                    (extremes.join(Extremes::of(cursor.node(), rows.len())), rows.end);
            }
        }
        Ok(Reply::Read)
    }

    #[inline]
    fn add_batch(&mut self, batch: &Batch<'_>) -> Result<()> {
        let (width, count) = (self.columns.len(), batch.count);
        let with_time: SmallVec<[_; 2]>;
        let columns = if self.columns[width - 1] == width - 1 {
            &batch.columns[..width]
        } else {
            with_time = self.columns.iter().map(|&column| batch.columns[column]).collect();
            &with_time[..]
        };
        (self.count, self.is_unflushed) = (self.count + count, true);
        self.add_extremes(batch, columns);
        if self.monomials.used_degree == 0 && self.wants_extremes {
            self.sums.fill(Ball::UNKNOWN);
            return Ok(());
        } else if !self.combined.is_empty() {
            self.add_floats(columns, count, 0);
            return Ok(());
        }
        let (is_exact, is_short) =
            (columns.iter().all(|column| column.errors.is_exact()), count < WORTH_SUMMING);
        if is_short && (is_exact || self.accuracy == Accuracy::Quick) {
            self.has_rounded_quickly |= !is_exact;
            self.buffer(columns, count);
        } else {
            let found = self.find_exceptions(columns, count);
            let are_summed =
                found.is_some_and(|apart| !is_short && self.add_codes(columns, count, apart));
            let apart = found.filter(|_| are_summed || !is_exact).unwrap_or(0);
            if !are_summed {
                self.add_floats(columns, count, apart);
            }
            if apart > 0 {
                self.buffer_exceptions(columns, apart);
            }
        }
        if self.factors[0].buffered.len() >= BUFFERED {
            self.sum_buffer();
        }
        Ok(())
    }
}
