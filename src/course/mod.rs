//! Tests, grading, cost measurement and state tables.
