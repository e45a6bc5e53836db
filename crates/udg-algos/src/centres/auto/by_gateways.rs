//! Hops to centres on the nodes, by the gateway search, which needs no list of the links.

use crate::centres::{Assignment, Objective, Plan, Problem};
use crate::gateways::{self, Goal, Sites};
use crate::{Control, Error, Network, Solution};

/// For a `problem` in which every node is a site and needs one centre.
pub(super) fn solve(
    problem: &Problem,
    network: &Network,
    control: &Control,
) -> Result<Solution<Plan>, Error> {
    let goal = match problem.objective {
        Objective::Max => Goal::WorstHops { k: problem.k },
        Objective::Sum => Goal::TotalHops { k: problem.k },
    };
    let same = gateways::Problem::new(network, goal).with_sites(Sites::Nodes);
    let Solution { plan, objective, lower_bound, has_dropped_bound, .. } =
        gateways::auto(&same, control)?;
    let hosts: Vec<usize> = plan.gateways.iter().filter_map(|at| Some(at.node? as usize)).collect();
    let mut centres = hosts.clone();
    centres.sort_unstable();
    let assignment = |route: &gateways::Route| {
        let centre = centres.partition_point(|&centre| centre < hosts[route.gateway]);
        Assignment::new(centre, route.hops.into(), route.via)
    };
    let assignments = plan.routes.iter().flatten().map(assignment).collect();
    let solution = Solution::new(Plan::new(centres, assignments), objective);
    Ok(Solution { lower_bound, has_dropped_bound, ..solution })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::centres::{Metric, auto, check};
    use crate::{Coords, LinkRule};

    #[test]
    fn it_agrees_with_the_search_on_listed_links() {
        let rule = LinkRule::new(Coords::Planar, 1.5).unwrap();
        let network = Network::from_points(udg_geom::generate::lattice(9, 5, 1.0), rule).unwrap();
        for (k, objective) in [(1, Objective::Max), (3, Objective::Max), (2, Objective::Sum)] {
            let problem = Problem::new(Metric::Hops(&network), k).with_objective(objective);
            let solution = solve(&problem, &network, &Control::new()).unwrap();
            assert_eq!(check(&problem, &solution.plan), Ok(solution.objective));
            assert_eq!(solution.objective, auto(&problem, &Control::new()).unwrap().objective);
        }
    }
}
