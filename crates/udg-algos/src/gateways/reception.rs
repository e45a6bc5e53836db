//! What a site hears. Every solver asks here, and none applies the link rule to a site itself.

use udg_geom::{ChordFilter, Circle, PointBlocks, convex_hull};
use udg_graph::{NodeSet, Word};

use super::Gateway;
use crate::blocks::Blocks;
use crate::vector::vectorised;
use crate::{Coords, LinkRule, Network, Node, Point};

/// Finding the hull of fewer nodes costs more than it saves.
const FEWEST_FOR_HULL: usize = 12;

/// The nodes that are at most one hop from a site, under the numbers of the network's [`Blocks`].
///
/// For a search over positions it answers three questions about all those within some distance of
/// a centre: which nodes the centre hears, which any of them *may* hear, and which all of them
/// *surely* do. The first makes plans, and the second bounds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reception<'a> {
    pub(super) blocks: &'a Blocks,
    /// `None` where only a gateway on a node hears anything.
    rule: Option<LinkRule>,
}

/// The three questions of [`Reception`], node by node.
pub(super) struct Vicinity<'a> {
    positions: &'a PointBlocks,
    centre: Point,
    embedded: [f64; 3],
    /// In the order of [`Hearing`], less the last.
    filters: [ChordFilter; 3],
}

/// Which positions of a [`Vicinity`] hear a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Hearing {
    All,
    Centre,
    Maybe,
    None,
}

impl<'a> Reception<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        Self { blocks: network.blocks(), rule: network.rule() }
    }

    /// How far a site hears. `None` without a disc rule.
    pub(super) fn range(&self) -> Option<f64> {
        self.rule.map(LinkRule::range)
    }

    /// No gateway is farther from a node that it serves within `hops`, even after rounding. `None` if
    /// that is unknown, or so far round the Earth that it says nothing.
    pub(super) fn longest_route(&self, hops: u32) -> Option<f64> {
        let length = f64::from(hops) * self.rule?.reach() * (1.0 + 1e-6);
        (self.coords() == Coords::Planar || length < 5e6).then_some(length)
    }

    /// The rule of the equal discs around sites, which the circle sweep needs.
    pub(super) fn discs(&self) -> Option<LinkRule> {
        self.rule
    }

    pub(super) fn coords(&self) -> Coords {
        self.blocks.positions.coords()
    }

    pub(super) fn position(&self, node: Node) -> Point {
        self.blocks.positions.points()[node as usize]
    }

    pub(super) fn of(&self, gateway: &Gateway) -> NodeSet {
        match (gateway.node, gateway.position) {
            (Some(host), _) => self.on(self.blocks.renumbered[host as usize]),
            (None, position) => position.map(|position| self.at(position)).unwrap_or_default(),
        }
    }

    /// What a gateway on `host` hears.
    pub(super) fn on(&self, host: Node) -> NodeSet {
        self.blocks.graph.closed_neighbours(host)
    }

    /// What gateways on all of `hosts` hear between them. It is also where one must be to hear any.
    pub(super) fn on_any(&self, hosts: &NodeSet) -> NodeSet {
        self.blocks.ball(hosts.words(), 1)
    }

    pub(super) fn at(&self, position: Point) -> NodeSet {
        self.maybe_near(position, 0.0)
    }

    /// The nodes that some position within `radius` of `centre` may hear.
    pub(super) fn maybe_near(&self, centre: Point, radius: f64) -> NodeSet {
        self.within(&self.blocks.positions, centre, radius, |_| u64::MAX)
    }

    /// The nodes that every position within `radius` of `centre` hears.
    pub(super) fn surely_near(&self, centre: Point, radius: f64) -> NodeSet {
        let has_any = self.range().is_some_and(|range| radius < range);
        if has_any { self.maybe_near(centre, -radius) } else { NodeSet::default() }
    }

    /// Those of the `sites` that hear `node`.
    pub(super) fn hearing(&self, sites: &PointBlocks, node: Node) -> NodeSet {
        self.within(sites, self.position(node), 0.0, |_| u64::MAX)
    }

    fn within(
        &self,
        points: &PointBlocks,
        centre: Point,
        extra: f64,
        wanted: impl Fn(u32) -> u64,
    ) -> NodeSet {
        let mut found = NodeSet::default();
        if let Some(rule) = self.rule.filter(|rule| rule.coords().admits(centre)) {
            let push = |block, bits| found.push(Word { block, bits });
            vectorised(
                #[inline(always)]
                || points.within(centre, rule.reach() + extra, wanted, push),
            );
        }
        found
    }

    /// The positions within `radius` of `centre`.
    #[inline]
    pub(super) fn vicinity(&self, centre: Point, radius: f64) -> Vicinity<'a> {
        let reach = self.rule.map_or(f64::NEG_INFINITY, LinkRule::reach);
        Vicinity {
            positions: &self.blocks.positions,
            centre,
            embedded: self.coords().embed(centre),
            filters: [-radius, 0.0, radius]
                .map(|extra| ChordFilter::new(self.coords(), reach + extra)),
        }
    }

    /// The position that comes nearest to hearing all of `nodes`, or does so with the most margin.
    pub(super) fn centre_for(&self, nodes: &NodeSet) -> Option<Point> {
        Circle::enclosing(self.coords(), &self.outline(nodes)).map(|circle| circle.centre)
    }

    /// How far a gateway at `position` may move, and still hear all of `nodes`.
    pub(super) fn margin(&self, position: Point, nodes: &NodeSet) -> Option<f64> {
        let distances =
            self.outline(nodes).into_iter().map(|at| self.coords().distance(position, at));
        Some(self.range()? - distances.fold(0.0, f64::max))
    }

    /// Some of the positions of `nodes`, among them the farthest from any place near them all.
    fn outline(&self, nodes: &NodeSet) -> Vec<Point> {
        let points: Vec<Point> = nodes.iter().map(|node| self.position(node)).collect();
        let embedded = nodes.iter().map(|node| self.blocks.positions.embedded(node));
        let flat = match self.coords() {
            _ if points.len() < FEWEST_FOR_HULL => None,
            Coords::Planar => Some(points.clone()),
            _ => gnomonic(embedded),
        };
        let Some(flat) = flat else { return points };
        let outer = outside_octagon(&flat);
        let flat: Vec<Point> = outer.iter().map(|&index| flat[index]).collect();
        convex_hull(&flat).into_iter().map(|corner| points[outer[corner]]).collect()
    }

    /// The nodes in groups such that no gateway serves two: the components, joined wherever a site
    /// `off_nodes` could hear several.
    pub(super) fn parts(&self, off_nodes: bool) -> Vec<NodeSet> {
        let mut components = self.blocks.components().to_vec();
        let Some(rule) = self.rule.filter(|_| off_nodes && components.len() > 1) else {
            return components;
        };
        let mut labels = vec![0; self.blocks.node_count()];
        for (label, members) in components.iter().enumerate() {
            members.iter().for_each(|node| labels[node as usize] = label);
        }
        // Each pair has an end outside the largest component, so its nodes need not look around.
        let largest = (0..components.len()).max_by_key(|&at| components[at].len()).unwrap_or(0);
        let (mut joined, in_largest) =
            (self.blocks.mask([]), self.blocks.mask([&components[largest]]));
        let (mut parts, mut with_largest) = (Vec::new(), components[largest].words().to_vec());
        for first in (0..components.len()).filter(|&first| first != largest) {
            let (mut words, mut meets_largest) = (Vec::new(), false);
            let mut waiting = vec![std::mem::take(&mut components[first])];
            while let Some(members) = waiting.pop() {
                members.words().iter().for_each(|word| joined[word.block as usize] |= word.bits);
                for node in members.iter() {
                    let known = |block: usize| {
                        joined[block] | if meets_largest { in_largest[block] } else { 0 }
                    };
                    let (at, extra) = (self.position(node), rule.reach() * (1.0 + 1e-9));
                    let others = self
                        .within(&self.blocks.positions, at, extra, |block| !known(block as usize));
                    for label in others.iter().map(|other| labels[other as usize]) {
                        meets_largest |= label == largest;
                        if label != largest && !components[label].is_empty() {
                            let found = std::mem::take(&mut components[label]);
                            found
                                .words()
                                .iter()
                                .for_each(|word| joined[word.block as usize] |= word.bits);
                            waiting.push(found);
                        }
                    }
                }
                words.extend(members.words());
            }
            if meets_largest {
                with_largest.append(&mut words);
            } else if !words.is_empty() {
                parts.push(words.into_iter().collect());
            }
        }
        parts.push(with_largest.into_iter().collect());
        parts
    }
}

