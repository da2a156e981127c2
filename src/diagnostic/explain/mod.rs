//! The reason behind each code, with a wrong and a right example.
