//! The set cover of a graph, and a numbering that makes it quick to work on.

use udg_graph::Bfs;
use udg_lp::cover::Instance;

use crate::{Error, Graph, Node};

/// The nodes of each component, breadth first. In a large network in no order, nearly every step
/// from a node to a neighbour misses the cache; in this order few do.
pub(super) fn components_breadth_first(graph: &Graph) -> Vec<Vec<Node>> {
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

/// The set cover in which row i and column i are node `order[i]`. It knows nothing of connection.
pub(super) fn instance(
    graph: &Graph,
    weight: impl Fn(Node) -> f64,
    order: &[Node],
) -> Result<Instance, Error> {
    let mut places = vec![0; graph.node_count()];
    (0..).zip(order).for_each(|(place, &node)| places[node as usize] = place);
    let mut instance = Instance::new(order.len());
    for &node in order {
        let rows = graph.closed_neighbours(node).map(|other| places[other as usize]);
        instance.add_column(weight(node), rows)?;
    }
    Ok(instance)
}

/// The greedy dominating set, with the lowest node among equals.
pub(super) fn greedy_set(graph: &Graph, weight: impl Fn(Node) -> f64) -> Result<Vec<Node>, Error> {
    let order: Vec<Node> = graph.nodes().collect();
    Ok(udg_lp::cover::greedy(&instance(graph, weight, &order)?)?.columns)
}
