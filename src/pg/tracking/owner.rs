//! Runs a task as a table's owner, as `REFRESH MATERIALIZED VIEW` does.
//!
//! The owner can put code in a table's triggers, indexes and policies. A superuser who refreshes or
//! inspects a tracking would otherwise run that code with a superuser's rights.

use pgrx::pg_sys::{self, Oid};

use crate::pg::call::{Call, Outcome};
use crate::{Error, Result};

/// Takes a table, and a function from `regclass` to `jsonb` to call with it. The caller must have the
/// owner's privileges already, and so gains none.
pub fn run(mut call: Call) -> Outcome {
    let (Some(table), Some(task)) = (call.next::<Oid>(), call.next::<Oid>()) else {
        return Ok(None);
    };
    let owner = owner_of(table)?;
    let (mut caller, mut context) = (pg_sys::InvalidOid, 0);
    // SAFETY: the statement has one row of one column, whose type the cast makes sure of, and which is
    // copied out of SPI's memory. After an error, the end of the transaction or subtransaction restores
    // the role and the settings.
    unsafe {
        pg_sys::GetUserIdAndSecContext(&raw mut caller, &raw mut context);
        if !pg_sys::has_privs_of_role(caller, owner) {
            pg_sys::aclcheck_error(
                pg_sys::AclResult::ACLCHECK_NOT_OWNER,
                pg_sys::ObjectType::OBJECT_TABLE,
                pg_sys::get_rel_name(table),
            );
        }
        let name = pg_sys::get_func_name(task);
        if name.is_null() {
            return Err(Error::InvalidArgument {
                name: "task",
                valid: "a function",
                value: task.to_u32().to_string(),
            });
        }
        let name = pg_sys::quote_qualified_identifier(
            pg_sys::get_namespace_name(pg_sys::get_func_namespace(task)),
            name,
        );
        let statement =
            [b"SELECT ", std::ffi::CStr::from_ptr(name).to_bytes(), b"($1)::pg_catalog.jsonb\0"]
                .concat();

        pg_sys::SetUserIdAndSecContext(
            owner,
            context | pg_sys::SECURITY_RESTRICTED_OPERATION as i32,
        );
        let settings = pg_sys::NewGUCNestLevel();
        pg_sys::SPI_connect();
        let (mut types, mut values, mut is_null) = ([pg_sys::REGCLASSOID], [table.into()], true);
        pg_sys::SPI_execute_with_args(
            statement.as_ptr().cast(),
            1,
            types.as_mut_ptr(),
            values.as_mut_ptr(),
            std::ptr::null(),
            false,
            1,
        );
        let rows = &*pg_sys::SPI_tuptable;
        let result = (rows.numvals == 1)
            .then(|| pg_sys::SPI_getbinval(*rows.vals, rows.tupdesc, 1, &raw mut is_null));
        let result =
            result.filter(|_| !is_null).map(|result| pg_sys::SPI_datumTransfer(result, false, -1));
        pg_sys::SPI_finish();
        pg_sys::AtEOXact_GUC(false, settings);
        pg_sys::SetUserIdAndSecContext(caller, context);
        Ok(result)
    }
}

fn owner_of(table: Oid) -> Result<Oid> {
    // SAFETY: the table is open while its owner is read. The lock stays, so that the owner does.
    unsafe {
        let relation =
            pg_sys::try_relation_open(table, pg_sys::AccessShareLock as pg_sys::LOCKMODE);
        if relation.is_null() {
            return Err(Error::InvalidArgument {
                name: "trees",
                valid: "a table",
                value: table.to_u32().to_string(),
            });
        }
        let owner = (*(*relation).rd_rel).relowner;
        pg_sys::relation_close(relation, pg_sys::NoLock as pg_sys::LOCKMODE);
        Ok(owner)
    }
}
