//! The greedy 26-approximation.

use udg_graph::Components;

use super::vertex::{centres_on_nodes, geometric_bound};
use crate::centres::{self, Metric};
use crate::gateways::{Plan, Problem, Sites};
use crate::{Control, Error, Guarantee, Node, Solution};

const NAME: &str = "farthest-first";

/// Puts a gateway on the first node, and each next one on the node with the most hops so far.
///
/// That is at most twice the optimum among nodes, and so in a connected network at most 26 times
/// the optimum of gateways placed anywhere. In a network of several parts the second claim does
/// not hold, and none is made. It takes O(k (n + m)) time at worst, and O(n) space; ties go to the
/// lowest node. The lower bound is what follows from the factor.
///
/// Source: Durocher, Jampani, Lubiw and Narayanan, *Modelling Gateway Placement in Wireless
/// Networks*, Corollary 9, whose O(kn) takes the hops as known.
///
/// ```
/// use udg_algos::gateways::{self, Goal, Problem};
/// use udg_algos::{Control, Graph, Network};
///
/// let path = Network::from_graph(Graph::from_edges(5, (1..5).map(|node| (node - 1, node)))?);
/// let problem = Problem::new(&path, Goal::WorstHops { k: 2 });
/// assert_eq!(gateways::farthest_first(&problem, &Control::new())?.objective, 2.0);
/// # Ok::<(), udg_algos::Error>(())
/// ```
///
/// # Errors
/// With more parts than k, [`Error::Infeasible`] on nodes and [`Error::Unsupported`] anywhere. The
/// latter also for another goal, given sites or any constraint.
pub fn farthest_first(problem: &Problem, control: &Control) -> Result<Solution<Plan>, Error> {
    let k = centres_on_nodes(problem, NAME)?;
    problem.network.listed_links(control)?;
    let network = problem.network;
    let parts = Components::new(network.graph()).count();
    if parts > k && problem.sites == Sites::Anywhere {
        let what = format!("a network of {parts} parts with k = {k}: a node reaches only its own");
        return Err(Error::unsupported(NAME, what));
    }
    let greedy =
        centres::farthest_first(&centres::Problem::new(Metric::Hops(network), k), control)?;
    let plan = Plan::on_nodes(network, greedy.plan.centres.iter().map(|&node| node as Node));
    let solution = Solution::new(plan, greedy.objective);
    let Some(bound) = greedy.lower_bound else { return Ok(solution) };
    Ok(match problem.sites {
        Sites::Nodes => Solution { guarantee: greedy.guarantee, ..solution.with_bound(bound) },
        _ if parts > 1 => solution,
        _ => solution
            .with_bound(geometric_bound(bound, k))
            .with_guarantee(Guarantee::factor(26.0, "at most 26 times the optimum")),
    })
}
