//! The best cover that can be found in the time, with a bound.

use udg_lp::cover::{self, Options};

use super::incidence::Incidence;
use super::{Disc, Plan, Problem};
use crate::gateways::{self, Goal};
use crate::{Control, Error, Network, Solution};

/// The lightest cover that can be found in the time, with a proved lower bound.
///
/// Given discs are a set cover, which goes to the cover engine. Free discs are gateways that
/// every point must hear directly, and go to [`gateways::auto`].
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
    let one_hop = gateways::Problem::new(&network, Goal::FewestGateways { max_hops: 1 });
    let Solution { plan, lower_bound, .. } = gateways::auto(&one_hop, control)?;
    let centres = plan.gateways.iter().filter_map(|gateway| gateway.position);
    let solution = problem.solution(centres.map(|centre| Disc::new(centre, None)).collect())?;
    Ok(solution.with_bound(lower_bound.unwrap_or(1.0)))
}
