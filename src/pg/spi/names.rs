//! Checks that the names in an internal statement have led to the objects that were meant.
//!
//! A tracking's tables, types and operators are found by OID, but SQL can only name them, and the owner of a schema
//! can put other objects in their place. So a hook checks each internal statement whenever PostgreSQL has parsed it,
//! before any code can run. The owner of a type can also give it a cast at any time, so the hook checks the function of
//! each cast too. A plan that is kept from an earlier statement is checked before it is used again.

use std::cell::Cell;
use std::ffi::{CStr, c_void};
use std::ptr;

use pgrx::pg_sys::{self, NodeTag as Tag, Oid};
use pgrx::{PgList, PgSqlErrorCode as Code, pg_guard};

use crate::pg::raw::catalog::{current_role, is_built_in, is_trusted, owner_of};
use crate::pg::raw::encoding::{from_server, to_server};
use crate::pg::raw::report::Report;
use crate::pg::raw::rethrow;

/// The tables that a statement may use, besides the catalogs and those of extensions. Unused places are invalid.
pub type Tables = [Oid; 5];

thread_local! {
    static NEXT_HOOK: Cell<pg_sys::post_parse_analyze_hook_type> = const { Cell::new(None) };
    /// The text of the innermost internal statement that is running, and its tables.
    static RUNNING: Cell<Option<(*const str, Tables)>> = const { Cell::new(None) };
}

pub fn install() {
    // SAFETY: this is how hooks are chained, and the library is never unloaded.
    NEXT_HOOK.set(unsafe { ptr::replace(&raw mut pg_sys::post_parse_analyze_hook, Some(parsed)) });
}

/// Runs work that may parse a statement.
pub fn checking<T>(text: &str, tables: Tables, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<(*const str, Tables)>);

    impl Drop for Restore {
        fn drop(&mut self) {
            RUNNING.set(self.0);
        }
    }

    let _outer = Restore(RUNNING.replace(Some((text, tables))));
    work()
}

unsafe extern "C-unwind" fn parsed(
    state: *mut pg_sys::ParseState,
    query: *mut pg_sys::Query,
    jumble: *mut pg_sys::JumbleState,
) {
    // SAFETY: the parser has finished the query. This frame has nothing to drop, so an error may jump past it.
    // A text is listed only while it lives, and a backend that is exiting without unwinding still has its stack.
    unsafe {
        if let Some((text, tables)) = RUNNING.get() {
            rethrow::guarded(|| check(&*state, query, &*text, &tables));
        }
        if let Some(next) = NEXT_HOOK.get() {
            next(state, query, jumble);
        }
    }
}

/// Raises an error if the query is the internal statement, and names an object that it must not. A statement of a
/// trigger or a function that the internal one calls has another text, and is left alone.
///
/// # Safety
/// The query must be the one that the parser has made.
unsafe fn check(
    state: &pg_sys::ParseState,
    query: *mut pg_sys::Query,
    text: &str,
    tables: &Tables,
) {
    let (mut relations, mut functions, mut has_policies) =
        (ptr::null_mut(), ptr::null_mut(), false);
    let mut cast = Oid::INVALID;
    // SAFETY: a parser's text is null or a C string, and the list that is filled in has OIDs.
    unsafe {
        let is_internal = !state.p_sourcetext.is_null()
            && *CStr::from_ptr(state.p_sourcetext) == *to_server(text);
        if !is_internal || (*query).commandType == pg_sys::CmdType::CMD_UTILITY {
            return;
        }
        pg_sys::extract_query_dependencies(
            query.cast(),
            &raw mut relations,
            &raw mut functions,
            &raw mut has_policies,
        );
        if !are_allowed(relations, tables)
            || calls_unknown_code(query.cast(), (&raw mut cast).cast())
        {
            if cast != Oid::INVALID {
                refuse_cast(cast);
            }
            let message = "another object has taken the place of one that PlatoDB is using";
            Report::new(
                Code::ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
                message,
                "Run the statement again.",
            )
            .raise();
        }
    }
}

fn refuse_cast(function: Oid) -> ! {
    // SAFETY: each lookup gives a C string, or raises an error.
    let [function, role] = unsafe {
        [pg_sys::format_procedure(function), pg_sys::GetUserNameFromId(current_role(), false)]
            .map(|name| from_server(CStr::from_ptr(name).to_bytes()))
    };
    let message = format!(
        "a cast would run {function} as {role}, whose privileges the function's owner lacks"
    );
    let hint = format!("Give the function to {role} or to a superuser, or drop the cast.");
    Report::new(Code::ERRCODE_INSUFFICIENT_PRIVILEGE, message, &hint).raise()
}

