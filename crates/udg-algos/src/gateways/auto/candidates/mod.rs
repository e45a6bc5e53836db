//! The candidate sites, whether free, on nodes or given. Every search gets its sites from here.
//!
//! Free sites are never listed. Where nodes have few links, [`Tiles`] sweeps their circles for the
//! maximal sets that one position hears. At any density, a [`Region`] stands for many sites at once,
//! and is split where a search needs to tell them apart.

mod listed;
mod maximal;
mod moves;
mod region;
mod tiles;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use udg_geom::{MaximalSites, PointBlocks};
use udg_graph::NodeSet;
use udg_lp::Tolerance;

pub(super) use self::listed::Listed;
pub(super) use self::region::Region;
#[cfg(test)]
pub(super) use self::tiles::{Entry, Fan};
pub(super) use self::tiles::{SiteId, TILE_SIZE, TileSites, Tiles, tile_of};
use crate::blocks::Blocks;
use crate::gateways::reception::Reception;
use crate::gateways::{Gateway, Problem, Sites};
use crate::{Coords, Error, Node, Point};

/// Past this, a disc is too much of the Earth for a smallest enclosing circle to be found.
const LONGEST_FREE_RANGE_ON_EARTH: f64 = 2e6;

/// A place for a new gateway.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Site {
    /// One of the listed sites.
    Listed(u32),
    /// A free site.
    At(Point),
    /// A free site at this node, which it stands on unless another gateway does.
    On(Node),
    /// A free site that hears these nodes. Its position is worked out only if a plan keeps it.
    Hearing(NodeSet),
}

enum Kind {
    Free,
    /// The listed site on each node, if it has one.
    OnNodes(Vec<Option<u32>>),
    Given {
        index: PointBlocks,
        /// The listed site for each point of the index.
        order: Vec<u32>,
        /// The nodes that any of them hears.
        heard: NodeSet,
    },
}

pub(super) struct Candidates<'a> {
    pub(super) blocks: &'a Blocks,
    pub(super) reception: Reception<'a>,
    pub(super) listed: Listed,
    /// About the length of a hop: the range, if there is one. It only guides heuristics.
    pub(super) hop_length: f64,
    /// Groups of nodes such that no site serves two, and each node's place among them.
    parts: Vec<NodeSet>,
    part_of: Vec<u32>,
    /// For each part its listed sites, each with a node that it hears.
    listed_in: Vec<Vec<(u32, Node)>>,
    /// Where in space each listed site is.
    listed_places: Vec<[f64; 3]>,
    costs: Option<Vec<f64>>,
    kind: Kind,
}

impl<'a> Candidates<'a> {
    pub(super) fn new(problem: &Problem<'a>) -> Result<Self, Error> {
        let (reception, listed) = (Reception::new(problem.network), Listed::new(problem, false));
        let blocks = reception.blocks;
        let host = |site: &Gateway| site.node.map(|host| blocks.renumbered[host as usize]);
        let mut anchors: Vec<Option<Node>> = listed.open.iter().map(host).collect();
        let kind = if problem.sites == Sites::Anywhere {
            let range = problem.network.discs("free placement")?.1.range();
            if reception.coords() == Coords::LonLat && range > LONGEST_FREE_RANGE_ON_EARTH {
                return Err(udg_geom::Error::RangeTooLong(range).into());
            }
            Kind::Free
        } else if anchors.iter().all(Option::is_some) {
            let mut sites = vec![None; blocks.node_count()];
            (0..)
                .zip(anchors.iter().flatten())
                .for_each(|(at, &host)| sites[host as usize] = Some(at));
            Kind::OnNodes(sites)
        } else {
            let heard = |sites: &[Gateway]| -> (Vec<_>, NodeSet) {
                let heard: Vec<NodeSet> = sites.iter().map(|site| reception.of(site)).collect();
                let words = heard.iter().flat_map(NodeSet::words).copied();
                (heard.iter().map(NodeSet::first).collect(), blocks.union(words))
            };
            let (firsts, heard): (Vec<_>, Vec<_>) = listed.open.par_chunks(256).map(heard).unzip();
            anchors = firsts.concat();
            let positions: Vec<Point> =
                listed.open.iter().filter_map(|site| site.position).collect();
            let (index, order) = PointBlocks::new(reception.coords(), &positions);
            let heard = blocks.union(heard.iter().flat_map(NodeSet::words).copied());
            Kind::Given { index, order, heard }
        };
        let parts = reception.parts(!matches!(kind, Kind::OnNodes(_)));
        let mut part_of = vec![0; blocks.node_count()];
        for (part, nodes) in (0..).zip(&parts) {
            nodes.iter().for_each(|node| part_of[node as usize] = part);
        }
        let mut listed_in = vec![Vec::new(); parts.len()];
        for (site, anchor) in (0..).zip(anchors).filter_map(|(site, node)| Some((site, node?))) {
            listed_in[part_of[anchor as usize] as usize].push((site, anchor));
        }
        let cost = |site| problem.cost(site);
        let costs = problem.site_costs.map(|_| listed.open.iter().map(cost).collect());
        let place = |site: &Gateway| match host(site) {
            Some(host) => blocks.positions.embedded(host),
            None => reception.coords().embed(site.position.unwrap_or_default()),
        };
        let listed_places = listed.open.iter().map(place).collect();
        let hop_length = reception.range().unwrap_or_else(|| blocks.long_link());
        Ok(Self {
            blocks,
            reception,
            listed,
            hop_length,
            parts,
            part_of,
            listed_in,
            listed_places,
            costs,
            kind,
        })
    }

