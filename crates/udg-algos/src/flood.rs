//! Many breadth-first searches at once, one bit for each.

use crate::Node;

/// A set of searches.
pub(crate) trait Lanes: Copy + Default {
    fn or(self, other: Self) -> Self;
    fn without(self, other: Self) -> Self;
    fn is_empty(self) -> bool;
}

impl Lanes for u64 {
    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self | other
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        self & !other
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        self == 0
    }
}

/// Searches that start close together reach a node in only a few waves, so that all of them cost
/// about as much as four. Unlike [`BitBfs`](udg_graph::BitBfs), a flood costs only as much as the
/// part of the network that it reaches, and runs on any adjacency lists.
#[derive(Default)]
pub(crate) struct Flood<L = u64> {
    seen: Vec<L>,
    arriving: Vec<L>,
    /// The first `offer_count` are the nodes with arrivals.
    offered: Vec<Node>,
    offer_count: usize,
    wave: Vec<(Node, L)>,
    reached: Vec<Node>,
    /// Arcs read so far.
    pub(crate) work: usize,
}

impl<L: Lanes> Flood<L> {
    /// Forgets the last flood, and makes room for `node_count` nodes.
    pub(crate) fn reset(&mut self, node_count: usize) {
        self.reached.drain(..).for_each(|node| self.seen[node as usize] = L::default());
        if self.offered.len() <= node_count {
            self.seen.resize(node_count, L::default());
            self.arriving.resize(node_count, L::default());
            self.offered.resize(node_count + 1, 0);
        }
    }

    /// Has the searches in `lanes`, at least one, reach `node` in the next wave.
    #[inline(always)]
    pub(crate) fn enter(&mut self, node: Node, lanes: L) {
        offer(&mut self.arriving, &mut self.offered, &mut self.offer_count, node, lanes);
    }

    /// The nodes of the next wave, each with the searches that reach it for the first time.
    #[inline(always)]
    pub(crate) fn next_wave(&mut self) -> &[(Node, L)] {
        self.wave.clear();
        for &node in &self.offered[..std::mem::take(&mut self.offer_count)] {
            let seen = &mut self.seen[node as usize];
            let new = std::mem::take(&mut self.arriving[node as usize]).without(*seen);
            if seen.is_empty() {
                self.reached.push(node);
            }
            if !new.is_empty() {
                *seen = seen.or(new);
                self.wave.push((node, new));
            }
        }
        &self.wave
    }

    /// Passes the searches of the last wave on to their nodes' `neighbours`.
    #[inline(always)]
    pub(crate) fn spread<I: IntoIterator<Item = Node>>(&mut self, neighbours: impl Fn(Node) -> I) {
        let (arriving, offered) = (&mut self.arriving[..], &mut self.offered[..]);
        let mut count = self.offer_count;
        for &(node, lanes) in &self.wave {
            let others = neighbours(node).into_iter();
            self.work += others.size_hint().1.unwrap_or(1);
            for other in others {
                offer(arriving, offered, &mut count, other, lanes);
            }
        }
        self.offer_count = count;
    }

    /// Runs up to `max_hops` waves, at least one; the entered nodes are the first. Calls `visit`
    /// with each wave and its number.
    #[inline(always)]
    pub(crate) fn run<I: IntoIterator<Item = Node>>(
        &mut self,
        neighbours: impl Fn(Node) -> I,
        max_hops: u32,
        mut visit: impl FnMut(u32, &[(Node, L)]),
    ) {
        let mut hops = 0;
        while !self.next_wave().is_empty() {
            hops += 1;
            visit(hops, &self.wave);
            if hops < max_hops {
                self.spread(&neighbours);
            }
        }
    }

    /// The searches that have reached `node`.
    #[inline(always)]
    pub(crate) fn lanes_at(&self, node: Node) -> L {
        self.seen[node as usize]
    }

    /// The nodes that any search has reached.
    pub(crate) fn reached(&self) -> &[Node] {
        &self.reached
    }
}

/// No branch here: whether a node is new is as good as random.
#[inline(always)]
fn offer<L: Lanes>(
    arriving: &mut [L],
    offered: &mut [Node],
    count: &mut usize,
    node: Node,
    lanes: L,
) {
    let arriving = &mut arriving[node as usize];
    offered[*count] = node;
    *count += usize::from(arriving.is_empty());
    *arriving = arriving.or(lanes);
}
