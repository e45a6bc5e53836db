//! Uncapacitated facility location and the k-median: open some sites, and serve each client from
//! the cheapest open one.

mod instance;
mod options;

pub use instance::Instance;
pub use options::{Options, Outcome};
