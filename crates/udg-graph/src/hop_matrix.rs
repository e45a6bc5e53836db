//! Shortest paths between all pairs, by their number of edges.

use rayon::prelude::*;

use crate::{BitBfs, Error, Graph, Node};

/// The fewest edges between every two nodes, in two bytes a pair.
///
/// It comes from [`BitBfs`] on groups of 64 nodes that lie close together: O(nm) time at worst, and
/// O(n² + nmw/64) if each group is at most w edges across.
///
/// ```
/// use udg_graph::{Graph, HopMatrix};
///
/// let hops = HopMatrix::new(&Graph::from_edges(4, [(0, 1), (1, 2)])?)?;
/// assert_eq!((hops.get(0, 2), hops.get(0, 3)), (Some(2), None));
/// # Ok::<(), udg_graph::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct HopMatrix {
    rows: Vec<Box<[u16]>>,
}

impl HopMatrix {
    /// The most nodes. Their table takes 2 GB.
    pub const MAX_NODES: usize = 1 << 15;

    /// The entry of a [`row`](Self::row) for a node in another component. It exceeds all others.
    pub const UNREACHABLE: u16 = u16::MAX;

    /// Measures all pairs.
    ///
    /// # Errors
    /// [`Error::TooManyPairs`] past [`Self::MAX_NODES`].
    pub fn new(graph: &Graph) -> Result<Self, Error> {
        Self::unless_stopped(graph, || false)
    }

    /// Like [`new`](Self::new), but asks `should_stop` before each group.
    ///
    /// # Errors
    /// Those of [`new`](Self::new), and [`Error::Stopped`].
    pub fn unless_stopped(
        graph: &Graph,
        should_stop: impl Fn() -> bool + Sync,
    ) -> Result<Self, Error> {
        let node_count = graph.node_count();
        if node_count > Self::MAX_NODES {
            return Err(Error::TooManyPairs { node_count, limit: Self::MAX_NODES });
        }
        let order = BitBfs::grouped_order(graph);
        let measure = |searches: &mut BitBfs, group: &[Node]| {
            let mut rows: Vec<Box<[u16]>> =
                vec![vec![Self::UNREACHABLE; node_count].into(); group.len()];
            searches.start(graph, group.iter().enumerate().map(|(bit, &node)| (node, 1 << bit)));
            for depth in 0..Self::UNREACHABLE {
                for &(node, arrived) in searches.level() {
                    BitBfs::searches_in(arrived).for_each(|bit| rows[bit][node as usize] = depth);
                }
                if searches.advance(graph).is_empty() {
                    break;
                }
            }
            rows
        };
        let groups: Option<Vec<_>> = (order.par_chunks(BitBfs::WIDTH))
            .map_init(BitBfs::new, |searches, group| {
                (!should_stop()).then(|| measure(searches, group))
            })
            .collect();
        let groups = groups.ok_or(Error::Stopped)?;
        let mut rows = vec![Box::default(); node_count];
        for (&node, row) in order.iter().zip(groups.into_iter().flatten()) {
            rows[node as usize] = row;
        }
        Ok(Self { rows })
    }

    /// The fewest edges from `a` to `b`, if there is a path.
    #[inline]
    pub fn get(&self, a: Node, b: Node) -> Option<u32> {
        Some(self.row(a)[b as usize]).filter(|&hops| hops != Self::UNREACHABLE).map(u32::from)
    }

    /// The fewest edges from `node` to each node, or [`Self::UNREACHABLE`].
    #[inline]
    pub fn row(&self, node: Node) -> &[u16] {
        &self.rows[node as usize]
    }
}
