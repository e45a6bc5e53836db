//! Moves each new gateway to a nearby place where its nodes need fewer hops.
//!
//! As in Lloyd's method, a gateway answers only for the nodes that list it now. So all gateways
//! can move in one round, and no node ends up beyond the limit.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use rayon::prelude::*;
use udg_geom::{PointIndex, TangentPlane};
use udg_graph::BitBfs;

use super::trial::{Place, Role, Trial};
use crate::gateways::nearest::Nearest;
use crate::gateways::{Gateway, Problem, Sites, margin};
use crate::{Control, Node, Point};

const MOST_ROUNDS: usize = 5;
/// Arcs that all rounds together may read: a number of passes over the network, and a ceiling.
const PASSES: usize = 20;
const MOST_WORK: usize = 30_000_000;
/// What the search for places costs for each node that it looks at, in arcs.
const LOOKUP_WORK: usize = 100;
/// Free positions that are tried: so many on a ring of so many ranges around the gateway.
const RINGS: [(usize, f64); 4] = [(6, 0.12), (8, 0.3), (12, 0.6), (14, 1.0)];

/// Returns the nearest gateways of each node after the moves.
pub(super) fn improve(
    problem: &Problem,
    gateways: &mut [Gateway],
    max_hops: u32,
    control: &Control,
) -> Nearest {
    let network = problem.network;
    let route =
        |gateways: &[Gateway]| Nearest::new(network, gateways, problem.redundancy, max_hops);
    gateways.par_iter_mut().for_each(|gateway| *gateway = margin::centred(problem, *gateway));
    let mut nearest = route(gateways);
    if max_hops == 0 || control.should_stop() {
        return nearest;
    }
    let pass = (2 * network.graph().edge_count() + network.node_count())
        * problem.redundancy.min(gateways.len());
    let budget = (PASSES * pass).clamp(MOST_WORK / 100, MOST_WORK);
    let mut mover = Mover::new(problem, gateways, max_hops);
    // A gateway that has stayed is not tried again until its cell changes size.
    let mut settled_at = vec![0; gateways.len()];
    for _ in 0..MOST_ROUNDS {
        let mut has_moved = false;
        for (index, cell) in nearest.cells(gateways.len()).iter().enumerate() {
            if mover.trial.flood.work > budget || control.should_stop() {
                break;
            }
            if gateways[index].kept || cell.len() == settled_at[index] {
                continue;
            }
            let role = |node| match nearest.of(node) {
                routes if routes.len() < problem.redundancy => Role::Passage,
                routes if routes[0].gateway as usize == index => Role::Own,
                _ => Role::Backup,
            };
            if mover.improve(&mut gateways[index], cell, role) {
                has_moved = true;
            } else {
                settled_at[index] = cell.len();
            }
        }
        if !has_moved {
            break;
        }
        nearest = route(gateways);
        mover.trial.flood.work += pass;
    }
    nearest
}

struct Mover<'a> {
    problem: &'a Problem<'a>,
    max_hops: u32,
    trial: Trial<'a>,
    hosts: BTreeSet<Node>,
    used_sites: BTreeSet<usize>,
    site_index: Option<PointIndex>,
}

impl<'a> Mover<'a> {
    fn new(problem: &'a Problem<'a>, gateways: &[Gateway], max_hops: u32) -> Self {
        let site_index = match (problem.sites, problem.network.coords()) {
            (Sites::Given(given), Some(coords)) => PointIndex::new(coords, given).ok(),
            _ => None,
        };
        Self {
            problem,
            max_hops,
            trial: Trial::new(problem.network.graph()),
            hosts: gateways.iter().filter_map(|gateway| gateway.node).collect(),
            used_sites: gateways.iter().filter_map(|gateway| gateway.site).collect(),
            site_index,
        }
    }

