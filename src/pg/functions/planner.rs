//! What the planner is told about the query functions.

use std::{iter, slice};

use pgrx::pg_sys::{self, Datum, NodeTag};
use pgrx::{PgList, is_a};

use crate::pg::raw::call::{Call, Outcome};
use crate::pg::raw::catalog::{base_type, tree_type_beside};
use crate::pg::{export, lazy};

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
            .then(|| simplify((*request.cast::<pg_sys::SupportRequestSimplify>()).fcall))
            .flatten()
    };
    // A null pointer leaves the cost as it was declared, or the call as it is.
    Ok(Some(simpler.map_or(Datum::null(), Datum::from)))
}

/// Keeps a Memoize node from having a tree for its key, which it would read whole to hash and to compare.
///
/// The planner asks for a function's cost before it plans any join, and never memoizes a relation whose columns are
/// volatile. So this marks as volatile the columns of each relation that has a lateral reference to a tree.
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
            let is_tree =
                |value| base_type(pg_sys::exprType(value)) == tree_type_beside(request.funcid);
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

/// A copy of a call with other arguments, if any has a better form.
///
/// # Safety
/// The call must be a valid node.
unsafe fn simplify(call: *mut pg_sys::FuncExpr) -> Option<*mut pg_sys::FuncExpr> {
    // SAFETY: a node's tag says what it is, and the copy's list of arguments is as long as the call's.
    unsafe {
        let tree_type = tree_type_beside((*call).funcid);
        let better = |argument: *mut pg_sys::Node| {
            let inner = is_a(argument, NodeTag::T_FuncExpr)
                .then(|| &*argument.cast::<pg_sys::FuncExpr>())?;
            if inner.funcresulttype != tree_type {
                return without_cast(inner);
            }
            let marked = pg_sys::copyObjectImpl(argument.cast()).cast::<pg_sys::FuncExpr>();
            lazy::mark_direct_argument(&mut *marked);
            Some(marked.cast())
        };
        let mut copy = None;
        for (at, argument) in PgList::<pg_sys::Node>::from_pg((*call).args).iter_ptr().enumerate() {
            if let Some(better) = better(argument) {
                let copy = *copy.get_or_insert_with(|| {
                    pg_sys::copyObjectImpl(call.cast()).cast::<pg_sys::FuncExpr>()
                });
                PgList::<pg_sys::Node>::from_pg((*copy).args).replace_ptr(at, better);
            }
        }
        copy
    }
}

/// The `timestamp` or `date` that an argument casts to `timestamptz`. The cast would lose the local times that the
/// session's clocks skip. Only a range's ends have that type, and `Range::next` looks at which they came as.
///
/// # Safety
/// The argument must be a valid node.
unsafe fn without_cast(cast: &pg_sys::FuncExpr) -> Option<*mut pg_sys::Node> {
    let casts = [pg_sys::F_TIMESTAMPTZ_TIMESTAMP, pg_sys::F_TIMESTAMPTZ_DATE];
    let is_implicit = casts.contains(&cast.funcid.to_u32())
        && cast.funcformat == pg_sys::CoercionForm::COERCE_IMPLICIT_CAST;
    // SAFETY: a call's arguments are expressions.
    unsafe {
        let local = PgList::<pg_sys::Node>::from_pg(cast.args).head().filter(|_| is_implicit)?;
        [pg_sys::TIMESTAMPOID, pg_sys::DATEOID].contains(&pg_sys::exprType(local)).then_some(local)
    }
}
