//! Shortest paths by length.

use crate::queue::Queue;
use crate::{Node, WeightedGraph};

/// Dijkstra's search and its result. Like [`Bfs`](crate::Bfs) it can be run many times, and a run
/// costs only as much as the part of the graph that it reaches.
#[derive(Debug, Clone, Default)]
pub struct Dijkstra {
    distances: Vec<f64>,
    /// A source is its own parent.
    parents: Vec<Node>,
    order: Vec<Node>,
    /// Floats that are not negative sort like their bits.
    queue: Queue,
}

impl Dijkstra {
    /// A search that has reached nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Searches from `sources`, each with the distance that it starts at (taken as 0 if it is
    /// negative). Returns [`order`](Self::order).
    pub fn run(
        &mut self,
        graph: &WeightedGraph,
        sources: impl IntoIterator<Item = (Node, f64)>,
    ) -> &[Node] {
        self.run_within(graph, sources, f64::INFINITY)
    }

    /// Searches no farther than `limit`, inclusive. Returns [`order`](Self::order).
    pub fn run_within(
        &mut self,
        graph: &WeightedGraph,
        sources: impl IntoIterator<Item = (Node, f64)>,
        limit: f64,
    ) -> &[Node] {
        for node in self.order.drain(..) {
            self.distances[node as usize] = f64::INFINITY;
        }
        let node_count = graph.graph().node_count().max(self.distances.len());
        self.distances.resize(node_count, f64::INFINITY);
        self.parents.resize(node_count, 0);
        for (source, start) in sources {
            self.offer(source, source, if start > 0.0 { start } else { 0.0 }, limit);
        }
        while let Some((bits, node)) = self.queue.pop() {
            let distance = f64::from_bits(bits);
            if distance > self.distances[node as usize] {
                continue;
            }
            self.order.push(node);
            for (other, length) in graph.arcs(node) {
                self.offer(other, node, distance + length, limit);
            }
        }
        &self.order
    }

    #[inline]
    fn offer(&mut self, node: Node, parent: Node, distance: f64, limit: f64) {
        if distance < self.distances[node as usize] && distance <= limit {
            self.distances[node as usize] = distance;
            self.parents[node as usize] = parent;
            self.queue.push((distance.to_bits(), node));
        }
    }

    /// The nodes that the last run reached, by rising distance, each after its parent.
    pub fn order(&self) -> &[Node] {
        &self.order
    }

    /// The distance from the nearest source to `node`, if the last run reached it.
    #[inline]
    pub fn distance(&self, node: Node) -> Option<f64> {
        self.distances.get(node as usize).copied().filter(|distance| distance.is_finite())
    }

    /// The node before `node` on its shortest path; `None` where that path starts.
    pub fn parent(&self, node: Node) -> Option<Node> {
        self.distance(node).map(|_| self.parents[node as usize]).filter(|&parent| parent != node)
    }
}
