//! The few nearest gateways of every node, from one search.

use super::{Gateway, Route};
use crate::{Graph, Network, Node};

const NONE: u32 = u32::MAX;
const FULL: u32 = u32::MAX - 1;

/// A [`Route`] in half the space.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Way {
    pub(super) gateway: u32,
    pub(super) hops: u32,
    via: Node,
}

impl Way {
    pub(super) fn route(self) -> Route {
        Route::new(self.gateway as usize, self.hops, (self.via != NONE).then_some(self.via))
    }
}

/// For each node, shortest ways to its nearest gateways, the nearest first.
///
/// A node's way to a gateway runs only through nodes that list that gateway too.
#[derive(Default)]
pub(super) struct Nearest {
    width: usize,
    /// For each node: [`NONE`], [`FULL`], or the last gateway that it took. Nearly every offer is
    /// turned down on this alone.
    states: Vec<u32>,
    counts: Vec<u32>,
    ways: Vec<Way>,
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
        let mut nearest = Self::default();
        let hosts = (0..).zip(gateways).filter_map(|(index, gateway)| Some((gateway.node?, index)));
        let heard = gateways.iter().map(|gateway| gateway.heard(network));
        nearest.run(network.graph(), hosts, heard, width.min(gateways.len()), max_hops);
        nearest
    }

    /// Searches anew, at a cost that depends only on what it reaches. `hosts` are the nodes that
    /// gateways are on, and `heard` lists for each gateway the nodes within one hop.
    pub(super) fn run(
        &mut self,
        graph: &Graph,
        hosts: impl IntoIterator<Item = (Node, u32)>,
        heard: impl IntoIterator<Item = impl AsRef<[Node]>>,
        width: usize,
        max_hops: u32,
    ) {
        for (node, _) in self.order.drain(..) {
            (self.states[node as usize], self.counts[node as usize]) = (NONE, 0);
        }
        self.width = width.max(1);
        self.states.resize(graph.node_count(), NONE);
        self.counts.resize(graph.node_count(), 0);
        self.ways.resize(graph.node_count() * self.width, Way::default());
        for (host, gateway) in hosts {
            self.offer(&[host], Way { gateway, hops: 0, via: NONE });
        }
        let mut next = self.order.len();
        for (gateway, heard) in (0..).zip(heard).filter(|_| max_hops > 0) {
            self.offer(heard.as_ref(), Way { gateway, hops: 1, via: NONE });
        }
        let mut hops = 1;
        while hops < max_hops && next < self.order.len() {
            hops += 1;
            for entry in std::mem::replace(&mut next, self.order.len())..next {
                let (via, gateway) = self.order[entry];
                self.offer(graph.neighbours(via), Way { gateway, hops, via });
            }
        }
    }

    #[inline(always)]
    fn offer(&mut self, nodes: &[Node], way: Way) {
        for &node in nodes {
            let state = self.states[node as usize];
            if (state != FULL) & (state != way.gateway) {
                self.take(node, way);
            }
        }
    }

    #[inline]
    fn take(&mut self, node: Node, way: Way) {
        let (count, width) = (self.counts[node as usize] as usize, self.width);
        let ways = &mut self.ways[node as usize * width..][..width];
        if ways[..count].iter().all(|held| held.gateway != way.gateway) {
            ways[count] = way;
            self.counts[node as usize] += 1;
            self.states[node as usize] = if count + 1 == width { FULL } else { way.gateway };
            self.order.push((node, way.gateway));
        }
    }

    /// The ways of `node`, by rising hops.
    #[inline]
    pub(super) fn of(&self, node: Node) -> &[Way] {
        &self.ways[node as usize * self.width..][..self.counts[node as usize] as usize]
    }

    /// Each node's shortest route, if it has one.
    pub(super) fn routes(&self) -> Vec<Option<Route>> {
        let nodes = 0..self.counts.len() as Node;
        nodes.map(|node| self.of(node).first().map(|way| way.route())).collect()
    }

    /// The nodes that have a way, by the hops of their shortest.
    pub(super) fn nodes(&self) -> impl DoubleEndedIterator<Item = Node> + Clone + '_ {
        let is_first = |&&(node, gateway): &&(Node, u32)| {
            self.width == 1 || self.of(node)[0].gateway == gateway
        };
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
        let others =
            self.of(node).iter().map(|way| way.gateway as usize).filter(|&other| other != own);
        std::iter::once(own).chain(others).take(count).collect()
    }
}
