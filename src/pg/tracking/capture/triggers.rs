//! Finds the triggers that list the columns of a table's trackings.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_void};
use std::slice;

use pgrx::pg_sys::{self, Oid};
use smallvec::SmallVec;

/// The conditions of so many triggers are remembered.
const REMEMBERED: usize = 16;

thread_local! {
    static NAMED: RefCell<Vec<(CString, Option<Oid>)>> = const { RefCell::new(Vec::new()) };
}

/// A copy of what such a trigger says. Any lookup in the catalog may free the table's own list of triggers.
pub struct ColumnList {
    pub trees: Oid,
    /// That of a period.
    pub length: i64,
    /// The numbers of the time column and then of the keys.
    pub columns: SmallVec<[i16; 4]>,
}

/// Those of all trackings of a table, or of the one that another trigger belongs to.
///
/// # Safety
/// The table must be open.
pub unsafe fn column_lists(
    table: pg_sys::Relation,
    of: Option<&pg_sys::Trigger>,
) -> Vec<ColumnList> {
    // SAFETY: the descriptor has so many triggers, and each has as many columns as it says. Nothing here looks
    // anything up.
    unsafe {
        let all = (*table).trigdesc.as_ref();
        let all = all
            .map_or(&[][..], |all| slice::from_raw_parts(all.triggers, all.numtriggers as usize));
        let is_wanted = |list: &&pg_sys::Trigger| {
            list.tgnattr > 0
                && of.is_none_or(|of| list.tgfoid == of.tgfoid && tag_of(list) == tag_of(of))
        };
        let copy = |list: &pg_sys::Trigger| {
            let mut tag = tag_of(list)?.to_str().ok()?.split(' ');
            let length = tag.next()?.parse().ok().filter(|&length| length > 0)?;
            let key_count: usize = tag.next()?.parse().ok()?;
            let columns =
                slice::from_raw_parts(list.tgattr, list.tgnattr as usize).get(..=key_count)?;
            Some(ColumnList { trees: named_by(list)?, length, columns: columns.into() })
        };
        all.iter().filter(is_wanted).filter_map(copy).collect()
    }
}

/// The argument of a trigger that has just one.
fn tag_of(trigger: &pg_sys::Trigger) -> Option<&CStr> {
    // SAFETY: it has so many, and they are C strings.
    (trigger.tgnargs == 1).then(|| unsafe { CStr::from_ptr(*trigger.tgargs) })
}

/// The table that a trigger's condition compares with NULL. Parsing that for each statement would be slow.
fn named_by(trigger: &pg_sys::Trigger) -> Option<Oid> {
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
