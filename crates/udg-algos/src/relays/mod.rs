//! The `relays` problem.
