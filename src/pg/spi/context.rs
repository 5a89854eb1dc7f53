//! The role, the settings and the snapshot of an internal statement.
//!
//! After an error, the end of the transaction or subtransaction restores all three.

use std::ffi::CStr;

use pgrx::pg_sys::{self, Oid};

/// A name and a value.
pub type Setting = (&'static CStr, &'static CStr);

/// The settings that decide what the text of a statement means.
const FOR_PARSING: &[Setting] = &[
    (c"search_path", c"pg_catalog, pg_temp"),
    (c"standard_conforming_strings", c"on"),
    (c"transform_null_equals", c"off"),
];

/// The settings that could hide rows from a statement, or make tables that cannot be read directly.
const FOR_A_ROLE: &[Setting] = &[
    (c"row_security", c"off"),
    (c"gin_fuzzy_search_limit", c"0"),
    (c"default_table_access_method", c"heap"),
];

/// Compiling takes far longer than any internal statement gains by it.
const FOR_ALL: &[Setting] = &[(c"jit", c"off")];

#[derive(Clone, Copy)]
pub enum Role {
    /// In a security-restricted operation, with all settings fixed.
    Restricted(Oid),
    /// The current role, with its own settings.
    Caller(Oid),
}

/// Which rows a statement sees.
#[derive(Clone, Copy, PartialEq)]
pub enum Sees {
    /// What the calling query sees. The statement only reads.
    Snapshot,
    /// All that is committed by now, at any isolation level. The statement only reads.
    Committed,
    /// What a new statement of the transaction would see. The statement may write.
    Latest,
}

/// Any setting that the work changes is restored too.
pub fn enter<T>(role: Role, settings: &[Setting], work: impl FnOnce() -> T) -> T {
    let (mut current, mut flags) = (Oid::INVALID, 0);
    // SAFETY: this only reads variables of the backend.
    unsafe { pg_sys::GetUserIdAndSecContext(&raw mut current, &raw mut flags) };
    match role {
        Role::Caller(caller) => {
            assert_eq!(caller, current, "a caller's query must run as that caller");
            with_settings(&[FOR_ALL, settings], work)
        }
        // SAFETY: the role is restored below, or else by the abort.
        Role::Restricted(role) => unsafe {
            pg_sys::SetUserIdAndSecContext(
                role,
                flags | pg_sys::SECURITY_RESTRICTED_OPERATION as i32,
            );
            let result = with_settings(&[FOR_PARSING, FOR_A_ROLE, FOR_ALL, settings], work);
            pg_sys::SetUserIdAndSecContext(current, flags);
            result
        },
    }
}

/// Runs work that binds the names in a statement.
pub fn parsing<T>(work: impl FnOnce() -> T) -> T {
    with_settings(&[FOR_PARSING], work)
}

pub fn with_settings<T>(settings: &[&[Setting]], work: impl FnOnce() -> T) -> T {
    let (context, source) = (pg_sys::GucContext::PGC_USERSET, pg_sys::GucSource::PGC_S_SESSION);
    let action = pg_sys::GucAction::GUC_ACTION_SAVE;
    // SAFETY: the names are those of settings that any role may read and change, and all are C strings.
    unsafe {
        let level = pg_sys::NewGUCNestLevel();
        for &(name, value) in settings.iter().copied().flatten() {
            if CStr::from_ptr(pg_sys::GetConfigOption(name.as_ptr(), false, false)) != value {
                pg_sys::set_config_option(
                    name.as_ptr(),
                    value.as_ptr(),
                    context,
                    source,
                    action,
                    true,
                    0,
                    false,
                );
            }
        }
        let result = work();
        pg_sys::AtEOXact_GUC(false, level);
        result
    }
}

pub fn seeing<T>(sees: Sees, work: impl FnOnce() -> T) -> T {
    if sees != Sees::Committed {
        return work();
    }
    // SAFETY: the snapshot is taken off again below, or else by the abort.
    unsafe {
        pg_sys::PushActiveSnapshot(pg_sys::GetLatestSnapshot());
        let result = work();
        pg_sys::PopActiveSnapshot();
        result
    }
}
