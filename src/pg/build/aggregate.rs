//! `segtree_agg`: collects readings, in parallel if need be, and builds their tree.

use std::slice;

use pgrx::{IntoDatum, pg_sys};

use super::pile::Pile;
use crate::building;
use crate::format::Source;
use crate::format::state::{self, Preamble};
use crate::pg::raw::buffer::Buffer;
use crate::pg::raw::call::{self, Call, Outcome, State};
use crate::pg::raw::datum::{self, Stored};
use crate::pg::raw::report::{self, Notice};
use crate::pg::raw::time;
use crate::pg::{export, settings};
use crate::series::{self, AxisKind};
use crate::tree::{Options, Recipe};
use crate::{Error, Result};

export! {
    segtree_add_timestamptz = |call| add(call, AxisKind::TimestampTz, |call| Ok(call.next()));
    segtree_add_timestamp = |call| add(call, AxisKind::Timestamp, |call| Ok(call.next()));
    segtree_add_date = |call| add(call, AxisKind::Timestamp, |call| call.next().map(time::of_date).transpose());
    segtree_add_bigint = |call| add(call, AxisKind::Integer, |call| Ok(call.next()));
    segtree_add_position = add_position;
    segtree_flag = |mut call| Ok(call.next::<bool>().and_then(|flag| f64::from(flag).into_datum()));
    segtree_combine = combine;
    segtree_serialize = serialize;
    segtree_deserialize = deserialize;
    segtree_final = finish;
}

/// No valid options come near this size.
const MAX_OPTIONS_BYTES: usize = 4096;

/// The state of the aggregate. It lives in a memory context, and has nothing to drop.
struct Readings {
    kind: AxisKind,
    step: Option<i64>,
    /// The body of the `jsonb`; empty for none.
    options: Buffer<u8>,
    /// The number of rows, which gives positions to the form without times.
    rows: i64,
    skipped: u64,
    pile: Pile,
}

impl State for Readings {}

impl Readings {
    /// # Safety
    /// The result must not be used after `context` is reset.
    unsafe fn create<'a>(
        context: pg_sys::MemoryContext,
        kind: AxisKind,
        step: Option<i64>,
        options: &[u8],
    ) -> &'a mut Self {
        // SAFETY: the buffers live in the same context as their owner.
        let readings = unsafe {
            let (options, pile) = (Buffer::new(context), Pile::new(context));
            datum::place_in(context, Self { kind, step, options, rows: 0, skipped: 0, pile })
        };
        readings.options.grow(options.len()).copy_from_slice(options);
        readings
    }

    /// The state for a row or a partial state with this recipe, which is made if there is none yet.
    #[inline]
    fn expect<'a>(
        state: Option<&'a mut Self>,
        call: &Call,
        kind: AxisKind,
        step: Option<i64>,
        options: &[u8],
    ) -> Result<&'a mut Self> {
        match state {
            Some(state) if state.step != step => Err(Error::RecipeVaries("step")),
            Some(state)
                if state.options.len() != options.len()
                    || (!options.is_empty() && *state.options != *options) =>
            {
                Err(Error::RecipeVaries("options"))
            }
            Some(state) => Ok(state),
            None => {
                // SAFETY: the executor keeps the aggregate's context for as long as it uses the state.
                let state = unsafe { Self::create(call.aggregate_context(), kind, step, options) };
                state.recipe()?;
                Ok(state)
            }
        }
    }

    fn recipe(&self) -> Result<Recipe> {
        if let Some(step) = self.step.filter(|&step| step <= 0) {
            return Err(Error::InvalidStep(self.kind.span(step)));
        }
        let mut options = Options::default();
        if !self.options.is_empty() {
            // SAFETY: these bytes were the body of a `jsonb`, and have its header again.
            let text =
                unsafe { call::show_with(pg_sys::jsonb_out, datum::concatenate(&[&self.options])) };
            options = Options::parse(&text, self.kind, self.step.is_some(), time::try_parse_span)?;
        }
        Ok(Recipe { kind: self.kind, step: self.step, options })
    }

    #[inline]
    fn push(&mut self, time: Option<i64>, value: Option<f64>, call: &Call) -> Result<()> {
        let (Some(time), Some(value)) = (time, value) else { return Ok(()) };
        let Some(value) = series::admit(self.kind.time(time), value)? else {
            self.skipped += 1;
            return Ok(());
        };
        self.pile.push(time, value, call)
    }
}

