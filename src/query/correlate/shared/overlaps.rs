//! The count, the sum and the squares of each of some series, over the times of each of some others.
//!
//! Those are the series' totals, less what it has in the other's gaps. A gap thus costs one addition for
//! each series, and a strip with no gaps costs none.

use std::array;
use std::hint::black_box;
use std::ops::Range;

use multiversion::multiversion;
use multiversion::target::target_cfg_f;

use super::strip::{Float, LENGTH, Mask, PANEL, Panel, Strip};
use crate::numeric::{Upper, gamma};
use crate::{Result, host, memory};

/// The sums of the zeroth, first and second powers, for each series of a panel.
type Powers = [[f64; PANEL]; 3];

pub struct Overlaps {
    /// One for each panel.
    totals: Vec<Powers>,
    /// For each panel, one for each of the others.
    lacking: Vec<Powers>,
    others: usize,
    strips: usize,
    /// The unit roundoff of the sums over gaps.
    unit: f64,
}

/// The gaps of the others in a strip, close together in memory.
#[derive(Default)]
struct Gaps {
    patterns: Vec<Pattern>,
    others: Vec<usize>,
    cells: Vec<u16>,
}

/// Some others that have the same gaps, as places in those lists.
struct Pattern {
    others: Range<usize>,
    /// Those of the gaps, or else of the points if they are fewer.
    cells: Range<usize>,
    lists_points: bool,
}

impl Overlaps {
    pub fn new(series: usize, others: usize) -> Result<Self> {
        let zeros = |count| memory::filled(series.div_ceil(PANEL) * count, [[0.0; PANEL]; 3]);
        Ok(Self { totals: zeros(1)?, lacking: zeros(others)?, others, strips: 0, unit: 0.0 })
    }

    /// Takes the series over a strip, and the masks of the others there. If those are its own, a series
    /// has a right count only with the others after it.
    pub fn add<F: Float>(&mut self, strip: &Strip<'_, F>, masks: &[Mask]) -> Result<()> {
        let (all_gaps, mut panel) = (Gaps::of(masks)?, Box::new(Panel::new()));
        let lacking = self.lacking.chunks_mut(self.others);
        for (number, (totals, lacking)) in self.totals.iter_mut().zip(lacking).enumerate() {
            host::check_interrupts();
            strip.copy_panel(number, &mut panel);
            let first_counted = if std::ptr::eq(masks, &*strip.masks) { number * PANEL } else { 0 };
            add_panel(&panel, &all_gaps, first_counted, totals, lacking);
        }
        self.strips += 1;
        self.unit = if all_gaps.patterns.is_empty() { self.unit } else { F::UNIT };
        Ok(())
    }

    #[inline(always)]
    pub fn get(&self, series: usize, other: usize) -> [f64; 3] {
        let (panel, lane) = (series / PANEL, series % PANEL);
        let (totals, lacking) = (&self.totals[panel], &self.lacking[panel * self.others + other]);
        array::from_fn(|power| totals[power][lane] - lacking[power][lane])
    }

    /// Bounds the rounding of any of a series' sums, and of its squares. Counts are exact.
    pub fn errors(&self, series: usize) -> [Upper; 2] {
        let [count, _, squares] = self.totals[series / PANEL].map(|sums| sums[series % PANEL]);
        // A term is summed over its strip, perhaps over half of that too, and twice with other strips.
        let rounding =
            gamma(2 * (LENGTH + self.strips) + 8) + Upper::new((LENGTH / 2 + 8) as f64 * self.unit);
        let squares = Upper::new(squares) * (Upper::ONE + rounding) + Upper::new(f64::MIN_POSITIVE);
        [(Upper::new(count) * squares).sqrt(), squares].map(|magnitude| rounding * magnitude)
    }
}

impl Gaps {
    fn of(masks: &[Mask]) -> Result<Self> {
        let is_partial = |&other: &usize| masks[other] != [u64::MAX; LENGTH / 64];
        let mut others = memory::with_capacity(masks.len())?;
        others.extend((0..masks.len()).filter(is_partial));
        others.sort_unstable_by_key(|&other| &masks[other]);
        let mut groups = memory::with_capacity(others.len())?;
        groups.extend(others.chunk_by(|&a, &b| masks[a] == masks[b]));
        // The sums are too many for the processor's cache, so they are best visited in order.
        groups.sort_unstable_by_key(|same| same[0]);
        let mut all = Self::default();
        groups.into_iter().try_for_each(|same| all.push(same, &masks[same[0]]))?;
        Ok(all)
    }