impl Vicinity<'_> {
    #[inline(always)]
    pub(super) fn hearing(&self, node: Node) -> Hearing {
        let (at, from) = (self.positions.embedded(node), &self.embedded);
        let chord =
            (at[0] - from[0]).powi(2) + (at[1] - from[1]).powi(2) + (at[2] - from[2]).powi(2);
        let ends = || (self.centre, self.positions.points()[node as usize]);
        let [all, centre, maybe] = &self.filters;
        match () {
            () if !maybe.accepts(chord, ends) => Hearing::None,
            () if !centre.accepts(chord, ends) => Hearing::Maybe,
            () if !all.accepts(chord, ends) => Hearing::Centre,
            () => Hearing::All,
        }
    }
}

/// Akl and Toussaint's filter: the `points` that are not inside the octagon of the extreme ones.
fn outside_octagon(points: &[Point]) -> Vec<usize> {
    const DIRECTIONS: [[f64; 2]; 8] = [
        [1.0, 0.0],
        [1.0, 1.0],
        [0.0, 1.0],
        [-1.0, 1.0],
        [-1.0, 0.0],
        [-1.0, -1.0],
        [0.0, -1.0],
        [1.0, -1.0],
    ];
    let mut extremes = [(f64::NEG_INFINITY, Point::default()); 8];
    for &point in points {
        for (extreme, [x, y]) in extremes.iter_mut().zip(DIRECTIONS) {
            let extent = x * point.x + y * point.y;
            if extent > extreme.0 {
                *extreme = (extent, point);
            }
        }
    }
    let sides = (0..8).map(|side| (extremes[side].1, extremes[(side + 1) % 8].1));
    let sides: Vec<_> = sides.filter(|(from, to)| from != to).collect();
    let is_inside = |at: Point| {
        !sides.is_empty() && sides.iter().all(|&(from, to)| (to - from).perp(&(at - from)) > 0.0)
    };
    (0..points.len()).filter(|&index| !is_inside(points[index])).collect()
}

/// Points of the Earth as seen from its centre, which keeps a hull a hull. `None` if they are too
/// far apart for that.
fn gnomonic(embedded: impl Iterator<Item = [f64; 3]> + Clone) -> Option<Vec<Point>> {
    use udg_geom::nalgebra::Vector3;
    let up = Vector3::from(embedded.clone().next()?).normalize();
    let first = up.cross(&Vector3::ith(up.iamin(), 1.0)).normalize();
    let second = up.cross(&first);
    let project = |at: [f64; 3]| {
        let (at, height) = (Vector3::from(at), up.dot(&Vector3::from(at)));
        (height > 0.5 * at.norm()).then(|| Point::new(at.dot(&first), at.dot(&second)) / height)
    };
    embedded.map(project).collect()
}
