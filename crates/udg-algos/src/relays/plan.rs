//! The answer.

use crate::{Node, Solution};

/// The relays that each source has chosen.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// One for each source, in rising order of source.
    pub sets: Vec<ForwardingSet>,
}

/// The relays of one node.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ForwardingSet {
    /// The node that chose them.
    pub source: Node,
    /// Neighbours of the source, in rising order.
    pub relays: Vec<Node>,
    /// The two-hop nodes that no willing neighbour reaches, in rising order.
    pub unreached: Vec<Node>,
}

impl Plan {
    /// A plan from its parts, as when a stored plan is read.
    pub fn new(sets: Vec<ForwardingSet>) -> Self {
        Self { sets }
    }

    /// The set of `source`, if it is one of the plan's sources.
    pub fn set_of(&self, source: Node) -> Option<&ForwardingSet> {
        self.sets.binary_search_by_key(&source, |set| set.source).ok().map(|at| &self.sets[at])
    }

    pub(super) fn into_solution(self) -> Solution<Self> {
        let total: usize = self.sets.iter().map(|set| set.relays.len()).sum();
        Solution::new(self, total as f64)
    }
}

impl ForwardingSet {
    /// A set from its parts, as when a stored plan is read.
    pub fn new(source: Node, relays: Vec<Node>, unreached: Vec<Node>) -> Self {
        Self { source, relays, unreached }
    }
}
