//! Which sites should open? Facility location: opening costs plus connection costs.
//!
//! With [`Reach::Direct`] each node joins an open neighbour, as when a sensor network elects its
//! cluster heads. With [`Reach::Path`] it pays the length of its shortest path to a facility.

mod auto;
mod check;
mod costs;
mod plan;
mod problem;
mod serve;

pub use auto::auto;
pub use check::check;
pub use plan::{Assignment, Plan};
pub use problem::{Problem, Reach, Sites};

// The papers' algorithms.
mod cliques;
pub mod families;
mod heads;
mod jain_vazirani;
mod local;
mod lp_rounding;
mod metric;
mod no_geometry;
mod primal_dual;
pub mod qptas;
mod teams;

pub use jain_vazirani::jain_vazirani;
pub use local::{local, local_with_traffic};
pub use lp_rounding::lp_rounding;
pub use no_geometry::{no_geometry, no_geometry_with_traffic};
pub use primal_dual::primal_dual;
pub use qptas::run::{qptas, qptas_with};
pub use udg_graph::Traffic;
