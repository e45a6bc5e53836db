//! The `centres` problem.