#[inline]
fn add(
    mut call: Call,
    kind: AxisKind,
    read_time: impl FnOnce(&mut Call) -> Result<Option<i64>>,
) -> Outcome {
    let (state, time, value) = (call.next::<&mut Readings>(), read_time(&mut call)?, call.next());
    let step = match kind {
        AxisKind::Integer => call.next(),
        _ => call.next().map(|step| time::ticks_of("step", step)).transpose()?,
    };
    let state = match call.next::<Stored>() {
        None => Readings::expect(state, &call, kind, step, &[])?,
        Some(options) if options.size() > MAX_OPTIONS_BYTES => {
            return Err(Options::oversized(options.size()));
        }
        Some(options) => {
            options.with_bytes(|options| Readings::expect(state, &call, kind, step, options))?
        }
    };
    state.push(time, value, &call)?;
    state.datum()
}

fn add_position(mut call: Call) -> Outcome {
    let state =
        Readings::expect(call.next::<&mut Readings>(), &call, AxisKind::Integer, None, &[])?;
    state.rows += 1;
    state.push(Some(state.rows), call.next(), &call)?;
    state.datum()
}

fn combine(mut call: Call) -> Outcome {
    let (state, partial) = (call.next::<&mut Readings>(), call.next::<Stored>());
    let Some(partial) = partial else { return state.map_or(Ok(None), Readings::datum) };
    partial.with_bytes(|bytes| {
        let (Preamble { kind, step, options, skipped, count }, readings) = state::read(bytes)?;
        let state = Readings::expect(state, &call, kind, step, &options)?;
        let pile = &mut state.pile;
        pile.check_room(count)?;
        state.skipped += skipped;
        pile.times.grow(count);
        pile.values.grow(count);
        series::merge_readings(&mut pile.times, &mut pile.values, readings)?;
        if pile.spill_if_crowded(&call) {
            pile.times.free();
            pile.values.free();
        }
        state.datum()
    })
}

fn serialize(mut call: Call) -> Outcome {
    let Some(&mut Readings { kind, step, ref options, skipped, ref mut pile, .. }) =
        call.next::<&mut Readings>()
    else {
        return Ok(None);
    };
    pile.with_all(|times, values| {
        let preamble =
            Preamble { kind, step, options: options.to_vec(), skipped, count: times.len() };
        series::sort_readings(times, values);
        let front = state::write(&preamble, times)?;
        // SAFETY: floats have no padding, so their memory is as many plain bytes.
        let values =
            unsafe { slice::from_raw_parts(values.as_ptr().cast::<u8>(), size_of_val(values)) };
        if front.len() + values.len() > state::MAX_BYTES {
            return Err(Error::PartialTooLarge { readings: times.len() });
        }
        Ok(Some(datum::concatenate(&[&front, values])))
    })
}

/// The result only ever goes to [`combine`], while the row that it came from is current. That reads
/// the bytes straight into its own state, which saves a copy of every reading.
fn deserialize(mut call: Call) -> Outcome {
    Ok(call.next())
}

/// Builds the tree. It only reorders the state, so a window can go on adding to it.
fn finish(mut call: Call) -> Outcome {
    let Some(state) = call.next::<&mut Readings>() else { return Ok(None) };
    if state.skipped > 0 {
        report::notice(Notice::Skipped(state.skipped));
    }
    let (recipe, skipped) = (state.recipe()?, state.skipped);
    let tree = state.pile.with_all(|times, values| {
        let readings = building::Readings { times, values, skipped };
        building::build(recipe, readings, i64::MIN..=i64::MAX, settings::build_memory())
    })?;
    Ok(tree.map(|tree| datum::concatenate(&tree.pieces())))
}