    /// Whether `gateway` has moved.
    fn improve(
        &mut self,
        gateway: &mut Gateway,
        cell: &[Node],
        role: impl Fn(Node) -> Role,
    ) -> bool {
        let mut places = vec![self.place(*gateway)];
        match self.problem.sites {
            Sites::Given(given) => self.add_given(given, &mut places),
            Sites::Nodes => self.add_nodes(cell, &mut places),
            Sites::Anywhere => {
                if cell.len() > 2 {
                    self.add_free(&mut places);
                }
                self.add_nodes(cell, &mut places);
            }
        }
        self.trial.flood.work += places.iter().map(|place| place.heard.len()).sum::<usize>();
        let totals = self.trial.total_hops(cell, role, &places, self.max_hops);
        let best = (0..places.len()).min_by_key(|&at| totals[at].unwrap_or(u64::MAX));
        let Some(best) = best.filter(|&at| at > 0).map(|at| &places[at]) else { return false };
        // Free positions were judged in a flat plane, and the link rule has the last word.
        let heard = best.gateway.heard(self.problem.network);
        if !best.heard.iter().all(|node| heard.binary_search(node).is_ok()) {
            return false;
        }
        gateway.node.map(|host| self.hosts.remove(&host));
        gateway.site.map(|site| self.used_sites.remove(&site));
        *gateway = margin::centred(self.problem, best.gateway);
        self.hosts.extend(gateway.node);
        self.used_sites.extend(gateway.site);
        true
    }

    fn place(&self, gateway: Gateway) -> Place {
        Place { gateway, heard: gateway.heard(self.problem.network) }
    }

    fn cost(&self, entry: Option<usize>) -> f64 {
        self.problem.site_costs.zip(entry).map_or(1.0, |(costs, entry)| costs[entry])
    }

    /// Fills `places` from the inner nodes of the cell.
    fn add_nodes(&self, cell: &[Node], places: &mut Vec<Place>) {
        let room = BitBfs::WIDTH - places.len();
        let budget = self.cost(places[0].gateway.node.map(|node| node as usize));
        let is_open =
            |&node: &Node| !self.hosts.contains(&node) && self.cost(Some(node as usize)) <= budget;
        let inner = room.max(2 * places[0].heard.len());
        let open: Vec<Node> = cell.iter().copied().filter(is_open).take(inner).collect();
        let on_node = |node| self.place(Gateway::on_node(self.problem.network, node));
        places.extend(spread(&open, room).map(on_node));
    }

    fn add_given(&mut self, given: &[Point], places: &mut Vec<Place>) {
        let network = self.problem.network;
        let current = places[0].gateway;
        let (Some(index), Some(centre), Some((points, rule))) =
            (&self.site_index, current.position, network.points().zip(network.rule()))
        else {
            return;
        };
        let mut open = index.within(centre, 2.0 * rule.reach());
        open.retain(|&site| {
            !self.used_sites.contains(&(site as usize))
                && self.cost(Some(site as usize)) <= self.cost(current.site)
        });
        for site in spread(&open, BitBfs::WIDTH - 1).map(|site| site as usize) {
            let mut place = self.place(Gateway { site: Some(site), ..Gateway::free(given[site]) });
            self.trial.flood.work += LOOKUP_WORK;
            let beneath =
                || place.heard.iter().filter(|&&node| points[node as usize] == given[site]);
            place.gateway.node = beneath().find(|node| !self.hosts.contains(node)).copied();
            if place.gateway.node.is_some() || beneath().next().is_none() {
                places.push(place);
            }
        }
    }

    fn add_free(&mut self, places: &mut Vec<Place>) {
        let network = self.problem.network;
        let (Some(index), Some(centre), Some((points, rule))) =
            (network.index(), places[0].gateway.position, network.points().zip(network.rule()))
        else {
            return;
        };
        let plane = TangentPlane::new(rule.coords(), centre);
        let around = index.within(centre, 2.0 * rule.reach());
        let flat: Vec<Point> =
            around.iter().map(|&node| plane.flatten(points[node as usize])).collect();
        self.trial.flood.work += LOOKUP_WORK * around.len();
        for (count, radius) in RINGS {
            for step in 0..count {
                let (sin, cos) = (TAU * step as f64 / count as f64 + radius).sin_cos();
                let spot = Point::new(cos, sin) * (radius * rule.range());
                let is_heard = |&(_, at): &(&Node, &Point)| {
                    (at - spot).norm_squared() <= rule.range() * rule.range()
                };
                let heard = around.iter().zip(&flat).filter(is_heard).map(|(&node, _)| node);
                let position = plane.lift(spot);
                if rule.coords().admits(position) {
                    places.push(Place { gateway: Gateway::free(position), heard: heard.collect() });
                }
            }
        }
    }
}

/// At most `count` of `items`, evenly spaced.
fn spread(items: &[u32], count: usize) -> impl Iterator<Item = u32> + '_ {
    let count = count.min(items.len());
    (0..count).map(move |at| items[at * items.len() / count])
}
