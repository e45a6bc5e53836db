//! The fewest hops in total where every site can be listed: the k-median, on the facility engine.

use udg_lp::facility::{self, Options};

use super::candidates::Candidates;
use super::{Thresholds, finish, remedy};
use crate::gateways::{Gateway, Goal, Plan, Problem, Sites};
use crate::siting::{Entries, Layout, Paths, leaving_time_to_route};
use crate::{Control, Error, Solution};

/// The engine goes over each listed site's nodes about this often, where few free sites survive.
const LISTED_SITE_ENTRIES: f64 = 10.0;

/// Kept gateways are the one constraint of an operator that a sum of hops can honour.
pub(super) fn validate(problem: &Problem) -> Result<(), Error> {
    let Goal::TotalHops { .. } = problem.goal else { return Ok(()) };
    Problem { kept: &[], goal: Goal::TotalHops { k: 1 }, ..*problem }
        .validate_plain("auto, for the sum of hops,")
}

/// Whether the sites are few enough, and hear few enough nodes, for the facility engine.
pub(super) fn is_listable(problem: &Problem, thresholds: Thresholds) -> bool {
    let blocks = problem.network.blocks();
    let (nodes, degree) = (blocks.node_count() as f64, blocks.root_mean_square_degree() + 1.0);
    let entries = match problem.sites {
        Sites::Anywhere => nodes * degree * degree,
        Sites::Nodes => nodes * degree * LISTED_SITE_ENTRIES,
        Sites::Given(given) => nodes.max(given.len() as f64) * degree * LISTED_SITE_ENTRIES,
    };
    entries <= thresholds.listed_entries || problem.network.rule().is_none()
}

/// At most `k` new gateways with the fewest hops in total, and a lower bound.
pub(super) fn solve(
    problem: &Problem,
    k: usize,
    control: &Control,
) -> Result<Solution<Plan>, Error> {
    let (network, candidates) = (problem.network, Candidates::new(problem)?);
    let kept = candidates.listed.kept.clone();
    let routes = Plan::nearest(network, kept.clone(), u32::MAX).routes;
    let layout = Layout::new(network)?;
    let fallbacks =
        layout.arrange(|node| routes[node].map_or(f64::INFINITY, |r| f64::from(r.hops)));

    let sites = candidates.all(true)?;
    let renumbered = |node| layout.renumbered(candidates.blocks.original[node as usize]);
    let entry = |site| match candidates.host(site) {
        Some(host) => vec![(renumbered(host), 0.0)],
        None => candidates.heard(site).iter().map(|node| (renumbered(node), 1.0)).collect(),
    };
    let oracle = Paths::new(layout.network(), true, sites.iter().map(entry).collect::<Entries>());
    let start = oracle
        .reach_all(k, |node| fallbacks[node as usize].is_finite(), control)
        .map_err(|error| remedy::with_range_needed(problem, layout.restore(error), control))?;
    let options = Options::new().with_site_limit(k).with_start(start).with_fallbacks(fallbacks);
    let run = leaving_time_to_route(network.node_count(), control);
    let outcome = facility::solve_on_demand(&oracle, &options, &run)?;

    let open: Vec<_> = outcome.open.iter().map(|&site| sites[site as usize].clone()).collect();
    let gateways: Vec<Gateway> = candidates.gateways(&open, true);
    let plan = finish::plan(problem, gateways, network.node_count() as u32, control);
    let total = plan.total_hops() as f64;
    // Only a node under a gateway is less than one hop from it.
    let evident = network.node_count().saturating_sub(k.saturating_add(problem.kept.len()));
    Ok(Solution::new(plan, total).with_bound(outcome.lower_bound.max(evident as f64)))
}
