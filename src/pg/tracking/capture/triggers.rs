//! Reads the triggers of an open table.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_void};
use std::slice;

use pgrx::pg_sys::{self, Oid};

/// The conditions of so many triggers are remembered.
const REMEMBERED: usize = 16;

thread_local! {
    static NAMED: RefCell<Vec<(CString, Option<Oid>)>> = const { RefCell::new(Vec::new()) };
}

/// # Safety
/// The relation must stay open while they are used.
pub unsafe fn triggers_of<'a>(relation: pg_sys::Relation) -> &'a [pg_sys::Trigger] {
    // SAFETY: the descriptor has so many.
    unsafe {
        (*relation)
            .trigdesc
            .as_ref()
            .map_or(&[], |all| slice::from_raw_parts(all.triggers, all.numtriggers as usize))
    }
}

/// The argument of a trigger that has just one.
pub fn tag_of(trigger: &pg_sys::Trigger) -> Option<&CStr> {
    // SAFETY: it has so many, and they are C strings.
    (trigger.tgnargs == 1).then(|| unsafe { CStr::from_ptr(*trigger.tgargs) })
}

/// The table that a trigger's condition compares with NULL. Parsing that for each statement would be slow.
pub fn named_by(trigger: &pg_sys::Trigger) -> Option<Oid> {
    // SAFETY: a condition is the text of a tree of nodes. Each node's tag is checked before it is read.
    unsafe {
        let text = (!trigger.tgqual.is_null()).then(|| CStr::from_ptr(trigger.tgqual))?;
        let parse = || {
            let tagged = |node: *mut c_void, tag| pgrx::is_a(node.cast(), tag).then_some(node);
            let test = tagged(pg_sys::stringToNode(text.as_ptr()), pg_sys::NodeTag::T_NullTest)?;
            let tested = (*test.cast::<pg_sys::NullTest>()).arg.cast();
            let table = *tagged(tested, pg_sys::NodeTag::T_Const)?.cast::<pg_sys::Const>();
            (table.consttype == pg_sys::REGCLASSOID)
                .then(|| (table.constvalue.value() as u32).into())
        };
        NAMED.with_borrow_mut(|named| {
            let known = named.iter().find(|(known, _)| **known == *text).map(|&(_, table)| table);
            known.unwrap_or_else(|| {
                named.truncate(REMEMBERED - 1);
                named.insert(0, (text.into(), parse()));
                named[0].1
            })
        })
    }
}
