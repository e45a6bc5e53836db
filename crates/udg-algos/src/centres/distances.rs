//! Distances between sites and nodes, measured when they are asked for. No solver holds a table.

use std::borrow::Cow;
use std::sync::OnceLock;

use rayon::prelude::*;
use udg_geom::PointIndex;
use udg_graph::{Bfs, Dijkstra};

use super::ball_tree::BallTree;
use super::{Metric, Problem, Sites};
use crate::{Coords, Network, Node, Point};

/// The distances of a validated problem. What cannot be reached is infinitely far, and is never
/// visited.
pub(super) struct Distances<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) space: Space<'a>,
}

#[allow(clippy::large_enum_variant, reason = "there is one for each run")]
pub(super) enum Space<'a> {
    Points(Points<'a>),
    Network(Routes<'a>),
    /// For each site, its distance to each node.
    Matrix(Vec<&'a [f64]>),
}

pub(super) struct Points<'a> {
    pub(super) nodes: &'a [Point],
    pub(super) sites: Cow<'a, [Point]>,
    pub(super) coords: Coords,
    is_rounded: bool,
    node_index: OnceLock<PointIndex>,
    site_index: OnceLock<PointIndex>,
    node_tree: OnceLock<BallTree>,
    in_space: [OnceLock<Vec<[f64; 3]>>; 2],
}

pub(super) struct Routes<'a> {
    pub(super) network: &'a Network,
    pub(super) counts_hops: bool,
    /// `None` if the sites are the nodes.
    listed: Option<Listed>,
}

/// How listed sites join a network.
struct Listed {
    hosts: Vec<Option<Node>>,
    /// For each site, its host or else the nodes in range, with their distances.
    entries: Vec<Vec<(Node, f64)>>,
    /// The same pairs as `(node, site, distance)`, in rising order.
    by_node: Vec<(Node, u32, f64)>,
}

/// Room for one thread's searches.
#[derive(Default)]
pub(super) struct Scratch {
    bfs: Bfs,
    dijkstra: Dijkstra,
}

