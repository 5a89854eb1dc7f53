//! The PostgreSQL face of the engine. The files of `sql/` declare what is exported here.

mod build;
mod functions;
mod lazy;
mod raw;
mod settings;
mod spi;
mod tracking;

use pgrx::prelude::*;
use raw::{allocator, cleanup, report, time};

use crate::host;
use crate::time::{Printer, print_with};

pgrx::pg_module_magic!();

extension_sql_file!("../../sql/platodb.sql", name = "platodb");
extension_sql_file!("../../sql/analysis.sql", name = "analysis", requires = ["platodb"]);
extension_sql_file!("../../sql/booleans.sql", name = "booleans", requires = ["platodb"]);
extension_sql_file!("../../sql/dashboards.sql", name = "dashboards", requires = ["platodb"]);
extension_sql_file!("../../sql/differences.sql", name = "differences", requires = ["platodb"]);
extension_sql_file!(
    "../../sql/planner.sql",
    name = "planner",
    requires = ["analysis", "dashboards", "differences"]
);
extension_sql_file!("../../sql/tracking.sql", name = "tracking", requires = ["platodb"]);
extension_sql_file!("../../sql/tracking_first_layout.sql", name = "first", requires = ["tracking"]);

#[pg_guard]
pub extern "C-unwind" fn _PG_init() {
    settings::define();
    report::install();
    cleanup::install();
    lazy::install();
    spi::install();
    allocator::warm_up();
    host::interrupt_with(|| {
        check_for_interrupts!();
        allocator::check().unwrap_or_else(|error| report::raise(&error));
    });
    print_with(Printer { time: time::show_time, span: time::show_span });
}

/// Exports handlers as SQL-callable functions, as `PG_FUNCTION_INFO_V1` does in C.
///
/// A handler takes a [`call::Call`] and returns a nullable datum, or an error to be reported.
macro_rules! export {
    ($($name:ident = $handler:expr;)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C-unwind" fn $name(fcinfo: pgrx::pg_sys::FunctionCallInfo) -> pgrx::pg_sys::Datum {
            // SAFETY: the function manager makes this call, through a declaration in `sql/`, whose
            // argument and result types are the handler's.
            unsafe { $crate::pg::raw::call::Call::handle(fcinfo, $handler) }
        }

        const _: () = {
            #[unsafe(export_name = concat!("pg_finfo_", stringify!($name)))]
            extern "C" fn info() -> &'static pgrx::pg_sys::Pg_finfo_record {
                &pgrx::pg_sys::Pg_finfo_record { api_version: 1 }
            }
        };
    )*};
}
use export;
