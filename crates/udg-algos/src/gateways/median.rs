//! The fewest hops in total: the geometric k-median, on the facility engine.

use rustc_hash::FxHashSet;
use udg_geom::MaximalSites;
use udg_graph::Components;
use udg_lp::facility::{self, Options};

use super::candidates::{Listed, place};
use super::{Gateway, Plan, Problem, Sites, finish, remedy};
use crate::siting::{Entries, Layout, Paths, leaving_time_to_route};
use crate::{Control, Error, Network, Node, Solution};

/// Listing every free site takes about the sum of the squared degrees, in entries and in steps.
const MOST_ENTRIES: usize = 20_000_000;

/// Beyond that, the best free sites around at most this many nodes are listed.
const MOST_PIVOTS: usize = 20_000;

/// At most `k` new gateways with the fewest hops in total, and a lower bound.
pub(super) fn solve(
    problem: &Problem,
    k: usize,
    control: &Control,
) -> Result<Solution<Plan>, Error> {
    // Kept gateways are the one constraint of an operator that a sum of hops can honour.
    Problem { kept: &[], goal: super::Goal::TotalHops { k: 1 }, ..*problem }
        .validate_plain("auto, for the sum of hops,")?;
    let network = problem.network;
    let Listed { kept, open: listed } = Listed::new(problem);
    let routes = Plan::nearest(network, kept.clone(), u32::MAX).routes;
    let layout = Layout::new(network)?;
    let fallbacks =
        layout.arrange(|node| routes[node].map_or(f64::INFINITY, |r| f64::from(r.hops)));

    let entry = |gateway: &Gateway| match gateway.node {
        Some(host) => vec![(layout.renumbered(host), 0.0)],
        None => gateway.heard(network).into_iter().map(|n| (layout.renumbered(n), 1.0)).collect(),
    };
    let mut entries: Entries = listed.iter().map(entry).collect();
    let run = leaving_time_to_route(network.node_count(), control);
    let lists_all = problem.sites != Sites::Anywhere
        || add_free_sites(layout.network(), k, &mut entries, &run)?;
    // A free site that hears a node hears nothing more than two ranges from it.
    let surroundings = |site: u32| {
        let position = listed.get(site as usize).and_then(|gateway| gateway.position);
        let Some(((at, rule), index)) = position.zip(network.rule()).zip(network.index()) else {
            return Vec::new();
        };
        let near = index.within(at, 2.000_001 * rule.reach());
        near.into_iter().map(|node| layout.renumbered(node)).collect()
    };
    let mut oracle = Paths::new(layout.network(), true, entries);
    if !lists_all {
        // Built now, since building it from within a parallel loop could deadlock.
        network.index();
        oracle = oracle.with_unlisted_sites(&surroundings);
    }
    let start = oracle
        .reach_all(k, |node| fallbacks[node as usize].is_finite(), control)
        .map_err(|error| remedy::with_range_needed(problem, layout.restore(error), control))?;
    let options = Options::new().with_site_limit(k).with_start(start).with_fallbacks(fallbacks);
    let outcome = facility::solve_on_demand(&oracle, &options, &run)?;

    let gateway = |&site: &u32| {
        listed.get(site as usize).copied().unwrap_or_else(|| {
            let heard: Vec<Node> = oracle.entries.of(site).iter().map(|entry| entry.0).collect();
            place(layout.network(), &heard)
        })
    };
    let gateways = kept.into_iter().chain(outcome.open.iter().map(gateway)).collect();
    let plan = finish::plan(problem, gateways, network.node_count() as u32, control);
    let total = plan.total_hops() as f64;
    // Only a node under a gateway is less than one hop from it.
    let evident = network.node_count().saturating_sub(k.saturating_add(problem.kept.len()));
    Ok(Solution::new(plan, total).with_bound(outcome.lower_bound.max(evident as f64)))
}

/// Adds the sets that a free site can hear, and returns whether those are all of them. If they are
/// too many, it adds some large ones, and all that `k` gateways may need to reach every component.
fn add_free_sites(
    network: &Network,
    k: usize,
    entries: &mut Entries,
    control: &Control,
) -> Result<bool, Error> {
    let (graph, (points, rule)) = (network.graph(), network.discs("free placement")?);
    let sites = MaximalSites::new(points, rule)?;
    let mut add = |heard: &[Node]| entries.add_site(heard.iter().map(|&node| (node, 1.0)));
    let work: usize = graph.nodes().map(|node| (graph.degree(node) + 1).pow(2)).sum();
    if work <= MOST_ENTRIES && !control.should_stop() {
        sites.all().iter().for_each(|heard| add(heard));
        return Ok(true);
    }
    let stride = (work / MOST_ENTRIES).max(graph.node_count() / MOST_PIVOTS) + 1;
    let pivots = graph.nodes().step_by(stride).filter(|_| !control.should_stop());
    sites.for_each_fan(pivots, |_, fan| {
        let mut sizes = vec![0; fan.len()];
        fan.members()
            .iter()
            .flat_map(|member| member.1.clone())
            .for_each(|at| sizes[at as usize] += 1);
        if let Some(largest) = (0..fan.len()).max_by_key(|&site| sizes[site]) {
            add(&fan.heard(largest).collect::<Vec<_>>());
        }
    });
    let parts = Components::new(graph);
    if parts.count() > k {
        let mut borders = Vec::new();
        sites.for_each_nearby(graph.nodes(), |pivot, nearby| {
            let is_foreign = |&other: &Node| parts.label(other) != parts.label(pivot);
            borders.extend(nearby.iter().any(is_foreign).then_some(pivot));
        });
        let mut joined = FxHashSet::default();
        sites.for_each_fan(borders, |_, fan| {
            for site in 0..fan.len() {
                let heard: Vec<Node> = fan.heard(site).collect();
                let mut labels: Vec<usize> = heard.iter().map(|&node| parts.label(node)).collect();
                labels.sort_unstable();
                labels.dedup();
                if labels.len() > 1 && joined.insert(labels) {
                    add(&heard);
                }
            }
        });
    }
    Ok(false)
}
