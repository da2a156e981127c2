//! Turns a panic into a message, so that a fault of ours never costs the user's text.

use std::panic::{self, AssertUnwindSafe};

use crate::text;
use crate::text::Text;

/// Does `work`, or says what went wrong with it.
pub fn contain<T>(work: impl FnOnce() -> T) -> Result<T, Text> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let cause = formatted
            .or(payload.downcast_ref::<&str>().copied())
            .unwrap_or("?");
        text!(
            "internal error in ddlang, not in your program; your text is safe ({cause})",
            "error interno de ddlang, no de tu programa; tu texto está a salvo ({cause})"
        )
    })
}
