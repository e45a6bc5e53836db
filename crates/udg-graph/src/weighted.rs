//! Edge lengths.

use rayon::prelude::*;

use crate::{Error, Graph, Node};

/// A [`Graph`] whose edges have finite lengths, zero included.
#[derive(Debug, Clone, PartialEq)]
pub struct WeightedGraph {
    graph: Graph,
    /// One for each end of each edge, in the order of the adjacency lists.
    lengths: Vec<f64>,
}

impl WeightedGraph {
    /// Gives each edge of `graph` the length `length(a, b)`, asked once, with `a < b`.
    ///
    /// # Errors
    /// [`Error::BadLength`] for a negative or non-finite length.
    pub fn new(graph: Graph, length: impl Fn(Node, Node) -> f64 + Sync) -> Result<Self, Error> {
        Self::unless_stopped(graph, length, || false)
    }

    /// The same, but [`Error::Stopped`] soon after `should_stop` says so.
    #[doc(hidden)]
    pub fn unless_stopped(
        graph: Graph,
        length: impl Fn(Node, Node) -> f64 + Sync,
        should_stop: impl Fn() -> bool + Sync,
    ) -> Result<Self, Error> {
        /// Few enough nodes to stop in time, and enough to hide the cost of asking.
        const NODES_A_POLL: u32 = 16;
        let poll = |node: Node| match node.is_multiple_of(NODES_A_POLL) && should_stop() {
            true => Err(Error::Stopped),
            false => Ok(()),
        };
        let mut lengths = vec![0.0; 2 * graph.edge_count()];
        let mut rest = lengths.as_mut_slice();
        let lists = graph.nodes().filter_map(|node| rest.split_off_mut(..graph.degree(node)));
        let lists: Vec<_> = graph.nodes().zip(lists).collect();
        lists.into_par_iter().with_min_len(64).try_for_each(|(from, list)| {
            let onward = list.iter_mut().zip(graph.neighbours(from)).filter(|arc| from < *arc.1);
            onward.for_each(|(slot, &to)| *slot = length(from, to));
            poll(from)
        })?;
        // Edges come in rising order, so each node's list fills from left to right.
        let mut next: Vec<usize> = graph.nodes().map(|node| graph.arc_range(node).start).collect();
        for from in graph.nodes() {
            poll(from)?;
            for (arc, &to) in graph.arc_range(from).zip(graph.neighbours(from)) {
                let length = lengths[arc];
                if !(length.is_finite() && length >= 0.0) {
                    return Err(Error::BadLength { from, to, length });
                } else if from < to {
                    lengths[next[to as usize]] = length;
                    next[to as usize] += 1;
                }
            }
        }
        Ok(Self { graph, lengths })
    }

    /// Builds a graph from edges with lengths. Of a repeated edge, in either direction, the last
    /// copy counts. Loops change nothing.
    ///
    /// # Errors
    /// Those of [`Graph::from_edges`] and [`WeightedGraph::new`].
    pub fn from_edges(
        node_count: usize,
        edges: impl IntoIterator<Item = (Node, Node, f64)>,
    ) -> Result<Self, Error> {
        let mut edges: Vec<_> =
            edges.into_iter().map(|(a, b, length)| ((a.min(b), a.max(b)), length)).collect();
        edges.sort_by_key(|edge| edge.0);
        let graph = Graph::from_edges(node_count, edges.iter().map(|edge| edge.0))?;
        Self::new(graph, |a, b| edges[edges.partition_point(|edge| edge.0 <= (a, b)) - 1].1)
    }

    /// The graph without its lengths.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Each neighbour of `node` with the length of the edge to it.
    #[inline]
    pub fn arcs(&self, node: Node) -> impl ExactSizeIterator<Item = (Node, f64)> + Clone + '_ {
        let lengths = &self.lengths[self.graph.arc_range(node)];
        self.graph.neighbours(node).iter().copied().zip(lengths.iter().copied())
    }

    /// The length of the edge between `a` and `b`, if there is one.
    pub fn length(&self, a: Node, b: Node) -> Option<f64> {
        let rank = self.graph.neighbours(a).binary_search(&b).ok()?;
        Some(self.lengths[self.graph.arc_range(a).start + rank])
    }

    /// Like [`Graph::induced`], keeping the lengths.
    pub fn induced(&self, nodes: &[Node]) -> Self {
        let graph = self.graph.induced(nodes);
        let arcs = graph.nodes().flat_map(|a| graph.neighbours(a).iter().map(move |&b| (a, b)));
        let lengths =
            arcs.filter_map(|(a, b)| self.length(nodes[a as usize], nodes[b as usize])).collect();
        Self { graph, lengths }
    }
}
