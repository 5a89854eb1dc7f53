//! Runs a task of the first layout's SQL as a table's owner.

use pgrx::pg_sys::Oid;

use crate::pg::raw::call::{Call, Outcome};
use crate::pg::spi::{Spi, scope};
use crate::pg::tracking::catalog::parts::Relation;
use crate::pg::tracking::messages::Refusal;

/// Takes a table, and a function from `regclass` to `jsonb` to call with it. The caller must have the
/// owner's privileges already, and so gains none.
pub fn run(mut call: Call) -> Outcome {
    let (Some(table), Some(task)) = (call.next().and_then(Relation::new), call.next::<Oid>())
    else {
        return Ok(None);
    };
    let Some(owner) =
        scope::as_caller(|| table.owner(Spi::Latest)).filter(|&owner| scope::may_act_as(owner))
    else {
        Refusal::NotOwner(table.name).raise();
    };
    Ok(scope::as_role(owner, || {
        let name = Spi::Latest.run("SELECT format('%s.%I', pronamespace::regnamespace, proname) FROM pg_proc WHERE oid = $1", &[task.into()]);
        let task = format!("SELECT {}($1::regclass)::jsonb", name.first()?[0].get::<String>()?);
        Spi::Latest.run(&task, &[table.oid.into()]).first()?[0].datum()
    }))
}
