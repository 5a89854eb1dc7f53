//! Where a percentile lies among the values in order, and what bounds on its neighbours there make of it.

use crate::numeric::Interval;

/// The lower ends of the points' intervals, and their upper ends.
pub const LOWER: usize = 0;
pub const UPPER: usize = 1;

#[derive(Clone, Copy)]
pub struct Position {
    /// Of the points that are sure to take part.
    pub count: u32,
    /// Holds the place among those, from 0. Only undecided points can take it beyond them.
    place: Interval,
    /// Holds the values of the undecided points.
    pub undecided: Interval,
}

impl Position {
    /// Among `count` points, and some that are undecided: how many, and a range of their values.
    pub fn new(fraction: f64, count: u32, (more, undecided): (u32, Interval)) -> Self {
        let (share, more) = (Interval::point(fraction), Interval::point(more.into()));
        // Those may all be less than the rest, or all greater.
        let moved = ((share - Interval::point(1.0)) * more).hull(share * more);
        Self { count, place: share * Interval::point(f64::from(count) - 1.0) + moved, undecided }
    }

    /// Holds the two values that the percentile lies between, and the percentile. There must be a sure point. `at_ranks`
    /// bounds the values of two ranks, the same or consecutive, from below or from above.
    pub fn enclose(&self, mut at_ranks: impl FnMut(usize, [u32; 2]) -> [f64; 2]) -> [Interval; 2] {
        let last = f64::from(self.count - 1);
        let mut at_place = |side: usize, place: f64| {
            let place = place.max(0.0).min(last);
            let [before, after] = at_ranks(side, [place.floor() as u32, place.ceil() as u32]);
            let (start, share) = (Interval::point(before), Interval::point(place.fract()));
            let between = start + (Interval::point(after) - start) * share;
            ([before, after][side], between.within(Interval::new(before, after)))
        };
        let ((mut least, Interval { mut lo, .. }), (mut most, Interval { mut hi, .. })) =
            (at_place(LOWER, self.place.lo), at_place(UPPER, self.place.hi));
        if self.place.lo < 0.0 {
            (least, lo) = (least.min(self.undecided.lo), lo.min(self.undecided.lo));
        }
        if self.place.hi > last {
            (most, hi) = (most.max(self.undecided.hi), hi.max(self.undecided.hi));
        }
        [Interval::new(least, most), Interval::new(lo, hi)]
    }
}
