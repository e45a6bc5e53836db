//! A compact undirected graph, and the searches and decompositions that network planning needs.
//!
//! ```
//! use udg_graph::{Bfs, Components, Graph};
//!
//! // 0 - 1 - 2   3
//! let graph = Graph::from_edges(4, [(0, 1), (1, 2)])?;
//! assert_eq!(Components::new(&graph).count(), 2);
//!
//! let mut bfs = Bfs::new();
//! bfs.run(&graph, [0]);
//! assert_eq!((bfs.depth(2), bfs.depth(3)), (Some(2), None));
//! # Ok::<(), udg_graph::Error>(())
//! ```
//!
//! Constructors check their input and return an [`Error`]. Methods that take a [`Node`] index like
//! a slice does, and panic on a node that the graph does not have.
#![forbid(unsafe_code)]

mod bfs;
mod bit_bfs;
mod block_bfs;
mod block_graph;
mod chop;
mod components;
mod dijkstra;
mod error;
mod graph;
mod hop_matrix;
mod independent;
mod interop;
mod net;
mod node_set;
mod queue;
mod separator;
mod simulator;
mod weighted;

pub use bfs::Bfs;
pub use bit_bfs::BitBfs;
pub use chop::{Chopping, Piece, chop};
pub use components::Components;
pub use dijkstra::Dijkstra;
pub use error::Error;
pub use graph::{Graph, Node};
pub use hop_matrix::HopMatrix;
pub use independent::{greedy_independent_set, log_star_independent_set};
pub use interop::{EdgeReference, EdgesAt};
pub use net::Net;
/// The version whose traits [`Graph`] implements.
pub use petgraph;
pub use separator::{Separator, SeparatorTree};
pub use simulator::{Program, Traffic, Turn, simulate};
pub use weighted::WeightedGraph;
#[doc(hidden)]
pub use {
    block_bfs::BlockBfs,
    block_graph::{BlockGraph, BlockRow},
    node_set::{BLOCK, NodeSet, Word},
};
