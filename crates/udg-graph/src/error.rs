use crate::Node;

/// Why a graph could not be built or worked on.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An edge names a node that does not exist.
    #[error("node {node} is not among the graph's {node_count} nodes")]
    #[non_exhaustive]
    NoSuchNode {
        /// The node named.
        node: Node,
        /// How many nodes there are.
        node_count: usize,
    },
    /// There are more nodes than 32-bit indices can number.
    #[error("{0} nodes are more than can be indexed")]
    TooManyNodes(usize),
    /// A table of all pairs of nodes would not be worth its memory.
    #[error("a table of all pairs is limited to {limit} nodes, and there are {node_count}")]
    #[non_exhaustive]
    TooManyPairs {
        /// How many nodes there are.
        node_count: usize,
        /// The most nodes allowed.
        limit: usize,
    },
    /// Adjacency lists are unsorted, hold a loop, or list an edge at one end only.
    #[error("the adjacency lists are not those of a simple undirected graph, each in rising order")]
    BadAdjacency,
    /// An edge's length is negative or not finite.
    #[error(
        "the edge from {from} to {to} has length {length}, but lengths must be finite and not negative"
    )]
    #[non_exhaustive]
    BadLength {
        /// One end.
        from: Node,
        /// The other end.
        to: Node,
        /// The length given.
        length: f64,
    },
    /// An argument breaks a condition of the function called.
    #[error("{0}")]
    BadArgument(&'static str),
    /// A simulated node addressed a node that it has no link to.
    #[error("node {from} sent a message to node {to}, which is not its neighbour")]
    #[non_exhaustive]
    NotANeighbour {
        /// The sender.
        from: Node,
        /// The addressee.
        to: Node,
    },
    /// The caller's stop signal was raised.
    #[error("stopped before the end")]
    Stopped,
}
