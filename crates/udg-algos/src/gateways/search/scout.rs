//! Searches from picks, in memory that is lent again and again.

use std::cell::RefCell;

use udg_graph::Bfs;

use super::supply::{Pick, Supply};
use crate::Node;
use crate::gateways::nearest::Nearest;

thread_local! {
    static SPARE: RefCell<Vec<Scout>> = const { RefCell::new(Vec::new()) };
}

/// A search from several gateways at once. A gateway on a node counts as one hop from it here,
/// which no limit of one hop or more can tell from none.
#[derive(Default)]
pub(super) struct Scout {
    /// The whole search when one gateway a node is enough; free for other uses too.
    pub(super) bfs: Bfs,
    wanted: usize,
    nearest: Nearest,
}

impl Scout {
    /// Lends a search whose memory is already there: a small part of a large network must not pay
    /// for clearing tables of the network's size.
    pub(super) fn with<R>(work: impl FnOnce(&mut Self) -> R) -> R {
        let mut scout = SPARE.with_borrow_mut(Vec::pop).unwrap_or_default();
        let result = work(&mut scout);
        SPARE.with_borrow_mut(|spare| spare.push(scout));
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
        let heard = picks.into_iter().map(|pick| &pick.heard);
        self.nearest.run(graph, [], heard, self.wanted, max_hops);
    }

    /// The number of gateways found for `node`.
    #[inline]
    pub(super) fn count(&self, node: Node) -> u32 {
        if self.wanted == 1 {
            self.bfs.depth(node).is_some().into()
        } else {
            self.nearest.of(node).len() as u32
        }
    }

    /// The hops from `node` to its `rank`-th nearest gateway, or `u32::MAX` if none was found.
    #[inline]
    pub(super) fn hops(&self, node: Node, rank: u32) -> u32 {
        match self.wanted {
            1 => self.bfs.depth(node).map_or(u32::MAX, |depth| depth + 1),
            _ => self.nearest.of(node).get(rank as usize - 1).map_or(u32::MAX, |way| way.hops),
        }
    }
}
