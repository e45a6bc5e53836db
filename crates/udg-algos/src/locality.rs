//! An order of the nodes that is kind to the cache.

use udg_graph::Bfs;

use crate::{Graph, Node};

/// The nodes of each component, breadth first. In a large network in no order, nearly every step
/// from a node to a neighbour misses the cache; in this order few do.
pub(crate) fn components_breadth_first(graph: &Graph) -> Vec<Vec<Node>> {
    let (mut bfs, mut is_listed) = (Bfs::new(), vec![false; graph.node_count()]);
    let mut components = Vec::new();
    for first in graph.nodes() {
        if !is_listed[first as usize] {
            let nodes = bfs.run(graph, [first]);
            nodes.iter().for_each(|&node| is_listed[node as usize] = true);
            components.push(nodes.to_vec());
        }
    }
    components
}
