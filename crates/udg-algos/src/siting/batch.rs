//! What 64 sites offer the nodes around them when distances are hops, from one flood.

use crate::flood::Flood;
use crate::{Graph, Node};

pub(super) const LANES: usize = 64;

/// Room for one thread's searches.
pub(super) struct SiteBatch<'a> {
    graph: &'a Graph,
    flood: Flood,
    /// The lanes that start on a node, and those that start one hop from it.
    starts: [Vec<(Node, u64)>; 2],
}

impl<'a> SiteBatch<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        Self { graph, flood: Flood::default(), starts: Default::default() }
    }

    /// Lets `lane` start on `node`, or else one hop from it.
    pub(super) fn enter(&mut self, lane: usize, node: Node, is_host: bool) {
        self.starts[usize::from(!is_host)].push((node, 1 << lane));
    }

    /// For each lane, the nodes that it reaches in fewer hops than their radii.
    pub(super) fn columns(&mut self, radii: &[f64], horizons: &[f64]) -> Vec<Vec<(Node, f64)>> {
        let mut columns = vec![Vec::new(); LANES];
        self.run(radii, horizons, |node, hops, mut lanes| {
            while lanes != 0 {
                columns[lanes.trailing_zeros() as usize].push((node, hops));
                lanes &= lanes - 1;
            }
        });
        columns
    }

    /// For each lane, the sum of what it saves the nodes on their prices.
    pub(super) fn savings(&mut self, prices: &[f64], horizons: &[f64]) -> Vec<f64> {
        // Summing by each byte's value takes 8 additions a node in place of 64.
        let mut sums = [[0.0; 256]; LANES / 8];
        self.run(prices, horizons, |node, hops, lanes| {
            for (sums, byte) in sums.iter_mut().zip(lanes.to_le_bytes()) {
                sums[usize::from(byte)] += prices[node as usize] - hops;
            }
        });
        let total = |lane: usize| {
            let with_lane = sums[lane / 8].chunks(1 << (lane % 8)).skip(1).step_by(2);
            with_lane.flatten().sum()
        };
        (0..LANES).map(total).collect()
    }

    fn run(&mut self, radii: &[f64], horizons: &[f64], mut visit: impl FnMut(Node, f64, u64)) {
        let Self { graph, flood, starts } = self;
        flood.reset(graph.node_count());
        for level in 0.. {
            let entering = starts.get_mut(level).into_iter().flat_map(|starts| starts.drain(..));
            entering.for_each(|(node, lanes)| flood.enter(node, lanes));
            let (wave, hops) = (flood.next_wave(), level as f64);
            if wave.is_empty() && level > 0 {
                break;
            }
            for &(node, lanes) in wave.iter().filter(|entry| hops < radii[entry.0 as usize]) {
                visit(node, hops, lanes);
            }
            flood.spread(|node| {
                let goes_on = hops < horizons[node as usize];
                (if goes_on { graph.neighbours(node) } else { &[] }).iter().copied()
            });
        }
    }
}
