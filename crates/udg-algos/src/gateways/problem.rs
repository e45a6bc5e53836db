//! The question.

use super::Gateway;
use crate::{Error, Network, Point};

/// What is minimised.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// The most hops from any node to its gateway, with at most `k` new gateways: the k-centre.
    WorstHops {
        /// The most new gateways.
        k: usize,
    },
    /// The hops of all nodes together, with at most `k` new gateways: the k-median.
    TotalHops {
        /// The most new gateways.
        k: usize,
    },
    /// The number of new gateways, or their cost, with every node within `max_hops` of one.
    FewestGateways {
        /// The most hops from a node to its gateway.
        max_hops: u32,
    },
}

/// Where a new gateway may stand.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Sites<'a> {
    /// At any position, the nodes' own included.
    Anywhere,
    /// On a node.
    Nodes,
    /// At one of these positions, each at most once. One that is exactly a node's is on that node.
    Given(&'a [Point]),
}

/// A network, a goal, and the constraints on a plan.
#[derive(Debug, Clone, Copy)]
pub struct Problem<'a> {
    pub(super) network: &'a Network,
    pub(super) goal: Goal,
    pub(super) sites: Sites<'a>,
    pub(super) site_costs: Option<&'a [f64]>,
    pub(super) kept: &'a [Point],
    pub(super) redundancy: usize,
    pub(super) leave_out: usize,
    pub(super) capacity: Option<usize>,
    pub(super) relay_load: Option<usize>,
}

impl<'a> Problem<'a> {
    /// Gateways may stand anywhere, or on nodes if the network has no disc rule.
    pub fn new(network: &'a Network, goal: Goal) -> Self {
        Self {
            network,
            goal,
            sites: if network.rule().is_some() { Sites::Anywhere } else { Sites::Nodes },
            site_costs: None,
            kept: &[],
            redundancy: 1,
            leave_out: 0,
            capacity: None,
            relay_load: None,
        }
    }

    /// Restricts where new gateways may stand.
    #[must_use]
    pub fn with_sites(self, sites: Sites<'a>) -> Self {
        Self { sites, ..self }
    }

    /// Makes [`Goal::FewestGateways`] minimise cost: one cost for each given site, or for each node
    /// with [`Sites::Nodes`].
    #[must_use]
    pub fn with_site_costs(self, costs: &'a [f64]) -> Self {
        Self { site_costs: Some(costs), ..self }
    }

    /// Gateways that are installed already. They stay, and count neither towards `k` nor the cost.
    /// One that is exactly at a node's position is on that node.
    #[must_use]
    pub fn with_kept(self, kept: &'a [Point]) -> Self {
        Self { kept, ..self }
    }

    /// Every node needs this many different gateways within the hop limit, so all but one may fail.
    /// A node hosts at most one gateway; free gateways may share a spot. With [`Goal::WorstHops`]
    /// the objective is the hops to the last of them.
    #[must_use]
    pub fn with_redundancy(self, redundancy: usize) -> Self {
        Self { redundancy, ..self }
    }

    /// At most this many nodes, chosen by the solver, may go without a gateway. They still pass on
    /// the traffic of others.
    #[must_use]
    pub fn with_leave_out(self, leave_out: usize) -> Self {
        Self { leave_out, ..self }
    }

    /// A gateway serves at most this many nodes, over routes that use only its own nodes.
    #[must_use]
    pub fn with_capacity(self, capacity: usize) -> Self {
        Self { capacity: Some(capacity), ..self }
    }

    /// At most this many other nodes route through any one node.
    #[must_use]
    pub fn with_relay_load(self, relay_load: usize) -> Self {
        Self { relay_load: Some(relay_load), ..self }
    }

    /// Refuses settings that no algorithm could make sense of.
    pub(super) fn validate(&self) -> Result<(), Error> {
        let refuse = |setting, reason| Err(Error::invalid(setting, reason));
        if self.network.node_count() == 0 {
            return refuse("the network", "has no nodes");
        }
        match self.goal {
            Goal::WorstHops { k: 0 } | Goal::TotalHops { k: 0 } if self.kept.is_empty() => {
                return refuse("k", "must be at least 1");
            }
            _ if self.redundancy == 0 => return refuse("redundancy", "must be at least 1"),
            _ if self.capacity == Some(0) => return refuse("capacity", "must be at least 1"),
            _ => {}
        }
        if self.network.rule().is_none() && !self.sites_are_on_nodes() {
            return refuse("sites", "must be on nodes when the links do not come from a range");
        }
        let given = if let Sites::Given(given) = self.sites { given } else { &[] };
        match self.network.coords() {
            Some(coords) => coords.validate(self.kept).and(coords.validate(given))?,
            None if self.kept.is_empty() => {}
            None => return refuse("kept gateways", "need a network with positions"),
        }
        match (self.site_costs, self.sites, self.goal) {
            (None, ..) => Ok(()),
            (_, Sites::Anywhere, _) => refuse("site costs", "need sites on nodes or from a list"),
            (Some(costs), sites, Goal::FewestGateways { .. }) => {
                let count =
                    if sites == Sites::Nodes { self.network.node_count() } else { given.len() };
                Error::check_values("site cost", costs, count)
            }
            _ => refuse("site costs", "need a hop limit, not a number of gateways"),
        }
    }

    /// What `gateway` adds to the cost of a plan.
    pub(super) fn cost(&self, gateway: &Gateway) -> f64 {
        let entry = match self.sites {
            _ if gateway.kept => return 0.0,
            Sites::Given(_) => gateway.site,
            _ => gateway.node.map(|node| node as usize),
        };
        self.site_costs.zip(entry).map_or(1.0, |(costs, entry)| costs[entry])
    }

    fn sites_are_on_nodes(&self) -> bool {
        match self.sites {
            Sites::Anywhere => false,
            Sites::Nodes => true,
            Sites::Given(given) => self.network.hosts(given).iter().all(Option::is_some),
        }
    }

    /// For an `algorithm` that knows none of the operators' constraints.
    pub(super) fn validate_plain(&self, algorithm: &'static str) -> Result<(), Error> {
        self.validate()?;
        let options = [
            (self.site_costs.is_some(), "site costs"),
            (!self.kept.is_empty(), "kept gateways"),
            (self.redundancy > 1, "redundancy"),
            (self.leave_out > 0, "leaving nodes out"),
            (self.capacity.is_some(), "a capacity"),
            (self.relay_load.is_some(), "a relay load"),
        ];
        options
            .iter()
            .find(|option| option.0)
            .map_or(Ok(()), |option| Err(Error::unsupported(algorithm, option.1)))
    }
}
