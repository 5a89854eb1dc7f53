//! A series laid out on a grid, with NaN where it has no point.

use multiversion::multiversion;

use super::Grid;
use crate::format::{Forest, Segment, ValueReader};
use crate::numeric::{UNIT, Upper, kernels};
use crate::series::{Axis, Cursor, Times, Window};
use crate::{Error, Result, memory};

/// Reads stretches of cells that ascend.
pub struct Cells<'a> {
    now: GridCursor<'a>,
    /// For differences: the same series, which is read so many ticks earlier into a buffer.
    earlier: Option<(GridCursor<'a>, i64, Vec<f64>)>,
    /// Bounds the norm of what subtracting has rounded.
    rounding: Upper,
    /// The mean of the first stretch that had points.
    centre: Option<f64>,
    /// How many points there have been.
    pub points: u32,
}

impl<'a> Cells<'a> {
    /// Only the times in `window` count. With a `difference` d, the series is x(t) − x(t − d).
    pub fn new(
        forest: &'a Forest<'a>,
        grid: Grid,
        window: &Window,
        difference: Option<i64>,
    ) -> Result<Self> {
        let earlier = |ticks: i64| {
            Ok((
                GridCursor::new(forest, grid, window.shifted(-i128::from(ticks)))?,
                ticks,
                Vec::new(),
            ))
        };
        Ok(Self {
            now: GridCursor::new(forest, grid, window.clone())?,
            earlier: difference.map(earlier).transpose()?,
            rounding: Upper::ZERO,
            centre: None,
            points: 0,
        })
    }

    /// Fills `out` with the cells from the time `start` on, less a centre. Says how many have a point.
    pub fn read(&mut self, start: i128, out: &mut [f64]) -> Result<usize> {
        let mut points = self.now.read(start, out)?;
        if let Some((cursor, ticks, earlier)) = self.earlier.as_mut().filter(|_| points > 0) {
            earlier.clear();
            memory::grow(earlier, out.len(), 0.0)?;
            cursor.read(start - i128::from(*ticks), earlier)?;
            out.iter_mut().zip(&*earlier).for_each(|(now, earlier)| *now -= earlier);
            let (min, max, absent) = kernels::extremes_between(out, f64::MIN, f64::MAX);
            points = out.len() - absent;
            let peak = Upper::new(if points > 0 { max.max(-min) } else { 0.0 });
            let rounded = Upper::new(2.0 * UNIT) * peak * Upper::root_of(points as u32);
            self.rounding = self.rounding.hypot(rounded);
        }
        if points > 0 {
            let mean = || out.iter().filter(|value| !value.is_nan()).sum::<f64>() / points as f64;
            let centre = *self.centre.get_or_insert_with(mean);
            out.iter_mut().for_each(|value| *value -= centre);
        }
        self.points = self.points.saturating_add(points as u32);
        Ok(points)
    }

    /// Bounds the norm of the errors of all cells so far, before they were centred.
    pub fn error(&self) -> Upper {
        self.cursors().map(|cursor| cursor.error).sum::<Upper>() + self.rounding
    }

    /// The blocks of samples that have been read, which count as no more than a whole stream does.
    pub fn nodes(&self) -> u64 {
        let most = self.now.most_blocks;
        self.cursors().map(|cursor| cursor.reader.blocks_read().min(most)).sum()
    }

    fn cursors(&self) -> impl Iterator<Item = &GridCursor<'a>> {
        [&self.now].into_iter().chain(self.earlier.iter().map(|(cursor, ..)| cursor))
    }
}

struct GridCursor<'a> {
    grid: Grid,
    window: Window,
    /// One finds the ranks of a stretch, and the other follows with their times.
    finder: Cursor<'a>,
    placer: Cursor<'a>,
    forest: &'a Forest<'a>,
    reader: ValueReader<'a>,
    /// The root that is being read, the rank after the last vector, and the one after the last that will be wanted.
    root: Option<Segment>,
    reached: u32,
    end: u32,
    /// Bounds the norm of the errors of all samples so far.
    error: Upper,
    values: Vec<f64>,
    most_blocks: u64,
}

const OFF_GRID: Error = Error::Damaged("times are out of order, or between steps");

impl<'a> GridCursor<'a> {
    fn new(forest: &'a Forest<'a>, grid: Grid, window: Window) -> Result<Self> {
        let window = window.intersect(&Window::between(forest.span().0, forest.span().1));
        let mut finder = Cursor::new(forest)?;
        let end = window.ends().map_or(Ok(0), |(_, last)| finder.rank_after(last))?;
        let (placer, reader, most_blocks) =
            (Cursor::new(forest)?, ValueReader::new(forest), forest.most_blocks());
        let (root, reached, error, values) = Default::default();
        Ok(Self {
            grid,
            window,
            finder,
            placer,
            forest,
            reader,
            root,
            reached,
            end,
            error,
            values,
            most_blocks,
        })
    }

