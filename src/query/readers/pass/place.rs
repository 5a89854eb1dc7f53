//! Where a percentile lies among the values in order, and what bounds on its neighbours there make of it.

use crate::numeric::Interval;

/// The lower ends of the points' intervals, and their upper ends.
pub const LOWER: usize = 0;
pub const UPPER: usize = 1;

#[derive(Clone, Copy)]
pub struct Place {
    /// Of the points that are sure to take part.
    pub count: u32,
    /// Holds the place among those, from 0. Only points in doubt can take it beyond them.
    place: Interval,
    /// Holds the values of the points in doubt.
    pub doubtful: Interval,
}

impl Place {
    /// Among `count` points, and some that are in doubt: how many, and a range of their values.
    pub fn new(fraction: f64, count: u32, (more, doubtful): (u32, Interval)) -> Self {
        let (share, more) = (Interval::point(fraction), Interval::point(more.into()));
        // Those may all be less than the rest, or all greater.
        let moved = ((share - Interval::point(1.0)) * more).hull(share * more);
        Self { count, place: share * Interval::point(f64::from(count) - 1.0) + moved, doubtful }
    }

    /// Holds the values of all ranks that matter, and the percentile. There must be a sure point. `at_ranks`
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
        let ((least, Interval { mut lo, .. }), (most, Interval { mut hi, .. })) =
            (at_place(LOWER, self.place.lo), at_place(UPPER, self.place.hi));
        if self.place.lo < 0.0 {
            lo = lo.min(self.doubtful.lo);
        }
        if self.place.hi > last {
            hi = hi.max(self.doubtful.hi);
        }
        [Interval::new(least, most), Interval::new(lo, hi)]
    }
}
