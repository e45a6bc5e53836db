//! What the checkers share with each other, and with no solver: their own links and searches.
//!
//! Only the link rule itself is common ground, since it is the definition of the problem.

use std::collections::{HashMap, HashSet, VecDeque};

use crate::{Coords, LinkRule, Network, Node, Point};

/// The first thing that a checker found wrong with a plan.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}{reason}", node.map(|node| format!("node {node}: ")).unwrap_or_default())]
#[non_exhaustive]
pub struct Fault {
    /// The node at fault, if it is about one.
    pub node: Option<Node>,
    /// What is wrong.
    pub reason: String,
}

impl Fault {
    pub(crate) fn new(reason: impl Into<String>) -> Self {
        Self { node: None, reason: reason.into() }
    }

    pub(crate) fn at(node: usize, reason: impl Into<String>) -> Self {
        Self { node: Some(node as Node), reason: reason.into() }
    }
}

/// Whether two sums of the same costs agree, whatever the order of adding.
pub(crate) fn agree(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(b.abs())
}

/// A network's links, found again from its positions where it has a disc rule.
pub(crate) struct Links<'a> {
    network: &'a Network,
    buckets: Option<Buckets<'a>>,
}

impl<'a> Links<'a> {
    pub(crate) fn of(network: &'a Network) -> Self {
        let buckets =
            network.points().zip(network.rule()).map(|(points, rule)| Buckets::new(points, rule));
        Self { network, buckets }
    }

    /// Whether `a` and `b` are different nodes of the network, and linked.
    pub(crate) fn joins(&self, a: usize, b: usize) -> bool {
        a != b
            && a.max(b) < self.network.node_count()
            && match &self.buckets {
                Some(buckets) => buckets.rule.links(buckets.points[a], buckets.points[b]),
                None => self.network.graph().has_edge(a as Node, b as Node),
            }
    }

    /// The other nodes linked to `node`, in rising order.
    pub(crate) fn around(&self, node: usize) -> Vec<usize> {
        match &self.buckets {
            Some(buckets) => buckets
                .heard_from(buckets.points[node])
                .into_iter()
                .filter(|&other| other != node)
                .collect(),
            None => self
                .network
                .graph()
                .neighbours(node as Node)
                .iter()
                .map(|&other| other as usize)
                .collect(),
        }
    }

    /// The nodes in range of `position`.
    pub(crate) fn heard_from(&self, position: Point) -> Vec<usize> {
        self.buckets.as_ref().map(|buckets| buckets.heard_from(position)).unwrap_or_default()
    }

    /// The node under each of `sites`: the first at its position that no earlier site is on, or
    /// failing that the first.
    pub(crate) fn under(&self, sites: &[Point]) -> Vec<Option<usize>> {
        let points = self.network.points().unwrap_or_default();
        let mut taken = HashSet::new();
        let under = |&site: &Point| {
            let mut there = self.heard_from(site);
            there.retain(|&node| points[node] == site);
            there.iter().find(|&&node| taken.insert(node)).or(there.first()).copied()
        };
        sites.iter().map(under).collect()
    }

    /// The length of the link between `a` and `b`, if there is one.
    pub(crate) fn length(&self, a: usize, b: usize) -> Option<f64> {
        self.joins(a, b).then_some(())?;
        match self.network.points().zip(self.network.coords()) {
            Some((points, coords)) => Some(coords.distance(points[a], points[b])),
            None => self.network.weighted_graph().length(a as Node, b as Node),
        }
    }

    /// Every node's list from [`around`](Self::around), for checkers that search many times.
    pub(crate) fn table(&self) -> Vec<Vec<usize>> {
        (0..self.network.node_count()).map(|node| self.around(node)).collect()
    }
}

/// Each node's number of links from the nearest of `sources`, if that is at most `limit`.
pub(crate) fn hops_from(table: &[Vec<usize>], sources: &[usize], limit: u32) -> Vec<Option<u32>> {
    let mut hops = vec![None; table.len()];
    let mut queue = VecDeque::new();
    for &source in sources {
        hops[source] = Some(0);
        queue.push_back((source, 0));
    }
    while let Some((node, depth)) = queue.pop_front().filter(|&(_, depth)| depth < limit) {
        for &other in &table[node] {
            if hops[other].is_none() {
                hops[other] = Some(depth + 1);
                queue.push_back((other, depth + 1));
            }
        }
    }
    hops
}

/// Positions hashed into boxes wider than the range.
pub(crate) struct Buckets<'a> {
    points: &'a [Point],
    rule: LinkRule,
    boxes: HashMap<[i64; 3], Vec<(usize, [f64; 3])>>,
}

impl<'a> Buckets<'a> {
    pub(crate) fn new(points: &'a [Point], rule: LinkRule) -> Self {
        let mut boxes: HashMap<_, Vec<_>> = HashMap::new();
        for (index, &point) in points.iter().enumerate() {
            let place = in_ranges(point, rule);
            boxes.entry(box_of(place)).or_default().push((index, place));
        }
        Self { points, rule, boxes }
    }

    /// The points linked to `position`, in rising order.
    pub(crate) fn heard_from(&self, position: Point) -> Vec<usize> {
        let place = in_ranges(position, self.rule);
        let [x, y, z] = box_of(place);
        let depth = i64::from(self.rule.coords() == Coords::LonLat);
        let mut heard = Vec::new();
        for key in (-1..=1).flat_map(|i| {
            (-1..=1).flat_map(move |j| (-depth..=depth).map(move |k| [x + i, y + j, z + k]))
        }) {
            for (index, there) in self.boxes.get(&key).into_iter().flatten() {
                let rough: f64 = place.iter().zip(there).map(|(a, b)| (a - b).powi(2)).sum();
                if rough <= ROUGHNESS.powi(2) && self.rule.links(position, self.points[*index]) {
                    heard.push(*index);
                }
            }
        }
        heard.sort_unstable();
        heard
    }
}

/// Distances on a sphere are within 0.6% of those on the ellipsoid.
const ROUGHNESS: f64 = 1.02;

/// A rough place in space, in units of the range.
fn in_ranges(point: Point, rule: LinkRule) -> [f64; 3] {
    let place = match rule.coords() {
        Coords::Planar => [point.x, point.y, 0.0],
        _ => {
            let (lon, lat) = (point.x.to_radians(), point.y.to_radians());
            [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()].map(|part| part * 6_371_000.0)
        }
    };
    place.map(|part| part / rule.range())
}

fn box_of(place: [f64; 3]) -> [i64; 3] {
    place.map(|part| (part / ROUGHNESS).floor().clamp(-1e18, 1e18) as i64)
}
