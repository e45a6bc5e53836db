//! Trading the number of centres against their radius, in any connected graph.

use udg_graph::Bfs;

use crate::{Error, Graph, Node};

/// At most ⌈n / d⌉ of a connected graph's n nodes, with every node fewer than `d` hops from one.
///
/// It takes a deepest leaf of a spanning tree, makes its ancestor d - 1 levels up a centre, cuts
/// off that centre's subtree, and repeats. That is O(n + m) time. The centres come in rising order.
///
/// Source: Durocher, Jampani, Lubiw and Narayanan, *Modelling Gateway Placement in Wireless
/// Networks*, Lemma 6. It states ⌊n / d⌋, which is too few for two nodes and d = 3.
///
/// ```
/// let path = udg_algos::Graph::from_edges(6, (1..6).map(|node| (node - 1, node)))?;
/// assert_eq!(udg_algos::gateways::spanning_centres(&path, 3)?, [0, 3]);
/// # Ok::<(), udg_algos::Error>(())
/// ```
///
/// # Errors
/// [`Error::Invalid`] if `d` is 0, or the graph is empty or not connected.
pub fn spanning_centres(graph: &Graph, d: u32) -> Result<Vec<Node>, Error> {
    if d == 0 {
        return Err(Error::invalid("d", "must be at least 1"));
    }
    let mut bfs = Bfs::new();
    if graph.node_count() == 0 || bfs.run(graph, [0]).len() < graph.node_count() {
        return Err(Error::invalid("the graph", "must be connected"));
    }
    // The levels of what is left of each node's subtree.
    let mut levels = vec![1; graph.node_count()];
    let mut centres = Vec::new();
    for &node in bfs.order().iter().rev() {
        let own = levels[node as usize];
        match bfs.parent(graph, node) {
            Some(parent) if own < d => {
                levels[parent as usize] = levels[parent as usize].max(own + 1)
            }
            _ => centres.push(node),
        }
    }
    centres.sort_unstable();
    Ok(centres)
}

/// At most ⌈c / d⌉ of c `centres` of a connected graph. If every node was within r hops of a
/// centre, it is now within r (2d - 1) + d - 1.
///
/// It applies [`spanning_centres`] to a graph on the centres whose edges span at most 2r + 1 hops.
/// The result comes in rising order.
///
/// Source: the same paper, Lemma 7. It joins every two centres that are so close. Here only those
/// are joined whose nearest nodes are linked, which is enough and takes O(n + m log m) time.
///
/// ```
/// let path = udg_algos::Graph::from_edges(9, (1..9).map(|node| (node - 1, node)))?;
/// assert_eq!(udg_algos::gateways::fewer_centres(&path, &[1, 4, 7], 3)?, [1]);
/// # Ok::<(), udg_algos::Error>(())
/// ```
///
/// # Errors
/// [`Error::Invalid`] if `d` is 0, the graph is not connected, or the centres are none or no nodes.
pub fn fewer_centres(graph: &Graph, centres: &[Node], d: u32) -> Result<Vec<Node>, Error> {
    let mut centres = centres.to_vec();
    centres.sort_unstable();
    centres.dedup();
    if centres.last().is_none_or(|&last| last as usize >= graph.node_count()) {
        return Err(Error::invalid("the centres", "must be one or more nodes of the graph"));
    }
    let mut bfs = Bfs::new();
    if bfs.run(graph, centres.iter().copied()).len() < graph.node_count() {
        return Err(Error::invalid("the graph", "must be connected"));
    }
    let mut nearest = vec![0; graph.node_count()];
    for (rank, &node) in (0..).zip(bfs.order()) {
        nearest[node as usize] = bfs.parent(graph, node).map_or(rank, |up| nearest[up as usize]);
    }
    let borders = graph.edges().map(|(a, b)| (nearest[a as usize], nearest[b as usize]));
    let kept = spanning_centres(&Graph::from_edges(centres.len(), borders)?, d)?;
    Ok(kept.into_iter().map(|rank| centres[rank as usize]).collect())
}
