//! Algorithm 1 over levels: take the steps that remove the most error for their effort, all at once.
//!
//! A stretch's error at every level can be guessed before any is read. So the steps need no queue: they
//! are sorted into classes of about equal worth, and taken class by class.

use crate::query::bounds::Weight;
use crate::query::readers::levels::{LevelReader, Outlook};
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

/// A level for each cell, as far as `nodes` allow. `target` takes the error so far, and says how much may
/// be left.
/// `None` if no step is worth anything, or allowed.
pub fn allot(
    reader: &LevelReader<'_>,
    centres: &[f64],
    weights: &[Weight],
    target: impl Fn(f64) -> f64,
    mut nodes: f64,
) -> Result<Option<Vec<Level>>> {
    let (mut steps, mut cells, mut error) = (Vec::new(), 0, 0.0);
    reader.look_ahead(centres, weights, |outlook| {
        if steps.len() % 1024 == 1023 {
            host::check_interrupts();
        }
        error += outlook.errors[outlook.level as usize];
        cells += outlook.cells;
        add_steps(cells - outlook.cells, outlook, &mut steps)
    })?;

    let reads_of = |step: &Step| f64::from(step.cells) * reader.nodes_at(step.level);
    let best = steps.iter().map(|step| step.worth).max().unwrap_or(0);
    let class = |step: &Step| usize::from(best - step.worth).min(CLASSES - 1);
    let mut classes = [(0.0, 0.0); CLASSES];
    for step in &steps {
        let (gain, reads) = &mut classes[class(step)];
        (*gain, *reads) = (*gain + step.gain, *reads + reads_of(step));
    }
    let mut wanted = if target(error) > 0.0 { error - target(error) } else { f64::INFINITY };
    let whole = classes.iter().take_while(|&&(gain, reads)| {
        let is_taken = gain < wanted && reads <= nodes;
        (wanted, nodes) = if is_taken { (wanted - gain, nodes - reads) } else { (wanted, nodes) };
        is_taken
    });
    let whole = whole.count();

    // Of the next class, the earliest steps are taken, which keeps what they read together.
    let (mut levels, mut any) = (memory::filled(cells as usize, Level::Top)?, false);
    for step in steps.iter().filter(|step| class(step) <= whole) {
        if class(step) == whole {
            if wanted <= 0.0 || reads_of(step) > nodes {
                continue;
            }
            (wanted, nodes) = (wanted - step.gain, nodes - reads_of(step));
        }
        levels[step.first_cell as usize..][..step.cells.into()].fill(step.level);
        any = true;
    }
    Ok(any.then_some(levels))
}

/// A step goes to the level that gains the most for its effort, so it passes over those that gain little.
#[inline(always)]
fn add_steps(first_cell: u32, outlook: &Outlook, steps: &mut Vec<Step>) -> Result<()> {
    let (Outlook { errors, efforts, .. }, mut from) = (outlook, outlook.level as usize);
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
            Step { first_cell, cells: outlook.cells as u8, level: Level::ALL[best], worth, gain },
        )?;
        from = best;
    }
    Ok(())
}
