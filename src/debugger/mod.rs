//! Stepping in both directions, and the state of a run as plain data.
