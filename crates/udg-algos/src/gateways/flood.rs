//! Up to 64 breadth-first searches at once, one bit for each.

use crate::Node;

/// Searches that start close together reach a node in only a few waves, so that all of them cost
/// about as much as four. Unlike [`BitBfs`](udg_graph::BitBfs), a flood costs only as much as the
/// part of the network that it reaches, and runs on any adjacency lists.
#[derive(Default)]
pub(super) struct Flood {
    /// The searches that have reached each node, or are barred from it.
    seen: Vec<u64>,
    arriving: Vec<u64>,
    front: Vec<Node>,
    level: Vec<(Node, u64)>,
    touched: Vec<Node>,
    /// Arcs read so far.
    pub(super) work: usize,
}

impl Flood {
    /// Forgets the last flood, and makes room for `node_count` nodes.
    pub(super) fn reset(&mut self, node_count: usize) {
        self.touched.drain(..).for_each(|node| self.seen[node as usize] = 0);
        if self.seen.len() < node_count {
            self.seen.resize(node_count, 0);
            self.arriving.resize(node_count, 0);
        }
    }

    /// Has the searches in `lanes` reach `node` in the next wave.
    #[inline]
    pub(super) fn enter(&mut self, node: Node, lanes: u64) {
        let seen = &mut self.seen[node as usize];
        let new = lanes & !*seen;
        if new != 0 {
            if *seen == 0 {
                self.touched.push(node);
            }
            *seen |= new;
            if self.arriving[node as usize] == 0 {
                self.front.push(node);
            }
            self.arriving[node as usize] |= new;
        }
    }

    /// Runs up to `max_hops` waves, at least one; the entered nodes are the first. Calls `visit`
    /// with each wave's number and its nodes, with the searches that arrive at each.
    pub(super) fn run<I: IntoIterator<Item = Node>>(
        &mut self,
        neighbours: impl Fn(Node) -> I,
        max_hops: u32,
        mut visit: impl FnMut(u32, &[(Node, u64)]),
    ) {
        let mut level = std::mem::take(&mut self.level);
        let mut hops = 0;
        while !self.front.is_empty() {
            hops += 1;
            level.clear();
            let arrivals = |node: Node| (node, std::mem::take(&mut self.arriving[node as usize]));
            level.extend(self.front.drain(..).map(arrivals));
            visit(hops, &level);
            for &(node, lanes) in level.iter().filter(|_| hops < max_hops) {
                let others = neighbours(node).into_iter();
                self.work += others.size_hint().1.unwrap_or(1);
                others.for_each(|other| self.enter(other, lanes));
            }
        }
        self.level = level;
    }

    /// The searches that have reached `node`.
    #[inline]
    pub(super) fn lanes_at(&self, node: Node) -> u64 {
        self.seen[node as usize]
    }

    /// The nodes that any search has reached.
    pub(super) fn reached(&self) -> &[Node] {
        &self.touched
    }
}
