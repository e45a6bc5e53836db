//! The gateways that a problem has already, and those that it may add.

use rustc_hash::FxHashMap;
use udg_geom::Circle;

use super::{Gateway, Problem, Sites};
use crate::{Network, Node, Point};

/// The kept gateways, and the new ones that can be listed without looking at any geometry.
pub(super) struct Listed {
    pub(super) kept: Vec<Gateway>,
    /// The given sites in their order, or else the nodes that host no kept gateway.
    pub(super) open: Vec<Gateway>,
}

impl Listed {
    pub(super) fn new(problem: &Problem) -> Self {
        let network = problem.network;
        let given = if let Sites::Given(given) = problem.sites { given } else { &[] };
        let mut hosts = Hosts::new(network, problem.kept.iter().chain(given));
        let kept: Vec<Gateway> = problem
            .kept
            .iter()
            .map(|&position| Gateway { kept: true, ..hosts.gateway_at(position) })
            .collect();
        let open = if let Sites::Given(_) = problem.sites {
            let mut sites: Vec<_> = given.iter().enumerate().collect();
            if let Some(costs) = problem.site_costs {
                sites.sort_by(|a, b| costs[a.0].total_cmp(&costs[b.0]));
            }
            // A site whose nodes all host a kept gateway or a cheaper site is taken.
            let vacant = sites.into_iter().filter_map(|(site, &position)| {
                let is_full = hosts.is_full(position);
                (!is_full).then(|| Gateway { site: Some(site), ..hosts.gateway_at(position) })
            });
            let mut open: Vec<Gateway> = vacant.collect();
            open.sort_by_key(|gateway| gateway.site);
            open
        } else {
            let mut is_host = vec![false; network.node_count()];
            kept.iter()
                .filter_map(|gateway| gateway.node)
                .for_each(|node| is_host[node as usize] = true);
            let vacant = network.graph().nodes().filter(|&node| !is_host[node as usize]);
            vacant.map(|node| Gateway::on_node(network, node)).collect()
        };
        Self { kept, open }
    }
}

/// Hands out the nodes at some positions, each once, lowest first.
struct Hosts(FxHashMap<[u64; 2], (Vec<Node>, usize)>);

impl Hosts {
    fn new<'a>(network: &Network, positions: impl Iterator<Item = &'a Point>) -> Self {
        let mut hosts: FxHashMap<_, (Vec<Node>, usize)> =
            positions.map(|&position| (key(position), Default::default())).collect();
        if !hosts.is_empty() {
            for (node, &point) in (0..).zip(network.points().unwrap_or_default()) {
                hosts.entry(key(point)).and_modify(|(nodes, _)| nodes.push(node));
            }
        }
        Self(hosts)
    }

    fn is_full(&self, position: Point) -> bool {
        self.0
            .get(&key(position))
            .is_some_and(|(nodes, taken)| !nodes.is_empty() && *taken >= nodes.len())
    }

    fn gateway_at(&mut self, position: Point) -> Gateway {
        let (nodes, taken) = self.0.entry(key(position)).or_default();
        *taken += 1;
        Gateway { node: nodes.get(*taken - 1).copied(), ..Gateway::free(position) }
    }
}

/// Adding zero makes -0 equal to 0.
fn key(position: Point) -> [u64; 2] {
    [(position.x + 0.0).to_bits(), (position.y + 0.0).to_bits()]
}

/// The free gateway that hears all of `heard` with the most margin.
pub(super) fn place(network: &Network, heard: &[Node]) -> Gateway {
    let circle = network.points().zip(network.coords()).and_then(|(points, coords)| {
        let heard: Vec<Point> = heard.iter().map(|&node| points[node as usize]).collect();
        Circle::enclosing(coords, &heard)
    });
    Gateway { position: circle.map(|circle| circle.centre), ..Gateway::default() }
}
