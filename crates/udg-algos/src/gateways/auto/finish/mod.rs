//! From gateways that serve a problem to the plan that is best to live with.

mod balance;
mod recentre;

use crate::gateways::nearest::Nearest;
use crate::gateways::{Gateway, Plan, Problem, margin};
use crate::{Control, Node};

/// Routes every node that has its gateways within `max_hops`, and leaves out the others.
///
/// New gateways move where that saves hops, and ties between gateways are settled so as to even the
/// loads. No served node is lost and no cost rises. Capacities are not looked at.
pub(super) fn plan(
    problem: &Problem,
    mut gateways: Vec<Gateway>,
    max_hops: u32,
    control: &Control,
) -> Plan {
    let network = problem.network;
    let needed = problem.redundancy;
    let nearest = recentre::improve(problem, &mut gateways, max_hops, control);
    let is_served = |node| nearest.of(node).len() >= needed;

    let mut routes = nearest.routes();
    if max_hops > 0 && !control.should_stop() {
        let order: Vec<_> = nearest.nodes().collect();
        balance::even_out(network, &gateways, &order, is_served, &mut routes);
    }
    for node in (0..network.node_count() as Node).filter(|&node| !is_served(node)) {
        routes[node as usize] = None;
    }

    let mut plan = Plan::new(gateways, routes);
    if needed > 1 {
        plan.choices = choices(&plan, &nearest, needed);
    }
    margin::widen(problem, &mut plan);
    plan
}

/// Each served node's own gateway and its nearest others.
pub(super) fn choices(plan: &Plan, nearest: &Nearest, needed: usize) -> Vec<Vec<usize>> {
    let routes = (0..).zip(&plan.routes);
    routes
        .map(|(node, route)| {
            route.map(|route| nearest.choices(node, route.gateway, needed)).unwrap_or_default()
        })
        .collect()
}
