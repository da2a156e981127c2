//! The compiler to register code, and the machine that runs it.
