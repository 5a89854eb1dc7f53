//! Writes a changed row's period and keys to a tracking's log.
//!
//! The log and the columns are those in the trigger's WHEN clause. PostgreSQL keeps that right through
//! renames, dumps and partitions with other column orders, which no stored name would be. The insert
//! is an ordinary statement, with the privileges of the caller.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::{ptr, slice};

use pgrx::pg_sys::{self, Datum, Oid};

use super::period_of;
use super::touch::TIME_ARGUMENT;
use crate::pg::call::{Call, Outcome};
use crate::{Error, Result};

/// A backend keeps the plans for this many logs. Any more are planned each time.
const MAX_PLANS: usize = 256;

thread_local! {
    static PLANS: RefCell<Vec<(CString, Vec<Oid>, pg_sys::SPIPlanPtr)>> = const { RefCell::new(Vec::new()) };
}

const MISPLACED: Error = Error::Internal("a tracking's row trigger");

/// Takes the table, the trigger's name and the row.
pub fn row(mut call: Call) -> Outcome {
    let (Some(table), Some(trigger), Some(row)) =
        (call.next::<Oid>(), call.next::<Datum>(), call.next::<Datum>())
    else {
        return Ok(None);
    };
    // SAFETY: the second argument is a `name`, and the third a row, which says what type it is of. Only
    // columns that its descriptor has are read, as the types that it gives.
    unsafe {
        let Clause { log, length, columns } =
            clause_of(table, CStr::from_ptr(trigger.cast_mut_ptr())).ok_or(MISPLACED)?;
        let header: pg_sys::HeapTupleHeader = pg_sys::pg_detoast_datum(row.cast_mut_ptr()).cast();
        let identity = (*header).t_choice.t_datum;
        let descriptor =
            pg_sys::lookup_rowtype_tupdesc_copy(identity.datum_typeid, identity.datum_typmod);
        let (mut types, mut values, mut nulls) = (Vec::new(), Vec::new(), Vec::new());
        for column in columns {
            if !(1..=(*descriptor).natts).contains(&column.into()) {
                return Err(MISPLACED);
            }
            let mut is_null = false;
            types.push(pg_sys::SPI_gettypeid(descriptor, column.into()));
            values.push(pg_sys::GetAttributeByNum(header, column, &raw mut is_null));
            nulls.push(if is_null { b'n' } else { b' ' } as c_char);
        }

        let start = period_of(values[0], pg_sys::getBaseType(types[0]), length);
        let Some(start) = start.filter(|_| nulls[0] != b'n' as c_char) else { return Ok(None) };
        (types[0], values[0]) = (pg_sys::INT8OID, start.into());
        let end = start.checked_add(length);
        types.push(pg_sys::INT8OID);
        values.push(end.unwrap_or(0).into());
        nulls.push(if end.is_none() { b'n' } else { b' ' } as c_char);

        let statement = insert_into(log, values.len())?;
        pg_sys::SPI_connect();
        pg_sys::SPI_execute_plan(
            plan(statement, types),
            values.as_mut_ptr(),
            nulls.as_ptr(),
            false,
            0,
        );
        pg_sys::SPI_finish();
    }
    Ok(Some(Datum::null()))
}

/// The arguments of `segtree_first_touch`.
struct Clause {
    log: Oid,
    /// Of a period.
    length: i64,
    /// The numbers of the time column and then of the keys.
    columns: Vec<i16>,
}

fn clause_of(table: Oid, trigger: &CStr) -> Option<Clause> {
    // SAFETY: the table stays open while its triggers are read, and the parsed clause is a copy. Each
    // node's tag is checked before its fields are read.
    unsafe {
        let relation = pg_sys::relation_open(table, pg_sys::AccessShareLock as pg_sys::LOCKMODE);
        let triggers = (*relation)
            .trigdesc
            .as_ref()
            .map_or(&[][..], |all| slice::from_raw_parts(all.triggers, all.numtriggers as usize));
        let text = triggers
            .iter()
            .find(|own| CStr::from_ptr(own.tgname) == trigger && !own.tgqual.is_null());
        let clause = text.map(|own| pg_sys::stringToNode(own.tgqual));
        pg_sys::relation_close(relation, pg_sys::NoLock as pg_sys::LOCKMODE);

        let tagged =
            |node: *mut std::ffi::c_void, tag| pgrx::is_a(node.cast(), tag).then_some(node);
        let list = (*tagged(clause?, pg_sys::NodeTag::T_FuncExpr)?.cast::<pg_sys::FuncExpr>())
            .args
            .as_ref()?;
        let arguments = slice::from_raw_parts(list.elements, list.length as usize);
        let constant = |at: usize, of_type: Oid| {
            let constant = *tagged(arguments.get(at)?.ptr_value, pg_sys::NodeTag::T_Const)?
                .cast::<pg_sys::Const>();
            (constant.consttype == of_type).then_some(constant.constvalue.value())
        };
        let column = |cell: &pg_sys::ListCell| {
            Some((*tagged(cell.ptr_value, pg_sys::NodeTag::T_Var)?.cast::<pg_sys::Var>()).varattno)
        };
        let columns: Vec<i16> =
            arguments.get(TIME_ARGUMENT..)?.iter().map(column).collect::<Option<_>>()?;
        let (log, length) =
            (constant(0, pg_sys::REGCLASSOID)? as u32, constant(2, pg_sys::INT8OID)? as i64);
        (!columns.is_empty()).then(|| Clause { log: log.into(), length, columns })
    }
}

/// Its parameters are the period's start, the keys, and the period's end.
fn insert_into(log: Oid, parameters: usize) -> Result<CString> {
    let name = crate::pg::table::qualified_name(log).ok_or(MISPLACED)?;
    let keys: String = (2..parameters).map(|number| format!(", ${number}")).collect();
    let values = format!(" VALUES ($1, ${parameters}, false{keys})");
    let text = [b"INSERT INTO ", name.to_bytes(), values.as_bytes()];
    CString::new(text.concat()).map_err(|_| MISPLACED)
}

/// # Safety
/// SPI must be connected, and the plan must not be used after it is no longer.
unsafe fn plan(statement: CString, mut types: Vec<Oid>) -> pg_sys::SPIPlanPtr {
    let known = PLANS.with_borrow(|plans| {
        plans
            .iter()
            .find(|known| known.0 == statement && known.1 == types)
            .map_or(ptr::null_mut(), |known| known.2)
    });
    if !known.is_null() {
        return known;
    }
    // SAFETY: preparing raises an error or gives a plan. One that is kept is never freed, and plans
    // itself again whenever the catalog changes.
    unsafe {
        let plan = pg_sys::SPI_prepare(statement.as_ptr(), types.len() as i32, types.as_mut_ptr());
        if PLANS.with_borrow(Vec::len) < MAX_PLANS {
            pg_sys::SPI_keepplan(plan);
            PLANS.with_borrow_mut(|plans| plans.push((statement, types, plan)));
        }
        plan
    }
}
