//! The best plan that can be found and proved in the time.

mod anneal;
mod backbone;

use udg_lp::facility::{self, Options};

use super::problem::Clients;
use super::{Plan, Problem, Reach};
use crate::siting::Paths;
use crate::{Control, Error, Solution};

/// Opens facilities with a proved lower bound, improving both until they meet or `control` stops.
///
/// There is a valid plan even if the time is already up. The problem is NP-hard, but its linear
/// relaxation is tight on most networks: hundreds of nodes are settled in a fraction of a second,
/// and cities end within a fraction of a percent of their bound. It runs [`udg_lp::facility`].
/// Memory is linear in the links; with [`Reach::Path`] only the paths that can matter are measured.
///
/// A node with a facility on it uses that one; other ties go to the lowest site, or with
/// [`Reach::Path`] to any. With a backbone, the bound comes from adding, round by round, the vertex
/// cuts that the unconnected optimum avoids. It is far weaker than the others on large networks.
///
/// # Errors
/// [`Error::Infeasible`] with the nodes that no site reaches, [`Error::BadValue`] for a negative or
/// non-finite cost, and [`Error::Invalid`] for settings that make no sense.
///
/// ```
/// use udg_algos::facilities::{self, Problem};
/// use udg_algos::{Control, Graph, Network};
///
/// // 0 - 1 - 2, where the middle node's battery is low.
/// let network = Network::from_graph(Graph::from_edges(3, [(0, 1), (1, 2)])?);
/// let solution = facilities::auto(&Problem::new(&network, &[2.0, 9.0, 2.0]), &Control::new())?;
/// assert!(solution.is_optimal());
/// assert_eq!((solution.plan.facilities, solution.objective), (vec![0, 2], 5.0));
/// # Ok::<(), udg_algos::Error>(())
/// ```
pub fn auto(problem: &Problem, control: &Control) -> Result<Solution<Plan>, Error> {
    problem.validate()?;
    let outcome = match (problem.clients, problem.reach) {
        (Clients::Network(network), _) if problem.connected => {
            return backbone::solve(problem, network, control);
        }
        (Clients::Network(network), Reach::Path) => {
            let sites = 0..problem.site_count() as u32;
            let entries = sites.map(|site| problem.entries(network, site)).collect();
            let oracle = Paths::new(network, false, entries).with_opening_costs(problem.opening);
            let start = oracle.reach_all(usize::MAX, |_| false, control)?;
            facility::solve_on_demand(&oracle, &Options::new().with_start(start), control)?
        }
        _ => facility::solve(&problem.instance("auto", control)?, &Options::new(), control)?,
    };
    Ok(problem.solution(&outcome.open)?.with_bound_of(&outcome))
}
