//! The `facilities` problem.