    /// Decodes the vector that has a rank, and returns the place of that rank in it.
    #[inline]
    fn load(&mut self, rank: u32) -> Result<usize> {
        /// Past this many points, finding a block takes less than walking to it.
        const FAR: u32 = 1 << 15;

        if rank >= self.reached {
            let is_near = self.reader.is_planned(rank) && rank <= self.reached.saturating_add(FAR);
            let root = match &mut self.root {
                Some(root) if is_near => root,
                other => {
                    let root = other.insert(self.forest.root(self.forest.part_at(rank))?);
                    self.reader.plan(root, rank..self.end.min(root.ranks().end).max(rank + 1))?;
                    root
                }
            };
            self.reached = self.reader.load(root, rank)?.end;
            self.error = self.error.hypot(self.reader.vector().errors.norm);
            self.values.clear();
            self.reader.vector().decode(&mut self.values);
        }
        self.values.len().checked_sub((self.reached - rank) as usize).ok_or(OFF_GRID)
    }

    fn read(&mut self, start: i128, out: &mut [f64]) -> Result<usize> {
        out.fill(f64::NAN);
        let (wanted, mut points) =
            (Window::between(start, self.grid.after(start, out.len()) - 1), 0);
        for &(first, last) in self.window.intersect(&wanted).ranges() {
            let mut ranks = self.finder.rank_of(first)?..self.finder.rank_after(last)?;
            points += ranks.len();
            while !ranks.is_empty() {
                let values = self.load(ranks.start).map(|place| &self.values[place..])?;
                let values = &values[..values.len().min(ranks.len())];
                let times = self.placer.times_from(ranks.start)?;
                ranks.start +=
                    place(times, values, (start, self.grid.spacing), out).ok_or(OFF_GRID)?;
            }
        }
        Ok(points.min(out.len()))
    }
}

/// Puts values in their cells, as far as there are times for them, and says how many.
#[multiversion(targets("x86_64+avx2+bmi1+popcnt"))]
fn place(times: Times<'_>, values: &[f64], cells: (i128, u64), out: &mut [f64]) -> Option<u32> {
    let (start, spacing) = cells;
    let cell_of =
        |time: i64| usize::try_from((i128::from(time) - start) / i128::from(spacing)).ok();
    let apart = |stride: u64| usize::try_from((stride / spacing).max(1)).ok();
    match times {
        Times::Regular { first, stride, count } => {
            let values = &values[..values.len().min(count as usize)];
            spread(values, apart(stride)?, out.get_mut(cell_of(first)?..)?)?;
            Some(values.len() as u32)
        }
        Times::Marked { first, stride, bitmap, cell } => {
            let (apart, out, mut rest) = (apart(stride)?, out.get_mut(cell_of(first)?..)?, values);
            for run in bitmap.runs_from(cell) {
                let own = rest.split_off(..rest.len().min(run.len())).filter(|own| !own.is_empty());
                let Some(own) = own else { break };
                spread(own, apart, out.get_mut(run.start.checked_mul(apart)?..)?)?;
            }
            Some((values.len() - rest.len()) as u32)
        }
        Times::Listed(times) => {
            let (first, shift) = (*times.first()?, spacing.trailing_zeros());
            let (out, inverse) = (out.get_mut(cell_of(first)?..)?, inverse_of(spacing >> shift));
            for (time, &value) in times.iter().zip(values) {
                let cell =
                    (time.wrapping_sub(first).cast_unsigned() >> shift).wrapping_mul(inverse);
                *out.get_mut(cell as usize)? = value;
            }
            Some(times.len().min(values.len()) as u32)
        }
    }
}

/// Puts at least one value in cells that are so far apart.
#[inline(always)]
fn spread(values: &[f64], apart: usize, out: &mut [f64]) -> Option<()> {
    let out = out.get_mut(..=apart.checked_mul(values.len() - 1)?)?;
    if apart == 1 {
        out.copy_from_slice(values);
    } else {
        out.iter_mut().step_by(apart).zip(values).for_each(|(cell, &value)| *cell = value);
    }
    Some(())
}

/// Multiplying by this, modulo 2⁶⁴, divides any multiple of an odd number by it.
fn inverse_of(odd: u64) -> u64 {
    // The number is its own inverse to three bits, and each of Newton's steps doubles those.
    (0..5)
        .fold(odd, |inverse, _| inverse.wrapping_mul(2_u64.wrapping_sub(odd.wrapping_mul(inverse))))
}
