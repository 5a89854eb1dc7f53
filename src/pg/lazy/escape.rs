//! Tells whether a tree can leave the statement that has made it.
//!
//! PostgreSQL flattens an expanded value both to store it and to keep it in a hash table, a sort or a
//! parameter, and does not say which. But a statement that has nowhere to put a tree can only mean the second.

use std::ffi::c_void;
use std::{ptr, slice};

use pgrx::pg_sys::{self, NodeTag, Oid};
use pgrx::{PgList, PgTupleDesc, is_a, pg_guard};

/// Whether one can reach its result, a table that it writes, or any function that does not know lazy trees.
///
/// # Safety
/// `top` must be the state of the plan, which is running.
pub unsafe fn is_possible(
    plan: &pg_sys::PlannedStmt,
    top: *mut pg_sys::PlanState,
    mut tree_type: Oid,
) -> bool {
    let context = (&raw mut tree_type).cast();
    let can_hold = move |of_type| can_hold(of_type, tree_type);
    // SAFETY: the lists of a plan have nodes of these types, and its result relations are in its range table.
    unsafe {
        let columns = PgList::<pg_sys::TargetEntry>::from_pg((*plan.planTree).targetlist);
        let tables = PgList::<pg_sys::RangeTblEntry>::from_pg(plan.rtable);
        let written = PgList::<c_void>::from_pg(plan.resultRelations);
        let used = PgList::<pg_sys::PlanInvalItem>::from_pg(plan.invalItems);
        let is_result = |column: *mut pg_sys::TargetEntry| {
            !(*column).resjunk && can_hold(pg_sys::exprType((*column).expr.cast()))
        };
        let is_stored = |at: usize| {
            let table = written.get_int(at).and_then(|number| tables.get_ptr(number as usize - 1));
            table.is_none_or(|table| can_hold(pg_sys::get_rel_type_id((*table).relid)))
        };
        let is_passed = |item: *mut pg_sys::PlanInvalItem| {
            (*item).cacheId == pg_sys::SysCacheIdentifier::PROCOID as i32
                && function_with((*item).hashValue)
                    .is_none_or(|function| may_keep(function, tree_type))
        };
        // A worker has only a part of the plan.
        pg_sys::ParallelWorkerNumber >= 0
            || columns.iter_ptr().any(is_result)
            || (0..written.len()).any(is_stored)
            || used.iter_ptr().any(is_passed)
            || plan_sees_bytes(top, context)
    }
}

#[pg_guard]
unsafe extern "C-unwind" fn plan_sees_bytes(
    state: *mut pg_sys::PlanState,
    tree_type: *mut c_void,
) -> bool {
    // SAFETY: a running node has its plan, whose tag says what it is.
    unsafe {
        let plan = (*state).plan;
        let scanned = is_a(plan.cast(), NodeTag::T_FunctionScan)
            .then(|| (*plan.cast::<pg_sys::FunctionScan>()).functions);
        let mut lists = [(*plan).targetlist, (*plan).qual].into_iter().chain(scanned);
        lists.any(|list| sees_bytes(list.cast(), tree_type))
            || pg_sys::planstate_tree_walker(state, Some(plan_sees_bytes), tree_type)
    }
}

/// Of what is built in, only `pg_column_size` and a cast with no function look at a value without asking its type.
#[pg_guard]
unsafe extern "C-unwind" fn sees_bytes(node: *mut pg_sys::Node, tree_type: *mut c_void) -> bool {
    // SAFETY: a node's tag says what it is, and the context is an OID.
    unsafe {
        let is_cast = |cast: &pg_sys::RelabelType| {
            let [from, to] = [pg_sys::exprType(cast.arg.cast()), cast.resulttype];
            from == *tree_type.cast() && pg_sys::getBaseType(to) != from
        };
        let is_size = |call: &pg_sys::FuncExpr| call.funcid.to_u32() == pg_sys::F_PG_COLUMN_SIZE;
        (is_a(node, NodeTag::T_RelabelType) && is_cast(&*node.cast()))
            || (is_a(node, NodeTag::T_FuncExpr) && is_size(&*node.cast()))
            || pg_sys::expression_tree_walker(node, Some(sees_bytes), tree_type)
    }
}

/// Whether a tree can be a value of a type, or a part of one.
fn can_hold(of_type: Oid, tree_type: Oid) -> bool {
    // SAFETY: the lookups take any type, and a descriptor is asked only of a composite one.
    unsafe {
        pg_sys::check_stack_depth();
        let of_type = pg_sys::getBaseType(of_type);
        match (pg_sys::get_typtype(of_type) as u8, pg_sys::get_element_type(of_type)) {
            (pg_sys::TYPTYPE_PSEUDO, _) => of_type != pg_sys::VOIDOID,
            (pg_sys::TYPTYPE_COMPOSITE, _) => {
                let row = PgTupleDesc::from_pg(pg_sys::lookup_rowtype_tupdesc(of_type, -1));
                row.iter()
                    .any(|column| !column.attisdropped && can_hold(column.atttypid, tree_type))
            }
            (pg_sys::TYPTYPE_RANGE | pg_sys::TYPTYPE_MULTIRANGE, _) => {
                of_type.to_u32() >= pg_sys::FirstNormalObjectId
            }
            (_, Oid::INVALID) => of_type == tree_type,
            (_, element) => can_hold(element, tree_type),
        }
    }
}

/// A plan lists the functions that are not built in, but only by the catalog cache's hash of each. That is
/// MurmurHash3's last step, which can be undone. `None` if a release of PostgreSQL has another.
fn function_with(hash: u32) -> Option<Oid> {
    let oid = (hash ^ hash >> 16).wrapping_mul(0x7ed1_b41d);
    let oid = (oid ^ oid >> 13 ^ oid >> 26).wrapping_mul(0xa5cb_9243);
    let (oid, unused) = (Oid::from(oid ^ oid >> 16), pg_sys::Datum::null());
    let cache = pg_sys::SysCacheIdentifier::PROCOID as i32;
    // SAFETY: that cache has one key, which is an OID.
    (unsafe { pg_sys::GetSysCacheHashValue(cache, oid.into(), unused, unused, unused) } == hash)
        .then_some(oid)
}

/// Whether a function can be given a tree, and is not our own.
fn may_keep(function: Oid, tree_type: Oid) -> bool {
    let (mut types, mut count) = (ptr::dangling_mut(), 0);
    // SAFETY: the lookup gives so many types, or raises an error.
    unsafe {
        pg_sys::get_func_signature(function, &raw mut types, &raw mut count);
        let own = || pg_sys::getExtensionOfObject(pg_sys::TypeRelationId, tree_type);
        slice::from_raw_parts(types, count as usize)
            .iter()
            .any(|&of_type| can_hold(of_type, tree_type))
            && pg_sys::getExtensionOfObject(pg_sys::ProcedureRelationId, function) != own()
    }
}
