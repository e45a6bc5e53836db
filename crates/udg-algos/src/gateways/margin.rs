//! How far a free gateway may be moved, and where that is farthest.

use rayon::prelude::*;
use udg_geom::Circle;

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
    let margin = |(index, gateway): (usize, &Gateway)| {
        let position = free_position(problem, gateway)?;
        let rule = problem.network.rule()?;
        let needed = positions(problem, &must_hear(problem, plan, index, position));
        let farthest = needed.iter().map(|&point| rule.coords().distance(position, point));
        Some((rule.range() - farthest.fold(0.0, f64::max)).max(0.0))
    };
    Ok(plan.gateways.iter().enumerate().map(margin).collect())
}

/// `gateway`, moved to the centre of all that it hears if it is free. It may hear more there.
pub(super) fn centred(problem: &Problem, mut gateway: Gateway) -> Gateway {
    let Some(position) = free_position(problem, &gateway) else { return gateway };
    let mut needed = problem.network.heard_from(position);
    while let Some((position, heard)) = centre(problem, &needed) {
        gateway.position = Some(position);
        if heard == needed {
            break;
        }
        needed = heard;
    }
    gateway
}

/// Moves each free gateway to the centre of the smallest circle round the nodes it must hear.
pub(super) fn widen(problem: &Problem, plan: &mut Plan) {
    let has_shortest_routes = problem.capacity.is_none() && problem.relay_load.is_none();
    let best_place = |index: usize| {
        let position = free_position(problem, &plan.gateways[index])?;
        let needed = must_hear(problem, plan, index, position);
        let (position, heard) = centre(problem, &needed)?;
        let is_near = |&node: &Node| plan.routes[node as usize].is_some_and(|route| route.hops < 2);
        let shortens_none =
            heard == needed || (problem.redundancy == 1 && heard.iter().all(is_near));
        (shortens_none || !has_shortest_routes).then_some((position, heard))
    };
    let moves: Vec<_> = (0..plan.gateways.len()).into_par_iter().map(best_place).collect();
    let points = problem.network.points().unwrap_or_default();
    for (index, found) in moves.into_iter().enumerate() {
        let Some((position, heard)) = found else { continue };
        plan.gateways[index].position = Some(position);
        let is_beneath =
            |&node: &Node| points[node as usize] == position && is_direct(plan, node, index);
        if let Some(host) = heard.into_iter().find(is_beneath) {
            settle_on(problem, plan, index, host);
        }
    }
}

/// A gateway that lands exactly on one of its nodes is on that node.
fn settle_on(problem: &Problem, plan: &mut Plan, index: usize, host: Node) {
    plan.gateways[index].node = Some(host);
    if let Some(route) = &mut plan.routes[host as usize] {
        route.hops = 0;
    }
    let mut behind = vec![host];
    while let Some(node) = behind.pop() {
        for &other in problem.network.graph().neighbours(node) {
            if let Some(route) = &mut plan.routes[other as usize]
                && route.via == Some(node)
            {
                route.hops -= 1;
                route.via = route.via.filter(|_| node != host);
                behind.push(other);
            }
        }
    }
}

/// The position that hears `needed` with the most margin, and all that it hears.
fn centre(problem: &Problem, needed: &[Node]) -> Option<(Point, Vec<Node>)> {
    let circle = Circle::enclosing(problem.network.coords()?, &positions(problem, needed))?;
    let heard = problem.network.heard_from(circle.centre);
    let is_sound = needed.iter().all(|node| heard.binary_search(node).is_ok());
    is_sound.then_some((circle.centre, heard))
}

fn free_position(problem: &Problem, gateway: &Gateway) -> Option<Point> {
    let is_free = problem.sites == Sites::Anywhere && !gateway.kept && gateway.node.is_none();
    gateway.position.filter(|_| is_free)
}

fn is_direct(plan: &Plan, node: Node, index: usize) -> bool {
    let route = plan.routes.get(node as usize).copied().flatten();
    route.is_some_and(|route| route.gateway == index && route.via.is_none())
}

/// Backup routes are not stored, so any node that the gateway hears may carry one.
fn must_hear(problem: &Problem, plan: &Plan, index: usize, position: Point) -> Vec<Node> {
    let mut heard = problem.network.heard_from(position);
    heard.retain(|&node| problem.redundancy > 1 || is_direct(plan, node, index));
    heard
}

fn positions(problem: &Problem, nodes: &[Node]) -> Vec<Point> {
    let points = problem.network.points().unwrap_or_default();
    nodes.iter().map(|&node| points[node as usize]).collect()
}
