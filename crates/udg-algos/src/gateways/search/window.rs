//! One patch of a plan as a set cover with a row for every node, over a pool of good sites.

use super::lane::{Lane, vectorised};
use super::scout::Scout;
use super::supply::{Pick, Supply};
use super::swaps::{self, Block};
use super::task::Need;
use crate::flood::Flood;
use crate::{Control, Graph, Node};

const NONE: u32 = u32::MAX;

pub(super) struct Window {
    /// What the rest of the plan leaves to do.
    pub(super) needs: Vec<Need>,
    /// The first `own` are the patch's present picks, which meet the needs. The others are in an
    /// order that keeps neighbours together.
    pub(super) pool: Vec<Pick>,
    pub(super) own: usize,
}

impl Window {
    /// The fewest picks of the pool that `steps` swaps find.
    pub(super) fn shrink(
        &self,
        supply: &Supply,
        radius: u32,
        steps: u64,
        control: &Control,
    ) -> Vec<Pick> {
        let is_worth_it = self.own > 1 && !control.should_stop();
        let Some((demands, blocks)) =
            is_worth_it.then(|| self.matrix(supply, radius, control)).flatten()
        else {
            return self.pool[..self.own].to_vec();
        };
        let best = swaps::shrink(&demands, &blocks, self.own, steps, control);
        best.into_iter().map(|site| self.pool[site].clone()).collect()
    }

    /// Each row's demand, and for each 256 sites of the pool the rows that they serve. `None` if
    /// the run stops first.
    fn matrix(
        &self,
        supply: &Supply,
        radius: u32,
        control: &Control,
    ) -> Option<(Vec<u32>, Vec<Block>)> {
        // Every path from a need to a site that serves it stays in this region.
        let mut region = Scout::with(|scout| {
            let needs = self.needs.iter().map(|need| need.node);
            scout.bfs.run_within(&supply.layout.graph, needs, radius - 1).to_vec()
        });
        region.sort_unstable();
        let graph = supply.layout.graph.induced(&region);
        let first = region.first().copied().unwrap_or(0);
        let mut places = vec![NONE; region.last().map_or(0, |last| (last - first) as usize + 1)];
        (0..).zip(&region).for_each(|(place, node)| places[(node - first) as usize] = place);
        let local = |node: &Node| {
            places.get(node.wrapping_sub(first) as usize).copied().filter(|&place| place != NONE)
        };
        let mut demands = vec![0; region.len()];
        self.needs
            .iter()
            .for_each(|need| demands[places[(need.node - first) as usize] as usize] = need.demand);

        let mut flood = Flood::<Lane>::default();
        let serve = |picks: &[Pick]| {
            flood.reset(region.len());
            for (bit, pick) in picks.iter().enumerate() {
                let lane = Lane::of(bit);
                pick.heard.iter().filter_map(local).for_each(|node| flood.enter(node, lane));
            }
            vectorised(
                #[inline(always)]
                || flood.run(|node| graph.neighbours(node).iter().copied(), radius, |_, _| {}),
            );
            let mut nodes = flood.reached().to_vec();
            nodes.retain(|&node| demands[node as usize] > 0);
            nodes.sort_unstable();
            let served = nodes.into_iter().map(|node| (node, flood.lanes_at(node))).collect();
            (!control.should_stop()).then_some(served)
        };
        let blocks: Vec<Vec<(Node, Lane)>> =
            self.pool.chunks(Lane::BITS).map(serve).collect::<Option<_>>()?;

        let rows = vectorised(
            #[inline(always)]
            || essential_rows(&graph, &demands, &blocks),
        );
        let block = |served: Vec<(Node, Lane)>| {
            Block::new(
                served
                    .into_iter()
                    .map(|(node, sites)| (rows[node as usize], sites))
                    .filter(|entry| entry.0 != NONE),
            )
        };
        let demands =
            rows.iter().zip(demands).filter(|entry| *entry.0 != NONE).map(|entry| entry.1);
        Some((demands.collect(), blocks.into_iter().map(block).collect()))
    }
}

/// Numbers the nodes that need a row: not those that are served whenever some neighbour is.
#[inline(always)]
fn essential_rows(graph: &Graph, demands: &[u32], blocks: &[Vec<(Node, Lane)>]) -> Vec<u32> {
    let mut counts = vec![0; demands.len()];
    for (node, sites) in blocks.iter().flatten() {
        counts[*node as usize] += sites.count();
    }
    // For each node, a few neighbours that may yet turn out to be served by none but its own sites.
    let mut suspects = vec![[NONE; 4]; demands.len()];
    let mut harder = Vec::new();
    for node in graph.nodes().filter(|&node| demands[node as usize] > 0) {
        let rank = |node: Node| (counts[node as usize], node);
        let is_harder = |other: &Node| {
            demands[*other as usize] >= demands[node as usize] && rank(*other) < rank(node)
        };
        harder.clear();
        harder.extend(graph.neighbours(node).iter().copied().filter(is_harder));
        harder.sort_unstable_by_key(|&other| rank(other));
        suspects[node as usize]
            .iter_mut()
            .zip(&harder)
            .for_each(|(suspect, &other)| *suspect = other);
    }
    let (mut shared, mut sites_of) =
        (vec![[0; 4]; demands.len()], vec![Lane::default(); demands.len() + 1]);
    for block in blocks {
        block.iter().for_each(|&(node, sites)| sites_of[node as usize] = sites);
        for &(node, sites) in block {
            for (shared, &other) in shared[node as usize].iter_mut().zip(&suspects[node as usize]) {
                *shared += sites.and(sites_of[(other as usize).min(demands.len())]).count();
            }
        }
        block.iter().for_each(|&(node, _)| sites_of[node as usize] = Lane::default());
    }
    let mut next = 0..;
    let row = |node: usize| {
        let mut tried = suspects[node].iter().zip(shared[node]);
        let is_implied = tried.any(|(&other, shared)| counts.get(other as usize) == Some(&shared));
        if demands[node] == 0 || is_implied { NONE } else { next.next().unwrap_or(NONE) }
    };
    (0..demands.len()).map(row).collect()
}
