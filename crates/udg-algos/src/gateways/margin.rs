//! How far a free gateway may be moved, and where that is farthest.

use rayon::prelude::*;
use udg_graph::NodeSet;

use super::reception::Reception;
use super::{Gateway, Plan, Problem, Sites};
use crate::{Error, Node, Point};

/// For each gateway of `plan`, how far it may be moved in any direction with every route intact.
///
/// This is the range less the distance to the farthest node that it serves directly; with
/// redundancy, to the farthest node that it hears. It is `None` for a gateway whose place was not
/// free: a kept one, one at an allowed site, and one on a node, which would cost that node a hop.
///
/// # Errors
/// [`Error::Invalid`] for bad settings, or a plan that does not fit the network.
///
/// ```
/// use udg_algos::gateways::{self, Gateway, Goal, Plan, Problem, Route};
/// use udg_algos::{Coords, LinkRule, Network, Point};
///
/// let points = vec![Point::new(0.0, 0.0), Point::new(6.0, 0.0)];
/// let network = Network::from_points(points, LinkRule::new(Coords::Planar, 5.0)?)?;
/// let between = Gateway::new(Some(Point::new(3.0, 0.0)), None);
/// let plan = Plan::new(vec![between], vec![Some(Route::new(0, 1, None)); 2]);
///
/// let problem = Problem::new(&network, Goal::WorstHops { k: 1 });
/// assert_eq!(gateways::margins(&problem, &plan)?, [Some(2.0)]);
/// # Ok::<(), udg_algos::Error>(())
/// ```
pub fn margins(problem: &Problem, plan: &Plan) -> Result<Vec<Option<f64>>, Error> {
    plan.validate(problem)?;
    let reception = Reception::new(problem.network);
    let margin = |(gateway, direct): (&Gateway, Vec<Node>)| {
        let position = free_position(problem, gateway)?;
        let needed = must_hear(problem, direct, position);
        reception.margin(position, &needed).map(|margin| margin.max(0.0))
    };
    Ok(plan.gateways.par_iter().zip(served_directly(problem, plan)).map(margin).collect())
}

/// `gateway`, moved to the centre of all that it hears if it is free. It may hear more there.
pub(super) fn centred(problem: &Problem, mut gateway: Gateway) -> Gateway {
    // Among thousands of nodes nearly every move brings in another, and gains nothing.
    const MOST_MOVES: usize = 4;
    let Some(position) = free_position(problem, &gateway) else { return gateway };
    let mut needed = Reception::new(problem.network).at(position);
    for _ in 0..MOST_MOVES {
        let Some((position, heard)) = centre(problem, &needed) else { break };
        gateway.position = Some(position);
        if heard == std::mem::replace(&mut needed, heard.clone()) {
            break;
        }
    }
    gateway
}

/// Moves each free gateway to the centre of the smallest circle round the nodes it must hear.
pub(super) fn widen(problem: &Problem, plan: &mut Plan) {
    let reception = Reception::new(problem.network);
    let has_shortest_routes = problem.capacity.is_none() && problem.relay_load.is_none();
    let original = |node: Node| reception.blocks.original[node as usize];
    let best_place = |(gateway, direct): (&Gateway, Vec<Node>)| {
        let needed = must_hear(problem, direct.clone(), free_position(problem, gateway)?);
        let (position, heard) = centre(problem, &needed)?;
        let is_near = |node| plan.routes[original(node) as usize].is_some_and(|way| way.hops < 2);
        let shortens_none =
            || heard == needed || (problem.redundancy == 1 && heard.iter().all(is_near));
        let beneath = direct.into_iter().filter(|&node| reception.position(node) == position);
        (!has_shortest_routes || shortens_none()).then(|| (position, beneath.map(original).min()))
    };
    let direct = served_directly(problem, plan);
    let moves: Vec<_> = plan.gateways.par_iter().zip(direct).map(best_place).collect();
    let mut hosts = Vec::new();
    for (gateway, (position, host)) in
        plan.gateways.iter_mut().zip(moves).filter_map(|(gateway, to)| Some((gateway, to?)))
    {
        // A gateway that lands exactly on one of its nodes is on that node.
        (gateway.position, gateway.node) = (Some(position), host);
        hosts.extend(host);
    }
    if !hosts.is_empty() {
        shorten_routes_through(&hosts, plan);
    }
}

/// Takes a hop off the routes of new `hosts`, and of the nodes behind them.
fn shorten_routes_through(hosts: &[Node], plan: &mut Plan) {
    let mut is_shorter = vec![false; plan.routes.len()];
    hosts.iter().for_each(|&host| is_shorter[host as usize] = true);
    let mut routes: Vec<_> = plan.routes.iter_mut().zip(0..).filter(|at| at.0.is_some()).collect();
    routes.sort_by_key(|(route, _)| route.map(|route| route.hops));
    for (route, node) in
        routes.into_iter().filter_map(|(route, node)| Some((route.as_mut()?, node)))
    {
        is_shorter[node] |= route.via.is_some_and(|via| is_shorter[via as usize]);
        if is_shorter[node] {
            route.hops -= 1;
            route.via = route.via.filter(|_| route.hops > 1);
        }
    }
}

/// The position that hears `needed` with the most margin, and all that it hears.
fn centre(problem: &Problem, needed: &NodeSet) -> Option<(Point, NodeSet)> {
    let reception = Reception::new(problem.network);
    let centre = reception.centre_for(needed)?;
    Some((centre, reception.at(centre))).filter(|(_, heard)| needed.is_subset(heard))
}

fn free_position(problem: &Problem, gateway: &Gateway) -> Option<Point> {
    let is_free = problem.sites == Sites::Anywhere && !gateway.kept && gateway.node.is_none();
    gateway.position.filter(|_| is_free)
}

/// For each gateway, the nodes whose routes go straight to it, as the blocks number them.
fn served_directly(problem: &Problem, plan: &Plan) -> Vec<Vec<Node>> {
    let mut direct = vec![Vec::new(); plan.gateways.len()];
    for (node, &original) in (0..).zip(&problem.network.blocks().original) {
        let route = plan.routes[original as usize].filter(|route| route.via.is_none());
        route
            .and_then(|route| direct.get_mut(route.gateway))
            .into_iter()
            .for_each(|own| own.push(node));
    }
    direct
}

/// Backup routes are not stored, so any node that the gateway hears may carry one.
fn must_hear(problem: &Problem, direct: Vec<Node>, position: Point) -> NodeSet {
    match problem.redundancy {
        1 => direct.into_iter().collect(),
        _ => Reception::new(problem.network).at(position),
    }
}
