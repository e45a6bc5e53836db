//! Uncapacitated facility location and the k-median: open some sites, and serve each client from
//! the cheapest open one.
//!
//! ```
//! use udg_lp::Control;
//! use udg_lp::facility::{self, Instance, Options};
//!
//! // Two sites that cost 3 each, and three clients.
//! let lists = [vec![(0, 0.0), (1, 5.0)], vec![(0, 1.0), (1, 1.0)], vec![(0, 6.0), (1, 0.0)]];
//! let instance = Instance::new(vec![3.0, 3.0], lists)?;
//! let best = facility::solve(&instance, &Options::new(), &Control::new())?;
//! assert_eq!((best.open, best.cost, best.lower_bound), (vec![0, 1], 7.0, 7.0));
//!
//! let one = facility::solve(&instance, &Options::new().with_site_limit(1), &Control::new())?;
//! assert_eq!((one.open, one.cost), (vec![1], 9.0));
//! # Ok::<(), udg_lp::Error>(())
//! ```

mod branch;
mod instance;
mod jain_vazirani;
mod lists;
mod lp_rounding;
mod meter;
mod mip;
mod model;
mod on_demand;
mod options;
mod oracle;
mod part;
mod regions;
mod relaxation;
mod search;
mod solve;
mod subgradient;
mod tables;
mod thin;

pub use instance::Instance;
pub use jain_vazirani::{Connection, PrimalDual, jain_vazirani};
pub use lp_rounding::{Rounding, lp_rounding};
pub use on_demand::solve_on_demand;
pub use options::{Options, Outcome};
pub use oracle::Oracle;
pub use solve::solve;
#[doc(hidden)]
pub use subgradient::improve_prices;