    /// Whether sites are free, so that one may be taken several times.
    pub(super) fn is_free(&self) -> bool {
        matches!(self.kind, Kind::Free)
    }

    /// Groups of nodes such that no site serves two.
    pub(super) fn parts(&self) -> &[NodeSet] {
        &self.parts
    }

    /// The place of `node`'s group among them.
    pub(super) fn part_of(&self, node: Node) -> usize {
        self.part_of[node as usize] as usize
    }

    /// Every listed site in the parts that `nodes` lie in.
    pub(super) fn listed_around(&self, nodes: &NodeSet) -> Vec<u32> {
        let mut parts: Vec<u32> = nodes.iter().map(|node| self.part_of[node as usize]).collect();
        parts.dedup();
        parts.sort_unstable();
        parts.dedup();
        parts.iter().flat_map(|&part| &self.listed_in[part as usize]).map(|site| site.0).collect()
    }

    pub(super) fn has_costs(&self) -> bool {
        self.costs.is_some()
    }

    /// How the costs of plans compare.
    pub(super) fn tolerance(&self) -> Tolerance {
        Tolerance::for_sums_of(self.costs.iter().flatten().copied())
    }

    pub(super) fn cost(&self, site: &Site) -> f64 {
        site.listed().map_or(1.0, |site| self.listed_cost(site))
    }

    pub(super) fn listed_cost(&self, site: u32) -> f64 {
        self.costs.as_ref().map_or(1.0, |costs| costs[site as usize])
    }

    pub(super) fn total_cost(&self, sites: &[Site]) -> f64 {
        sites.iter().fold(0.0, |sum, site| sum + self.cost(site))
    }

    /// The nodes at most one hop from `site`.
    pub(super) fn heard(&self, site: &Site) -> NodeSet {
        match site {
            &Site::Listed(site) => self.reception.of(&self.listed.open[site as usize]),
            &Site::At(position) => self.reception.at(position),
            &Site::On(host) => self.reception.on(host),
            Site::Hearing(nodes) => nodes.clone(),
        }
    }

    /// The node under `site`.
    pub(super) fn host(&self, site: &Site) -> Option<Node> {
        match *site {
            Site::Listed(site) => {
                Some(self.blocks.renumbered[self.listed.open[site as usize].node? as usize])
            }
            Site::On(host) => Some(host),
            _ => None,
        }
    }

    /// What each kept gateway hears.
    pub(super) fn heard_by_kept(&self) -> Vec<NodeSet> {
        self.listed.kept.iter().map(|gateway| self.reception.of(gateway)).collect()
    }

    /// About where `site` is, in the blocks' drawing if the network has no positions.
    pub(super) fn position(&self, site: &Site) -> Point {
        match site {
            &Site::Listed(site) => match self.listed.open[site as usize] {
                Gateway { node: Some(host), .. } => {
                    self.reception.position(self.blocks.renumbered[host as usize])
                }
                Gateway { position, .. } => position.unwrap_or_default(),
            },
            &Site::At(position) => position,
            &Site::On(host) => self.reception.position(host),
            Site::Hearing(nodes) => {
                let first = self.reception.position(nodes.first().unwrap_or(0));
                let points = nodes.iter().map(|node| self.reception.position(node));
                let (low, high) =
                    points.fold((first, first), |all, at| (all.0.inf(&at), all.1.sup(&at)));
                let wraps = self.reception.coords() == Coords::LonLat && high.x - low.x > 180.0;
                if wraps { first } else { udg_geom::nalgebra::center(&low, &high) }
            }
        }
    }

