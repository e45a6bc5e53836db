//! The `cover` problem.
