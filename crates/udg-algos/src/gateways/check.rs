//! Judges a plan, by code that no solver uses.

use std::collections::HashSet;

use super::{Gateway, Goal, Plan, Problem, Route, Sites};
use crate::checking::{Links, Search};
use crate::{Fault, Point};

/// The value of `plan` under the problem's goal, if it keeps every constraint.
///
/// Links are found again from the positions. A route need not be a shortest one, but its `hops`
/// must be its true length, and it must stay with one gateway. A node that is left out may pass on
/// the traffic of others, except under a capacity or a relay load.
///
/// Takes time linear in the number of nodes. With redundancy it also searches from each gateway,
/// as far as the last node that names it.
///
/// # Errors
/// The first [`Fault`] found.
///
/// ```
/// use udg_algos::gateways::{self, Gateway, Goal, Plan, Problem, Route};
/// use udg_algos::{Graph, Network};
///
/// // 0 - 1 - 2, with a gateway on node 0
/// let network = Network::from_graph(Graph::from_edges(3, [(0, 1), (1, 2)])?);
/// let gateway = Gateway::new(None, Some(0));
/// let routes = [Route::new(0, 0, None), Route::new(0, 1, None), Route::new(0, 2, Some(1))];
/// let plan = Plan::new(vec![gateway], routes.map(Some).to_vec());
///
/// let judge = |goal| gateways::check(&Problem::new(&network, goal), &plan);
/// assert_eq!(judge(Goal::WorstHops { k: 1 }), Ok(2.0));
/// assert_eq!(judge(Goal::FewestGateways { max_hops: 1 }).unwrap_err().node, Some(2));
/// # Ok::<(), udg_algos::Error>(())
/// ```
pub fn check(problem: &Problem, plan: &Plan) -> Result<f64, Fault> {
    problem.validate().map_err(|error| Fault::new(error.to_string()))?;
    let node_count = problem.network.node_count();
    if plan.routes.len() != node_count {
        return Err(Fault::new(format!("{} routes for {node_count} nodes", plan.routes.len())));
    }
    let links = Links::of(problem.network);
    let hosted = check_places(problem, plan)?;
    check_kept(problem, plan, &links, &hosted)?;
    let cost = check_new(problem, plan)?;
    let mut claims = check_routes(problem, plan, &links, &hosted)?;
    check_choices(problem, plan, &mut claims)?;
    let farthest_claim = check_claims(problem, plan, &links, &claims)?;
    check_loads(problem, plan)?;

    let hops = plan.routes.iter().flatten().map(|route| route.hops);
    Ok(match problem.goal {
        Goal::WorstHops { .. } => f64::from(hops.fold(farthest_claim, u32::max)),
        Goal::TotalHops { .. } => hops.map(f64::from).sum(),
        Goal::FewestGateways { .. } => cost,
    })
}

/// What a node says of a gateway that its stored route does not show.
#[derive(Clone, Copy)]
enum Claim {
    /// The gateway is one of the node's choices.
    Choice { node: usize },
    /// The node's route goes on through `via`, which is left out and `hops` from the gateway.
    Passage { node: usize, via: usize, hops: u32 },
}

/// Gateways are counted from 1 in messages, as in a plan's summary.
fn gateway_fault(index: usize, reason: &str) -> Fault {
    Fault::new(format!("gateway {} {reason}", index + 1))
}

fn hop_limit(problem: &Problem) -> u32 {
    match problem.goal {
        Goal::FewestGateways { max_hops } => max_hops,
        Goal::WorstHops { .. } | Goal::TotalHops { .. } => u32::MAX,
    }
}

/// Returns the gateway on each node.
fn check_places(problem: &Problem, plan: &Plan) -> Result<Vec<Option<usize>>, Fault> {
    let network = problem.network;
    let mut hosted = vec![None; network.node_count()];
    for (index, gateway) in plan.gateways.iter().enumerate() {
        let Some(host) = gateway.node.map(|node| node as usize) else {
            let place = gateway.position.zip(network.coords());
            if !place.is_some_and(|(position, coords)| coords.admits(position)) {
                return Err(gateway_fault(index, "is neither on a node nor at a position"));
            }
            continue;
        };
        if host >= hosted.len() {
            return Err(gateway_fault(index, "is on a node that does not exist"));
        }
        if gateway.position != network.points().map(|points| points[host]) {
            return Err(gateway_fault(index, "is not at the position of its node"));
        }
        if hosted[host].replace(index).is_some() {
            return Err(Fault::at(host, "hosts two gateways"));
        }
    }
    Ok(hosted)
}

