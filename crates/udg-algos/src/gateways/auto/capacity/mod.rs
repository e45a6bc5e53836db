//! Gateways with a capacity or a relay load: the nodes are shared out into trees.
//!
//! The plan without these limits gives a start and a first bound. Where nodes have few links,
//! [`pairs`] goes on from there, and elsewhere [`paths`] does.

mod pairs;
mod paths;

use udg_lp::{Bounds, Tolerance};

use self::pairs::{Pairs, SiteTable};
use self::paths::Paths;
use super::candidates::Candidates;
use super::{Thresholds, finish, uncapacitated};
use crate::gateways::nearest::Nearest;
use crate::gateways::{Goal, Plan, Problem, margin};
use crate::{Control, Error, Infeasible, Node, Solution};

/// [`pairs`] is the method up to this sum of the squared degrees, and unless gateways are full, up to
/// this sum of the degrees. It lists all free sites up to the last. All are multiples of
/// [`Thresholds::listed_entries`].
const SPARSE_SQUARES: f64 = 1.5;
const LISTED_LINKS: f64 = 0.6;
const SWEPT_SQUARES: f64 = 5.0;
/// Its lists cannot be interrupted. They take about this long for each unit of the degrees, and the
/// free sites for each unit of their squares.
const LINK_SECONDS: f64 = 1e-7;
const SWEEP_SECONDS: f64 = 2e-8;
/// Work without gain, for each node and link, after which the search gives up.
const PATIENCE: usize = 200_000;
/// The same for the first look at a hop limit, when the number of gateways is given.
const FIRST_PATIENCE: usize = 800;

/// The search for one hop limit.
#[derive(Clone, Copy)]
struct Attempt {
    max_hops: u32,
    /// If set, the only question is whether so many new gateways are enough.
    allowed: Option<usize>,
    /// Work without gain, for each node and link, after which a search ends.
    patience: usize,
    /// Whether to work on the bound too.
    seeks_proof: bool,
    /// A bound that is known already.
    known: f64,
}

/// The best plan's gateways and routes. Without one, an infinite bound proves that there is none.
struct Outcome {
    plan: Option<Plan>,
    bounds: Bounds,
}

