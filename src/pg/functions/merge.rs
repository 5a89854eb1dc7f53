//! Trees made from trees: `segtree_merge`, `||`, `segtree_trim`, `segtree_resample` and `segtree_rewrite`.

use pgrx::pg_sys::{self, Datum};

use super::arguments::{Length, LengthReader};
use crate::format::{self, Forest, Reader};
use crate::pg::lazy::{Expanded, LazySource, Unopened, Whole};
use crate::pg::raw::buffer::Buffer;
use crate::pg::raw::call::{Argument, Call, Outcome, State};
use crate::pg::raw::datum::{self, Stored};
use crate::pg::{export, settings};
use crate::series::Window;
use crate::{Error, memory, resampling};

export! {
    segtree_merge_add = add;
    segtree_merge_final = finish;
    segtree_concat = concatenate;
    segtree_trim = trim;
    segtree_resample_interval = |call| resample(call, Length::INTERVAL);
    segtree_resample_bigint = |call| resample(call, Length::INTEGER);
    segtree_resample_text = |call| resample(call, Length::TEXT);
    segtree_rewrite = rewrite;
}

/// The state of the aggregate. It lives in a memory context, and has nothing to drop.
struct Parts {
    /// Copies in that context. Of a tree that is out of line, only the pointer is copied.
    trees: Buffer<Datum>,
    bytes: usize,
}

impl State for Parts {}

fn add(mut call: Call) -> Outcome {
    let context = call.aggregate_context();
    // SAFETY: the executor keeps the aggregate's context for as long as it uses the state.
    let parts = call.next::<&mut Parts>().unwrap_or_else(|| unsafe {
        datum::place_in(context, Parts { trees: Buffer::new(context), bytes: 0 })
    });
    if let Some(Whole(tree)) = call.next() {
        parts.bytes += tree.footprint();
        if parts.bytes > settings::build_memory() {
            return Err(Error::MergeMemory {
                trees: parts.trees.len() + 1,
                limit: settings::build_memory(),
            });
        }
        // SAFETY: the context is alive.
        parts.trees.push(unsafe { tree.copy_to(context) });
    }
    parts.datum()
}

fn finish(mut call: Call) -> Outcome {
    let Some(parts) = call.next::<&mut Parts>() else { return Ok(None) };
    // SAFETY: the state holds trees, and outlives the call. The current context is alive.
    let copy = |&tree: &Datum| unsafe { Stored::new(tree).copy_to(pg_sys::CurrentMemoryContext) };
    match &*parts.trees {
        [] => Ok(None),
        [only] => Ok(Some(copy(only))),
        trees => Expanded::make(&call, || {
            let copies = memory::collect(trees.iter().map(copy))?;
            // SAFETY: the copies are in the context of the result.
            unsafe { LazySource::of_parts(copies) }.map(Some)
        }),
    }
}

/// A NULL side is an empty series, so appending no rows loses nothing.
fn concatenate(mut call: Call) -> Outcome {
    let (a, b) = match (call.next::<Datum>(), call.next::<Datum>()) {
        (Some(a), Some(b)) => (a, b),
        (a, b) => return Ok(a.or(b)),
    };
    // SAFETY: both arguments are trees.
    let [a, b] = [a, b].map(|tree| Reader::open(unsafe { Whole::from_datum(tree) }.0));
    let merged = format::merge(&Forest::new(vec![a?, b?])?)?;
    Ok(Some(datum::concatenate(&merged.pieces())))
}

fn trim(mut call: Call) -> Outcome {
    let (Some(Whole(tree)), Some(max_bytes)) = (call.next(), call.next()) else {
        return Ok(None);
    };
    Ok(Some(datum::concatenate(&format::trim(&Reader::open(tree)?, max_bytes)?.pieces())))
}

fn resample(mut call: Call, read: LengthReader) -> Outcome {
    let Some((tree, step)) = call.next::<Unopened>().zip(read(&mut call)) else { return Ok(None) };
    let tree = tree.look()?;
    let step = step.ticks("step", tree.kind())?;
    let resampled =
        resampling::resample(&*tree.open(&Window::all())?, step, settings::build_memory())?;
    Ok(Some(datum::concatenate(&resampled.pieces())))
}

fn rewrite(mut call: Call) -> Outcome {
    let Some(Whole(tree)) = call.next() else { return Ok(None) };
    Ok(Some(datum::concatenate(&format::rewrite(&Reader::open(tree)?)?.pieces())))
}
