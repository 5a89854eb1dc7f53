//! The one service that the engine needs from the program around it: being interrupted.

use std::sync::OnceLock;

static CHECK: OnceLock<fn()> = OnceLock::new();

/// Takes a function that unwinds if the user has cancelled the work.
pub fn interrupt_with(check: fn()) {
    CHECK.get_or_init(|| check);
}

/// Every loop whose length depends on the data calls this.
pub fn check_interrupts() {
    if let Some(check) = CHECK.get() {
        check();
    }
}
