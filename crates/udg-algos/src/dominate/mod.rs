//! The `dominate` problem.