fn check_kept(
    problem: &Problem,
    plan: &Plan,
    links: &Links,
    hosted: &[Option<usize>],
) -> Result<(), Fault> {
    let points = problem.network.points().unwrap_or_default();
    for (index, &position) in problem.kept.iter().enumerate() {
        let is_there = |gateway: &&Gateway| gateway.kept && gateway.position == Some(position);
        let Some(gateway) = plan.gateways.get(index).filter(is_there) else {
            return Err(Fault::new(format!("kept gateway {} is missing or has moved", index + 1)));
        };
        let is_taken_over = |&node: &usize| {
            points[node] == position && hosted[node].is_some_and(|by| by >= problem.kept.len())
        };
        if gateway.node.is_none()
            && let Some(node) = links.heard_from(position).into_iter().filter(is_taken_over).min()
        {
            return Err(Fault::at(node, "hosts a kept gateway and a new one"));
        }
    }
    Ok(())
}

/// Returns the number or cost of the new gateways.
fn check_new(problem: &Problem, plan: &Plan) -> Result<f64, Fault> {
    let mut used = HashSet::new();
    let mut total = 0.0;
    for (index, gateway) in plan.gateways.iter().enumerate().skip(problem.kept.len()) {
        if gateway.kept {
            return Err(gateway_fault(index, "is marked as kept, but was not installed"));
        }
        let entry = match problem.sites {
            Sites::Anywhere => None,
            Sites::Nodes => {
                Some(gateway.node.ok_or_else(|| gateway_fault(index, "is not on a node"))? as usize)
            }
            Sites::Given(given) => {
                let site = given_site(gateway, given)
                    .ok_or_else(|| gateway_fault(index, "is not at an allowed site"))?;
                if !used.insert(site) {
                    return Err(gateway_fault(index, "is at a site that is used already"));
                }
                Some(site)
            }
        };
        total += problem.site_costs.zip(entry).map_or(1.0, |(costs, entry)| costs[entry]);
    }
    let count = plan.gateways.len() - problem.kept.len();
    match problem.goal {
        Goal::WorstHops { k } | Goal::TotalHops { k } if count > k => {
            Err(Fault::new(format!("{count} new gateways, but k is {k}")))
        }
        _ => Ok(total),
    }
}

fn given_site(gateway: &Gateway, given: &[Point]) -> Option<usize> {
    gateway.site.filter(|&site| given.get(site).is_some_and(|&at| gateway.position == Some(at)))
}

/// Checks each route's first step. As `hops` falls by one at every step, no route can loop.
fn check_routes(
    problem: &Problem,
    plan: &Plan,
    links: &Links,
    hosted: &[Option<usize>],
) -> Result<Vec<Vec<Claim>>, Fault> {
    let needs_own_nodes = problem.capacity.is_some() || problem.relay_load.is_some();
    let mut claims = vec![Vec::new(); plan.gateways.len()];
    let mut left_out = 0;
    for (node, route) in plan.routes.iter().enumerate() {
        let fault = |reason: String| Err(Fault::at(node, reason));
        let Some(Route { gateway, hops, via }) = *route else {
            left_out += 1;
            match problem.leave_out {
                allowed if left_out <= allowed => continue,
                0 => return fault("has no gateway".into()),
                allowed => return fault(format!("is left out, but only {allowed} may be")),
            }
        };
        if gateway >= plan.gateways.len() {
            return fault("is routed to a gateway that does not exist".into());
        }
        if hops > hop_limit(problem) {
            return fault(format!(
                "is {hops} hops out, beyond the limit of {}",
                hop_limit(problem)
            ));
        }
        let true_hops = match via.map(|via| via as usize) {
            None if hosted[node] == Some(gateway) => 0,
            _ if hosted[node].is_some() => return fault("does not use its own gateway".into()),
            None if hears(problem, links, &plan.gateways[gateway], node) => 1,
            None => return fault(format!("is out of range of gateway {}", gateway + 1)),
            Some(via) if !links.joins(node, via) => {
                return fault("is not linked to the next node of its route".into());
            }
            Some(via) => match plan.routes[via] {
                Some(onward) if onward.gateway == gateway => u64::from(onward.hops) + 1,
                Some(_) => return fault("is routed through a node of another gateway".into()),
                None if needs_own_nodes || hops == 0 => {
                    return fault("is routed through a node that is left out".into());
                }
                None => {
                    claims[gateway].push(Claim::Passage { node, via, hops: hops - 1 });
                    continue;
                }
            },
        };
        if u64::from(hops) != true_hops {
            return fault(format!("claims {hops} hops, but its route has {true_hops}"));
        }
    }
    Ok(claims)
}

