//! The allowed sites, whether free, on nodes or given.

mod tiles;

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;

use rayon::prelude::*;
use udg_geom::MaximalSites;
use udg_graph::Components;

#[cfg(test)]
pub(super) use self::tiles::{Entry, Fan};
pub(super) use self::tiles::{SiteId, TileSites};
use super::layout::Layout;
use crate::gateways::candidates::{Listed, place};
use crate::gateways::{Gateway, Problem, Sites};
use crate::{Error, Network, Node};

const MOST_ROUTES: usize = 100_000_000;

/// A gateway as the search sees it.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Pick {
    /// Its place among the listed sites; `None` for a free or a kept gateway.
    pub(super) listed: Option<u32>,
    /// The renumbered nodes at most one hop from it.
    pub(super) heard: Vec<Node>,
}

enum Kind<'a> {
    Free(MaximalSites<'a>),
    /// The listed site on each node, unless a kept gateway is there.
    Nodes(Vec<Option<u32>>),
    Given {
        heard: Vec<Vec<Node>>,
        hearing: Vec<Vec<u32>>,
    },
}

/// All that the searches of one problem share.
pub(super) struct Supply<'a> {
    pub(super) network: &'a Network,
    pub(super) layout: Layout,
    pub(super) components: Components,
    pub(super) listed: Listed,
    pub(super) kept: Vec<Pick>,
    pub(super) redundancy: u32,
    pub(super) leave_out: usize,
    costs: Option<Vec<f64>>,
    kind: Kind<'a>,
    /// For each tile, every node that one of its sites may hear, in rising order.
    halos: Vec<Vec<Node>>,
    /// For each tile, the tiles whose halos reach into it.
    watchers: Vec<Vec<u32>>,
    stored: Vec<OnceLock<TileSites>>,
    stored_entries: AtomicUsize,
}

impl<'a> Supply<'a> {
    pub(super) fn new(problem: &Problem<'a>) -> Result<Self, Error> {
        let network = problem.network;
        if problem.redundancy > 1
            && problem.redundancy.saturating_mul(network.node_count()) > MOST_ROUTES
        {
            return Err(Error::too_large(
                "auto",
                format!("{MOST_ROUTES} routes, nodes times redundancy"),
            ));
        }
        let free = || match problem.sites {
            Sites::Anywhere => {
                let (points, rule) = network.discs("free placement")?;
                Ok::<_, Error>(Some(MaximalSites::new(points, rule)?))
            }
            _ => Ok(None),
        };
        let (free, (listed, components)) =
            rayon::join(free, || (Listed::new(problem), Components::new(network.graph())));
        let free = free?;
        let given: Vec<Vec<Node>> = match problem.sites {
            Sites::Given(_) => listed.open.par_iter().map(|site| site.heard(network)).collect(),
            _ => Vec::new(),
        };
        let layout =
            Layout::new(network, &components, &joined(&components, free.as_ref(), &given))?;
        let kind = Kind::new(problem.sites, &layout, &listed, free, given);
        let cost_of = |costs: &[f64], site: &Gateway| {
            site.site.or(site.node.map(|node| node as usize)).map_or(0.0, |at| costs[at])
        };
        let costs = problem
            .site_costs
            .map(|costs| listed.open.iter().map(|site| cost_of(costs, site)).collect());
        let kept = listed
            .kept
            .iter()
            .map(|gateway| Pick { listed: None, heard: layout.renumber(gateway.heard(network)) });
        let mut supply = Self {
            kept: kept.collect(),
            stored: vec![OnceLock::new(); layout.tile_count()],
            watchers: vec![Vec::new(); layout.tile_count()],
            halos: Vec::new(),
            stored_entries: AtomicUsize::new(0),
            redundancy: problem.redundancy as u32,
            leave_out: problem.leave_out,
            network,
            layout,
            components,
            listed,
            costs,
            kind,
        };
        supply.find_halos();
        Ok(supply)
    }

    /// A given site belongs to the tile of the first node that it hears.
    fn listed_in(&self, tile: u32) -> Vec<u32> {
        let nodes = self.layout.tile(tile);
        match &self.kind {
            Kind::Free(_) => Vec::new(),
            Kind::Nodes(sites) => nodes.filter_map(|node| sites[node as usize]).collect(),
            Kind::Given { heard, hearing } => nodes
                .flat_map(|node| {
                    hearing[node as usize]
                        .iter()
                        .copied()
                        .filter(move |&site| heard[site as usize][0] == node)
                })
                .collect(),
        }
    }