    /// The cheapest site at `node` that `is_vacant`: on it, or for given sites in range of it.
    pub(super) fn site_at(&self, node: Node, is_vacant: impl Fn(u32) -> bool) -> Option<Site> {
        match &self.kind {
            Kind::Free => Some(Site::On(node)),
            Kind::OnNodes(sites) => {
                sites[node as usize].filter(|&at| is_vacant(at)).map(Site::Listed)
            }
            Kind::Given { index, order, heard } => {
                let near = heard.contains(node).then(|| self.reception.hearing(index, node))?;
                let vacant = near.iter().map(|at| order[at as usize]).filter(|&at| is_vacant(at));
                let by_cost =
                    |&a: &u32, &b: &u32| self.listed_cost(a).total_cmp(&self.listed_cost(b));
                vacant
                    .take(if self.has_costs() { usize::MAX } else { 1 })
                    .min_by(by_cost)
                    .map(Site::Listed)
            }
        }
    }

    /// Every site worth having, where nodes have few links: the listed ones, or else the maximal
    /// free ones, and `with_nodes` before them each node that hosts no kept gateway.
    pub(super) fn all(&self, with_nodes: bool) -> Result<Vec<Site>, Error> {
        let Some(rule) = self.reception.discs().filter(|_| self.is_free()) else {
            return Ok((0..self.listed.open.len() as u32).map(Site::Listed).collect());
        };
        let hosts: FxHashSet<Node> =
            self.listed.kept.iter().filter_map(|gateway| gateway.node).collect();
        let nodes = (0..)
            .zip(&self.blocks.renumbered)
            .filter(|(node, _)| with_nodes && !hosts.contains(node));
        let sets = MaximalSites::new(self.blocks.positions.points(), rule)?.all();
        let free = sets.into_iter().map(|heard| Site::Hearing(heard.into_iter().collect()));
        Ok(nodes.map(|(_, &host)| Site::On(host)).chain(free).collect())
    }

    /// The hops from a node to a site [at](Self::site_at) it, at most.
    pub(super) fn hops_to_own_site(&self) -> u32 {
        u32::from(matches!(self.kind, Kind::Given { .. }))
    }

    /// The gateway at `site`. A free one is on no node.
    pub(super) fn gateway(&self, site: &Site) -> Gateway {
        match site {
            &Site::Listed(site) => self.listed.open[site as usize],
            Site::At(_) | Site::On(_) => Gateway::free(self.position(site)),
            Site::Hearing(nodes) => {
                Gateway::free(self.reception.centre_for(nodes).unwrap_or_default())
            }
        }
    }

    /// The site of a new `gateway` of a plan for the same problem.
    pub(super) fn site_of(&self, gateway: &Gateway) -> Site {
        let key = |gateway: &Gateway| gateway.site.or(gateway.node.map(|node| node as usize));
        let listed = self.listed.open.binary_search_by_key(&key(gateway), key);
        listed.map_or(Site::At(gateway.position.unwrap_or_default()), |site| {
            Site::Listed(site as u32)
        })
    }

    /// The kept gateways, then those at `sites`. Free ones at nodes stand `on_nodes`, if they may.
    pub(super) fn gateways(&self, sites: &[Site], on_nodes: bool) -> Vec<Gateway> {
        let new = sites.par_iter().with_min_len(8).map(|site| self.gateway(site));
        let mut gateways: Vec<Gateway> = self.listed.kept.par_iter().copied().chain(new).collect();
        let mut hosts: FxHashSet<Node> =
            gateways.iter().filter_map(|gateway| gateway.node).collect();
        for (gateway, site) in gateways[self.listed.kept.len()..].iter_mut().zip(sites) {
            if let (&Site::On(host), true) = (site, on_nodes) {
                gateway.node =
                    Some(self.blocks.original[host as usize]).filter(|&host| hosts.insert(host));
            }
        }
        gateways
    }
}

impl Site {
    /// Its place among the listed sites.
    pub(super) fn listed(&self) -> Option<u32> {
        if let &Self::Listed(site) = self { Some(site) } else { None }
    }
}
