//! Tells whether every use of a tree in a plan is known to be safe for a lazy one.
//!
//! PostgreSQL flattens an expanded value both to store it and to keep it in a hash table, a sort or a parameter,
//! and does not say which. So this walks the whole plan, and accepts only what it knows: the nodes that pass rows
//! on within the executor, and the expressions that hand a tree to one of the extension's own functions. Anything
//! else makes the plan unsafe, whether PostgreSQL has it today or adds it later.

use std::cell::RefCell;
use std::ffi::c_void;
use std::{ptr, slice};

use pgrx::pg_sys::{self, List, Node, NodeTag as Tag, Oid, Plan};
use pgrx::{PgList, pg_guard};

/// The calls in a plan that give trees; `None` unless all uses of trees are safe.
///
/// An executor also runs expressions that are not in its plan, such as constraints and the conditions of triggers.
/// Nothing is known of the calls in those.
///
/// # Safety
/// The plan must be one that is running.
pub unsafe fn safe_calls(
    statement: &pg_sys::PlannedStmt,
    tree_type: Oid,
) -> Option<Vec<*mut Node>> {
    let calls = RefCell::default();
    let check =
        Check { tree_type, subplans: statement.subplans, calls: &calls, may_rows_hide_trees: true };
    // SAFETY: a statement has a plan, and a list of subplans of which any may be null.
    let is_safe = unsafe {
        check.gives_no_tree(statement.planTree)
            && check.plan(statement.planTree)
            && check.plans(statement.subplans)
    };
    is_safe.then(|| calls.take())
}

#[derive(Clone, Copy)]
struct Check<'a> {
    tree_type: Oid,
    subplans: *mut List,
    calls: &'a RefCell<Vec<*mut Node>>,
    /// Whether a whole row that the current node scans can have a lazy tree in it.
    may_rows_hide_trees: bool,
}

/// What becomes of the value of an expression.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Safe,
    Unknown,
}

