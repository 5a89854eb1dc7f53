//! Marks the times that two ascending batches have in common.

/// The most times in a batch.
pub const BATCH: usize = 512;

const TABLE: usize = 4 * BATCH;

/// A bit for each place in a batch.
pub type Marks = [u64; BATCH / 64];

/// Scratch space: a table for each side, which holds nothing but times that this side has had.
#[derive(Default)]
pub struct Intersector {
    tables: Option<Box<[[i64; TABLE]; 2]>>,
}

impl Intersector {
    /// No two times of one batch are closer than `spacing`. Each side must come from one series for
    /// as long as `self` is used.
    pub fn shared(&mut self, a: &[i64], b: &[i64], spacing: u64) -> [Marks; 2] {
        let ([a_first, .., a_last], [b_first, .., b_last]) = (a, b) else { return merged(a, b) };
        // At this shift, the times of a batch fall in different cells.
        let shift = spacing.ilog2();
        let cells = a_last.max(b_last).abs_diff(*a_first.min(b_first)) >> shift;
        if cells >= TABLE as u64 - 1 || a.len() + b.len() < 64 {
            return merged(a, b);
        }
        let cell = |time: i64| (time >> shift) as usize % TABLE;
        let [of_a, of_b] = &mut **self
            .tables
            .get_or_insert_with(|| Box::new([[*a_first; TABLE], [*b_first; TABLE]]));
        a.iter().for_each(|&time| of_a[cell(time)] = time);
        b.iter().for_each(|&time| of_b[cell(time)] = time);
        [marks(a, |time| of_b[cell(time)] == time), marks(b, |time| of_a[cell(time)] == time)]
    }
}

#[inline]
pub fn marks(times: &[i64], is_marked: impl Fn(i64) -> bool) -> Marks {
    let mut marks = Marks::default();
    for (word, times) in marks.iter_mut().zip(times.chunks(64)) {
        *word = times.iter().rev().fold(0, |word, &time| 2 * word + u64::from(is_marked(time)));
    }
    marks
}

fn merged(a: &[i64], b: &[i64]) -> [Marks; 2] {
    let [mut in_a, mut in_b] = [Marks::default(); 2];
    let (mut i, mut j) = (0, 0);
    // No branch depends on the times, which may be missing at random.
    while let (Some(x), Some(y)) = (a.get(i), b.get(j)) {
        in_a[i / 64] |= u64::from(x == y) << (i % 64);
        in_b[j / 64] |= u64::from(x == y) << (j % 64);
        i += usize::from(x <= y);
        j += usize::from(y <= x);
    }
    [in_a, in_b]
}