impl<'a> Distances<'a> {
    pub(super) fn new(problem: &Problem<'a>) -> Self {
        let points = |nodes: &'a [Point], coords, is_rounded| {
            let sites = match problem.sites {
                Sites::Given(given) => Cow::Borrowed(given),
                Sites::Among(hosts) => hosts.iter().map(|&host| nodes[host as usize]).collect(),
                Sites::Nodes | Sites::Matrix(_) => Cow::Borrowed(nodes),
            };
            let (node_index, site_index, node_tree, in_space) = Default::default();
            Space::Points(Points {
                nodes,
                sites,
                coords,
                is_rounded,
                node_index,
                site_index,
                node_tree,
                in_space,
            })
        };
        let routes = |network, counts_hops| {
            let listed = Listed::new(network, counts_hops, problem.sites);
            Space::Network(Routes { network, counts_hops, listed })
        };
        let space = match problem.metric {
            Metric::Euclid(nodes, coords) => points(nodes, coords, false),
            Metric::Rounded(nodes, coords) => points(nodes, coords, true),
            Metric::Path(network) => routes(network, false),
            Metric::Hops(network) => routes(network, true),
            Metric::Matrix(rows) => Space::Matrix(match problem.sites {
                Sites::Matrix(own) => own.iter().map(Vec::as_slice).collect(),
                Sites::Among(hosts) => hosts.iter().map(|&host| &*rows[host as usize]).collect(),
                Sites::Nodes | Sites::Given(_) => rows.iter().map(Vec::as_slice).collect(),
            }),
        };
        Self { problem: *problem, space }
    }

    /// The node that `site` stands on, where the problem says so.
    pub(super) fn host(&self, site: u32) -> Option<Node> {
        match (self.problem.sites, &self.space) {
            (Sites::Nodes, _) => Some(site),
            (Sites::Among(hosts), _) => Some(hosts[site as usize]),
            (_, Space::Network(Routes { listed: Some(listed), .. })) => listed.hosts[site as usize],
            _ => None,
        }
    }

    /// Whether every distance is a whole number.
    pub(super) fn are_whole(&self) -> bool {
        let is_whole = |distance: f64| distance.fract() == 0.0;
        match &self.space {
            Space::Points(points) => points.is_rounded,
            Space::Network(routes) if routes.counts_hops => true,
            Space::Network(Routes { network, listed, .. }) => {
                let mut arcs =
                    network.graph().nodes().flat_map(|node| network.weighted_graph().arcs(node));
                arcs.all(|arc| is_whole(arc.1))
                    && listed.iter().flat_map(|listed| &listed.by_node).all(|pair| is_whole(pair.2))
            }
            Space::Matrix(rows) => rows.iter().flat_map(|row| *row).all(|&entry| is_whole(entry)),
        }
    }

    /// Visits each node at most `limit` from `site`, with its distance, in no particular order.
    pub(super) fn nodes_near(
        &self,
        site: u32,
        limit: f64,
        scratch: &mut Scratch,
        mut visit: impl FnMut(Node, f64),
    ) {
        match &self.space {
            Space::Points(points) => points.near(points.sites[site as usize], false, limit, visit),
            Space::Network(routes) => routes.search(&routes.entries(site), limit, scratch, visit),
            Space::Matrix(rows) => (0..)
                .zip(rows[site as usize])
                .filter(|entry| *entry.1 <= limit)
                .for_each(|(node, &distance)| visit(node, distance)),
        }
    }

    /// Visits each site at most `limit` from `node`, with its distance, in no particular order.
    ///
    /// A path is added up from the node's end here, so its last bits may differ from those of
    /// [`nodes_near`](Self::nodes_near).
    pub(super) fn sites_near(
        &self,
        node: Node,
        limit: f64,
        scratch: &mut Scratch,
        mut visit: impl FnMut(u32, f64),
    ) {
        match &self.space {
            Space::Points(points) => points.near(points.nodes[node as usize], true, limit, visit),
            Space::Network(routes) => match &routes.listed {
                None => routes.search(&[(node, 0.0)], limit, scratch, visit),
                Some(listed) => {
                    let mut found = Vec::new();
                    routes.search(&[(node, 0.0)], limit, scratch, |last, so_far| {
                        found.extend(listed.at(last).map(|(site, step)| (site, so_far + step)));
                    });
                    found.retain(|hit| hit.1 <= limit);
                    found.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
                    found.dedup_by_key(|hit| hit.0);
                    found.into_iter().for_each(|(site, distance)| visit(site, distance));
                }
            },
            Space::Matrix(rows) => (0..)
                .zip(rows.iter().map(|row| row[node as usize]))
                .filter(|entry| entry.1 <= limit)
                .for_each(|(site, distance)| visit(site, distance)),
        }
    }
}

impl Points<'_> {
    /// The distance between two positions.
    #[inline]
    pub(super) fn between(&self, a: Point, b: Point) -> f64 {
        self.round(self.coords.distance(a, b))
    }

    #[inline]
    pub(super) fn round(&self, direct: f64) -> f64 {
        if self.is_rounded { (direct + 0.5).floor() } else { direct }
    }

    /// The longest direct distance that counts as at most `limit`.
    pub(super) fn direct_limit(&self, limit: f64) -> f64 {
        if !(self.is_rounded && limit.is_finite()) {
            return limit;
        }
        let mut direct = limit.floor() + 0.5;
        while self.round(direct) > limit {
            direct = direct.next_down();
        }
        direct
    }

    /// A search tree over `positions`, which the problem has validated.
    pub(super) fn index_of(&self, positions: &[Point]) -> PointIndex {
        PointIndex::new(self.coords, positions).expect("the positions were validated")
    }

    pub(super) fn node_index(&self) -> &PointIndex {
        self.node_index.get_or_init(|| self.index_of(self.nodes))
    }

    pub(super) fn site_index(&self) -> &PointIndex {
        if std::ptr::eq(self.nodes, &*self.sites) {
            return self.node_index();
        }
        self.site_index.get_or_init(|| self.index_of(&self.sites))
    }

    /// The nodes and the sites as [`Coords::embed`] places them.
    pub(super) fn in_space(&self) -> [&[[f64; 3]]; 2] {
        let embed =
            |positions: &[Point]| positions.iter().map(|&at| self.coords.embed(at)).collect();
        let nodes = self.in_space[0].get_or_init(|| embed(self.nodes));
        if std::ptr::eq(self.nodes, &*self.sites) {
            return [nodes, nodes];
        }
        [nodes, self.in_space[1].get_or_init(|| embed(&self.sites))]
    }

    pub(super) fn node_tree(&self) -> &BallTree {
        self.node_tree.get_or_init(|| BallTree::new(self.in_space()[0]))
    }

    fn near(&self, from: Point, to_sites: bool, limit: f64, mut visit: impl FnMut(u32, f64)) {
        let targets = if to_sites { &self.sites } else { self.nodes };
        let found = match limit.is_finite() {
            true if to_sites => self.site_index().within(from, self.direct_limit(limit)),
            true => self.node_index().within(from, self.direct_limit(limit)),
            false => (0..targets.len() as u32).collect(),
        };
        let measure = |&target: &u32| (target, self.between(from, targets[target as usize]));
        if self.coords == Coords::Planar {
            found.iter().map(measure).for_each(|hit| visit(hit.0, hit.1));
        } else {
            let measured: Vec<_> = found.par_iter().with_min_len(512).map(measure).collect();
            measured.into_iter().for_each(|hit| visit(hit.0, hit.1));
        }
    }
}

