//! Moves each new gateway to a nearby place where its nodes need fewer hops.
//!
//! As in Lloyd's method, a gateway answers only for the nodes that list it now. So all gateways
//! can move in one round, and no node ends up beyond the limit.

use std::collections::BTreeSet;
use std::f64::consts::TAU;
use std::sync::Mutex;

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
/// A trial reads each arc of a cell about this often, and finding its places costs this many arcs.
const WAVES: usize = 3;
const PLACES_WORK: usize = 6000;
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
    let (mut settled_at, mut work) = (vec![0; gateways.len()], 0);
    for _ in 0..MOST_ROUNDS {
        let cells = nearest.cells(gateways.len());
        let is_due =
            |&index: &usize| !gateways[index].kept && cells[index].len() != settled_at[index];
        // What a round will cost is reckoned beforehand, so that threads do not change the plan.
        let is_afforded = |&index: &usize| {
            let cost = WAVES * cells[index].len() * (pass / network.node_count() + 1) + PLACES_WORK;
            let has_room = work <= budget;
            work += cost;
            has_room
        };
        let due: Vec<usize> = (0..gateways.len()).filter(is_due).take_while(is_afforded).collect();
        let propose = |&index: &usize| {
            let role = |node| match nearest.of(node) {
                ways if ways.len() < problem.redundancy => Role::Passage,
                ways if ways[0].gateway as usize == index => Role::Own,
                _ => Role::Backup,
            };
            (!control.should_stop()).then(|| mover.propose(gateways[index], &cells[index], role))?
        };
        let proposals: Vec<Option<Gateway>> = due.par_iter().with_max_len(1).map(propose).collect();
        let mut has_moved = false;
        for (index, proposal) in due.into_iter().zip(proposals) {
            match proposal {
                Some(better) => has_moved |= mover.shift(&mut gateways[index], better),
                None => settled_at[index] = cells[index].len(),
            }
        }
        if !has_moved {
            break;
        }
        nearest = route(gateways);
        work += pass;
    }
    nearest
}

struct Mover<'a> {
    problem: &'a Problem<'a>,
    max_hops: u32,
    /// Those that no thread is using.
    trials: Mutex<Vec<Trial<'a>>>,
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
            trials: Mutex::default(),
            hosts: gateways.iter().filter_map(|gateway| gateway.node).collect(),
            used_sites: gateways.iter().filter_map(|gateway| gateway.site).collect(),
            site_index,
        }
    }

    /// A better place for `gateway`, if there is one.
    fn propose(
        &self,
        gateway: Gateway,
        cell: &[Node],
        role: impl Fn(Node) -> Role,
    ) -> Option<Gateway> {
        let mut places = vec![self.place(gateway)];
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
        let spare = self.trials.lock().ok()?.pop();
        let mut trial = spare.unwrap_or_else(|| Trial::new(self.problem.network.graph()));
        let totals = trial.total_hops(cell, role, &places, self.max_hops);
        self.trials.lock().ok()?.push(trial);
        let best = (0..places.len()).min_by_key(|&at| totals[at].unwrap_or(u64::MAX));
        let best = &places[best.filter(|&at| at > 0)?];
        // Free positions were judged in a flat plane, and the link rule has the last word.
        let heard = best.gateway.heard(self.problem.network);
        let is_sound = best.heard.iter().all(|node| heard.binary_search(node).is_ok());
        is_sound.then(|| margin::centred(self.problem, best.gateway))
    }

    /// Moves `gateway` to `better`, unless another has just taken that place.
    fn shift(&mut self, gateway: &mut Gateway, better: Gateway) -> bool {
        if better.node.is_some_and(|host| self.hosts.contains(&host))
            || better.site.is_some_and(|site| self.used_sites.contains(&site))
        {
            return false;
        }
        gateway.node.map(|host| self.hosts.remove(&host));
        gateway.site.map(|site| self.used_sites.remove(&site));
        self.hosts.extend(better.node);
        self.used_sites.extend(better.site);
        *gateway = better;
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

    fn add_given(&self, given: &[Point], places: &mut Vec<Place>) {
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
            let beneath =
                || place.heard.iter().filter(|&&node| points[node as usize] == given[site]);
            place.gateway.node = beneath().find(|node| !self.hosts.contains(node)).copied();
            if place.gateway.node.is_some() || beneath().next().is_none() {
                places.push(place);
            }
        }
    }

    fn add_free(&self, places: &mut Vec<Place>) {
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
