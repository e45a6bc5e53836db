//! The set cover of a graph, with its nodes in a given order.

use udg_lp::cover::Instance;

use crate::{Error, Graph, Node};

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
