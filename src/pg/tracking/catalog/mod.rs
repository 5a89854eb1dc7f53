//! A tracking in PostgreSQL's catalog: making its parts, finding them, noticing DDL, and removing them.

pub mod definition;
pub mod first_layout;
pub mod layout;
pub mod parts;
pub mod removal;
pub mod setup;
pub mod start;
pub mod survey;
pub mod truncation;
