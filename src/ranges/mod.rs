//! Interval analysis: the values that integers can take.
