//! Which nodes should serve the rest? Minimum dominating sets, weighted or connected.
//!
//! A set of nodes *dominates* a network if every other node is linked to one of them. It is
//! *connected* if, in each component of the network, its nodes reach each other without any other.

mod auto;
mod blocks;
mod check;
mod connected;
mod greedy;
mod grid;
mod order;
mod plan;
mod problem;
mod squares;

pub use auto::auto;
pub use blocks::{blocks, blocks_with};
pub use check::check;
pub(crate) use connected::{connect, join_by_paths};
pub use greedy::greedy;
pub use plan::Plan;
pub use problem::Problem;
pub use squares::squares;
pub(crate) use squares::{Candidate, cover_square};