    fn push(&mut self, others: &[usize], mask: &Mask) -> Result<()> {
        let lists_points =
            mask.iter().map(|word| word.count_ones()).sum::<u32>() < LENGTH as u32 / 2;
        let (first_other, first_cell) = (self.others.len(), self.cells.len());
        memory::extend(&mut self.others, others)?;
        memory::reserve(&mut self.cells, LENGTH / 2)?;
        for (first, &word) in (0..).step_by(64).zip(mask) {
            let mut word = if lists_points { word } else { !word };
            while word != 0 {
                self.cells.push(first + word.trailing_zeros() as u16);
                word &= word - 1;
            }
        }
        let (others, cells) = (first_other..self.others.len(), first_cell..self.cells.len());
        memory::push(&mut self.patterns, Pattern { others, cells, lists_points })
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn add_panel<F: Float>(
    panel: &Panel<F>,
    gaps: &Gaps,
    first_counted: usize,
    totals: &mut Powers,
    lacking: &mut [Powers],
) {
    const FUSES: bool = target_cfg_f!(target_feature = "fma");
    let whole = sum_over::<F, f64, FUSES, true>(panel, 0..LENGTH as u16);
    add_to(totals, &whole, 1.0);
    for Pattern { others, cells, lists_points } in &gaps.patterns {
        let (others, cells) =
            (&gaps.others[others.clone()], gaps.cells[cells.clone()].iter().copied());
        let mut in_gaps = match others.iter().any(|&other| other >= first_counted) {
            true => sum_over::<F, F, FUSES, true>(panel, cells),
            false => sum_over::<F, F, FUSES, false>(panel, cells),
        };
        if *lists_points {
            let at_points = std::mem::replace(&mut in_gaps, whole);
            add_to(&mut in_gaps, &at_points, -1.0);
        }
        for &other in others {
            add_to(&mut lacking[other], &in_gaps, 1.0);
        }
    }
}

#[inline(always)]
fn sum_over<F: Float, Sum: Float, const FUSES: bool, const COUNTS: bool>(
    panel: &Panel<F>,
    cells: impl Iterator<Item = u16>,
) -> Powers {
    let (mut counts, mut sums, mut squares) =
        ([0_i32; PANEL], [Sum::zero(); PANEL], [Sum::zero(); PANEL]);
    // Knowing this, the compiler would compare the lanes one by one.
    let one = black_box(1);
    for row in cells.map(|cell| &panel.values[usize::from(cell) % LENGTH]) {
        let values: [Sum; PANEL] = array::from_fn(|lane| Sum::nearest(row[lane].into()));
        if COUNTS {
            counts = array::from_fn(|lane| counts[lane] + row[lane].mark().min(one).cast_signed());
        }
        sums = array::from_fn(|lane| sums[lane] + values[lane]);
        for (square, value) in squares.iter_mut().zip(values) {
            *square = if FUSES { value.square_onto(*square) } else { *square + value * value };
        }
    }
    // Seeing the conversion, the compiler would make its vectors only as long as those of doubles.
    let (counts, sums, squares) = black_box((counts, sums, squares));
    [
        array::from_fn(|lane| counts[lane].into()),
        array::from_fn(|lane| sums[lane].into()),
        array::from_fn(|lane| squares[lane].into()),
    ]
}

#[inline(always)]
fn add_to(sums: &mut Powers, terms: &Powers, sign: f64) {
    for (sum, term) in sums.as_flattened_mut().iter_mut().zip(terms.as_flattened()) {
        *sum += sign * term;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_error_covers_a_sum_that_a_spike_in_a_gap_swallows() {
        let mut panel = Box::new(Panel::<f32>::new());
        panel.values = [[1.0; PANEL]; LENGTH];
        panel.values[0] = [1e9; PANEL];
        let mut mask = [u64::MAX; LENGTH / 64];
        mask[0] = 0;
        let mut overlaps = Overlaps { unit: f32::UNIT, ..Overlaps::new(1, 1).unwrap() };
        let gaps = Gaps::of(&[mask]).unwrap();
        add_panel(&panel, &gaps, 0, &mut overlaps.totals[0], &mut overlaps.lacking);
        let ([count, sum, squares], errors) = (overlaps.get(0, 0), overlaps.errors(0));
        assert!(count == (LENGTH - 64) as f64 && sum != count);
        assert!(
            (sum - count).abs() <= errors[0].get() && (squares - count).abs() <= errors[1].get()
        );
    }
}
