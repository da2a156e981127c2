//! What is at a cursor, for every language.
