//! Which sites should open? Facility location: opening costs plus connection costs.
//!
//! With [`Reach::Direct`] each node joins an open neighbour, as when a sensor network elects its
//! cluster heads. With [`Reach::Path`] it pays the length of its shortest path to a facility.

mod check;
mod costs;
mod plan;
mod problem;

pub use check::check;
pub use plan::{Assignment, Plan};
pub use problem::{Problem, Reach, Sites};
