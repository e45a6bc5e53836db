//! The few nearest gateways of every node, from one search.

use super::{Gateway, Route};
use crate::{Network, Node};

/// For each node, shortest routes to its nearest gateways, the nearest first.
///
/// A node's route to a gateway runs only through nodes that list that gateway too.
pub(super) struct Nearest {
    width: usize,
    counts: Vec<u32>,
    routes: Vec<Route>,
    /// Every node with each gateway that it lists, by rising hops.
    order: Vec<(Node, u32)>,
}

impl Nearest {
    /// Finds up to `width` gateways within `max_hops` for each node, in O(width² · links).
    pub(super) fn new(
        network: &Network,
        gateways: &[Gateway],
        width: usize,
        max_hops: u32,
    ) -> Self {
        let width = width.min(gateways.len()).max(1);
        let node_count = network.node_count();
        let mut nearest = Self {
            width,
            counts: vec![0; node_count],
            routes: vec![Route::new(0, 0, None); node_count * width],
            order: Vec::with_capacity(node_count * width),
        };
        for (index, gateway) in gateways.iter().enumerate() {
            if let Some(host) = gateway.node {
                nearest.offer(host, Route::new(index, 0, None));
            }
        }
        let mut next = nearest.order.len();
        for (index, gateway) in gateways.iter().enumerate().filter(|_| max_hops > 0) {
            for node in gateway.heard(network) {
                nearest.offer(node, Route::new(index, 1, None));
            }
        }
        let mut hops = 1;
        while hops < max_hops && next < nearest.order.len() {
            hops += 1;
            for entry in std::mem::replace(&mut next, nearest.order.len())..next {
                let (node, gateway) = nearest.order[entry];
                for &other in network.graph().neighbours(node) {
                    nearest.offer(other, Route::new(gateway as usize, hops, Some(node)));
                }
            }
        }
        nearest
    }

    #[inline]
    fn offer(&mut self, node: Node, route: Route) {
        let count = self.counts[node as usize] as usize;
        if count < self.width && self.of(node).iter().all(|held| held.gateway != route.gateway) {
            self.routes[node as usize * self.width + count] = route;
            self.counts[node as usize] += 1;
            self.order.push((node, route.gateway as u32));
        }
    }

    /// The routes of `node`, by rising hops.
    #[inline]
    pub(super) fn of(&self, node: Node) -> &[Route] {
        &self.routes[node as usize * self.width..][..self.counts[node as usize] as usize]
    }

    /// The nodes that have a route, by the hops of their shortest.
    pub(super) fn nodes(&self) -> impl Iterator<Item = Node> + '_ {
        let is_first =
            |&&(node, gateway): &&(Node, u32)| self.of(node)[0].gateway == gateway as usize;
        self.order.iter().filter(is_first).map(|&(node, _)| node)
    }

    /// For each of `gateway_count` gateways, the nodes that list it, by rising hops.
    pub(super) fn cells(&self, gateway_count: usize) -> Vec<Vec<Node>> {
        let mut cells = vec![Vec::new(); gateway_count];
        for &(node, gateway) in &self.order {
            cells[gateway as usize].push(node);
        }
        cells
    }

    /// `own`, then the nearest other gateways of `node`: `count` in all, if there are so many.
    pub(super) fn choices(&self, node: Node, own: usize, count: usize) -> Vec<usize> {
        let others = self.of(node).iter().map(|route| route.gateway).filter(|&other| other != own);
        std::iter::once(own).chain(others).take(count).collect()
    }
}
