//! How many hops each node is from its nearest few gateways.

use std::cell::RefCell;

use udg_graph::Bfs;

use super::supply::{Pick, Supply};
use crate::Node;

thread_local! {
    static SPARE: RefCell<Vec<Nearest>> = const { RefCell::new(Vec::new()) };
}

/// A search from several gateways at once. A gateway on a node counts as one hop from it here,
/// which no limit of one hop or more can tell from none.
#[derive(Default)]
pub(super) struct Nearest {
    /// The whole search when one gateway a node is enough; free for other uses too.
    pub(super) bfs: Bfs,
    wanted: usize,
    counts: Vec<u32>,
    /// For each node, `wanted` places for a gateway and the hops to it.
    found: Vec<(u32, u32)>,
    queue: Vec<(Node, u32, u32)>,
}

impl Nearest {
    /// Lends a search whose memory is already there: a small part of a large network must not pay
    /// for clearing tables of the network's size.
    pub(super) fn with<R>(work: impl FnOnce(&mut Self) -> R) -> R {
        let mut nearest = SPARE.with_borrow_mut(Vec::pop).unwrap_or_default();
        let result = work(&mut nearest);
        SPARE.with_borrow_mut(|spare| spare.push(nearest));
        result
    }

    /// Finds for each node as many gateways as the redundancy asks, within `max_hops`.
    pub(super) fn run<'a>(
        &mut self,
        supply: &Supply,
        picks: impl IntoIterator<Item = &'a Pick>,
        max_hops: u32,
    ) {
        let graph = &supply.layout.graph;
        self.wanted = supply.redundancy as usize;
        if self.wanted == 1 {
            let sources = picks.into_iter().flat_map(|pick| pick.heard.iter().copied());
            self.bfs.run_within(graph, sources, max_hops - 1);
            return;
        }
        self.queue.drain(..).for_each(|(node, ..)| self.counts[node as usize] = 0);
        self.counts.resize(graph.node_count(), 0);
        self.found.resize(graph.node_count() * self.wanted, (0, 0));
        for (gateway, pick) in (0..).zip(picks) {
            pick.heard.iter().for_each(|&node| self.offer(node, gateway, 1));
        }
        let mut next = 0;
        while let Some(&(node, gateway, hops)) =
            self.queue.get(next).filter(|entry| entry.2 < max_hops)
        {
            next += 1;
            graph.neighbours(node).iter().for_each(|&other| self.offer(other, gateway, hops + 1));
        }
    }

    #[inline]
    fn offer(&mut self, node: Node, gateway: u32, hops: u32) {
        let count = self.counts[node as usize] as usize;
        let found = &mut self.found[node as usize * self.wanted..][..self.wanted];
        if count < found.len() && found[..count].iter().all(|entry| entry.0 != gateway) {
            found[count] = (gateway, hops);
            self.counts[node as usize] += 1;
            self.queue.push((node, gateway, hops));
        }
    }

    /// The number of gateways found for `node`.
    #[inline]
    pub(super) fn count(&self, node: Node) -> u32 {
        if self.wanted == 1 {
            self.bfs.depth(node).is_some().into()
        } else {
            self.counts[node as usize]
        }
    }

    /// The hops from `node` to its `rank`-th nearest gateway, or `u32::MAX` if none was found.
    #[inline]
    pub(super) fn hops(&self, node: Node, rank: u32) -> u32 {
        match self.wanted {
            1 => self.bfs.depth(node).map_or(u32::MAX, |depth| depth + 1),
            _ if self.counts[node as usize] < rank => u32::MAX,
            wanted => self.found[node as usize * wanted + rank as usize - 1].1,
        }
    }
}
