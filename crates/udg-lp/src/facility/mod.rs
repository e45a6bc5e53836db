//! Uncapacitated facility location and the k-median: open some sites, and serve each client from
//! the cheapest open one.

mod branch;
mod instance;
mod jain_vazirani;
mod lists;
mod lp_rounding;
mod meter;
mod model;
mod options;
mod part;
mod regions;
mod relaxation;
mod search;
mod solve;
mod tables;

pub use instance::Instance;
pub use jain_vazirani::{Connection, PrimalDual, jain_vazirani};
pub use lp_rounding::{Rounding, lp_rounding};
pub use options::{Options, Outcome};
pub use solve::solve;
