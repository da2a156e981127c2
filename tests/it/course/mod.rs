//! Tests of `course`.
