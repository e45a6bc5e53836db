//! The nodes renumbered so that each independent part, and each small patch of it, is one range.

use std::ops::Range;

use rayon::prelude::*;
use udg_graph::{Bfs, Components};

use crate::{Coords, Error, Graph, Network, Node};

/// The most nodes in a tile: one vector register's worth of bits.
pub(super) const TILE_SIZE: usize = 256;

/// A network cut into *parts*, which no site joins, and those into *tiles* of nearby nodes.
pub(super) struct Layout {
    /// The links, between renumbered nodes.
    pub(super) graph: Graph,
    pub(super) original: Vec<Node>,
    pub(super) renumbered: Vec<Node>,
    pub(super) parts: Vec<Range<Node>>,
    /// Rough flat coordinates. They guide heuristics, and never decide an answer.
    pub(super) places: Vec<[f64; 2]>,
    tile_starts: Vec<Node>,
    tile_of: Vec<u32>,
}

impl Layout {
    /// `joined` lists the pairs of nodes, in different `components`, that one site can hear.
    pub(super) fn new(
        network: &Network,
        components: &Components,
        joined: &[(Node, Node)],
    ) -> Result<Self, Error> {
        let label = |node| components.label(node) as Node;
        let joins = joined.iter().map(|&(a, b)| (label(a), label(b)));
        let groups = Components::new(&Graph::from_edges(components.count(), joins)?);
        let places = places(network, components);
        let (mut placed, mut parts) = (Vec::with_capacity(places.len()), Vec::new());
        for group in groups.iter() {
            let start = placed.len() as Node;
            let members =
                group.iter().flat_map(|&component| components.members(component as usize));
            placed.extend(members.map(|&node| (places[node as usize], node)));
            parts.push(start..placed.len() as Node);
        }
        let mut tile_starts = vec![0];
        for part in &parts {
            let sizes = cut(&mut placed[part.start as usize..part.end as usize], TILE_SIZE);
            tile_starts.extend(sizes.into_iter().scan(part.start, |end, size| {
                *end += size as Node;
                Some(*end)
            }));
        }
        let (places, original): (Vec<_>, Vec<Node>) = placed.into_iter().unzip();
        let mut renumbered = vec![0; original.len()];
        for (new, &old) in (0..).zip(&original) {
            renumbered[old as usize] = new;
        }
        let tiles = (0..).zip(tile_starts.windows(2));
        let tile_of =
            tiles.flat_map(|(tile, ends)| (ends[0]..ends[1]).map(move |_| tile)).collect();
        Ok(Self {
            graph: network.graph().induced(&original),
            original,
            renumbered,
            parts,
            places,
            tile_starts,
            tile_of,
        })
    }

    pub(super) fn tile_count(&self) -> usize {
        self.tile_starts.len() - 1
    }

    pub(super) fn tile(&self, tile: u32) -> Range<Node> {
        self.tile_starts[tile as usize]..self.tile_starts[tile as usize + 1]
    }

    /// The tile that holds `node`, and the node's place in it.
    #[inline]
    pub(super) fn locate(&self, node: Node) -> (u32, usize) {
        let tile = self.tile_of[node as usize];
        (tile, (node - self.tile_starts[tile as usize]) as usize)
    }

    /// `nodes` of the network under their new numbers.
    pub(super) fn renumber(&self, nodes: impl IntoIterator<Item = Node>) -> Vec<Node> {
        nodes.into_iter().map(|node| self.renumbered[node as usize]).collect()
    }

    /// Renumbered `nodes` under the network's numbers, in rising order.
    pub(super) fn restore(&self, nodes: impl IntoIterator<Item = Node>) -> Vec<Node> {
        let mut nodes: Vec<Node> =
            nodes.into_iter().map(|node| self.original[node as usize]).collect();
        nodes.sort_unstable();
        nodes
    }
}

fn places(network: &Network, components: &Components) -> Vec<[f64; 2]> {
    match network.points().zip(network.coords()) {
        Some((points, Coords::Planar)) => points.iter().map(|point| [point.x, point.y]).collect(),
        Some((points, _)) => {
            let squeeze = points[components.largest()[0] as usize].y.to_radians().cos();
            points.iter().map(|point| [point.x * squeeze, point.y]).collect()
        }
        None => {
            // The hops from two landmarks serve as coordinates.
            let (graph, mut first, mut second) = (network.graph(), Bfs::new(), Bfs::new());
            first.run(graph, components.iter().map(|members| members[0]));
            let farthest =
                |members: &[Node]| members.iter().copied().max_by_key(|&node| first.depth(node));
            second.run(graph, components.iter().filter_map(farthest));
            graph
                .nodes()
                .map(|node| [&first, &second].map(|bfs| f64::from(bfs.depth(node).unwrap_or(0))))
                .collect()
        }
    }
}

/// Halves `nodes` across their longer side until no piece exceeds `size`; returns their sizes.
pub(super) fn cut(nodes: &mut [([f64; 2], u32)], size: usize) -> Vec<usize> {
    if nodes.len() <= size {
        return vec![nodes.len()];
    }
    let extent = |axis: usize| {
        let values = nodes.iter().map(|(place, _)| place[axis]);
        let (least, most) = values
            .fold((f64::MAX, f64::MIN), |(least, most), value| (least.min(value), most.max(value)));
        most - least
    };
    let axis = usize::from(extent(1) > extent(0));
    let tiles = nodes.len().div_ceil(size);
    let middle = nodes.len() * (tiles / 2) / tiles;
    nodes.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (low, high) = nodes.split_at_mut(middle);
    if tiles > 64 {
        [low, high].into_par_iter().flat_map_iter(|half| cut(half, size)).collect()
    } else {
        [cut(low, size), cut(high, size)].concat()
    }
}
