//! The two places where a profile showed the system holding up a key, and only `unsafe` code could help.

mod allocator;
mod scheduling;

pub use allocator::Allocator;
pub use scheduling::{Work, give_way};
