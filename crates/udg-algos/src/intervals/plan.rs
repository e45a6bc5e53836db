//! The answer.

use super::{Interval, Route};

/// Gateways, and each interval's route to one.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The gateways.
    pub gateways: Vec<Interval>,
    /// One for each interval, in the order of the input.
    pub routes: Vec<Route>,
}

impl Plan {
    /// A plan from its parts, as when a stored plan is read. [`check`](super::check) judges it.
    pub fn new(gateways: Vec<Interval>, routes: Vec<Route>) -> Self {
        Self { gateways, routes }
    }
}
