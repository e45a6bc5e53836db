//! The best cover that can be found in the time, with a bound.

use udg_geom::MaximalSites;
use udg_lp::cover::{self, Instance, Options};

use super::incidence::Incidence;
use super::{Disc, Plan, Problem};
use crate::gateways::{self, Goal};
use crate::{Control, Error, Network, Solution};

/// The maximal sets are listed if they hold about this many points at most. Listing cannot be
/// stopped, but gives better covers and bounds than the gateway search.
const MOST_LISTED: usize = 20_000_000;

/// The lightest cover that can be found in the time, with a proved lower bound.
///
/// Given discs are a set cover, which goes to the cover engine. So are free discs, with the
/// maximal sets of points that one disc can hold. Where those are too many to list, the discs are
/// placed by [`gateways::auto`], as gateways that every point must hear directly.
///
/// # Errors
/// [`Error::Infeasible`] names the points in no disc and the range that they need;
/// [`Error::Invalid`] for a bad setting; [`Error::Stopped`] before there is a plan.
///
/// ```
/// use udg_algos::cover::{Problem, auto};
/// use udg_algos::{Control, Coords, LinkRule, Point};
///
/// let points = [Point::new(0.0, 0.0), Point::new(2.0, 0.0)];
/// let solution = auto(&Problem::new(&points, LinkRule::new(Coords::Planar, 1.0)?), &Control::new())?;
/// assert_eq!(solution.plan.discs[0].centre, Point::new(1.0, 0.0));
/// # Ok::<(), udg_algos::Error>(())
/// ```
pub fn auto(problem: &Problem, control: &Control) -> Result<Solution<Plan>, Error> {
    problem.validate()?;
    let Some(sites) = problem.sites else { return with_free_discs(problem, control) };
    let instance = Incidence::new(problem, sites, control)?.instance()?;
    let outcome = cover::solve(&instance, &Options::new(), control)?;
    let solution = problem.at_sites(outcome.columns.iter().map(|&site| site as usize).collect())?;
    // The two sums of the same weights may differ by rounding.
    let bound = if outcome.is_optimal() { solution.objective } else { outcome.lower_bound };
    Ok(solution.with_bound(bound))
}

fn with_free_discs(problem: &Problem, control: &Control) -> Result<Solution<Plan>, Error> {
    let network = Network::from_points(problem.points.to_vec(), problem.rule)?;
    let graph = network.graph();
    let entries = graph.nodes().map(|node| (graph.degree(node) + 1).pow(2) / 2).sum::<usize>();
    if entries <= MOST_LISTED {
        return from_maximal_sets(problem, control);
    }
    let one_hop = gateways::Problem::new(&network, Goal::FewestGateways { max_hops: 1 });
    let Solution { plan, lower_bound, .. } = gateways::auto(&one_hop, control)?;
    let centres = plan.gateways.iter().filter_map(|gateway| gateway.position);
    let solution = problem.solution(centres.map(|centre| Disc::new(centre, None)).collect())?;
    Ok(solution.with_bound(lower_bound.unwrap_or(1.0)))
}

fn from_maximal_sets(problem: &Problem, control: &Control) -> Result<Solution<Plan>, Error> {
    let mut sets = MaximalSites::new(problem.points, problem.rule)?.all();
    let mut instance = Instance::new(problem.points.len());
    for set in &sets {
        instance.add_column(1.0, set.iter().copied())?;
    }
    let outcome = cover::solve(&instance, &Options::new(), control)?;
    let chosen = outcome.columns.iter().map(|&set| std::mem::take(&mut sets[set as usize]));
    Ok(problem.around_groups(&chosen.collect::<Vec<_>>())?.with_bound(outcome.lower_bound))
}
