//! Uncapacitated facility location and the k-median: open some sites, and serve each client from
//! the cheapest open one.

mod branch;
mod instance;
mod lists;
mod meter;
mod model;
mod part;
mod regions;
mod relaxation;
mod search;
mod solve;
mod tables;
mod options;

pub use instance::Instance;
pub use options::{Options, Outcome};
pub use solve::solve;
