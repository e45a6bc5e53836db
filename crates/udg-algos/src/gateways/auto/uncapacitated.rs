//! A hop limit, or the least one, where gateways serve any number of nodes.

use std::time::Duration;

use udg_lp::{Bounds, Tolerance};

use super::candidates::Listed;
use super::search::{self, Placement, Question};
use super::{Thresholds, finish, median, remedy};
use crate::gateways::nearest::Nearest;
use crate::gateways::{Goal, Plan, Problem};
use crate::{Control, Error, Infeasible, Node, Solution};

/// About the time to route a node.
const FINISHING_PER_NODE: Duration = Duration::from_nanos(500);

pub(super) fn solve(
    problem: &Problem,
    thresholds: Thresholds,
    control: &Control,
) -> Result<Solution<Plan>, Error> {
    let placement = match question(problem, thresholds, control) {
        Some(question) => {
            search::answer(problem, &[question], thresholds, &before_finishing(problem, control))?
                .swap_remove(0)
        }
        None => on_every_node(problem, control),
    };
    let placement =
        placement.map_err(|error| remedy::with_range_needed(problem, error, control))?;
    Ok(solution(problem, placement, control))
}

/// What the search must answer; `None` where it is not the method, or no hops will do.
pub(super) fn question(
    problem: &Problem,
    thresholds: Thresholds,
    control: &Control,
) -> Option<Question> {
    let fits_on_every_node = |k: usize| {
        let others = problem.kept.len().saturating_add(problem.leave_out);
        k >= problem.network.node_count().saturating_sub(others)
            && on_every_node(problem, control)
                .is_ok_and(|all| all.gateways.len() - problem.kept.len() <= k)
    };
    match problem.goal {
        _ if problem.capacity.or(problem.relay_load).is_some() => None,
        Goal::FewestGateways { max_hops } if max_hops > 0 => Some(Question::Fewest(max_hops)),
        Goal::TotalHops { k } if !median::is_listable(problem, thresholds) => {
            Some(Question::TotalHops(k))
        }
        Goal::WorstHops { k } if !fits_on_every_node(k) => Some(Question::LeastHops(k)),
        _ => None,
    }
}

/// The terms for the search, which leave time to route the nodes.
pub(super) fn before_finishing(problem: &Problem, control: &Control) -> Control {
    let reserve = FINISHING_PER_NODE * problem.network.node_count() as u32;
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
    let Placement { gateways, max_hops, bounds } = placement;
    let plan = finish::plan(problem, gateways, max_hops, control);
    let objective = match problem.goal {
        Goal::FewestGateways { .. } => {
            plan.gateways.iter().fold(0.0, |sum, gateway| sum + problem.cost(gateway))
        }
        Goal::TotalHops { .. } => plan.total_hops() as f64,
        // Finishing may have shortened the worst route of a plan that was not optimal.
        _ if problem.redundancy == 1 => f64::from(plan.worst_hops()),
        _ => {
            let nearest =
                Nearest::new(problem.network, &plan.gateways, problem.redundancy, max_hops);
            let last = (0..problem.network.node_count() as Node)
                .filter_map(|node| nearest.of(node).get(problem.redundancy - 1));
            f64::from(last.map(|route| route.hops).max().unwrap_or(0))
        }
    };
    let solution = Solution::new(plan, objective).with_bounds(&bounds);
    control.report(Some(objective), solution.lower_bound);
    solution
}

/// The cheapest plan of no hops at all: a gateway on every node that is not left out.
fn on_every_node(problem: &Problem, control: &Control) -> Result<Placement, Error> {
    let Listed { kept: mut gateways, mut open } = Listed::new(problem, true);
    open.retain(|gateway| gateway.node.is_some());
    open.sort_by(|a, b| problem.cost(a).total_cmp(&problem.cost(b)));
    // A node hosts one gateway, so with redundancy none is served.
    let hosts = gateways
        .iter()
        .chain(&open)
        .filter_map(|gateway| gateway.node)
        .filter(|_| problem.redundancy == 1);
    let mut is_lost = vec![true; problem.network.node_count()];
    hosts.for_each(|node| is_lost[node as usize] = false);
    let nodes: Vec<_> =
        (0..problem.network.node_count() as Node).filter(|&node| is_lost[node as usize]).collect();
    let Some(outliers) = problem.leave_out.checked_sub(nodes.len()) else {
        let reason = match problem.redundancy {
            1 => Infeasible::Unreachable { range_needed: None },
            demand => Infeasible::TooLittleChoice { demand },
        };
        return Err(Error::Infeasible { reason, nodes });
    };
    open.truncate(if problem.redundancy == 1 { open.len().saturating_sub(outliers) } else { 0 });
    let value = match problem.goal {
        Goal::FewestGateways { .. } => open.iter().fold(0.0, |sum, site| sum + problem.cost(site)),
        _ => 0.0,
    };
    gateways.extend(open);
    let bounds = Bounds::new(Tolerance::EXACT, control).with_incumbent(value).with_lower(value);
    Ok(Placement { gateways, max_hops: 0, bounds })
}
