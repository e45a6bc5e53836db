//! Points and networks as the facility engine sees them when their distances are too many to list.

mod flood;
mod paths;
mod points;
mod reach;

pub(crate) use paths::{Entries, Paths};
pub(crate) use points::Points;