impl Routes<'_> {
    /// The nodes at which the paths from `site` begin, with their distances.
    pub(super) fn entries(&self, site: u32) -> Cow<'_, [(Node, f64)]> {
        match &self.listed {
            Some(listed) => Cow::Borrowed(&listed.entries[site as usize]),
            None => Cow::Owned(vec![(site, 0.0)]),
        }
    }

    /// Calls `visit` with each neighbour of `node` and the distance to it.
    #[inline]
    pub(super) fn for_each_arc(&self, node: Node, mut visit: impl FnMut(Node, f64)) {
        if self.counts_hops {
            self.network.graph().neighbours(node).iter().for_each(|&other| visit(other, 1.0));
        } else {
            self.network.weighted_graph().arcs(node).for_each(|(other, step)| visit(other, step));
        }
    }

    /// Visits the nodes within `limit` by rising distance. With hops, all entries start alike.
    pub(super) fn search(
        &self,
        entries: &[(Node, f64)],
        limit: f64,
        Scratch { bfs, dijkstra }: &mut Scratch,
        mut visit: impl FnMut(Node, f64),
    ) {
        if !self.counts_hops {
            dijkstra.run_within(self.network.weighted_graph(), entries.iter().copied(), limit);
            for &node in dijkstra.order() {
                visit(node, dijkstra.distance(node).unwrap_or_default());
            }
        } else if let Some(&(_, start)) = entries.first().filter(|entry| entry.1 <= limit) {
            let sources = entries.iter().map(|entry| entry.0);
            bfs.run_within(self.network.graph(), sources, (limit - start) as u32);
            for &node in bfs.order() {
                visit(node, start + f64::from(bfs.depth(node).unwrap_or_default()));
            }
        }
    }
}

impl Listed {
    fn new(network: &Network, counts_hops: bool, sites: Sites) -> Option<Self> {
        let on = |host: Node| (Some(host), vec![(host, 0.0)]);
        let (hosts, entries): (Vec<_>, Vec<_>) = match sites {
            Sites::Nodes | Sites::Matrix(_) => return None,
            Sites::Among(hosts) => hosts.iter().map(|&host| on(host)).unzip(),
            Sites::Given(given) => {
                let (points, coords) = network.points().zip(network.coords())?;
                let join = |(&position, host): (&Point, Option<Node>)| {
                    let step = |node: Node| match counts_hops {
                        true => (node, 1.0),
                        false => (node, coords.distance(position, points[node as usize])),
                    };
                    match host {
                        Some(host) => on(host),
                        None => {
                            (None, network.heard_from(position).into_iter().map(step).collect())
                        }
                    }
                };
                given.iter().zip(network.hosts(given)).map(join).unzip()
            }
        };
        let mut by_node: Vec<(Node, u32, f64)> = (0..)
            .zip(&entries)
            .flat_map(|(site, list)| list.iter().map(move |&(node, step)| (node, site, step)))
            .collect();
        by_node.sort_unstable_by_key(|pair| (pair.0, pair.1));
        Some(Self { hosts, entries, by_node })
    }

    /// The sites that join the network at `node`.
    fn at(&self, node: Node) -> impl Iterator<Item = (u32, f64)> + '_ {
        let first = self.by_node.partition_point(|pair| pair.0 < node);
        self.by_node[first..]
            .iter()
            .take_while(move |pair| pair.0 == node)
            .map(|pair| (pair.1, pair.2))
    }
}
