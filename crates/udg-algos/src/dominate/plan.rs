//! The answer.

use rayon::prelude::*;
use udg_geom::PointIndex;

use super::Problem;
use crate::{Node, Solution};

/// The chosen nodes, and which of them serves each node.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// The dominating set, in rising order.
    pub dominators: Vec<Node>,
    /// For each node an index into `dominators`: of itself, or else of a neighbour.
    pub dominated_by: Vec<usize>,
}

impl Plan {
    /// A plan from its parts, as when a stored plan is read. [`check`](super::check) judges it.
    pub fn new(dominators: Vec<Node>, dominated_by: Vec<usize>) -> Self {
        Self { dominators, dominated_by }
    }
}

impl Problem<'_> {
    /// The solution for a dominating set, given in any order and with any repeats. Each other node
    /// goes to its nearest chosen neighbour, the lowest among equals or without positions.
    pub(super) fn solution(&self, mut chosen: Vec<Node>) -> Solution<Plan> {
        chosen.sort_unstable();
        chosen.dedup();
        let objective = self.weight_of(&chosen);
        let dominated_by =
            self.nearest_on_the_map(&chosen).unwrap_or_else(|| self.nearest_neighbours(&chosen));
        Solution::new(Plan::new(chosen, dominated_by), objective)
    }

    /// In a dense unit disc graph, whose links need not be listed, the nearest of all is a neighbour.
    fn nearest_on_the_map(&self, chosen: &[Node]) -> Option<Vec<usize>> {
        let (points, coords) =
            self.network.points().zip(self.network.coords()).filter(|_| self.network.is_dense())?;
        let index = PointIndex::new(
            coords,
            &Vec::from_iter(chosen.iter().map(|&node| points[node as usize])),
        )
        .ok()?;
        let dominator = |(node, &point)| {
            chosen
                .binary_search(&(node as Node))
                .ok()
                .or_else(|| Some(index.nearest(point)?.0 as usize))
        };
        points.par_iter().enumerate().map(dominator).collect()
    }

    fn nearest_neighbours(&self, chosen: &[Node]) -> Vec<usize> {
        let (network, graph) = (self.network, self.network.graph());
        let mut ranks = vec![None; graph.node_count()];
        for (rank, &node) in chosen.iter().enumerate() {
            ranks[node as usize] = Some(rank);
        }
        let distance = |a: Node, b: Node| match network.points().zip(network.coords()) {
            Some((points, coords)) => coords.distance(points[a as usize], points[b as usize]),
            None => 0.0,
        };
        let dominator = |node: Node| {
            let nearest = || {
                let around = graph.neighbours(node).iter();
                let offers = around.filter_map(|&other| Some((ranks[other as usize]?, other)));
                let length = |&(_, other): &(usize, Node)| distance(node, other).to_bits();
                // Geodesics are slow, and most nodes have no choice.
                let has_choice = offers.clone().nth(1).is_some();
                let nearest =
                    if has_choice { offers.min_by_key(length) } else { offers.clone().next() };
                nearest.map(|(rank, _)| rank)
            };
            ranks[node as usize].or_else(nearest).unwrap_or(chosen.len())
        };
        graph.nodes().into_par_iter().map(dominator).collect()
    }
}
