//! Gateways with a capacity or a relay load: the nodes are shared out into trees.
//!
//! The plan without these limits gives a start and a first bound. Its overloaded gateways are
//! split, and a local [`search`] closes gateways again. Bounds come from [`counting`], from
//! [`prices`] on the nodes, and for small networks from an [`exact`] search.

mod backups;
mod balls;
mod book;
mod border;
mod contest;
mod counting;
mod exact;
mod pair;
mod partition;
mod prices;
mod search;
mod tree;

use self::book::Book;
use self::contest::Contest;
use self::counting::Groups;
use self::partition::Layout;
use super::nearest::Nearest;
use super::{Goal, Plan, Problem, auto, finish, margin};
use crate::{Control, Error, Infeasible, Node, Solution};

/// Work without gain, for each node and link, after which the search gives up.
const PATIENCE: usize = 200_000;
/// The same for the first look at a hop limit, when the number of gateways is given.
const FIRST_PATIENCE: usize = 800;

pub(super) fn solve(problem: &Problem, control: &Control) -> Result<Solution<Plan>, Error> {
    match problem.goal {
        Goal::FewestGateways { max_hops } => fewest(problem, max_hops, control),
        Goal::WorstHops { k } => least_hops(problem, k, control),
        Goal::TotalHops { .. } => Err(Error::unsupported(
            "auto",
            "a capacity or a relay load together with the sum of hops",
        )),
    }
}

fn fewest(problem: &Problem, max_hops: u32, control: &Control) -> Result<Solution<Plan>, Error> {
    let max_hops = max_hops.min(deepest(problem));
    let relaxed = relax(problem, Goal::FewestGateways { max_hops }, control)?;
    if fits(problem, &relaxed.plan) {
        return Ok(relaxed);
    }
    let book = Book::new(problem, &relaxed.plan.gateways, control)?;
    let groups = Groups::new(&book, relaxed.is_optimal())?;
    let contest = Contest {
        book: &book,
        groups: &groups,
        max_hops,
        allowed: None,
        patience: PATIENCE,
        seeks_proof: true,
    };
    let standing = contest.run(groups.bound.max(relaxed.lower_bound.unwrap_or(0.0)), control);
    let Some(best) = standing.best else {
        return Err(no_plan(problem, &relaxed.plan, standing.bound.is_infinite(), control));
    };
    let best = contest.polish(best, control);
    let bound =
        if standing.bound >= best.cost * (1.0 - 1e-12) { best.cost } else { standing.bound };
    Ok(Solution::new(plan(&book, max_hops, best.clone()).0, best.cost).with_bound(bound))
}

fn least_hops(problem: &Problem, k: usize, control: &Control) -> Result<Solution<Plan>, Error> {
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
    let relaxed = relax(problem, problem.goal, control)?;
    if fits(problem, &relaxed.plan) {
        return Ok(relaxed);
    }
    let mut bound = (relaxed.lower_bound.unwrap_or(0.0) as u32).max(1);
    let book = Book::new(problem, &relaxed.plan.gateways, control)?;
    let groups = Groups::new(&book, false)?;
    if bound > deepest(problem) || groups.bound > k as f64 {
        return Err(no_plan(problem, &relaxed.plan, true, control));
    }
    let contest = |max_hops, patience, seeks_proof| Contest {
        book: &book,
        groups: &groups,
        max_hops,
        allowed: Some(k),
        patience,
        seeks_proof,
    };
    // A plan of at most k new gateways with its worst case, or whether it is proved that none is.
    let attempt = |contest: Contest| {
        let standing = contest.run(groups.bound, control);
        let best = standing.best.filter(|layout| layout.cost <= k as f64);
        let best = best.ok_or(standing.bound > k as f64)?;
        Ok(plan(&book, contest.max_hops, contest.polish(best, control)))
    };
    let (mut best, mut worst) = attempt(contest(deepest(problem), PATIENCE, true))
        .map_err(|is_proved| no_plan(problem, &relaxed.plan, is_proved, control))?;

    let mut patience = FIRST_PATIENCE;
    // Bisects with little patience, and then tries one hop less than the best with more and more.
    let (mut floor, mut priced) = (bound, None);
    while bound < worst && patience <= PATIENCE && !control.should_stop() {
        control.report(Some(worst.into()), Some(bound.into()));
        let is_bisecting = floor < worst;
        let max_hops = if is_bisecting { floor.midpoint(worst - 1) } else { worst - 1 };
        let seeks_proof = problem.network.node_count() < 1000 || !is_bisecting;
        let is_new = seeks_proof && priced.replace(max_hops) != Some(max_hops);
        patience *= if is_bisecting { 1 } else { 4 };
        match attempt(contest(max_hops, patience, is_new)) {
            Ok(found) => (best, worst) = found,
            Err(true) => (bound, floor) = (max_hops + 1, max_hops + 1),
            Err(false) => floor = max_hops + 1,
        }
    }
    Ok(Solution::new(best, worst.into()).with_bound(bound.min(worst).into()))
}

/// No route can have more hops than this, but backup routes carry no load.
fn deepest(problem: &Problem) -> u32 {
    let limits = [problem.capacity, problem.relay_load.map(|load| load.saturating_add(1))];
    let limits = limits.into_iter().flatten().filter(|_| problem.redundancy == 1);
    limits.fold(problem.network.node_count(), usize::min) as u32
}

/// Solves the problem without its limits on loads, in a share of the time.
fn relax(problem: &Problem, goal: Goal, control: &Control) -> Result<Solution<Plan>, Error> {
    let relaxed = Problem { goal, capacity: None, relay_load: None, ..*problem };
    let mut stage = control.child();
    if let Some(time) = control.remaining() {
        stage = stage
            .with_time_limit(time / if matches!(goal, Goal::WorstHops { .. }) { 4 } else { 2 });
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
    let first = auto(&relaxed, &stage)?;
    if first.is_optimal()
        || control.remaining().is_none()
        || control.should_stop()
        || !fits(problem, &first.plan)
    {
        return Ok(first);
    }
    // The loads seem not to matter, so the rest of the time is best spent in the same way.
    control.report(Some(first.objective), first.lower_bound);
    let second = auto(&relaxed, &control.child())?;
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

/// The plan of `layout`, and the most hops from a node to the last gateway that it needs.
fn plan(book: &Book, max_hops: u32, layout: Layout) -> (Plan, u32) {
    let problem = book.problem;
    let gateways = layout.sites.iter().map(|&site| book.gateway(site)).collect();
    let mut plan = Plan::new(gateways, layout.routes);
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
