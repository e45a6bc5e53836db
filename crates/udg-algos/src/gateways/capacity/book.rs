//! The sites that the search may use, numbered, with the kept gateways first.

use udg_geom::MaximalSites;
use udg_graph::Bfs;

use crate::flood::Flood;
use crate::gateways::candidates::{self, Listed};
use crate::gateways::{Gateway, Problem, Sites, auto};
use crate::{Control, Error, Graph, Node};

/// An index into the [`Book`].
pub(super) type Site = u32;

/// The maximal free sites hold about a third as many entries as the squared degrees add up to.
/// Beyond this sum, the nodes' own positions stand in for them.
const MOST_SQUARED_DEGREES: usize = 60_000_000;
/// Finding them cannot be interrupted, so a run that is short of time does without too.
const SQUARED_DEGREES_PER_SECOND: f64 = 8e6;

pub(super) struct Book<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) graph: &'a Graph,
    /// The first sites. The others are free, and get a position only when a plan uses them.
    placed: Vec<Gateway>,
    heard: Vec<Vec<Node>>,
    hearing: Vec<Vec<Site>>,
    /// The kept gateways and those of the plan without capacity.
    pub(super) start: Vec<Site>,
    /// Whether every allowed site hears no more than one of these, so that bounds hold.
    pub(super) is_complete: bool,
    pub(super) capacity: usize,
}

impl<'a> Book<'a> {
    /// `start` has the kept gateways first.
    pub(super) fn new(
        problem: &'a Problem<'a>,
        start: &[Gateway],
        control: &Control,
    ) -> Result<Self, Error> {
        let (network, graph) = (problem.network, problem.network.graph());
        let Listed { kept: mut placed, open } = Listed::new(problem);
        let kept_count = placed.len();
        let mut start_sites: Vec<Site> = (0..kept_count as Site).collect();
        let (mut rest, mut is_complete) = (Vec::new(), true);
        let are_free = problem.sites == Sites::Anywhere;
        if are_free {
            // From one hop on, a gateway gains nothing by being on a node, and must then serve it.
            let (points, rule) = network.discs("free placement")?;
            let positions = start[kept_count..].iter().filter_map(|gateway| gateway.position);
            placed.extend(positions.map(Gateway::free));
            start_sites = (0..placed.len() as Site).collect();
            let squares: usize = graph.nodes().map(|node| graph.degree(node).pow(2)).sum();
            let seconds = control.remaining().map_or(f64::INFINITY, |time| time.as_secs_f64());
            let seconds = if control.is_cancelled() { 0.0 } else { seconds } + 0.25;
            is_complete = squares
                <= MOST_SQUARED_DEGREES.min((seconds * SQUARED_DEGREES_PER_SECOND) as usize);
            if is_complete {
                rest = MaximalSites::new(points, rule)?.all();
            } else {
                placed.extend(open.iter().map(|&gateway| Gateway { node: None, ..gateway }));
                rest = open.iter().map(|gateway| gateway.heard(network)).collect();
            }
        } else {
            let key = |gateway: &Gateway| gateway.site.or(gateway.node.map(|node| node as usize));
            let find = |gateway| open.binary_search_by_key(&key(gateway), key).ok();
            let found = start[kept_count..].iter().filter_map(find);
            start_sites.extend(found.map(|index| (kept_count + index) as Site));
            placed.extend(&open);
        }
        let first = &placed[..if are_free { start_sites.len() } else { placed.len() }];
        let heard: Vec<Vec<Node>> =
            first.iter().map(|gateway| gateway.heard(network)).chain(rest).collect();
        let mut hearing = vec![Vec::new(); graph.node_count()];
        for (site, nodes) in (0..).zip(&heard).skip(kept_count) {
            nodes.iter().for_each(|&node| hearing[node as usize].push(site));
        }
        let capacity = problem.capacity.unwrap_or(usize::MAX).min(graph.node_count());
        Ok(Self {
            problem,
            graph,
            placed,
            heard,
            hearing,
            start: start_sites,
            is_complete,
            capacity,
        })
    }

    pub(super) fn sites(&self) -> std::ops::Range<Site> {
        0..self.heard.len() as Site
    }

    /// The sites that are not kept gateways.
    pub(super) fn new_sites(&self) -> std::ops::Range<Site> {
        self.problem.kept.len() as Site..self.heard.len() as Site
    }

    pub(super) fn is_kept(&self, site: Site) -> bool {
        (site as usize) < self.problem.kept.len()
    }

    /// Whether several gateways may stand at one site.
    pub(super) fn sites_are_free(&self) -> bool {
        self.problem.sites == Sites::Anywhere
    }

    /// The nodes at most one hop from `site`, in rising order.
    pub(super) fn heard(&self, site: Site) -> &[Node] {
        &self.heard[site as usize]
    }

    /// The new sites that hear `node`.
    pub(super) fn hearing(&self, node: Node) -> &[Site] {
        &self.hearing[node as usize]
    }

    /// No two sites have the same host.
    pub(super) fn host(&self, site: Site) -> Option<Node> {
        self.placed.get(site as usize)?.node
    }

    pub(super) fn cost(&self, site: Site) -> f64 {
        self.placed.get(site as usize).map_or(1.0, |gateway| auto::cost(self.problem, gateway))
    }

    /// The most nodes that a gateway at `site` could serve.
    pub(super) fn room(&self, site: Site) -> usize {
        let Some(relay_load) = self.problem.relay_load else { return self.capacity };
        let hosted = usize::from(self.host(site).is_some());
        let relays = self.heard(site).len() - hosted;
        self.capacity
            .min(relays.saturating_mul(relay_load.saturating_add(1)).saturating_add(hosted))
    }

    /// The nodes within `max_hops` of `site`, which is at least 1.
    pub(super) fn ball<'b>(&self, site: Site, max_hops: u32, bfs: &'b mut Bfs) -> &'b [Node] {
        bfs.run_within(self.graph, self.heard(site).iter().copied(), max_hops - 1)
    }

    /// Finds the balls of up to 64 `sites` at once.
    pub(super) fn flood(&self, sites: &[Site], max_hops: u32, flood: &mut Flood) {
        flood.reset(self.graph.node_count());
        for (lane, &site) in sites.iter().enumerate() {
            self.heard(site).iter().for_each(|&node| flood.enter(node, 1 << lane));
        }
        flood.run(|node| self.graph.neighbours(node).iter().copied(), max_hops, |_, _| {});
    }

    pub(super) fn gateway(&self, site: Site) -> Gateway {
        let placed = self.placed.get(site as usize).copied();
        placed.unwrap_or_else(|| candidates::place(self.problem.network, self.heard(site)))
    }
}
