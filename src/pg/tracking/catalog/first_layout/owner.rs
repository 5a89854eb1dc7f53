//! Runs a task of the first layout's SQL as a table's owner.

use pgrx::pg_sys::{self, Oid};

use crate::pg::raw::call::{Call, Outcome};
use crate::pg::raw::catalog::{Relation, may_act_as, owner_of};
use crate::pg::raw::value::Value;
use crate::pg::spi::{Sees, Sql};
use crate::pg::tracking::messages::Refusal;

/// Takes a table, and a function from `regclass` to `jsonb` to call with it. The caller must have the
/// owner's privileges already, and so gains none.
pub fn run(mut call: Call) -> Outcome {
    let (Some(table), Some(task)) = (call.next().and_then(Relation::new), call.next::<Oid>())
    else {
        return Ok(None);
    };
    let Some(owner) = owner_of(table.oid).filter(|&owner| may_act_as(owner)) else {
        Refusal::NotOwner(table.name).raise();
    };
    let sql = Sql::as_role(owner, Sees::Latest);
    let name =
        "SELECT format('%s.%I', pronamespace::regnamespace, proname) FROM pg_proc WHERE oid = $1";
    let run = |name: String| {
        sql.row::<Value>(&format!("SELECT {name}($1::regclass)::jsonb"), &[table.oid.into()])
    };
    Ok(sql
        .row(name, &[task.into()])
        .and_then(run)
        .and_then(|result| result.datum_as(pg_sys::JSONBOID)))
}
