//! Which k places keep every node close to a centre? The k-centre in any metric, its
//! fault-tolerant and supplier forms, and the k-median.

mod assign;
mod auto;
mod ball_tree;
mod bottleneck;
mod check;
mod distances;
mod earned;
mod farthest_first;
mod feasible;
mod greedy;
mod median;
mod nearby;
mod plan;
mod problem;

pub use auto::auto;
pub use bottleneck::bottleneck;
pub use check::check;
pub use farthest_first::farthest_first;
pub use plan::{Assignment, Plan};
pub use problem::{Metric, Objective, Problem, Service, Sites};
