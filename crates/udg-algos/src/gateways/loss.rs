//! What the failure of each gateway would cost.

use super::nearest::Nearest;
use super::{Goal, Plan, Problem};
use crate::Error;

/// The state of a plan's served nodes once one gateway has failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Loss {
    /// Nodes that reach no gateway at all.
    pub cut_off: usize,
    /// Nodes that reach one, but only beyond the hop limit. Where the problem has no limit, the
    /// plan's own worst case stands for it.
    pub over_limit: usize,
    /// The most hops of the nodes that still reach one; `None` if none does.
    pub worst_hops: Option<u32>,
}

/// For each gateway of `plan`, what its failure would cost.
///
/// Every served node then takes a shortest route to the nearest gateway that is left, whatever its
/// load. A node that hosted the gateway goes on as a node. One search for the two nearest gateways
/// of each node answers for all, in time linear in the network.
///
/// # Errors
/// [`Error::Invalid`] for bad settings, or a plan that does not fit the network.
///
/// ```
/// use udg_algos::gateways::{self, Gateway, Goal, Plan, Problem, Route};
/// use udg_algos::{Graph, Network};
///
/// // 0 - 1 - 2, with a gateway on each end
/// let network = Network::from_graph(Graph::from_edges(3, [(0, 1), (1, 2)])?);
/// let ends = vec![Gateway::new(None, Some(0)), Gateway::new(None, Some(2))];
/// let routes = [Route::new(0, 0, None), Route::new(0, 1, None), Route::new(1, 0, None)];
/// let plan = Plan::new(ends, routes.map(Some).to_vec());
///
/// let problem = Problem::new(&network, Goal::FewestGateways { max_hops: 1 });
/// let loss = gateways::losses(&problem, &plan)?[0];
/// assert_eq!((loss.cut_off, loss.over_limit, loss.worst_hops), (0, 1, Some(2)));
/// # Ok::<(), udg_algos::Error>(())
/// ```
pub fn losses(problem: &Problem, plan: &Plan) -> Result<Vec<Loss>, Error> {
    plan.validate(problem)?;
    let network = problem.network;
    let nearest = Nearest::new(network, &plan.gateways, problem.redundancy.max(2), u32::MAX);
    let served = (0..).zip(&plan.routes).filter(|(_, route)| route.is_some());
    let served = served.map(|(node, _)| nearest.of(node));
    let limit = match problem.goal {
        Goal::FewestGateways { max_hops } => max_hops,
        Goal::WorstHops { .. } | Goal::TotalHops { .. } => {
            let needed = served.clone().flat_map(|routes| routes.iter().take(problem.redundancy));
            needed.map(|route| route.hops).fold(plan.worst_hops(), u32::max)
        }
    };

    let mut losses = vec![Loss::default(); plan.gateways.len()];
    let mut depths = vec![None; plan.gateways.len()];
    for (first, others) in served.filter_map(<[_]>::split_first) {
        let own = first.gateway as usize;
        depths[own] = depths[own].max(Some(first.hops));
        let loss = &mut losses[own];
        match others.first() {
            None => loss.cut_off += 1,
            Some(second) => {
                loss.over_limit += usize::from(second.hops > limit);
                loss.worst_hops = loss.worst_hops.max(Some(second.hops));
            }
        }
    }
    // The nodes of the other gateways keep their hops, so the two deepest are all that matter.
    let mut deepest: Vec<(Option<u32>, usize)> = depths.into_iter().zip(0..).collect();
    deepest.sort_unstable();
    for (index, loss) in losses.iter_mut().enumerate() {
        let elsewhere = deepest.iter().rev().find(|&&(_, other)| other != index);
        loss.worst_hops = loss.worst_hops.max(elsewhere.and_then(|&(depth, _)| depth));
    }
    Ok(losses)
}
