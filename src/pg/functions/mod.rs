//! The SQL functions: each reads its arguments, calls the engine or a tracking, and forms its result.

mod analyse;
pub mod arguments;
mod ask;
mod calendar;
mod dashboards;
mod inspect;
mod io;
mod matrix;
mod merge;
mod planner;
mod series;
mod table;
mod tracking;
mod views;
