//! Evens the loads, at no cost in hops.

use rayon::prelude::*;

use crate::gateways::{Gateway, Route};
use crate::{Network, Node};

const MOST_PASSES: usize = 6;
/// Arcs that may be read after the first pass.
const WORK: usize = 4_000_000;

/// Hands whole branches to an equally near gateway that is less busy.
///
/// `routes` must be shortest routes, and `order` their nodes by rising hops. Every move lowers the
/// sum of the squared loads.
pub(super) fn even_out(
    network: &Network,
    gateways: &[Gateway],
    order: &[Node],
    is_served: impl Fn(Node) -> bool,
    routes: &mut [Option<Route>],
) {
    if gateways.len() < 2 {
        return;
    }
    let graph = network.graph();
    let heard = |(index, gateway): (usize, &Gateway)| {
        gateway.heard(network).into_iter().map(move |node| (node, index))
    };
    let mut hearers: Vec<(Node, usize)> =
        gateways.par_iter().enumerate().flat_map_iter(heard).collect();
    hearers.sort_unstable();
    let split = |route: &Option<Route>| route.map_or((u32::MAX, 0), |r| (r.hops, r.gateway as u32));
    let (hops, mut owners): (Vec<u32>, Vec<u32>) = routes.iter().map(split).unzip();

    let nearer = |&node: &Node| {
        let is_nearer = |other: &Node| hops[*other as usize] == hops[node as usize].wrapping_sub(1);
        graph.neighbours(node).iter().copied().filter(is_nearer).collect()
    };
    let parents: Vec<Vec<Node>> = order.par_iter().with_min_len(1024).map(nearer).collect();

    let mut branch = vec![0; routes.len()];
    for _ in 0..MOST_PASSES.min(1 + WORK / (2 * graph.edge_count() + 1)) {
        let mut loads = vec![0; gateways.len()];
        branch.fill(0);
        for &node in order.iter().rev() {
            branch[node as usize] += u32::from(is_served(node));
            match routes[node as usize].and_then(|route| route.via) {
                Some(via) => branch[via as usize] += branch[node as usize],
                None => loads[owners[node as usize] as usize] += branch[node as usize],
            }
        }
        let mut has_moved = false;
        for (&node, parents) in order.iter().zip(&parents) {
            let Some(route) = &mut routes[node as usize] else { continue };
            let lightest = match route.via {
                Some(via) => {
                    route.gateway = owners[via as usize] as usize;
                    parents
                        .iter()
                        .map(|&parent| (owners[parent as usize] as usize, Some(parent)))
                        .min_by_key(|&(gateway, _)| loads[gateway])
                }
                None if route.hops == 0 => None,
                None => hearers[hearers.partition_point(|&(other, _)| other < node)..]
                    .iter()
                    .take_while(|&&(other, _)| other == node)
                    .map(|&(_, gateway)| (gateway, None))
                    .min_by_key(|&(gateway, _)| loads[gateway]),
            };
            let size = branch[node as usize];
            if let Some((gateway, via)) = lightest
                && size > 0
                && loads[gateway] + size < loads[route.gateway]
            {
                loads[route.gateway] -= size;
                loads[gateway] += size;
                (route.gateway, route.via) = (gateway, via);
                has_moved = true;
            }
            owners[node as usize] = route.gateway as u32;
        }
        if !has_moved {
            break;
        }
    }
}