impl Check<'_> {
    /// Whether no tree is among the columns that a node gives to a client or a table.
    unsafe fn gives_no_tree(self, plan: *mut Plan) -> bool {
        // SAFETY: a node's columns are a list of target entries.
        unsafe {
            let columns = PgList::<pg_sys::TargetEntry>::from_pg((*plan).targetlist);
            columns
                .iter_ptr()
                .all(|column| (*column).resjunk || !self.may_be_lazy((*column).expr.cast()))
        }
    }

    unsafe fn plans(self, plans: *mut List) -> bool {
        // SAFETY: the caller passes a list of plans.
        unsafe { PgList::<Plan>::from_pg(plans).iter_ptr().all(|plan| self.plan(plan)) }
    }

    unsafe fn plan(self, plan: *mut Plan) -> bool {
        // SAFETY: the caller passes a plan or null.
        unsafe {
            pg_sys::check_stack_depth();
            plan.as_ref().is_none_or(|node| {
                let own = Self { may_rows_hide_trees: !self.scans_no_lazy_tree(plan), ..self };
                [node.targetlist, node.qual, node.initPlan]
                    .into_iter()
                    .all(|list| own.expression(list.cast(), Use::Safe))
                    && own.own_fields(plan)
                    && self.plan(node.lefttree)
                    && self.plan(node.righttree)
            })
        }
    }

    /// Whether a node is a scan, and no column of its input is a lazy tree.
    unsafe fn scans_no_lazy_tree(self, plan: *mut Plan) -> bool {
        // SAFETY: a node's tag says what it is. A CTE is a subplan, whose numbers start at 1.
        unsafe {
            match (*plan).type_ {
                Tag::T_SeqScan | Tag::T_IndexScan | Tag::T_BitmapHeapScan => true,
                Tag::T_SubqueryScan => {
                    self.gives_no_tree((*plan.cast::<pg_sys::SubqueryScan>()).subplan)
                }
                Tag::T_CteScan => {
                    let number = (*plan.cast::<pg_sys::CteScan>()).ctePlanId as usize;
                    let cte = PgList::<Plan>::from_pg(self.subplans).get_ptr(number - 1);
                    cte.is_some_and(|cte| !cte.is_null() && self.gives_no_tree(cte))
                }
                Tag::T_FunctionScan => {
                    let functions = (*plan.cast::<pg_sys::FunctionScan>()).functions;
                    let functions = PgList::<pg_sys::RangeTblFunction>::from_pg(functions);
                    functions.iter_ptr().all(|function| !self.may_be_lazy((*function).funcexpr))
                }
                _ => false,
            }
        }
    }

    /// Checks the expressions and the children that only some kinds of node have.
    unsafe fn own_fields(self, plan: *mut Plan) -> bool {
        // SAFETY: a node's tag says what it is.
        unsafe {
            macro_rules! field {
                ($node:ident . $($path:ident).+) => { (*plan.cast::<pg_sys::$node>()).$($path).+ };
            }
            let are = |kind: Use, lists: &[*mut List]| {
                lists.iter().all(|list| self.expression(list.cast(), kind))
            };
            match (*plan).type_ {
                Tag::T_SeqScan
                | Tag::T_CteScan
                | Tag::T_WorkTableScan
                | Tag::T_RecursiveUnion
                | Tag::T_ProjectSet
                | Tag::T_Material
                | Tag::T_Sort
                | Tag::T_IncrementalSort
                | Tag::T_Unique
                | Tag::T_Group
                | Tag::T_Agg
                | Tag::T_Hash
                | Tag::T_SetOp
                | Tag::T_LockRows => true,
                Tag::T_IndexScan => {
                    are(Use::Safe, &[field!(IndexScan.indexqual), field!(IndexScan.indexorderby)])
                }
                Tag::T_IndexOnlyScan => are(
                    Use::Safe,
                    &[field!(IndexOnlyScan.indexqual), field!(IndexOnlyScan.indexorderby)],
                ),
                Tag::T_BitmapIndexScan => are(Use::Safe, &[field!(BitmapIndexScan.indexqual)]),
                Tag::T_BitmapHeapScan => are(Use::Safe, &[field!(BitmapHeapScan.bitmapqualorig)]),
                Tag::T_BitmapAnd => self.plans(field!(BitmapAnd.bitmapplans)),
                Tag::T_BitmapOr => self.plans(field!(BitmapOr.bitmapplans)),
                Tag::T_Append => self.plans(field!(Append.appendplans)),
                Tag::T_MergeAppend => self.plans(field!(MergeAppend.mergeplans)),
                Tag::T_SubqueryScan => self.plan(field!(SubqueryScan.subplan)),
                Tag::T_FunctionScan => are(Use::Safe, &[field!(FunctionScan.functions)]),
                Tag::T_ValuesScan => are(Use::Safe, &[field!(ValuesScan.values_lists)]),
                Tag::T_Result => are(Use::Safe, &[field!(Result.resconstantqual).cast()]),
                Tag::T_Memoize => are(Use::Safe, &[field!(Memoize.param_exprs)]),
                Tag::T_NestLoop => are(Use::Safe, &[field!(NestLoop.join.joinqual)]),
                Tag::T_MergeJoin => are(
                    Use::Safe,
                    &[field!(MergeJoin.join.joinqual), field!(MergeJoin.mergeclauses)],
                ),
                Tag::T_HashJoin => {
                    are(Use::Safe, &[field!(HashJoin.join.joinqual), field!(HashJoin.hashclauses)])
                }
                Tag::T_Limit => are(
                    Use::Safe,
                    &[field!(Limit.limitOffset).cast(), field!(Limit.limitCount).cast()],
                ),
                Tag::T_WindowAgg => are(
                    Use::Safe,
                    &[field!(WindowAgg.startOffset).cast(), field!(WindowAgg.endOffset).cast()],
                ),
                // No parameter may be sent to the workers.
                Tag::T_Gather => field!(Gather.initParam).is_null(),
                Tag::T_GatherMerge => field!(GatherMerge.initParam).is_null(),
                Tag::T_ModifyTable => {
                    let node = &*plan.cast::<pg_sys::ModifyTable>();
                    let lists = [
                        node.returningLists,
                        node.withCheckOptionLists,
                        node.onConflictSet,
                        node.onConflictWhere.cast(),
                    ];
                    node.operation != pg_sys::CmdType::CMD_MERGE
                        && self.gives_no_tree(node.plan.lefttree)
                        && are(Use::Unknown, &lists)
                }
                _ => false,
            }
        }
    }

    /// Whether an expression can give a lazy tree. Other kinds of expression get a tree only from a child, which
    /// counts as an unknown use of that child.
    unsafe fn may_be_lazy(self, node: *mut Node) -> bool {
        // SAFETY: each of these tags is that of an expression, which has a type.
        unsafe {
            matches!(
                (*node).type_,
                Tag::T_Var
                    | Tag::T_Param
                    | Tag::T_FuncExpr
                    | Tag::T_OpExpr
                    | Tag::T_Aggref
                    | Tag::T_WindowFunc
                    | Tag::T_SubPlan
                    | Tag::T_CoalesceExpr
                    | Tag::T_CaseExpr
                    | Tag::T_CaseTestExpr
            ) && pg_sys::exprType(node) == self.tree_type
        }
    }

    /// Takes an expression, a list of them, or null.
    unsafe fn expression(self, node: *mut Node, own_use: Use) -> bool {
        // SAFETY: a node's tag says what it is, and the walker passes on the context that it is given.
        unsafe {
            let Some(&Node { type_: tag }) = node.as_ref() else { return true };
            let is_unsafe = match tag {
                // A whole row or an array can hide a tree.
                Tag::T_Var if (*node.cast::<pg_sys::Var>()).varattno == 0 => {
                    self.may_rows_hide_trees
                }
                Tag::T_SubPlan if self.is_array_of_trees(&*node.cast()) => true,
                _ => own_use == Use::Unknown && self.may_be_lazy(node),
            };
            if tag == Tag::T_FuncExpr && self.may_be_lazy(node) {
                self.calls.borrow_mut().push(node);
            }
            let mut parent = Parent { check: self, node, own_use, use_of_children: None };
            !is_unsafe
                && !pg_sys::expression_tree_walker(
                    node,
                    Some(is_child_unsafe),
                    (&raw mut parent).cast(),
                )
        }
    }

    fn is_array_of_trees(self, subplan: &pg_sys::SubPlan) -> bool {
        subplan.subLinkType == pg_sys::SubLinkType::ARRAY_SUBLINK
            && subplan.firstColType == self.tree_type
    }

    /// What a node does with the values of its children.
    unsafe fn use_by(self, node: *mut Node, own_use: Use) -> Use {
        // SAFETY: a node's tag says what it is.
        let function = unsafe {
            match (*node).type_ {
                Tag::T_List | Tag::T_TargetEntry | Tag::T_RangeTblFunction => return own_use,
                Tag::T_NullTest | Tag::T_CoalesceExpr | Tag::T_CaseExpr | Tag::T_SubPlan => {
                    return Use::Safe;
                }
                Tag::T_FuncExpr => (*node.cast::<pg_sys::FuncExpr>()).funcid,
                // An index calls an operator's comparison while it has a page locked, when no table may be read.
                // So the only safe operator is one that gives a tree, which no index condition does.
                Tag::T_OpExpr if self.may_be_lazy(node) => {
                    (*node.cast::<pg_sys::OpExpr>()).opfuncid
                }
                Tag::T_Aggref => (*node.cast::<pg_sys::Aggref>()).aggfnoid,
                Tag::T_WindowFunc => (*node.cast::<pg_sys::WindowFunc>()).winfnoid,
                _ => return Use::Unknown,
            }
        };
        if self.takes_lazy_trees(function) { Use::Safe } else { Use::Unknown }
    }

    /// Whether a function is the extension's own, and is declared to take a tree.
    fn takes_lazy_trees(self, function: Oid) -> bool {
        let (mut types, mut count) = (ptr::dangling_mut(), 0);
        // SAFETY: the lookup gives so many types, or raises an error.
        unsafe {
            pg_sys::get_func_signature(function, &raw mut types, &raw mut count);
            slice::from_raw_parts(types, count as usize).contains(&self.tree_type)
                && pg_sys::getExtensionOfObject(pg_sys::ProcedureRelationId, function)
                    == pg_sys::getExtensionOfObject(pg_sys::TypeRelationId, self.tree_type)
        }
    }
}

struct Parent<'a> {
    check: Check<'a>,
    node: *mut Node,
    own_use: Use,
    /// Found for the first child.
    use_of_children: Option<Use>,
}

#[pg_guard]
unsafe extern "C-unwind" fn is_child_unsafe(child: *mut Node, parent: *mut c_void) -> bool {
    // SAFETY: the context is the parent that `expression` has passed, and the child is one of its node's.
    unsafe {
        let Parent { check, node, own_use, use_of_children } = &mut *parent.cast();
        !check.expression(
            child,
            *use_of_children.get_or_insert_with(|| check.use_by(*node, *own_use)),
        )
    }
}
