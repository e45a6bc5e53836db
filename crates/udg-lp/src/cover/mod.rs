//! Weighted set cover and multi-cover: the cheapest columns that meet every row's demand.
//!
//! [`solve`] reduces an [`Instance`], splits it into independent parts, and runs a weighted swap
//! search and a proof side by side on each. It has a cover at once and improves it and its bound
//! until they meet. [`greedy()`] is the classical approximation, and [`SwapSearch`] is the search
//! alone, for callers that hold the number of columns fixed.
//!
//! ```
//! use udg_lp::Control;
//! use udg_lp::cover::{self, Instance, Options};
//!
//! let mut instance = Instance::new(6);
//! instance.add_column(1.0, [1, 2, 3, 4])?;
//! instance.add_column(1.0, [0, 1, 2])?;
//! instance.add_column(1.0, [3, 4, 5])?;
//! assert_eq!(cover::greedy(&instance)?.columns, [0, 1, 2]);
//!
//! let best = cover::solve(&instance, &Options::new(), &Control::new())?;
//! assert_eq!((best.columns, best.lower_bound), (vec![1, 2], 2.0));
//! # Ok::<(), udg_lp::Error>(())
//! ```

mod bits;
mod board;
mod cutoff;
mod greedy;
mod hunt;
mod instance;
mod lists;
mod matrix;
mod options;
mod partial;
mod proof;
mod reduce;
mod schedule;
mod search;
mod solve;
mod tiny;
mod windows;

pub use greedy::greedy;
pub use instance::Instance;
pub use options::{Effort, Options, Outcome};
pub use partial::solve_partial;
pub use proof::lower_bound;
#[doc(hidden)]
pub use proof::{Fractional, Outliers, relax};
pub use search::SwapSearch;
pub use solve::solve;
