//! Every command, declared once.

mod spec;

pub use spec::Spec;
