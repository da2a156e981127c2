//! The Language Server Protocol, over `analysis`.
