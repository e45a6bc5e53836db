//! Breadth-first search from any number of sources.

use crate::{Graph, Node};

const UNSEEN: u32 = u32::MAX;

/// A breadth-first search and its result.
///
/// It can be run again and again, on any graph. A run costs only as much as the part of the graph
/// that it reaches, so many small searches in a large graph are cheap.
#[derive(Debug, Clone, Default)]
pub struct Bfs {
    depths: Vec<u32>,
    /// The first `count` have been reached. There is room for one more than all nodes.
    order: Vec<Node>,
    count: usize,
}

impl Bfs {
    /// A search that has reached nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Searches from `sources`, which have depth 0. Returns [`order`](Self::order).
    pub fn run(&mut self, graph: &Graph, sources: impl IntoIterator<Item = Node>) -> &[Node] {
        self.run_within(graph, sources, u32::MAX)
    }

    /// Searches no deeper than `max_depth`. Returns [`order`](Self::order).
    pub fn run_within(
        &mut self,
        graph: &Graph,
        sources: impl IntoIterator<Item = Node>,
        max_depth: u32,
    ) -> &[Node] {
        for &node in &self.order[..std::mem::take(&mut self.count)] {
            self.depths[node as usize] = UNSEEN;
        }
        if self.order.len() <= graph.node_count() {
            self.depths.resize(graph.node_count(), UNSEEN);
            self.order.resize(graph.node_count() + 1, 0);
        }
        let (depths, order, mut count) = (&mut self.depths[..], &mut self.order[..], 0);
        for source in sources {
            count = meet(&[source], 0, depths, order, count);
        }
        let (mut level, mut depth) = (0..count, 0);
        while depth < max_depth && !level.is_empty() {
            depth += 1;
            for place in level.clone() {
                // Whether one neighbour is new is hard to predict; that none of four is, is not.
                let (fours, rest) = graph.neighbours(order[place]).as_chunks::<4>();
                for four in fours {
                    if four.iter().fold(0, |bits, &other| bits | depths[other as usize]) == UNSEEN {
                        count = meet(four, depth, depths, order, count);
                    }
                }
                count = meet(rest, depth, depths, order, count);
            }
            level = level.end..count;
        }
        self.count = count;
        self.order()
    }

    /// The nodes that the last run reached, by rising depth.
    pub fn order(&self) -> &[Node] {
        &self.order[..self.count]
    }

    /// The number of edges from the nearest source to `node`, if the last run reached it.
    #[inline]
    pub fn depth(&self, node: Node) -> Option<u32> {
        self.depths.get(node as usize).copied().filter(|&depth| depth != UNSEEN)
    }

    /// The lowest neighbour of `node` that is one step nearer to the sources. `graph` must be the
    /// graph of the last run.
    pub fn parent(&self, graph: &Graph, node: Node) -> Option<Node> {
        let nearer = self.depth(node)?.checked_sub(1)?;
        graph.neighbours(node).iter().copied().find(|&other| self.depth(other) == Some(nearer))
    }
}

/// Gives the unseen of `nodes` their `depth` and lists them after the first `count` of `order`,
/// without a branch. Returns the new count.
#[inline(always)]
fn meet(
    nodes: &[Node],
    depth: u32,
    depths: &mut [u32],
    order: &mut [Node],
    mut count: usize,
) -> usize {
    for &node in nodes {
        let known = &mut depths[node as usize];
        order[count] = node;
        count += usize::from(*known == UNSEEN);
        *known = depth.min(*known);
    }
    count
}
