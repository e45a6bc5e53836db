//! Breadth-first search from 64 sites at once, one to a bit.

use crate::{Graph, Node};

pub(super) const LANES: usize = 64;

/// Room for one thread's searches. A search costs only as much as the part that it reaches.
pub(super) struct Flood<'a> {
    graph: &'a Graph,
    /// For each node, the lanes that have reached it, and those that reach it with the next hop.
    lanes: Vec<[u64; 2]>,
    reached: Vec<Node>,
    next: Vec<Node>,
    /// The lanes that start on a node, and those that start one hop from it.
    starts: [Vec<(Node, u64)>; 2],
}

impl<'a> Flood<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        let lanes = vec![[0; 2]; graph.node_count()];
        Self { graph, lanes, reached: Vec::new(), next: Vec::new(), starts: Default::default() }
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
        let mut front = Vec::new();
        for level in 0.. {
            let starts = self.starts.get_mut(level).map(std::mem::take).unwrap_or_default();
            starts.into_iter().for_each(|(node, lanes)| self.offer(node, lanes));
            if self.next.is_empty() && level > 0 {
                break;
            }
            let hops = level as f64;
            let take = |node: Node| (node, std::mem::take(&mut self.lanes[node as usize][1]));
            front.extend(self.next.drain(..).map(take));
            for (node, lanes) in front.drain(..) {
                if hops < radii[node as usize] {
                    visit(node, hops, lanes);
                }
                if hops < horizons[node as usize] {
                    self.graph.neighbours(node).iter().for_each(|&other| self.offer(other, lanes));
                }
            }
        }
        self.reached.drain(..).for_each(|node| self.lanes[node as usize] = [0; 2]);
    }

    #[inline]
    fn offer(&mut self, node: Node, lanes: u64) {
        let [seen, next] = &mut self.lanes[node as usize];
        let new = lanes & !*seen;
        if new != 0 {
            if *seen == 0 {
                self.reached.push(node);
            }
            if *next == 0 {
                self.next.push(node);
            }
            *seen |= new;
            *next |= new;
        }
    }
}
