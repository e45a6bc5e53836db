//! The graph itself.

use std::ops::Range;

use rayon::prelude::*;

use crate::Error;

/// A node's index. 32 bits halve the memory traffic of every search.
pub type Node = u32;

/// A simple undirected graph that does not change, stored as sorted adjacency lists in one array.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Graph {
    offsets: Vec<usize>,
    targets: Vec<Node>,
}

impl Graph {
    /// Builds a graph from its edges. Loops and repeats change nothing.
    ///
    /// # Errors
    /// [`Error::NoSuchNode`] or [`Error::TooManyNodes`].
    pub fn from_edges(
        node_count: usize,
        edges: impl IntoIterator<Item = (Node, Node)>,
    ) -> Result<Self, Error> {
        if node_count >= Node::MAX as usize {
            return Err(Error::TooManyNodes(node_count));
        }
        let mut arcs = Vec::new();
        for (a, b) in edges {
            if a.max(b) as usize >= node_count {
                return Err(Error::NoSuchNode { node: a.max(b), node_count });
            }
            if a != b {
                arcs.extend([(a, b), (b, a)]);
            }
        }
        arcs.sort_unstable();
        arcs.dedup();
        let mut offsets = vec![0; node_count + 1];
        for &(from, _) in &arcs {
            offsets[from as usize + 1] += 1;
        }
        for node in 0..node_count {
            offsets[node + 1] += offsets[node];
        }
        Ok(Self { offsets, targets: arcs.into_iter().map(|(_, to)| to).collect() })
    }

    /// Takes over finished lists: node v's neighbours are `targets[offsets[v]..offsets[v + 1]]`.
    ///
    /// # Errors
    /// [`Error::BadAdjacency`] unless each list rises, has no loop, and each edge is listed at both
    /// ends. The last is tested by a 64-bit checksum, which spares a cache miss for every edge.
    pub fn from_adjacency(offsets: Vec<usize>, targets: Vec<Node>) -> Result<Self, Error> {
        if offsets.first() != Some(&0)
            || offsets.last() != Some(&targets.len())
            || !offsets.is_sorted()
        {
            return Err(Error::BadAdjacency);
        }
        let graph = Self { offsets, targets };
        if graph.node_count() >= Node::MAX as usize {
            return Err(Error::TooManyNodes(graph.node_count()));
        }
        let checksum = graph
            .nodes()
            .into_par_iter()
            .with_min_len(4096)
            .map(|node| graph.checksum_at(node))
            .try_reduce(|| 0, |a, b| Some(a ^ b));
        if checksum == Some(0) { Ok(graph) } else { Err(Error::BadAdjacency) }
    }

    /// The two ends of an edge give equal terms, which cancel. `None` for a malformed list.
    fn checksum_at(&self, node: Node) -> Option<u64> {
        let list = self.neighbours(node);
        let is_sound = list.is_sorted_by(|a, b| a < b)
            && list.last().is_none_or(|&last| (last as usize) < self.node_count())
            && !list.contains(&node);
        is_sound.then(|| {
            list.iter().fold(0, |sum, &other| {
                let edge = u64::from(node.min(other)) << 32 | u64::from(node.max(other));
                let mixed = edge.wrapping_mul(0x9E37_79B9_7F4A_7C15);
                sum ^ (mixed ^ mixed >> 31).wrapping_mul(0xBF58_476D_1CE4_E5B9)
            })
        })
    }

    /// The number of nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.targets.len() / 2
    }

    /// Every node, in order.
    pub fn nodes(&self) -> Range<Node> {
        0..self.node_count() as Node
    }

    /// Every edge once, with its lower end first.
    pub fn edges(&self) -> impl Iterator<Item = (Node, Node)> + '_ {
        self.nodes().flat_map(move |a| {
            self.neighbours(a).iter().filter(move |&&b| a < b).map(move |&b| (a, b))
        })
    }

    /// The neighbours of `node` in rising order, without the node itself.
    #[inline]
    pub fn neighbours(&self, node: Node) -> &[Node] {
        &self.targets[self.arc_range(node)]
    }

    /// `node` first, then its neighbours.
    #[inline]
    pub fn closed_neighbours(&self, node: Node) -> impl Iterator<Item = Node> + Clone + '_ {
        std::iter::once(node).chain(self.neighbours(node).iter().copied())
    }

    /// The number of neighbours of `node`.
    #[inline]
    pub fn degree(&self, node: Node) -> usize {
        self.arc_range(node).len()
    }

    /// Whether `a` and `b` are joined, in O(log degree).
    pub fn has_edge(&self, a: Node, b: Node) -> bool {
        self.neighbours(a).binary_search(&b).is_ok()
    }

    /// The graph on `nodes` alone, where `nodes[i]` becomes node i. Any order is allowed, so this
    /// also renumbers a graph. A repeat of a node becomes an isolated node.
    pub fn induced(&self, nodes: &[Node]) -> Self {
        const ABSENT: Node = Node::MAX;
        // A table costs O(n) to clear, which many small subgraphs of a large graph cannot afford.
        if nodes.len() * 64 < self.node_count() {
            let mut sorted: Vec<(Node, Node)> = nodes.iter().copied().zip(0..).collect();
            sorted.sort_unstable();
            sorted.dedup_by_key(|pair| pair.0);
            self.renamed(nodes, |old| {
                sorted.binary_search_by_key(&old, |pair| pair.0).ok().map(|at| sorted[at].1)
            })
        } else {
            let mut table = vec![ABSENT; self.node_count()];
            for (new, &old) in nodes.iter().enumerate().rev() {
                table[old as usize] = new as Node;
            }
            self.renamed(nodes, |old| Some(table[old as usize]).filter(|&new| new != ABSENT))
        }
    }

    fn renamed(&self, nodes: &[Node], new_name: impl Fn(Node) -> Option<Node> + Sync) -> Self {
        const BATCH: usize = 8192;
        let rename_batch = |(batch, olds): (usize, &[Node])| {
            let (mut ends, mut targets) = (Vec::with_capacity(olds.len()), Vec::new());
            for (new, &old) in ((batch * BATCH) as Node..).zip(olds) {
                let start = targets.len();
                if new_name(old) == Some(new) {
                    targets
                        .extend(self.neighbours(old).iter().filter_map(|&other| new_name(other)));
                }
                targets[start..].sort_unstable();
                ends.push(targets.len());
            }
            (ends, targets)
        };
        let batches: Vec<_> = nodes.par_chunks(BATCH).enumerate().map(rename_batch).collect();
        let arc_count = batches.iter().map(|(_, targets)| targets.len()).sum();
        let mut graph = Self { offsets: vec![0], targets: Vec::with_capacity(arc_count) };
        for (ends, targets) in batches {
            graph.offsets.extend(ends.iter().map(|end| end + graph.targets.len()));
            graph.targets.extend(targets);
        }
        graph
    }

    #[inline]
    pub(crate) fn arc_range(&self, node: Node) -> Range<usize> {
        self.offsets[node as usize]..self.offsets[node as usize + 1]
    }
}
