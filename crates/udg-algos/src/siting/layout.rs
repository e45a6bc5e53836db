//! A network renumbered so that neighbours are close in memory.

use crate::locality::components_breadth_first;
use crate::{Error, Network, Node};

/// The nodes in breadth-first order. A file's own order is often random, and every step of a search
/// through a large network then misses the cache.
///
/// Nodes at one position have the same neighbours, so they keep their order.
pub(crate) struct Layout {
    pub(crate) network: Network,
    original: Vec<Node>,
    renumbered: Vec<Node>,
}

impl Layout {
    pub(crate) fn new(network: &Network) -> Result<Self, Error> {
        let original = components_breadth_first(network.graph()).concat();
        let mut renumbered = vec![0; original.len()];
        (0..).zip(&original).for_each(|(new, &old): (Node, &Node)| renumbered[old as usize] = new);
        Ok(Self { network: network.subnetwork(&original)?, original, renumbered })
    }

    pub(crate) fn original(&self, node: Node) -> Node {
        self.original[node as usize]
    }

    pub(crate) fn renumbered(&self, node: Node) -> Node {
        self.renumbered[node as usize]
    }

    /// A value for each node, in the new order.
    pub(crate) fn arrange<T>(&self, value: impl Fn(usize) -> T) -> Vec<T> {
        self.original.iter().map(|&node| value(node as usize)).collect()
    }

    /// Gives the nodes that `error` blames their original numbers.
    pub(crate) fn restore(&self, mut error: Error) -> Error {
        if let Error::Infeasible { nodes, .. } = &mut error {
            nodes.iter_mut().for_each(|node| *node = self.original(*node));
            nodes.sort_unstable();
        }
        error
    }
}
