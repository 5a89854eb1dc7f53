//! Keeps a Memoize node from having a tree for its key, which it would read whole to hash and to compare.

use std::{iter, slice};

use pgrx::PgList;
use pgrx::pg_sys::{self, Datum};

use super::call::{Call, Outcome};
use super::export;
use super::table::is_segtree;

export! {
    segtree_support = support;
}

/// A function's cost is asked for before its relation is joined. No plan memoizes one whose columns are volatile.
fn support(mut call: Call) -> Outcome {
    let request = call.next::<Datum>().unwrap_or(Datum::null()).cast_mut_ptr::<pg_sys::Node>();
    // SAFETY: the argument is a request, whose tag says which. The planner of each level of a query has an
    // array of so many relations, any of which may be null, or it has none yet.
    unsafe {
        if pgrx::is_a(request, pg_sys::NodeTag::T_SupportRequestCost) {
            let request = &*request.cast::<pg_sys::SupportRequestCost>();
            let levels =
                iter::successors(request.root.as_ref(), |level| level.parent_root.as_ref());
            let relations =
                levels.filter(|level| !level.simple_rel_array.is_null()).flat_map(|level| {
                    slice::from_raw_parts(
                        level.simple_rel_array,
                        level.simple_rel_array_size as usize,
                    )
                });
            for relation in relations.filter_map(|relation| relation.as_ref()) {
                let is_tree = |value| is_segtree(pg_sys::exprType(value), request.funcid);
                if PgList::<pg_sys::Node>::from_pg(relation.lateral_vars)
                    .iter_ptr()
                    .any(|value| is_tree(value))
                {
                    (*relation.reltarget).has_volatile_expr =
                        pg_sys::VolatileFunctionStatus::VOLATILITY_VOLATILE;
                }
            }
        }
    }
    // A null pointer leaves the cost as it was declared.
    Ok(Some(Datum::null()))
}
