//! What the planner is told about the query functions.

use std::{iter, slice};

use pgrx::pg_sys::{self, Datum, NodeTag};
use pgrx::{PgList, is_a};

use super::table::is_segtree;
use crate::pg::export;
use crate::pg::raw::call::{Call, Outcome};

export! {
    segtree_support = support;
}

fn support(mut call: Call) -> Outcome {
    let request = call.next::<Datum>().unwrap_or(Datum::null()).cast_mut_ptr::<pg_sys::Node>();
    // SAFETY: the argument is a request, whose tag says which.
    let simpler = unsafe {
        if is_a(request, NodeTag::T_SupportRequestCost) {
            forbid_memoizing(&*request.cast());
        }
        let is_call = is_a(request, NodeTag::T_SupportRequestSimplify);
        is_call
            .then(|| without_casts((*request.cast::<pg_sys::SupportRequestSimplify>()).fcall))
            .flatten()
    };
    // A null pointer leaves the cost as it was declared, or the call as it is.
    Ok(Some(simpler.map_or(Datum::null(), Datum::from)))
}

/// Keeps a Memoize node from having a tree for its key, which it would read whole to hash and to compare.
///
/// A function's cost is asked for before its relation is joined. No plan memoizes one whose columns are volatile.
///
/// # Safety
/// The request must be the planner's.
unsafe fn forbid_memoizing(request: &pg_sys::SupportRequestCost) {
    // SAFETY: the planner of each level of a query has an array of so many relations, any of which may be
    // null, or it has none yet.
    unsafe {
        let levels = iter::successors(request.root.as_ref(), |level| level.parent_root.as_ref());
        let relations =
            levels.filter(|level| !level.simple_rel_array.is_null()).flat_map(|level| {
                slice::from_raw_parts(level.simple_rel_array, level.simple_rel_array_size as usize)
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

/// The call with any `timestamp` or `date` passed as it is, if it has one. The cast to `timestamptz` would lose
/// the local times that the session's clocks skip. Only a range's ends have that type, and `Range::next` looks
/// at which they came as.
///
/// # Safety
/// The call must be a valid node.
unsafe fn without_casts(call: *mut pg_sys::FuncExpr) -> Option<*mut pg_sys::FuncExpr> {
    // SAFETY: a node's tag says what it is, and the copy's list of arguments is as long as the call's.
    unsafe {
        let uncast = |argument: *mut pg_sys::Node| {
            let cast = is_a(argument, NodeTag::T_FuncExpr)
                .then(|| &*argument.cast::<pg_sys::FuncExpr>())?;
            let casts = [pg_sys::F_TIMESTAMPTZ_TIMESTAMP, pg_sys::F_TIMESTAMPTZ_DATE];
            let is_ours = casts.contains(&cast.funcid.to_u32())
                && cast.funcformat == pg_sys::CoercionForm::COERCE_IMPLICIT_CAST;
            let local = PgList::<pg_sys::Node>::from_pg(cast.args).head().filter(|_| is_ours)?;
            [pg_sys::TIMESTAMPOID, pg_sys::DATEOID]
                .contains(&pg_sys::exprType(local))
                .then_some(local)
        };
        PgList::<pg_sys::Node>::from_pg((*call).args).iter_ptr().find_map(uncast)?;
        let copy = pg_sys::copyObjectImpl(call.cast()).cast::<pg_sys::FuncExpr>();
        let mut arguments = PgList::<pg_sys::Node>::from_pg((*copy).args);
        for at in 0..arguments.len() {
            if let Some(local) = arguments.get_ptr(at).and_then(uncast) {
                arguments.replace_ptr(at, local);
            }
        }
        Some(copy)
    }
}
