//! The exact search behind `auto`.
//!
//! A site serves a node within h hops iff it hears a node within h - 1 hops of it. That makes the
//! problem a set cover, whose matrix is far too large to build. So only a few *witness* nodes get
//! rows. A bound for them holds for all, and a cover of them is tested on everyone with one search.

mod columns;
mod fewest;
mod greedy;
mod lanes;
mod layout;
mod model;
mod nearest;
mod pursuit;
mod radius;
mod recentre;
mod supply;
mod task;

use self::greedy::Greedy;
use self::supply::{Pick, Supply};
use self::task::Task;
use super::{Gateway, Problem};
use crate::{Control, Error};

/// Gateways that answer a problem, before any routes.
pub(super) struct Placement {
    /// The kept ones, then the new ones.
    pub(super) gateways: Vec<Gateway>,
    /// They serve the problem within this many hops.
    pub(super) max_hops: u32,
    /// On the problem's objective.
    pub(super) bound: f64,
}

struct Found {
    picks: Vec<Pick>,
    radius: u32,
    value: f64,
    bound: f64,
}

/// The fewest or cheapest gateways within `max_hops`, which is at least 1.
pub(super) fn fewest(
    problem: &Problem,
    max_hops: u32,
    control: &Control,
) -> Result<Placement, Error> {
    let supply = Supply::new(problem)?;
    let task = Task::whole(&supply, max_hops.min(problem.network.node_count() as u32));
    let found = fewest::solve(&supply, &Greedy::new(&supply), &task, control)?;
    Ok(Placement { gateways: supply.gateways(&found.picks), max_hops, bound: found.bound })
}

/// The least hop limit for `k` new gateways, given that 0 is too little.
pub(super) fn least_hops(
    problem: &Problem,
    k: usize,
    control: &Control,
) -> Result<Placement, Error> {
    let supply = Supply::new(problem)?;
    let found = radius::solve(&supply, &Greedy::new(&supply), k, control)?;
    Ok(Placement {
        gateways: supply.gateways(&found.picks),
        max_hops: found.radius,
        bound: found.bound,
    })
}

/// A stage that runs out of time has not failed: the best plan so far stands.
fn unless_stopped(result: Result<(), Error>) -> Result<(), Error> {
    result.or_else(|error| if error == Error::Stopped { Ok(()) } else { Err(error) })
}
