//! The example programs that are built into the binary.

use crate::text::Text;

#[derive(Clone, Debug)]
pub struct Example {
    /// Its path under `examples/`.
    pub name: &'static str,
    pub title: Text,
    pub source: &'static str,
}

pub fn examples() -> &'static [Example] {
    &[]
}
