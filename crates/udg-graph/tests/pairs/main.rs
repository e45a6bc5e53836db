//! All-pairs distances and petgraph's algorithms, each against the plain search.

mod hop_matrix;
mod interop;

use udg_graph::Graph;

fn random_graph(seed: u64, most_nodes: u32) -> Graph {
    let mut rng = fastrand::Rng::with_seed(seed);
    let nodes = rng.u32(1..=most_nodes);
    let edges: Vec<_> =
        (0..rng.u32(0..2 * nodes)).map(|_| (rng.u32(0..nodes), rng.u32(0..nodes))).collect();
    Graph::from_edges(nodes as usize, edges).unwrap()
}