/// Whether a kept plan may be used for these tables, by the current role. One that is not valid is parsed again, and so
/// checked, before it runs.
///
/// # Safety
/// The plan must be one that SPI has prepared.
pub unsafe fn may_reuse(plan: &pg_sys::CachedPlanSource, tables: &Tables) -> bool {
    let mut cast = Oid::INVALID;
    // SAFETY: a valid plan lists its relations, and in `invalItems` any function or domain that is not built in.
    !plan.is_valid
        || unsafe {
            are_allowed(plan.relationOids, tables)
                && (plan.invalItems.is_null()
                    || !calls_unknown_code(plan.query_list.cast(), (&raw mut cast).cast()))
        }
}

/// Whether each relation is one of `tables`, a catalog, or a part of PlatoDB, or of another extension if a superuser owns it.
///
/// # Safety
/// It must be a list of OIDs.
unsafe fn are_allowed(relations: *mut pg_sys::List, tables: &Tables) -> bool {
    // SAFETY: the lookups take any OID.
    unsafe {
        // The owner of a trusted extension can add a relation to it, but not one that a superuser owns.
        let is_of_a_script = |relation| {
            let extension = pg_sys::getExtensionOfObject(pg_sys::RelationRelationId, relation);
            extension != Oid::INVALID
                && (extension == pg_sys::get_extension_oid(c"platodb".as_ptr(), true)
                    || owner_of(relation).is_some_and(|owner| pg_sys::superuser_arg(owner)))
        };
        let relations = PgList::<()>::from_pg(relations);
        relations.iter_oid().all(|relation| {
            is_built_in(relation) || tables.contains(&relation) || is_of_a_script(relation)
        })
    }
}

/// An internal statement names a user's type only to take a domain off a key, which calls nothing. It names a user's
/// operator only if that is the equality of a B-tree, which only a superuser can declare. It may reach a user's function
/// through a cast, if that function [is trusted](is_trusted).
///
/// `context` is a place for the OID of a function that is not trusted.
#[pg_guard]
unsafe extern "C-unwind" fn calls_unknown_code(
    node: *mut pg_sys::Node,
    context: *mut c_void,
) -> bool {
    // SAFETY: a node's tag says what it is.
    unsafe {
        let is_unknown_cast = |form| {
            form == pg_sys::CoercionForm::COERCE_EXPLICIT_CAST
                && !is_built_in(pg_sys::exprType(node))
        };
        let is_unknown_operator = |operator| {
            !is_built_in(operator) && pg_sys::get_mergejoin_opfamilies(operator).is_null()
        };
        let is_unknown = match node.as_ref().map(|node| node.type_) {
            None => return false,
            Some(Tag::T_Query) => {
                return pg_sys::query_tree_walker(
                    node.cast(),
                    Some(calls_unknown_code),
                    context,
                    0,
                );
            }
            Some(Tag::T_FuncExpr) => {
                let function = (*node.cast::<pg_sys::FuncExpr>()).funcid;
                let is_cast = matches!(
                    (*node.cast::<pg_sys::FuncExpr>()).funcformat,
                    pg_sys::CoercionForm::COERCE_EXPLICIT_CAST
                        | pg_sys::CoercionForm::COERCE_IMPLICIT_CAST
                );
                let is_untrusted = is_cast && !is_built_in(function) && !is_trusted(function);
                if is_untrusted {
                    context.cast::<Oid>().write(function);
                }
                is_untrusted
            }
            Some(Tag::T_CoerceToDomain) => {
                is_unknown_cast((*node.cast::<pg_sys::CoerceToDomain>()).coercionformat)
            }
            Some(Tag::T_CoerceViaIO) => {
                is_unknown_cast((*node.cast::<pg_sys::CoerceViaIO>()).coerceformat)
            }
            Some(Tag::T_ArrayCoerceExpr) => {
                is_unknown_cast((*node.cast::<pg_sys::ArrayCoerceExpr>()).coerceformat)
            }
            Some(Tag::T_OpExpr) => is_unknown_operator((*node.cast::<pg_sys::OpExpr>()).opno),
            Some(Tag::T_ScalarArrayOpExpr) => {
                is_unknown_operator((*node.cast::<pg_sys::ScalarArrayOpExpr>()).opno)
            }
            Some(_) => false,
        };
        is_unknown || pg_sys::expression_tree_walker(node, Some(calls_unknown_code), context)
    }
}
