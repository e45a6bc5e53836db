//! The `intervals` problem.
