//! The terminal IDE.
