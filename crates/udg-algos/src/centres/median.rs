//! The k-median, on the facility engine.

use udg_lp::facility::{self, Instance, Options};

use super::distances::{Distances, Space};
use super::{Metric, Plan, Problem};
use crate::siting::{Paths, Points};
use crate::{Control, Error, Solution};

/// The least sum of distances, with a lower bound. Only a given matrix is ever held in full.
pub(super) fn solve(problem: &Problem, control: &Control) -> Result<Solution<Plan>, Error> {
    problem.validate()?;
    let distances = Distances::new(problem);
    let sites = 0..problem.site_count() as u32;
    let options = Options::new().with_limit(problem.k);
    let outcome = match &distances.space {
        Space::Points(points) => {
            let is_rounded = matches!(problem.metric, Metric::Rounded(..));
            let oracle = Points::new(points.nodes, &points.sites, points.coords, is_rounded);
            facility::solve_on_demand(&oracle, &options, control)?
        }
        Space::Network(routes) => {
            let entries = sites.map(|site| routes.entries(site).into_owned()).collect();
            let oracle = Paths::new(routes.network, routes.counts_hops, entries);
            let start = oracle.reach_all(problem.k, |_| false, control)?;
            facility::solve_on_demand(&oracle, &options.with_start(start), control)?
        }
        Space::Matrix(rows) => {
            let list = |node: usize| (0..).zip(rows.iter().map(move |row| row[node]));
            let instance =
                Instance::new(vec![0.0; rows.len()], (0..problem.node_count()).map(list)).map_err(
                    |error| Error::invalid("the distances", format!("are too large: {error}")),
                )?;
            facility::solve(&instance, &options.with_start(vec![0]), control)?
        }
    };
    Ok(distances.serve(&outcome.open).into_solution().with_bound_of(&outcome))
}
