//! Joining the parts of a dominating set.

use petgraph::unionfind::UnionFind;

use crate::{Graph, Network, Node};

/// The nodes to add to the dominating set `chosen` so that it is connected in each component, in
/// rising order. Without `weights` every node weighs 1.
///
/// The connected parts of the set are contracted. Two parts are joined by the lightest path with
/// one or two inner nodes, and the inner nodes along a minimum spanning tree are added. On a unit
/// disc graph they weigh at most 9 times the lightest connected dominating set. Time O(m log m).
pub(crate) fn connect(network: &Network, weights: Option<&[f64]>, chosen: &[Node]) -> Vec<Node> {
    joining_nodes(network.graph(), |node| weights.map_or(1.0, |all| all[node as usize]), chosen)
}

pub(super) fn joining_nodes(
    graph: &Graph,
    weight: impl Fn(Node) -> f64,
    chosen: &[Node],
) -> Vec<Node> {
    let mut is_chosen = vec![false; graph.node_count()];
    chosen.iter().for_each(|&node| is_chosen[node as usize] = true);
    let chosen_around =
        |node| graph.neighbours(node).iter().copied().filter(|&other| is_chosen[other as usize]);
    let mut parts = UnionFind::new(graph.node_count());
    for &node in chosen {
        for other in chosen_around(node) {
            parts.union(node, other);
        }
    }
    // One part stands for all that a node touches: the node alone joins those, and more cheaply
    // than any path of two that it is on, so the tree is as light as with all pairs of parts.
    let homes: Vec<Option<Node>> = graph
        .nodes()
        .map(|node| chosen_around(node).next().filter(|_| !is_chosen[node as usize]))
        .map(|home| home.map(|home| parts.find_mut(home)))
        .collect();
    let mut paths = Vec::new();
    for (node, home) in graph.nodes().filter_map(|node| Some((node, homes[node as usize]?))) {
        for &other in graph.neighbours(node) {
            let (cost, inner, end) = match homes[other as usize] {
                Some(end) if node < other => (weight(node) + weight(other), other, end),
                None if is_chosen[other as usize] => (weight(node), node, parts.find_mut(other)),
                _ => continue,
            };
            if end != home {
                paths.push(((cost + 0.0).to_bits(), node != inner, [node, inner], home, end));
            }
        }
    }
    paths.sort_unstable();
    let tree = paths.into_iter().filter(|&(.., home, end)| parts.union(home, end));
    let mut added: Vec<Node> = tree.flat_map(|path| path.2).collect();
    added.sort_unstable();
    added.dedup();
    added
}
