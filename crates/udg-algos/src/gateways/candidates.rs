//! The gateways that a problem has already, and those that it may add.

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
        // The kept gateways have the first choice of the nodes at a position, then the cheapest sites.
        let mut order: Vec<usize> = (0..given.len()).collect();
        if let Some(costs) = problem.site_costs {
            order.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]));
        }
        let positions: Vec<Point> =
            problem.kept.iter().copied().chain(order.iter().map(|&site| given[site])).collect();
        let mut is_host = vec![false; network.node_count()];
        // `None` where every node at the position hosts a gateway already.
        let mut placed = positions.iter().zip(network.hosts(&positions)).map(|(&at, node)| {
            let is_full =
                node.is_some_and(|node| std::mem::replace(&mut is_host[node as usize], true));
            (!is_full).then(|| Gateway { node, ..Gateway::free(at) })
        });
        let keep = |(&position, placed): (&Point, Option<Gateway>)| Gateway {
            kept: true,
            ..placed.unwrap_or(Gateway::free(position))
        };
        let kept = problem.kept.iter().zip(&mut placed).map(keep).collect();
        let open = if let Sites::Given(_) = problem.sites {
            let vacant = order.into_iter().zip(placed);
            let mut open: Vec<Gateway> = vacant
                .filter_map(|(site, placed)| Some(Gateway { site: Some(site), ..placed? }))
                .collect();
            open.sort_by_key(|gateway| gateway.site);
            open
        } else {
            let vacant = network.graph().nodes().filter(|&node| !is_host[node as usize]);
            vacant.map(|node| Gateway::on_node(network, node)).collect()
        };
        Self { kept, open }
    }
}

/// The free gateway that hears all of `heard` with the most margin.
pub(super) fn place(network: &Network, heard: &[Node]) -> Gateway {
    let circle = network.points().zip(network.coords()).and_then(|(points, coords)| {
        let heard: Vec<Point> = heard.iter().map(|&node| points[node as usize]).collect();
        Circle::enclosing(coords, &heard)
    });
    Gateway { position: circle.map(|circle| circle.centre), ..Gateway::default() }
}
