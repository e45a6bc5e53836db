//! Which k places keep every node close to a centre? The k-centre in any metric, its
//! fault-tolerant and supplier forms, and the k-median.

mod assign;
mod check;
mod distances;
mod plan;
mod problem;

pub use check::check;
pub use plan::{Assignment, Plan};
pub use problem::{Metric, Objective, Problem, Service, Sites};
