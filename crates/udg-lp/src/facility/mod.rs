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
mod jain_vazirani;
mod lp_rounding;
mod options;

pub use instance::Instance;
pub use jain_vazirani::{Connection, PrimalDual, jain_vazirani};
pub use lp_rounding::{Rounding, lp_rounding};
pub use options::{Options, Outcome};
pub use solve::solve;