fn hears(problem: &Problem, links: &Links, gateway: &Gateway, node: usize) -> bool {
    let discs = problem.network.points().zip(problem.network.rule());
    match (gateway.node, gateway.position.zip(discs)) {
        (Some(host), _) => links.joins(host as usize, node),
        (None, Some((position, (points, rule)))) => rule.links(position, points[node]),
        (None, None) => false,
    }
}

fn check_choices(problem: &Problem, plan: &Plan, claims: &mut [Vec<Claim>]) -> Result<(), Fault> {
    let needed = problem.redundancy;
    if needed == 1 && plan.choices.is_empty() {
        return Ok(());
    }
    if plan.choices.len() != plan.routes.len() {
        return Err(Fault::new("with redundancy, each node needs a list of its gateways"));
    }
    for (node, (route, choices)) in plan.routes.iter().zip(&plan.choices).enumerate() {
        let Some(route) = route else {
            if choices.is_empty() {
                continue;
            }
            return Err(Fault::at(node, "is left out, but lists gateways"));
        };
        let different = choices.iter().collect::<HashSet<_>>().len();
        if different < needed {
            let reason = format!("needs {needed} different gateways, but has {different}");
            return Err(Fault::at(node, reason));
        }
        if choices[0] != route.gateway {
            return Err(Fault::at(node, "does not list its route's gateway first"));
        }
        for &gateway in &choices[1..] {
            let missing = || Fault::at(node, "lists a gateway that does not exist");
            claims.get_mut(gateway).ok_or_else(missing)?.push(Claim::Choice { node });
        }
    }
    Ok(())
}

/// Searches from each gateway until its claims are settled. Returns the hops of the farthest.
fn check_claims(
    problem: &Problem,
    plan: &Plan,
    links: &Links,
    claims: &[Vec<Claim>],
) -> Result<u32, Fault> {
    if claims.iter().all(Vec::is_empty) {
        return Ok(0);
    }
    let (mut search, mut farthest) = (Search::new(links), 0);
    for (index, (gateway, claims)) in plan.gateways.iter().zip(claims).enumerate() {
        let (depth, level) = match (gateway.node, gateway.position) {
            (Some(host), _) => (0, vec![host as usize]),
            (None, position) => (1, position.map(|at| links.heard_from(at)).unwrap_or_default()),
        };
        search.restart(level, depth);
        for &claim in claims {
            match claim {
                Claim::Choice { node } => {
                    let reason = || format!("does not reach gateway {} in the limit", index + 1);
                    let hops = search.hops_to(node).filter(|&hops| hops <= hop_limit(problem));
                    farthest = farthest.max(hops.ok_or_else(|| Fault::at(node, reason()))?);
                }
                Claim::Passage { node, via, hops } if search.hops_to(via) != Some(hops) => {
                    return Err(Fault::at(node, "claims hops that its route does not have"));
                }
                Claim::Passage { .. } => {}
            }
        }
    }
    Ok(farthest)
}

fn check_loads(problem: &Problem, plan: &Plan) -> Result<(), Fault> {
    let mut served: Vec<(usize, Route)> = plan
        .routes
        .iter()
        .enumerate()
        .filter_map(|(node, route)| Some((node, (*route)?)))
        .collect();
    if let Some(capacity) = problem.capacity {
        let mut loads = vec![0; plan.gateways.len()];
        served.iter().for_each(|(_, route)| loads[route.gateway] += 1);
        if let Some(index) = loads.iter().position(|&load| load > capacity) {
            let reason = format!("serves {} nodes, but has room for {capacity}", loads[index]);
            return Err(gateway_fault(index, &reason));
        }
    }
    if let Some(limit) = problem.relay_load {
        let mut behind = vec![0; plan.routes.len()];
        served.sort_by_key(|(_, route)| std::cmp::Reverse(route.hops));
        for (node, route) in served {
            if behind[node] > limit {
                let reason = format!("relays for {} nodes, but the limit is {limit}", behind[node]);
                return Err(Fault::at(node, reason));
            }
            if let Some(via) = route.via {
                behind[via as usize] += behind[node] + 1;
            }
        }
    }
    Ok(())
}
