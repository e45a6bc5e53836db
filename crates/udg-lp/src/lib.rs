//! Anytime set cover and facility location engines with proved lower bounds.
//!
//! Every solver takes a [`Control`], which carries its time limit, seed and progress reports.

pub mod facility;

pub mod cover;

pub mod rounding;

mod control;
mod error;
mod highs;

pub use control::{Control, Progress};
pub use error::Error;
