//! Evenly spaced cells, on which every time of some series lies.

use num_integer::Integer;

use crate::format::Forest;
use crate::series::{Axis, Cursor, Window};
use crate::{Result, host, memory};

#[derive(Clone, Copy, Debug)]
pub struct Grid {
    /// The time of the first cell that is wanted.
    origin: i128,
    pub spacing: u64,
    /// How many cells are wanted, and the most points that any series has among them.
    pub cells: u128,
    pub points: u32,
}

impl Grid {
    /// Covers the times of `leading` series that are in a window. Those of the `others` lie on it too,
    /// and each of the `lengths` is a whole number of cells. `None` if there are no such times.
    pub fn new(
        leading: &[&Forest<'_>],
        others: &[&Forest<'_>],
        lengths: impl Iterator<Item = i64>,
        window: &Window,
    ) -> Result<Option<Self>> {
        let Some(anchor) = leading.first().map(|series| series.span().0) else { return Ok(None) };
        let mut spacing =
            lengths.fold(0, |spacing: u64, length| spacing.gcd(&length.unsigned_abs()));
        for &series in leading.iter().chain(others) {
            let own = match series.recipe().step {
                Some(step) => step.unsigned_abs(),
                None => series.spacing()?,
            };
            spacing = spacing.gcd(&own).gcd(&series.span().0.abs_diff(anchor));
        }
        let (mut first, mut last, mut points) = (i64::MAX, i64::MIN, 0);
        for &series in leading {
            host::check_interrupts();
            let (start, end) = series.span();
            if let Some((start, end)) = window.intersect(&Window::between(start, end)).ends() {
                let mut cursor = Cursor::new(series)?;
                let ranks = cursor.rank_of(start)?..cursor.rank_after(end)?;
                (first, last) = (first.min(start), last.max(end));
                points = points.max(ranks.len() as u32);
            }
        }
        let spacing = spacing.max(1);
        let origin =
            i128::from(first) - (i128::from(first) - i128::from(anchor)).rem_euclid(spacing.into());
        let cells = (i128::from(last) - origin).max(0) as u128 / u128::from(spacing) + 1;
        Ok((points > 0).then_some(Self { origin, spacing, cells, points }))
    }

    /// The time that is so many cells after another.
    pub fn after(&self, time: i128, cells: usize) -> i128 {
        time + i128::from(self.spacing) * cells as i128
    }

    /// The first time of each strip of `length` cells in which any of the leading series may have a
    /// point; `None` if those are more than `most`.
    pub fn strips(
        &self,
        leading: &[&Forest<'_>],
        length: usize,
        most: f64,
    ) -> Result<Option<Vec<i128>>> {
        let (ticks, all) = (self.after(0, length), self.cells.div_ceil(length as u128));
        if f64::from(self.points) / length as f64 > most {
            return Ok(None);
        }
        let is_dense = self.cells <= 2 * u128::from(self.points);
        let mut cursors = memory::with_capacity(leading.len())?;
        for &series in leading.iter().filter(|_| !is_dense) {
            cursors.push((Cursor::new(series)?, series.points()));
        }
        let (mut starts, mut number) = (Vec::new(), 0);
        while number < all as i128 {
            host::check_interrupts();
            let start = self.origin + number * ticks;
            let next = if is_dense { Some(start) } else { next_time(&mut cursors, start)? };
            let Some(next) = next else { break };
            if next >= start + ticks {
                number = (next - self.origin) / ticks;
            } else if starts.len() as f64 >= most {
                return Ok(None);
            } else {
                memory::push(&mut starts, start)?;
                number += 1;
            }
        }
        Ok(Some(starts))
    }
}

/// The first time from `start` on, of any of some axes with so many points.
fn next_time(axes: &mut [(Cursor<'_>, u32)], start: i128) -> Result<Option<i128>> {
    let mut next: Option<i64> = None;
    for (cursor, points) in axes {
        let rank = cursor.rank_of(start.clamp(i64::MIN.into(), i64::MAX.into()) as i64)?;
        if rank < *points {
            let time = cursor.time_at(rank)?;
            next = Some(next.map_or(time, |next| next.min(time)));
        }
    }
    Ok(next.map(i128::from))
}
