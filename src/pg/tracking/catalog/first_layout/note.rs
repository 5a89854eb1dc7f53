//! Writes a changed row's period and keys to the log of the first layout.
//!
//! The log and the columns are those in the trigger's WHEN clause. The insert is an ordinary statement, with
//! the privileges of the caller.

use std::ffi::CStr;
use std::slice;

use pgrx::PgTupleDesc;
use pgrx::pg_sys::{self, Datum, Oid};

use crate::Error;
use crate::pg::raw::call::{Call, Outcome};
use crate::pg::raw::catalog::Relation;
use crate::pg::raw::value::Value;
use crate::pg::spi::{Parameters, Sees, Sql};
use crate::pg::tracking::times;

/// The clause's arguments are the log, the trees, the period's length, the time, and then the keys.
const TIME_ARGUMENT: usize = 3;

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
        let Clause { log: log_oid, length, columns } =
            clause_of(table, CStr::from_ptr(trigger.cast_mut_ptr())).ok_or(MISPLACED)?;
        let header: pg_sys::HeapTupleHeader = pg_sys::pg_detoast_datum(row.cast_mut_ptr()).cast();
        let identity = (*header).t_choice.t_datum;
        let descriptor =
            pg_sys::lookup_rowtype_tupdesc(identity.datum_typeid, identity.datum_typmod);
        let descriptor = PgTupleDesc::from_pg(descriptor);
        let value = |&column: &i16| {
            let of_type = descriptor.get(usize::try_from(column - 1).ok()?)?.atttypid;
            let mut is_null = false;
            let datum = pg_sys::GetAttributeByNum(header, column, &raw mut is_null);
            Some(Value::new(of_type, (!is_null).then_some(datum)))
        };
        let values: Vec<_> = columns.iter().map(value).collect::<Option<_>>().ok_or(MISPLACED)?;
        let start = values[0]
            .datum_as(values[0].of_type())
            .and_then(|time| times::period_of(time, times::base_type(values[0].of_type()), length));
        let Some(start) = start else { return Ok(None) };
        let (log, mut parameters) =
            (Relation::new(log_oid).ok_or(MISPLACED)?.name, Parameters::default());
        let entry = [start.into(), start.checked_add(length).into(), false.into()];
        let entry: Vec<_> =
            entry.iter().chain(&values[1..]).map(|&value| parameters.bind(value)).collect();
        Sql::as_current_role(Sees::Latest)
            .on([log_oid])
            .prepared()
            .execute(&format!("INSERT INTO {log} VALUES ({})", entry.join(", ")), &parameters);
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
