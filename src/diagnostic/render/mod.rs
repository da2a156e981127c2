//! Diagnostics as text: for people, for editors and as JSON.
