//! The best plan that can be found and proved in the time.

use std::time::Duration;

use super::candidates::Listed;
use super::nearest::Nearest;
use super::search::{self, Placement, Question};
use super::{Gateway, Goal, Plan, Problem, Sites, capacity, finish, remedy};
use crate::locality::is_in_order;
use crate::{Control, Error, Infeasible, Solution};

/// The time to route a node, in a network that is in good order and in any other.
const FINISHING_PER_NODE: [Duration; 2] = [Duration::from_nanos(500), Duration::from_nanos(1000)];

/// Places gateways with a proved lower bound, improving both until they meet or `control` stops.
///
/// There is a valid plan after a few breadth-first searches, even if the time is already up. The
/// problem is NP-hard, but street networks of tens of thousands of nodes are usually settled within
/// seconds. Only a few *witness* nodes are covered explicitly: their optimum is a lower bound, and
/// each cover of them that misses someone yields new witnesses. Free sites are the maximal sets of
/// nodes that one position hears, so discs that only touch count, and one site may join several
/// components.
///
/// Among plans of equal value it leans to fewer total hops, then to even loads.
///
/// # Errors
/// [`Error::Infeasible`], with the nodes to blame, if no plan exists; [`Error::Invalid`] or
/// [`Error::Unsupported`] for settings that make no sense or do not combine.
///
/// ```
/// use udg_algos::gateways::{self, Goal, Problem};
/// use udg_algos::{Control, Coords, LinkRule, Network, Point};
///
/// // Two nodes out of each other's range: one gateway between them hears both.
/// let points = vec![Point::new(0.0, 0.0), Point::new(2.0, 0.0)];
/// let network = Network::from_points(points, LinkRule::new(Coords::Planar, 1.0)?)?;
/// let solution = gateways::auto(&Problem::new(&network, Goal::WorstHops { k: 1 }), &Control::new())?;
/// assert!(solution.is_optimal());
/// assert_eq!(solution.objective, 1.0);
/// assert_eq!(solution.plan.gateways[0].position, Some(Point::new(1.0, 0.0)));
/// # Ok::<(), udg_algos::Error>(())
/// ```
pub fn auto(problem: &Problem, control: &Control) -> Result<Solution<Plan>, Error> {
    problem.validate()?;
    match problem.goal {
        Goal::TotalHops { k } => super::median::solve(problem, k, control),
        _ if problem.capacity.or(problem.relay_load).is_some() => capacity::solve(problem, control),
        // From outside the pool, each of the many short parallel steps would wait for a thread.
        _ => rayon::scope(|_| by_witnesses(problem, control)),
    }
}

fn by_witnesses(problem: &Problem, control: &Control) -> Result<Solution<Plan>, Error> {
    let placement = match question(problem) {
        Some(question) => {
            search::answer(problem, &[question], &before_finishing(problem, control))?
                .swap_remove(0)
        }
        None => on_every_node(problem),
    };
    let placement =
        placement.map_err(|error| remedy::with_range_needed(problem, error, control))?;
    Ok(solution(problem, placement, control))
}

/// What the witness search must answer; `None` where it is not the method, or no hops will do.
pub(super) fn question(problem: &Problem) -> Option<Question> {
    let fits_on_every_node = |k: usize| {
        let others = problem.kept.len().saturating_add(problem.leave_out);
        k >= problem.network.node_count().saturating_sub(others)
            && on_every_node(problem).is_ok_and(|all| all.gateways.len() - problem.kept.len() <= k)
    };
    match problem.goal {
        _ if problem.capacity.or(problem.relay_load).is_some() => None,
        Goal::FewestGateways { max_hops } if max_hops > 0 => Some(Question::Fewest(max_hops)),
        Goal::WorstHops { k } if !fits_on_every_node(k) => Some(Question::LeastHops(k)),
        _ => None,
    }
}

/// The terms for the search, which leave time to route the nodes.
fn before_finishing(problem: &Problem, control: &Control) -> Control {
    let is_scattered = !is_in_order(problem.network.graph());
    let reserve =
        FINISHING_PER_NODE[usize::from(is_scattered)] * problem.network.node_count() as u32;
    control.remaining().map_or_else(
        || control.clone(),
        |left| control.clone().with_time_limit(left.saturating_sub(reserve)),
    )
}

/// Routes the nodes of a placement, and states its value.
pub(super) fn solution(
    problem: &Problem,
    placement: Placement,
    control: &Control,
) -> Solution<Plan> {
    let Placement { gateways, max_hops, bound, .. } = placement;
    let plan = finish::plan(problem, gateways, max_hops, control);
    let objective = match problem.goal {
        Goal::FewestGateways { .. } => {
            plan.gateways.iter().fold(0.0, |sum, gateway| sum + cost(problem, gateway))
        }
        // Finishing may have shortened the worst route of a plan that was not optimal.
        _ if problem.redundancy == 1 => f64::from(plan.worst_hops()),
        _ => {
            let nearest =
                Nearest::new(problem.network, &plan.gateways, problem.redundancy, max_hops);
            let last = problem
                .network
                .graph()
                .nodes()
                .filter_map(|node| nearest.of(node).get(problem.redundancy - 1));
            f64::from(last.map(|route| route.hops).max().unwrap_or(0))
        }
    };
    // Sums of the same costs in another order may differ in their last digits.
    let bound = if bound >= objective * (1.0 - 1e-12) { objective } else { bound };
    control.report(Some(objective), Some(bound));
    Solution::new(plan, objective).with_bound(bound)
}

pub(super) fn cost(problem: &Problem, gateway: &Gateway) -> f64 {
    let place = if let Sites::Given(_) = problem.sites {
        gateway.site
    } else {
        gateway.node.map(|node| node as usize)
    };
    if gateway.kept {
        0.0
    } else {
        problem.site_costs.zip(place).map_or(1.0, |(costs, place)| costs[place])
    }
}

/// The cheapest plan of no hops at all: a gateway on every node that is not left out.
fn on_every_node(problem: &Problem) -> Result<Placement, Error> {
    let Listed { kept: mut gateways, mut open } = Listed::new(problem);
    open.retain(|gateway| gateway.node.is_some());
    open.sort_by(|a, b| cost(problem, a).total_cmp(&cost(problem, b)));
    // A node hosts one gateway, so with redundancy none is served.
    let hosts = gateways
        .iter()
        .chain(&open)
        .filter_map(|gateway| gateway.node)
        .filter(|_| problem.redundancy == 1);
    let mut is_lost = vec![true; problem.network.node_count()];
    hosts.for_each(|node| is_lost[node as usize] = false);
    let nodes: Vec<_> =
        problem.network.graph().nodes().filter(|&node| is_lost[node as usize]).collect();
    let Some(spare) = problem.leave_out.checked_sub(nodes.len()) else {
        let reason = match problem.redundancy {
            1 => Infeasible::Unreachable { range_needed: None },
            demand => Infeasible::TooLittleChoice { demand },
        };
        return Err(Error::Infeasible { reason, nodes });
    };
    open.truncate(if problem.redundancy == 1 { open.len().saturating_sub(spare) } else { 0 });
    let value = match problem.goal {
        Goal::FewestGateways { .. } => open.iter().fold(0.0, |sum, site| sum + cost(problem, site)),
        _ => 0.0,
    };
    gateways.extend(open);
    Ok(Placement { gateways, max_hops: 0, value, bound: value })
}
