//! The Debug Adapter Protocol, over `debugger`.
