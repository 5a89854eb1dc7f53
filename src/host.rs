//! The few services that the engine takes from the program around it.

use std::sync::OnceLock;

use crate::series::{Span, Time};

/// Callbacks into the embedding program.
pub struct Host {
    /// Unwinds if the user has cancelled the work.
    pub check_interrupts: fn(),
    /// Writes a time as the user would type it.
    pub show_time: fn(Time) -> String,
    /// Writes a length of time as the user would type it.
    pub show_span: fn(Span) -> String,
}

static HOST: OnceLock<Host> = OnceLock::new();

/// Connects the engine to its host. Without one, nothing interrupts and times print as integers.
pub fn install(host: Host) {
    HOST.get_or_init(|| host);
}

/// Every loop whose length depends on the data calls this.
pub fn check_interrupts() {
    if let Some(host) = HOST.get() {
        (host.check_interrupts)();
    }
}

pub(crate) fn get() -> Option<&'static Host> {
    HOST.get()
}
