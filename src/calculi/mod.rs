//! The companion languages.
