//! A network in the form that searches on bit sets need, at any density.

use std::cell::RefCell;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use udg_geom::{Linked, PointBlocks};
use udg_graph::{BLOCK, Bfs, BlockBfs, BlockGraph, BlockRow, Components, NodeSet, Word};

use crate::vector::vectorised;
use crate::{Coords, Error, Graph, LinkRule, Node, Point};

/// The most words of the adjacency matrix: 2 GB. 100,000 nodes never need so many.
const MOST_WORDS: usize = 250_000_000;

thread_local! {
    static IDLE_SEARCHES: RefCell<Vec<BlockBfs>> = const { RefCell::new(Vec::new()) };
}

/// The nodes renumbered so that each 64 in a row lie close together, and their links as bits.
///
/// Every node and set here has the new numbers, unless it is called original.
#[derive(Debug)]
pub(crate) struct Blocks {
    pub(crate) graph: BlockGraph,
    /// The nodes' positions. A network without any gets a drawing that only guides heuristics.
    pub(crate) positions: PointBlocks,
    pub(crate) original: Vec<Node>,
    pub(crate) renumbered: Vec<Node>,
    pub(crate) degrees: Vec<u32>,
}

impl Blocks {
    /// The unit disc graph of valid `points`, without a list of its links.
    pub(crate) fn from_points(points: &[Point], rule: LinkRule) -> Result<Self, Error> {
        let (positions, original) = PointBlocks::new(rule.coords(), points);
        let words = AtomicUsize::new(0);
        let row = |block: u32| {
            let mut row = BlockRow::default();
            vectorised(
                #[inline(always)]
                || {
                    positions.link(block, rule.reach(), |linked| match linked {
                        Linked::All(blocks) => row.link_all(blocks),
                        Linked::Some(block, targets) => row.link(block, targets),
                    })
                },
            );
            (words.fetch_add(row.size(), Ordering::Relaxed) <= MOST_WORDS).then_some(row)
        };
        let blocks = (0..points.len().div_ceil(BLOCK) as u32).into_par_iter().with_min_len(16);
        let rows = blocks.map(row).collect::<Option<_>>().ok_or_else(|| {
            Error::too_large("auto", "2 GB for the links of so many nodes at so long a range")
        })?;
        let graph = BlockGraph::from_rows(points.len(), rows);
        Ok(Self {
            degrees: graph.degrees(),
            renumbered: inverse(&original),
            graph,
            positions,
            original,
        })
    }

    pub(crate) fn from_graph(graph: &Graph, positions: Option<(&[Point], Coords)>) -> Self {
        let (positions, original) = match positions {
            Some((points, coords)) => PointBlocks::new(coords, points),
            None => PointBlocks::new(Coords::Planar, &drawing(graph)),
        };
        let renumbered = inverse(&original);
        let graph = BlockGraph::from_graph(graph, &original, &renumbered);
        Self { degrees: graph.degrees(), graph, positions, original, renumbered }
    }

    pub(crate) fn node_count(&self) -> usize {
        self.original.len()
    }

    /// Lends a search whose memory is already there: a small part of a large network must not pay
    /// for clearing tables of the network's size.
    pub(crate) fn with_search<R>(work: impl FnOnce(&mut BlockBfs) -> R) -> R {
        let mut search = IDLE_SEARCHES.with_borrow_mut(Vec::pop).unwrap_or_default();
        let result = work(&mut search);
        IDLE_SEARCHES.with_borrow_mut(|idle| idle.push(search));
        result
    }

    /// The nodes at most `hops` links from any of `sources`.
    pub(crate) fn ball(&self, sources: &[Word], hops: u32) -> NodeSet {
        Self::with_search(|search| {
            search.run(&self.graph, sources.iter().copied(), hops);
            search.reached()
        })
    }

    /// The nodes of each component, in the order of their lowest.
    pub(crate) fn components(&self) -> Vec<NodeSet> {
        let mut is_seen = vec![0; self.graph.block_count()];
        let mut components = Vec::new();
        for source in (0..self.node_count() as Node).map(Word::of) {
            if is_seen[source.block as usize] & source.bits == 0 {
                let component = self.ball(&[source], u32::MAX);
                component.words().iter().for_each(|word| is_seen[word.block as usize] |= word.bits);
                components.push(component);
            }
        }
        components
    }

    /// `nodes` under their original numbers, in rising order.
    pub(crate) fn restore(&self, nodes: impl IntoIterator<Item = Node>) -> Vec<Node> {
        let mut nodes: Vec<Node> =
            nodes.into_iter().map(|node| self.original[node as usize]).collect();
        nodes.sort_unstable();
        nodes
    }
}

fn inverse(order: &[Node]) -> Vec<Node> {
    let mut places = vec![0; order.len()];
    (0..).zip(order).for_each(|(place, &node)| places[node as usize] = place);
    places
}

/// The hops from two landmarks serve as coordinates, with the components side by side.
fn drawing(graph: &Graph) -> Vec<Point> {
    let (components, mut first, mut second) = (Components::new(graph), Bfs::new(), Bfs::new());
    first.run(graph, components.iter().map(|members| members[0]));
    let farthest = |members: &[Node]| members.iter().copied().max_by_key(|&node| first.depth(node));
    second.run(graph, components.iter().filter_map(farthest));
    let (mut points, mut left) = (vec![Point::origin(); graph.node_count()], 0.0);
    for members in components.iter() {
        for &node in members {
            let [x, y] = [&first, &second].map(|bfs| f64::from(bfs.depth(node).unwrap_or(0)));
            points[node as usize] = Point::new(left + x, y);
        }
        left += members.len() as f64;
    }
    points
}
