//! Algorithm 1 over levels: take the steps that remove the most error for their effort, all at once.
//!
//! A stretch's error at every level can be guessed before any is read. So the steps need no queue: they
//! are sorted into classes of about equal worth, and taken class by class.

use crate::query::bounds::Weight;
use crate::query::refine::levels::{Forecast, LevelReader};
use crate::tree::levels::Level;
use crate::{Result, host, memory};

/// Each class is worth about a fifth less than the one before.
const CLASSES: usize = 256;
const CLASS_BITS: u32 = f64::MANTISSA_DIGITS - 1 - 2;

/// Taking one stretch to a finer level.
#[derive(Clone, Copy)]
struct Step {
    first_cell: u32,
    cells: u8,
    level: Level,
    /// The logarithm of its gain for each unit of effort.
    worth: u16,
    gain: f64,
}

/// A level for each cell, and the most nodes that those count as. `target` takes the error so far, and
/// says how much may be left. `None` if no step is worth anything.
pub fn allocate(
    reader: &LevelReader<'_>,
    centres: &[f64],
    weights: &[Weight],
    target: impl Fn(f64) -> f64,
) -> Result<Option<(Vec<Level>, u64)>> {
    let (mut steps, mut cells, mut error) = (Vec::new(), 0, 0.0);
    reader.look_ahead(centres, weights, |forecast| {
        if steps.len() % 1024 == 1023 {
            host::check_interrupts();
        }
        error += forecast.errors[forecast.level as usize];
        cells += forecast.cells;
        add_steps(cells - forecast.cells, forecast, &mut steps)
    })?;

    let Some(best) = steps.iter().map(|step| step.worth).max() else { return Ok(None) };
    let class = |step: &Step| usize::from(best - step.worth).min(CLASSES - 1);
    let mut gains = [0.0; CLASSES];
    steps.iter().for_each(|step| gains[class(step)] += step.gain);
    let mut wanted = if target(error) > 0.0 { error - target(error) } else { f64::INFINITY };
    let mut whole = 0;
    while let Some(gain) = gains.get(whole).filter(|&&gain| gain < wanted) {
        (wanted, whole) = (wanted - gain, whole + 1);
    }

    // Of the next class, the earliest steps are taken, which keeps what they read together.
    let (mut levels, mut nodes) = (memory::filled(cells as usize, Level::Top)?, 0.0);
    for step in &steps {
        if class(step) < whole || (class(step) == whole && (wanted > 0.0 || nodes == 0.0)) {
            wanted -= if class(step) == whole { step.gain } else { 0.0 };
            nodes += f64::from(step.cells) * reader.nodes_at(step.level);
            levels[step.first_cell as usize..][..step.cells.into()].fill(step.level);
        }
    }
    Ok(Some((levels, nodes.ceil() as u64)))
}

/// A step goes to the level that gains the most for its effort, so it passes over those that gain little.
#[inline(always)]
fn add_steps(first_cell: u32, forecast: &Forecast, steps: &mut Vec<Step>) -> Result<()> {
    let (Forecast { errors, efforts, .. }, mut from) = (forecast, forecast.level as usize);
    while errors[from] > 0.0 {
        let step_to =
            |to: usize| (errors[from] - errors[to], (efforts[to] - efforts[from]).max(1.0));
        let (mut best, last) = (Level::Samples as usize, Level::Samples as usize);
        for to in from + 1..last {
            let ((gain, effort), (best_gain, best_effort)) = (step_to(to), step_to(best));
            best = if gain * best_effort > best_gain * effort { to } else { best };
        }
        let (gain, effort) = step_to(best);
        let worth = ((gain / effort).to_bits() >> CLASS_BITS) as u16;
        memory::push(
            steps,
            Step { first_cell, cells: forecast.cells as u8, level: Level::ALL[best], worth, gain },
        )?;
        from = best;
    }
    Ok(())
}
