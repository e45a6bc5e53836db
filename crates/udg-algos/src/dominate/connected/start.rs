//! First connected sets, in near-linear time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::connect;
use super::patch::Patch;
use crate::dominate::{Problem, order};
use crate::{Control, Error, Graph, Node};

/// A node stays if its chosen neighbours do not meet again within this many other chosen nodes.
const DETOUR: usize = 40;
/// From this many nodes on, a second start costs a noticeable share of the time.
const HUGE: usize = 100_000;

/// Drops nodes that a connected dominating set can spare, heaviest first.
pub(in crate::dominate) fn prune(problem: &Problem, chosen: Vec<Node>) -> Vec<Node> {
    without_spares(problem.network.graph(), |node| problem.weight(node), chosen)
}

fn without_spares(graph: &Graph, weight: impl Fn(Node) -> f64, mut chosen: Vec<Node>) -> Vec<Node> {
    let (mut is_chosen, mut counts) =
        (vec![false; graph.node_count()], vec![0; graph.node_count()]);
    for &node in &chosen {
        is_chosen[node as usize] = true;
        graph.closed_neighbours(node).for_each(|other| counts[other as usize] += 1);
    }
    chosen.sort_by_key(|&node| (Reverse((weight(node) + 0.0).to_bits()), graph.degree(node)));
    let (mut seen_by, mut queue) = (vec![None; graph.node_count()], Vec::new());
    chosen.retain(|&node| {
        if graph.closed_neighbours(node).any(|other| counts[other as usize] < 2) {
            return true;
        }
        let around = |at| graph.neighbours(at).iter().copied().filter(|&n| is_chosen[n as usize]);
        let mut missing = counts[node as usize] - 1;
        seen_by[node as usize] = Some(node);
        queue.clear();
        queue.extend(around(node).take(1));
        queue.iter().for_each(|&first| seen_by[first as usize] = Some(node));
        missing -= 1;
        let mut next = 0;
        while let Some(&at) = queue.get(next).filter(|_| missing > 0 && next < DETOUR) {
            next += 1;
            for other in around(at) {
                if seen_by[other as usize].replace(node) != Some(node) {
                    missing -= u32::from(graph.has_edge(node, other));
                    queue.push(other);
                }
            }
        }
        if missing == 0 {
            is_chosen[node as usize] = false;
            graph.closed_neighbours(node).for_each(|other| counts[other as usize] -= 1);
        }
        missing > 0
    });
    chosen
}

/// Grows a tree, always by the neighbour with the least weight for each node that it newly
/// dominates.
pub(super) fn grow(patch: &Patch) -> Vec<Node> {
    let graph = &patch.graph;
    let mut is_dominated = vec![false; graph.node_count()];
    let offer = |is_dominated: &[bool], node: Node| {
        let new = graph.closed_neighbours(node).filter(|&n| !is_dominated[n as usize]).count();
        (new > 0).then(|| Reverse(((patch.weight(node) / new as f64).to_bits(), node)))
    };
    let root = graph.nodes().filter_map(|node| offer(&is_dominated, node)).max();
    let (mut offers, mut chosen): (BinaryHeap<_>, _) = (root.into_iter().collect(), Vec::new());
    while let Some(stale @ Reverse((_, node))) = offers.pop() {
        match offer(&is_dominated, node) {
            Some(fresh) if fresh == stale => {
                chosen.push(node);
                let is_new =
                    |&other: &Node| !std::mem::replace(&mut is_dominated[other as usize], true);
                let new: Vec<Node> = graph.closed_neighbours(node).filter(is_new).collect();
                offers.extend(new.into_iter().filter_map(|other| offer(&is_dominated, other)));
            }
            fresh => offers.extend(fresh),
        }
    }
    without_spares(graph, |node| patch.weight(node), chosen)
}

/// The greedy dominating set, joined and pruned. `None` if `control` stops it, or if the patch is
/// huge and without weights, where growing a tree does better.
pub(super) fn join_greedy(patch: &Patch, control: &Control) -> Result<Option<Vec<Node>>, Error> {
    if patch.weights.len() > HUGE && patch.weights.windows(2).all(|pair| pair[0] == pair[1]) {
        return Ok(None);
    }
    let chosen = order::greedy_set(&patch.graph, |node| patch.weight(node))?;
    Ok((!control.should_stop()).then(|| join(patch, chosen)))
}

/// A connected set made from a dominating one.
pub(super) fn join(patch: &Patch, mut chosen: Vec<Node>) -> Vec<Node> {
    chosen.extend(connect::joining_nodes(&patch.graph, |node| patch.weight(node), &chosen));
    without_spares(&patch.graph, |node| patch.weight(node), chosen)
}
