//! The checker. It measures every distance again, with nothing that a solver uses.

use std::collections::{BTreeSet, HashMap};

use super::{Metric, Objective, Plan, Problem, Sites};
use crate::checking::{Links, agree};
use crate::{Fault, Network};

/// Returns the value of `plan`, from the centres that it gives each node.
///
/// # Errors
/// The first [`Fault`]: too many or unknown centres, a node with too few, or a distance or route
/// that is not as stated.
pub fn check(problem: &Problem, plan: &Plan) -> Result<f64, Fault> {
    problem.validate_input().map_err(|error| Fault::new(error.to_string()))?;
    check_centres(problem, plan)?;
    let node_count = problem.node_count();
    let mut clients = vec![Vec::new(); plan.centres.len()];
    for node in 0..node_count {
        for centre in centres_of(problem, plan, node)? {
            clients[centre].push(node);
        }
    }
    let ruler = Ruler::new(problem);
    let mut costs = vec![0.0_f64; node_count];
    for (centre, clients) in clients.iter().enumerate() {
        let site = plan.centres[centre];
        for (&node, distance) in clients.iter().zip(ruler.measure(site, clients)) {
            let distance = distance
                .ok_or_else(|| Fault::at(node, format!("has no path to centre {centre}")))?;
            let stated = plan.assignments[node];
            if stated.centre == centre && !agree(stated.distance, distance) {
                let reason = format!("is {distance} from its centre, not {}", stated.distance);
                return Err(Fault::at(node, reason));
            }
            costs[node] = costs[node].max(distance);
        }
    }
    ruler.check_routes(plan)?;
    Ok(match problem.objective {
        Objective::Max => costs.into_iter().fold(0.0, f64::max),
        Objective::Sum => costs.into_iter().sum(),
    })
}

fn check_centres(problem: &Problem, plan: &Plan) -> Result<(), Fault> {
    let (count, nodes) = (plan.centres.len(), problem.node_count());
    let distinct: BTreeSet<usize> = plan.centres.iter().copied().collect();
    let lists = if problem.demand() > 1 { nodes } else { 0 };
    Err(Fault::new(match distinct.last() {
        _ if count > problem.k => format!("there are {count} centres, but k is {}", problem.k),
        _ if distinct.len() < count => "a site is used twice".to_owned(),
        Some(site) if *site >= problem.site_count() => format!("there is no site {site}"),
        _ if plan.assignments.len() != nodes => {
            format!("{} nodes are assigned, but there are {nodes}", plan.assignments.len())
        }
        _ if plan.choices.len() != lists => {
            format!("{} nodes list several centres, but {lists} must", plan.choices.len())
        }
        _ => return Ok(()),
    }))
}

/// The centres that `node` relies on, once it is clear that they are enough.
fn centres_of(problem: &Problem, plan: &Plan, node: usize) -> Result<BTreeSet<usize>, Fault> {
    let own = plan.assignments[node].centre;
    let listed = plan.choices.get(node).map_or(std::slice::from_ref(&own), Vec::as_slice);
    if listed.first() != Some(&own) {
        return Err(Fault::at(node, "does not list its own centre first"));
    }
    if let Some(unknown) = listed.iter().find(|&&centre| centre >= plan.centres.len()) {
        return Err(Fault::at(node, format!("uses centre {unknown}, which does not exist")));
    }
    let distinct: BTreeSet<usize> = listed.iter().copied().collect();
    let is_exempt = problem.exempts_centres() && plan.centres[own] == node;
    if distinct.len() < problem.demand() && !is_exempt {
        let reason = format!("has {} of the {} centres it needs", distinct.len(), problem.demand());
        return Err(Fault::at(node, reason));
    }
    Ok(distinct)
}

struct Ruler<'a> {
    problem: &'a Problem<'a>,
    network: Option<(&'a Network, Links<'a>)>,
    arcs: Vec<Vec<(usize, f64)>>,
    /// In a network, the node under each given site.
    under: Vec<Option<usize>>,
}

impl<'a> Ruler<'a> {
    fn new(problem: &'a Problem<'a>) -> Self {
        let (Metric::Path(network) | Metric::Hops(network)) = problem.metric else {
            return Self { problem, network: None, arcs: Vec::new(), under: Vec::new() };
        };
        let links = Links::of(network);
        let length = |a, b| match problem.metric {
            Metric::Hops(_) => Some((b, 1.0)),
            _ => links.length(a, b).map(|length| (b, length)),
        };
        let arcs = (0..network.node_count())
            .map(|a| links.around(a).into_iter().filter_map(|b| length(a, b)).collect())
            .collect();
        let under = links.under(if let Sites::Given(given) = problem.sites { given } else { &[] });
        Self { problem, network: Some((network, links)), arcs, under }
    }

