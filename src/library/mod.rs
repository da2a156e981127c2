//! The library's ΔΔLang sources, built into the binary.