    /// Every listed site in the parts that `nodes` lie in.
    pub(super) fn listed_around(&self, nodes: Range<Node>) -> impl Iterator<Item = u32> + '_ {
        let (layout, parts) = (&self.layout, &self.layout.parts);
        let parts = &parts[parts.partition_point(|part| part.end <= nodes.start)
            ..parts.partition_point(|part| part.start < nodes.end)];
        let tiles = parts
            .iter()
            .flat_map(|part| layout.locate(part.start).0..=layout.locate(part.end - 1).0);
        tiles.flat_map(|tile| self.listed_in(tile))
    }

    /// Whether sites are free, so that one may be taken several times.
    pub(super) fn is_free(&self) -> bool {
        matches!(self.kind, Kind::Free(_))
    }

    pub(super) fn has_costs(&self) -> bool {
        self.costs.is_some()
    }

    pub(super) fn cost(&self, listed: Option<u32>) -> f64 {
        self.costs.as_ref().zip(listed).map_or(1.0, |(costs, site)| costs[site as usize])
    }

    pub(super) fn total_cost(&self, picks: &[Pick]) -> f64 {
        picks.iter().fold(0.0, |sum, pick| sum + self.cost(pick.listed))
    }

    pub(super) fn listed_pick(&self, site: u32) -> Pick {
        let heard = match (&self.kind, self.listed.open[site as usize].node) {
            (Kind::Given { heard, .. }, _) => heard[site as usize].clone(),
            (_, host) => host
                .map(|host| self.around(self.layout.renumbered[host as usize]))
                .unwrap_or_default(),
        };
        Pick { listed: Some(site), heard }
    }

    fn around(&self, node: Node) -> Vec<Node> {
        self.layout.graph.closed_neighbours(node).collect()
    }

    /// The cheapest site at `node` that `is_vacant`: on it, or for given sites in range of it.
    pub(super) fn site_at(
        &self,
        node: Node,
        is_vacant: impl Fn(u32) -> bool,
    ) -> Option<Option<u32>> {
        match &self.kind {
            Kind::Free(_) => Some(None),
            Kind::Nodes(sites) => sites[node as usize].filter(|&site| is_vacant(site)).map(Some),
            Kind::Given { hearing, .. } => {
                let vacant = hearing[node as usize].iter().filter(|&&site| is_vacant(site));
                vacant
                    .map(|&site| Some(site))
                    .min_by(|&a, &b| self.cost(a).total_cmp(&self.cost(b)))
            }
        }
    }

    /// The pick for an answer of [`site_at`](Self::site_at).
    pub(super) fn pick_at(&self, node: Node, listed: Option<u32>) -> Pick {
        listed.map_or_else(
            || Pick { listed, heard: self.around(node) },
            |site| self.listed_pick(site),
        )
    }

    /// The hops from a node to a site [at](Self::site_at) it, at most.
    pub(super) fn hops_to_own_site(&self) -> u32 {
        u32::from(matches!(self.kind, Kind::Given { .. }))
    }

    /// The kept gateways, then those of `picks`.
    pub(super) fn gateways(&self, picks: &[Pick]) -> Vec<Gateway> {
        let new = picks.par_iter().with_min_len(8).map(|pick| match pick.listed {
            Some(site) => self.listed.open[site as usize],
            None => self.free_gateway(&pick.heard),
        });
        self.listed.kept.par_iter().copied().chain(new).collect()
    }

    fn free_gateway(&self, heard: &[Node]) -> Gateway {
        let nodes = self.layout.restore(heard.iter().copied());
        let Some((points, rule)) = self.network.points().zip(self.network.rule()) else {
            return Gateway::default();
        };
        let hears_all = |from| nodes.iter().all(|&node| rule.links(from, points[node as usize]));
        let centred = place(self.network, &nodes);
        // Rounding can move the centre of a node's own neighbours just out of range of one.
        let on_node = || {
            heard
                .first()
                .map(|&node| Gateway::free(points[self.layout.original[node as usize] as usize]))
        };
        if centred.position.is_some_and(hears_all) { centred } else { on_node().unwrap_or(centred) }
    }
}

impl<'a> Kind<'a> {
    fn new(
        sites: Sites,
        layout: &Layout,
        listed: &Listed,
        free: Option<MaximalSites<'a>>,
        given: Vec<Vec<Node>>,
    ) -> Self {
        let node_count = layout.original.len();
        match (free, sites) {
            (Some(free), _) => Self::Free(free),
            (None, Sites::Given(_)) => {
                let heard: Vec<Vec<Node>> =
                    given.into_iter().map(|heard| layout.renumber(heard)).collect();
                let mut hearing = vec![Vec::new(); node_count];
                for (site, heard) in (0..).zip(&heard) {
                    heard.iter().for_each(|&node| hearing[node as usize].push(site));
                }
                Self::Given { heard, hearing }
            }
            (None, _) => {
                let mut sites = vec![None; node_count];
                for (site, host) in
                    (0..).zip(layout.renumber(listed.open.iter().filter_map(|site| site.node)))
                {
                    sites[host as usize] = Some(site);
                }
                Self::Nodes(sites)
            }
        }
    }
}

/// Pairs of nodes in different components that one site may hear.
fn joined(
    components: &Components,
    free: Option<&MaximalSites>,
    given: &[Vec<Node>],
) -> Vec<(Node, Node)> {
    let join = |pairs: &mut Vec<_>, node: Node, others: &[Node]| {
        let mut last = components.label(node);
        for &other in others {
            let label = components.label(other);
            if label != components.label(node) && std::mem::replace(&mut last, label) != label {
                pairs.push((node, other));
            }
        }
    };
    let mut pairs = Vec::new();
    for (&first, rest) in given.iter().filter_map(|heard| heard.split_first()) {
        join(&mut pairs, first, rest);
    }
    if let Some(free) = free {
        // Each such pair has an end outside the largest component.
        let largest = components.label(components.largest()[0]);
        let others = (0..components.count()).filter(|&label| label != largest);
        let others: Vec<Node> =
            others.flat_map(|label| components.members(label)).copied().collect();
        let share = others.len().div_ceil(rayon::current_num_threads()).max(1);
        pairs.par_extend(others.par_chunks(share).flat_map_iter(|nodes| {
            let mut pairs = Vec::new();
            free.for_each_nearby(nodes.iter().copied(), |node, near| join(&mut pairs, node, near));
            pairs
        }));
    }
    pairs
}