    fn host(&self, site: usize) -> Option<usize> {
        match self.problem.sites {
            Sites::Nodes => Some(site),
            Sites::Among(hosts) => Some(hosts[site] as usize),
            Sites::Given(_) => *self.under.get(site)?,
            Sites::Matrix(_) => None,
        }
    }

    /// The distance from `site` to each of `nodes`.
    fn measure(&self, site: usize, nodes: &[usize]) -> Vec<Option<f64>> {
        let host = self.host(site).unwrap_or_default();
        let direct = |node: usize| match (self.problem.metric, self.problem.sites) {
            (Metric::Euclid(points, coords) | Metric::Rounded(points, coords), sites) => {
                let from = if let Sites::Given(given) = sites { given[site] } else { points[host] };
                let distance = coords.distance(points[node], from);
                let is_rounded = matches!(self.problem.metric, Metric::Rounded(..));
                Some(if is_rounded { (distance + 0.5).floor() } else { distance })
            }
            (_, Sites::Matrix(rows)) => Some(rows[site][node]),
            (Metric::Matrix(rows), _) => Some(rows[host][node]),
            _ => None,
        };
        if self.network.is_none() {
            return nodes.iter().map(|&node| direct(node)).collect();
        }
        // The search ends with the last of the nodes, so that k searches cost little more than one.
        let mut lengths: HashMap<usize, f64> = HashMap::new();
        let mut open: BTreeSet<(u64, usize)> =
            self.first_steps(site).into_iter().map(|(node, step)| (step.to_bits(), node)).collect();
        let mut missing = nodes.len();
        while let Some((bits, node)) = open.pop_first().filter(|_| missing > 0) {
            let length = f64::from_bits(bits);
            if *lengths.entry(node).or_insert(length) == length {
                missing -= usize::from(nodes.binary_search(&node).is_ok());
                let onward = self.arcs[node].iter().filter(|arc| !lengths.contains_key(&arc.0));
                open.extend(onward.map(|&(other, step)| ((length + step).to_bits(), other)));
            }
        }
        nodes.iter().map(|node| lengths.get(node).copied()).collect()
    }

    /// The nodes that `site` is on or linked to, with their distances.
    fn first_steps(&self, site: usize) -> Vec<(usize, f64)> {
        if let Some(host) = self.host(site) {
            return self.arcs[host].iter().copied().chain([(host, 0.0)]).collect();
        }
        let (Some((network, links)), Sites::Given(given)) = (&self.network, self.problem.sites)
        else {
            return Vec::new();
        };
        let step = |node: usize| match self.problem.metric {
            Metric::Hops(_) => Some((node, 1.0)),
            _ => Some((node, network.coords()?.distance(given[site], network.points()?[node]))),
        };
        links.heard_from(given[site]).into_iter().filter_map(step).collect()
    }

    /// Each route must follow links, add up to its distance, and end at its centre.
    fn check_routes(&self, plan: &Plan) -> Result<(), Fault> {
        let first_steps: Vec<_> =
            plan.centres.iter().map(|&site| self.first_steps_in(site)).collect();
        let mut followers = vec![Vec::new(); plan.assignments.len()];
        let mut arrived = Vec::new();
        for (node, own) in plan.assignments.iter().enumerate() {
            let length = match own.via.map(|via| via as usize) {
                None if self.network.is_none() => Some(own.distance),
                None => first_steps[own.centre].get(&node).copied(),
                Some(via) => (self.arcs.get(node).into_iter().flatten())
                    .find(|arc| arc.0 == via && plan.assignments[via].centre == own.centre)
                    .map(|arc| arc.1 + plan.assignments[via].distance),
            };
            if !length.is_some_and(|length| agree(length, own.distance)) {
                return Err(Fault::at(node, "has a route that is not a shortest to its centre"));
            }
            own.via.map_or(&mut arrived, |via| &mut followers[via as usize]).push(node);
        }
        while let Some(node) = arrived.pop() {
            arrived.append(&mut followers[node]);
        }
        match followers.iter().flatten().next() {
            Some(&node) => Err(Fault::at(node, "has a route that runs in a circle")),
            None => Ok(()),
        }
    }

    fn first_steps_in(&self, site: usize) -> HashMap<usize, f64> {
        self.network.iter().flat_map(|_| self.first_steps(site)).collect()
    }
}
