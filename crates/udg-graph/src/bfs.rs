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
    order: Vec<Node>,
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
        for node in self.order.drain(..) {
            self.depths[node as usize] = UNSEEN;
        }
        if self.depths.len() < graph.node_count() {
            self.depths.resize(graph.node_count(), UNSEEN);
        }
        let (depths, order) = (self.depths.as_mut_slice(), &mut self.order);
        for source in sources {
            if std::mem::replace(&mut depths[source as usize], 0) == UNSEEN {
                order.push(source);
            }
        }
        let mut next = 0;
        while let Some(&node) = order.get(next) {
            next += 1;
            let depth = depths[node as usize];
            if depth >= max_depth {
                break;
            }
            for &other in graph.neighbours(node) {
                if depths[other as usize] == UNSEEN {
                    depths[other as usize] = depth + 1;
                    order.push(other);
                }
            }
        }
        &self.order
    }

    /// The nodes that the last run reached, by rising depth.
    pub fn order(&self) -> &[Node] {
        &self.order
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
