//! Sixty-four breadth-first searches at once.

use std::collections::VecDeque;

use crate::{Graph, Node};

/// Up to 64 breadth-first searches in step, one for each bit of a word.
///
/// A node's edges are read once for each depth at which some search first reaches it. So searches
/// that start close together cost little more than one, and never more than running each alone.
///
/// ```
/// use udg_graph::{BitBfs, Graph};
///
/// let path = Graph::from_edges(3, [(0, 1), (1, 2)])?;
/// let mut searches = BitBfs::new();
/// searches.start(&path, [(0, 0b01), (2, 0b10)]);
/// assert_eq!(searches.advance(&path), [(1, 0b11)]);
/// assert_eq!(searches.advance(&path), [(0, 0b10), (2, 0b01)]);
/// assert!(searches.advance(&path).is_empty());
/// # Ok::<(), udg_graph::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct BitBfs {
    seen: Vec<u64>,
    arriving: Vec<u64>,
    touched: Vec<Node>,
    level: Vec<(Node, u64)>,
}

impl BitBfs {
    /// The number of searches.
    pub const WIDTH: usize = u64::BITS as usize;

    /// Searches that have reached nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts anew, from nodes that each come with the searches that they are a source of. Returns
    /// the first [`level`](Self::level).
    pub fn start(
        &mut self,
        graph: &Graph,
        sources: impl IntoIterator<Item = (Node, u64)>,
    ) -> &[(Node, u64)] {
        self.seen.clear();
        self.seen.resize(graph.node_count(), 0);
        self.arriving.resize(graph.node_count(), 0);
        self.touched.resize(graph.node_count() + 1, 0);
        let mut count = 0;
        for (node, searches) in sources {
            self.touched[count] = node;
            count += usize::from(searches != 0 && self.arriving[node as usize] == 0);
            self.arriving[node as usize] |= searches;
        }
        self.settle(count)
    }

    /// Goes one edge deeper in `graph`, which must be that of the start. Returns the new
    /// [`level`](Self::level), which is empty once every search has ended.
    pub fn advance(&mut self, graph: &Graph) -> &[(Node, u64)] {
        let mut count = 0;
        for &(node, searches) in &self.level {
            for &other in graph.neighbours(node) {
                // No branch here: whether a node is new is as good as random.
                let arriving = &mut self.arriving[other as usize];
                self.touched[count] = other;
                count += usize::from(*arriving == 0);
                *arriving |= searches;
            }
        }
        self.settle(count)
    }

    /// The nodes at the current depth, each once, with the searches that have just reached it.
    pub fn level(&self) -> &[(Node, u64)] {
        &self.level
    }

    /// The numbers of the searches in a set of them, in rising order.
    pub fn searches_in(mut searches: u64) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let lowest = (searches != 0).then_some(searches.trailing_zeros() as usize);
            searches &= searches.wrapping_sub(1);
            lowest
        })
    }

    /// Every node once, in an order in which each 64 lie close together as far as they can: the
    /// order in which to take all nodes as sources.
    #[doc(hidden)]
    pub fn grouped_order(graph: &Graph) -> Vec<Node> {
        let mut is_placed = vec![false; graph.node_count()];
        let mut order = Vec::with_capacity(graph.node_count());
        let mut seeds = VecDeque::new();
        let mut unplaced = graph.nodes();
        while let Some(seed) = seeds.pop_front().or_else(|| unplaced.next()) {
            if std::mem::replace(&mut is_placed[seed as usize], true) {
                continue;
            }
            let (mut next, full) = (order.len(), (order.len() + 1).next_multiple_of(Self::WIDTH));
            order.push(seed);
            while let Some(&node) = order.get(next) {
                next += 1;
                for &other in graph.neighbours(node) {
                    match is_placed[other as usize] {
                        true => {}
                        false if order.len() == full => seeds.push_back(other),
                        false => {
                            is_placed[other as usize] = true;
                            order.push(other);
                        }
                    }
                }
            }
        }
        order
    }

    fn settle(&mut self, count: usize) -> &[(Node, u64)] {
        self.level.clear();
        for &node in &self.touched[..count] {
            let new = std::mem::take(&mut self.arriving[node as usize]) & !self.seen[node as usize];
            if new != 0 {
                self.seen[node as usize] |= new;
                self.level.push((node, new));
            }
        }
        &self.level
    }
}
