//! Where do the gateways go? The geometric k-centre of a unit disc graph, and its relatives.
//!
//! A gateway on a node is 0 hops from that node. Every other node in its range is 1 hop from it,
//! even one at the same position, and routes run through nodes only.

pub mod families;

mod arrangement;
mod auto;
mod candidates;
mod capacity;
mod cells;
mod check;
mod farthest_first;
mod finish;
mod lemmas;
mod loss;
mod margin;
mod median;
mod nearest;
mod plan;
mod problem;
mod remedy;
mod search;
mod sectors;
mod sweep;
mod vertex;

pub use arrangement::arrangement;
pub use auto::auto;
pub use check::check;
pub use farthest_first::farthest_first;
pub use lemmas::{fewer_centres, spanning_centres};
pub use loss::{Loss, losses};
pub use margin::margins;
pub use plan::{Gateway, Plan, Route};
pub use problem::{Goal, Problem, Sites};
pub use sectors::sectors;
pub use sweep::sweep;
pub use vertex::vertex;
