//! Capacities at any density. Nodes move between clusters along augmenting paths, as bit sets, and
//! the bound comes from the relaxation over regions of sites.

mod assignment;
mod cluster;
mod search;
mod start;

use std::sync::{Arc, Mutex, PoisonError};

use udg_lp::Bounds;

use self::cluster::{Cluster, Limits, Stand};
use self::search::Search;
use super::{Attempt, Outcome};
use crate::gateways::auto::candidates::Candidates;
use crate::gateways::auto::portfolio;
use crate::gateways::auto::search::with_capacity_bound;
use crate::gateways::{Gateway, Plan, Problem, Route};
use crate::{Control, Error, Infeasible};

/// The work that one unit of an attempt's patience stands for, for each node.
const WORK_PER_PATIENCE: u64 = 20;

pub(super) struct Paths<'a> {
    problem: &'a Problem<'a>,
    candidates: &'a Candidates<'a>,
    /// The gateways of a plan without capacity, the kept ones first.
    start: &'a [Gateway],
    /// By counting.
    pub(super) bound: f64,
}

/// The incumbent, and the work that the searches had done when it was found.
struct Best {
    clusters: Option<Vec<Option<Arc<Cluster>>>>,
    bounds: Bounds,
    barren: u64,
}

impl<'a> Paths<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        candidates: &'a Candidates<'a>,
        start: &'a [Gateway],
        bound: f64,
    ) -> Self {
        Self { problem, candidates, start, bound }
    }

    pub(super) fn run(&self, attempt: Attempt, control: &Control) -> Result<Outcome, Error> {
        let (problem, limits) =
            (self.problem, Limits::new(self.problem, self.candidates, attempt.max_hops));
        let first = start::assignment(problem, limits, self.start, control);
        let search = |index| {
            Search::new(first.clone(), problem.leave_out, control.seed() ^ (index as u64) << 32)
        };
        let mut searches: Vec<Search> = (0..portfolio::search_count(control)).map(search).collect();
        let bounds = Bounds::new(self.candidates.tolerance(), control)
            .with_lower(attempt.known.max(self.bound));
        let best = Mutex::new(Best { clusters: None, bounds, barren: 0 });
        let lock = || best.lock().unwrap_or_else(PoisonError::into_inner);
        let report = |bounds: &Bounds| attempt.allowed.is_none().then(|| bounds.report(control));
        let offer = |search: &Search| {
            let (clusters, mut best) = (&search.assignment.clusters, lock());
            let cost = clusters
                .iter()
                .flatten()
                .fold(0.0, |sum, cluster| sum + limits.cost(&cluster.stand));
            if search.is_feasible() && best.bounds.improve(cost) {
                (best.clusters, best.barren) = (Some(clusters.clone()), 0);
                report(&best.bounds);
            }
        };
        offer(&searches[0]);

        let patience = WORK_PER_PATIENCE
            * attempt.patience as u64
            * (problem.network.node_count() as u64 + 1000);
        let descend = |search: &mut Search, control: &Control| {
            let (before, (clusters, cutoff)) = (search.assignment.work, {
                let best = lock();
                (best.clusters.clone(), best.bounds.cutoff())
            });
            clusters.inspect(|clusters| search.adopt(clusters));
            if search.descend(cutoff, control) {
                offer(search);
            }
            let (work, mut best) = (search.assignment.work - before + 1000, lock());
            best.barren += work;
            (best.barren < patience).then_some(work)
        };
        let is_open = || {
            let bounds = &lock().bounds;
            let is_undecided = |allowed: usize| {
                bounds.lower() <= allowed as f64 && (allowed as f64) < bounds.incumbent()
            };
            !bounds.is_closed() && attempt.allowed.is_none_or(is_undecided)
        };
        if is_open() && !control.should_stop() {
            with_capacity_bound(problem, self.candidates, attempt.max_hops, |round| {
                let bound = |control: &Control| {
                    let Some((bound, work)) = (if attempt.seeks_proof {
                        round(self.start.len(), control)?
                    } else {
                        None
                    }) else {
                        return Ok(None);
                    };
                    let bounds = &mut lock().bounds;
                    bounds.raise(bound).then(|| report(bounds));
                    Ok(Some(work))
                };
                portfolio::run(bound, &mut searches, descend, is_open, u64::MAX, control)
            })??;
        }
        let Best { clusters, bounds, .. } =
            best.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok(Outcome { plan: clusters.map(|clusters| self.plan(&clusters)), bounds })
    }

    fn plan(&self, clusters: &[Option<Arc<Cluster>>]) -> Plan {
        let (original, mut sites) = (&self.candidates.blocks.original, Vec::new());
        let mut routes = vec![None; original.len()];
        for (gateway, cluster) in clusters.iter().flatten().enumerate() {
            sites.extend(if let Stand::New(site) = &cluster.stand {
                Some(site.clone())
            } else {
                None
            });
            for step in &cluster.steps {
                let route =
                    Route::new(gateway, step.hops, step.via.map(|via| original[via as usize]));
                step.nodes
                    .nodes()
                    .for_each(|node| routes[original[node as usize] as usize] = Some(route));
            }
        }
        Plan::new(self.candidates.gateways(&sites, false), routes)
    }
}

/// Each part needs room for its nodes. Those that may be left out keep the parts together.
///
/// # Errors
/// [`Infeasible::TooLittleCapacity`] if all the sites together are too few.
pub(super) fn counting_bound(problem: &Problem, candidates: &Candidates) -> Result<f64, Error> {
    let (Some(capacity), blocks) = (problem.capacity, candidates.blocks) else { return Ok(0.0) };
    let (whole, kept) =
        ([udg_graph::NodeSet::all(blocks.node_count())], candidates.heard_by_kept());
    let mut bound = 0.0;
    for part in if problem.leave_out == 0 { candidates.parts() } else { &whole } {
        let kept = kept.iter().filter(|heard| heard.intersects(part)).count();
        let waiting = part.len().saturating_sub(problem.leave_out);
        let needed = waiting.div_ceil(capacity).saturating_sub(kept);
        if candidates.is_free() {
            bound += needed as f64;
            continue;
        }
        let mut costs: Vec<f64> = candidates
            .listed_around(part)
            .into_iter()
            .map(|site| candidates.listed_cost(site))
            .collect();
        if costs.len() < needed {
            let reason = Infeasible::TooLittleCapacity {
                places: (costs.len() + kept) * capacity,
                nodes: waiting,
            };
            return Err(Error::Infeasible { reason, nodes: blocks.restore(part.iter()) });
        }
        costs.sort_by(f64::total_cmp);
        bound += costs[..needed].iter().sum::<f64>();
    }
    Ok(bound)
}
