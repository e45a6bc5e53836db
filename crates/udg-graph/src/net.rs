//! Thinning a dense graph to a net.

use std::collections::BTreeSet;

use crate::{Node, WeightedGraph};

/// Well-spread nodes that stand for all others, with the bridges that keep them connected.
///
/// Each node in turn joins the first net point that a link of at most `radius` leads to, or becomes
/// one. In a unit disc graph with `radius` at most the range, net points are thus more than
/// `radius` apart and every node is within `radius` of its own. Where a link joins the balls of two
/// net points that are not linked themselves, the ends of one such link are kept as *bridges*.
///
/// Building takes O(m log m). Source: Friggstad, Rezapour, Salavatipour and Sun, *A QPTAS for
/// facility location on unit disk graphs*, Lemma 14.
///
/// ```
/// use udg_graph::{Net, WeightedGraph};
///
/// // Two tight clumps, 0-1-2 and 3-4, linked through 2 and 4 alone.
/// let links = [(0, 1, 0.1), (0, 2, 0.1), (3, 4, 0.1), (2, 4, 0.95)];
/// let net = Net::new(&WeightedGraph::from_edges(5, links)?, 0.125);
/// assert_eq!(net.points(), [0, 3]);
/// assert_eq!(net.owner(1), 0);
/// assert_eq!(net.skeleton(), [0, 2, 3, 4]);
/// # Ok::<(), udg_graph::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Net {
    points: Vec<Node>,
    owners: Vec<Node>,
    skeleton: Vec<Node>,
}

impl Net {
    /// The net of `graph`. A `radius` of 0 merges only the ends of links of length 0.
    pub fn new(graph: &WeightedGraph, radius: f64) -> Self {
        let links = graph.graph();
        let mut owners: Vec<Node> = Vec::with_capacity(links.node_count());
        for node in links.nodes() {
            let mut earlier = graph.arcs(node).take_while(|&(other, _)| other < node);
            let near = earlier
                .find(|&(other, length)| length <= radius && owners[other as usize] == other);
            owners.push(near.map_or(node, |(point, _)| point));
        }
        let points: Vec<Node> =
            links.nodes().filter(|&node| owners[node as usize] == node).collect();
        let mut skeleton = points.clone();
        let mut bridged = BTreeSet::new();
        for (a, b) in links.edges() {
            let (p, q) = (owners[a as usize], owners[b as usize]);
            if p != q && !links.has_edge(p, q) && bridged.insert((p.min(q), p.max(q))) {
                skeleton.extend([a, b]);
            }
        }
        skeleton.sort_unstable();
        skeleton.dedup();
        Self { points, owners, skeleton }
    }

    /// The net points, in rising order.
    pub fn points(&self) -> &[Node] {
        &self.points
    }

    /// The net point that stands for `node`.
    pub fn owner(&self, node: Node) -> Node {
        self.owners[node as usize]
    }

    /// The net points and the bridges, in rising order. The graph that they induce has one
    /// component for each of the whole graph's. Its paths may be longer by a constant factor, so
    /// measure distances in the whole graph.
    pub fn skeleton(&self) -> &[Node] {
        &self.skeleton
    }
}