enum Method<'a> {
    Pairs(Box<Pairs<'a>>),
    Paths(Paths<'a>),
}

impl<'a> Method<'a> {
    fn new(
        problem: &'a Problem<'a>,
        candidates: &'a Candidates<'a>,
        relaxed: &'a Solution<Plan>,
        thresholds: Thresholds,
        control: &Control,
    ) -> Result<Self, Error> {
        let (blocks, start) = (candidates.blocks, &relaxed.plan.gateways);
        let (nodes, degree) = (blocks.node_count() as f64, blocks.root_mean_square_degree());
        let seconds = control.remaining().map_or(f64::INFINITY, |time| time.as_secs_f64());
        let seconds = if control.is_cancelled() { 0.0 } else { seconds / 4.0 } + 0.05;
        let (links, squares) = (nodes * degree, nodes * degree * degree);
        let has_range = candidates.reception.range().is_some();
        let counting = paths::counting_bound(problem, candidates);
        // Where free gateways must all be nearly full, paths are the better search.
        let is_full = candidates.is_free()
            && problem
                .capacity
                .is_some_and(|capacity| nodes > capacity as f64 * start.len() as f64);
        let is_sparse = squares <= SPARSE_SQUARES * thresholds.listed_entries
            || (!is_full && links <= LISTED_LINKS * thresholds.listed_entries);
        if has_range && !(is_sparse && links * LINK_SECONDS <= seconds) {
            return Ok(Self::Paths(Paths::new(problem, candidates, start, counting?)));
        }
        let lists_all = !(has_range && candidates.is_free())
            || (squares <= SWEPT_SQUARES * thresholds.listed_entries
                && squares * SWEEP_SECONDS <= seconds);
        let table = SiteTable::new(problem, candidates, start, lists_all)?;
        let is_cheapest =
            relaxed.is_optimal() && matches!(problem.goal, Goal::FewestGateways { .. });
        Ok(Self::Pairs(Box::new(Pairs::new(table, is_cheapest, counting.unwrap_or(0.0))?)))
    }

    /// By counting.
    fn bound(&self) -> f64 {
        match self {
            Self::Pairs(pairs) => pairs.bound,
            Self::Paths(paths) => paths.bound,
        }
    }

    fn run(&self, attempt: Attempt, control: &Control) -> Result<Outcome, Error> {
        match self {
            Self::Pairs(pairs) => Ok(pairs.run(attempt, control)),
            Self::Paths(paths) => paths.run(attempt, control),
        }
    }
}

pub(super) fn solve(
    problem: &Problem,
    thresholds: Thresholds,
    control: &Control,
) -> Result<Solution<Plan>, Error> {
    match problem.goal {
        Goal::FewestGateways { max_hops } => fewest(problem, max_hops, thresholds, control),
        Goal::WorstHops { k } => least_hops(problem, k, thresholds, control),
        Goal::TotalHops { .. } => Err(Error::unsupported(
            "auto",
            "a capacity or a relay load together with the sum of hops",
        )),
    }
}

fn fewest(
    problem: &Problem,
    max_hops: u32,
    thresholds: Thresholds,
    control: &Control,
) -> Result<Solution<Plan>, Error> {
    let max_hops = max_hops.min(deepest(problem));
    let relaxed = relax(problem, Goal::FewestGateways { max_hops }, thresholds, control)?;
    if fits(problem, &relaxed.plan) {
        return Ok(relaxed);
    }
    let (candidates, known) = (Candidates::new(problem)?, relaxed.lower_bound.unwrap_or(0.0));
    let attempt = Attempt { max_hops, allowed: None, patience: PATIENCE, seeks_proof: true, known };
    let Outcome { plan, bounds } =
        Method::new(problem, &candidates, &relaxed, thresholds, control)?.run(attempt, control)?;
    let Some(plan) = plan else {
        return Err(no_plan(problem, &relaxed.plan, bounds.lower().is_infinite(), control));
    };
    let cost = plan.gateways.iter().fold(0.0, |sum, gateway| sum + problem.cost(gateway));
    Ok(Solution::new(finished(problem, max_hops, plan).0, cost).with_bounds(&bounds))
}

fn least_hops(
    problem: &Problem,
    k: usize,
    thresholds: Thresholds,
    control: &Control,
) -> Result<Solution<Plan>, Error> {
    let nodes = problem.network.node_count().saturating_sub(problem.leave_out);
    let gateways = k.saturating_add(problem.kept.len());
    if let Some(places) =
        problem.capacity.map(|room| room.saturating_mul(gateways)).filter(|&places| places < nodes)
    {
        return Err(Error::Infeasible {
            reason: Infeasible::TooLittleCapacity { places, nodes },
            nodes: Vec::new(),
        });
    }
    let relaxed = relax(problem, problem.goal, thresholds, control)?;
    if fits(problem, &relaxed.plan) {
        return Ok(relaxed);
    }
    let known = relaxed.lower_bound.unwrap_or(0.0).max(1.0);
    let candidates = Candidates::new(problem)?;
    let method = Method::new(problem, &candidates, &relaxed, thresholds, control)?;
    if known > deepest(problem).into() || method.bound() > k as f64 {
        return Err(no_plan(problem, &relaxed.plan, true, control));
    }
    // A plan of at most k new gateways with its worst case, or whether it is proved that none is.
    let attempt = |max_hops, patience, seeks_proof| {
        let attempt = Attempt { max_hops, allowed: Some(k), patience, seeks_proof, known: 0.0 };
        let Outcome { plan, bounds } = method.run(attempt, control)?;
        let plan = plan.filter(|_| bounds.incumbent() <= k as f64).ok_or(bounds.lower() > k as f64);
        Ok::<_, Error>(plan.map(|plan| finished(problem, max_hops, plan)))
    };
    let (mut best, worst) = attempt(deepest(problem), PATIENCE, true)?
        .map_err(|is_proved| no_plan(problem, &relaxed.plan, is_proved, control))?;
    let mut bounds = Bounds::new(Tolerance::Whole, control).with_incumbent(worst.into());
    bounds.raise(if worst == 0 { 0.0 } else { known });

    let mut patience = FIRST_PATIENCE;
    // Bisects with little patience, and then tries one hop less than the best with more and more.
    let (mut floor, mut priced) = (known as u32, None);
    while !bounds.is_closed() && patience <= PATIENCE && !control.should_stop() {
        bounds.report(control);
        let worst = bounds.incumbent() as u32;
        let is_bisecting = floor < worst;
        let max_hops = if is_bisecting { floor.midpoint(worst - 1) } else { worst - 1 };
        let seeks_proof = problem.network.node_count() < 1000 || !is_bisecting;
        let is_new = seeks_proof && priced.replace(max_hops) != Some(max_hops);
        patience *= if is_bisecting { 1 } else { 4 };
        match attempt(max_hops, patience, is_new)? {
            Ok((plan, worst)) => {
                bounds.improve(worst.into());
                best = plan;
            }
            Err(is_proved) => {
                floor = max_hops + 1;
                bounds.raise(if is_proved { floor.into() } else { 0.0 });
            }
        }
    }
    Ok(Solution::new(best, bounds.incumbent()).with_bounds(&bounds))
}

/// No route can have more hops than this, but backup routes carry no load.
fn deepest(problem: &Problem) -> u32 {
    let limits = [problem.capacity, problem.relay_load.map(|load| load.saturating_add(1))];
    let limits = limits.into_iter().flatten().filter(|_| problem.redundancy == 1);
    limits.fold(problem.network.node_count(), usize::min) as u32
}

/// Solves the problem without its limits on loads, in a share of the time.
fn relax(
    problem: &Problem,
    goal: Goal,
    thresholds: Thresholds,
    control: &Control,
) -> Result<Solution<Plan>, Error> {
    let relaxed = Problem { goal, capacity: None, relay_load: None, ..*problem };
    let mut stage = control.child();
    if let Some(time) = control.remaining() {
        stage = stage
            .with_time_limit(time / if matches!(goal, Goal::WorstHops { .. }) { 4 } else { 3 });
    }
    if let (Goal::FewestGateways { .. }, Some(capacity), None) =
        (goal, problem.capacity, problem.site_costs)
    {
        // Once it is well below the counting bound, a better plan of this kind is of no use.
        let nodes = problem.network.node_count().saturating_sub(problem.leave_out);
        let plenty = 0.8 * (nodes / capacity).saturating_sub(problem.kept.len()) as f64;
        let handle = stage.clone();
        stage = stage.with_progress(move |progress| {
            if progress.objective.is_some_and(|count| count < plenty) {
                handle.cancel();
            }
        });
    }
    let first = match uncapacitated::solve(&relaxed, thresholds, &stage) {
        // Nothing can be done without a start, so it may take all the time.
        Err(Error::Stopped) if !control.should_stop() => {
            return uncapacitated::solve(&relaxed, thresholds, &control.child());
        }
        first => first?,
    };
    if first.is_optimal()
        || control.remaining().is_none()
        || control.should_stop()
        || !fits(problem, &first.plan)
    {
        return Ok(first);
    }
    // The loads seem not to matter, so the rest of the time is best spent in the same way.
    control.report(Some(first.objective), first.lower_bound);
    let second = uncapacitated::solve(&relaxed, thresholds, &control.child())?;
    let bound = first.lower_bound.unwrap_or(0.0).max(second.lower_bound.unwrap_or(0.0));
    let is_better = second.objective <= first.objective && fits(problem, &second.plan);
    Ok(if is_better { second } else { first }.with_bound(bound))
}

/// The nodes of `plan` that relay for too many, or belong to a gateway that serves too many, or are
/// routed through a node that is left out.
fn overloaded(problem: &Problem, plan: &Plan) -> Vec<Node> {
    let loads = plan.loads();
    let mut routes: Vec<_> =
        (0..).zip(&plan.routes).filter_map(|(node, route)| Some((node, (*route)?))).collect();
    routes.sort_by_key(|(_, route)| std::cmp::Reverse(route.hops));
    let mut behind = vec![0; plan.routes.len()];
    routes.retain(|&(node, route): &(Node, _)| {
        route.via.inspect(|&via| behind[via as usize] += behind[node as usize] + 1);
        problem.capacity.is_some_and(|capacity| loads[route.gateway] > capacity)
            || problem.relay_load.is_some_and(|limit| behind[node as usize] > limit)
            || route.via.is_some_and(|via| plan.routes[via as usize].is_none())
    });
    let mut nodes: Vec<Node> = routes.into_iter().map(|(node, _)| node).collect();
    nodes.sort_unstable();
    nodes
}

fn fits(problem: &Problem, plan: &Plan) -> bool {
    overloaded(problem, plan).is_empty()
}

fn no_plan(problem: &Problem, relaxed: &Plan, is_proved: bool, control: &Control) -> Error {
    if is_proved {
        Error::Infeasible { reason: Infeasible::Overloaded, nodes: overloaded(problem, relaxed) }
    } else if control.should_stop() {
        Error::Stopped
    } else {
        Error::too_large(
            "auto",
            "its search found no plan within the loads, and no proof that there is none",
        )
    }
}

/// `plan` with its margins and backups, and the most hops from a node to the last gateway that it needs.
fn finished(problem: &Problem, max_hops: u32, mut plan: Plan) -> (Plan, u32) {
    margin::widen(problem, &mut plan);
    let mut worst = plan.worst_hops();
    if problem.redundancy > 1 {
        let nearest = Nearest::new(problem.network, &plan.gateways, problem.redundancy, max_hops);
        plan.choices = finish::choices(&plan, &nearest, problem.redundancy);
        for (node, choices) in (0..).zip(&plan.choices) {
            let listed =
                nearest.of(node).iter().filter(|way| choices.contains(&(way.gateway as usize)));
            worst = listed.map(|way| way.hops).fold(worst, u32::max);
        }
    }
    (plan, worst)
}
