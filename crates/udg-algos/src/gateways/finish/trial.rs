//! Tries up to 64 places for one gateway in a single search, one bit for each.

use crate::gateways::Gateway;
use crate::{Graph, Node};

pub(super) const MOST_PLACES: usize = u64::BITS as usize;

/// A place for a gateway, and the nodes at most one hop from it.
pub(super) struct Place {
    pub(super) gateway: Gateway,
    pub(super) heard: Vec<Node>,
}

/// What a node of a gateway's cell asks of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The node is left out, and only passes on traffic.
    Passage,
    /// The gateway must stay within the limit.
    Backup,
    /// The gateway must stay within the limit, and the hops count.
    Own,
}

pub(super) struct Trial<'a> {
    graph: &'a Graph,
    /// The places that have yet to reach each node; none outside the cell.
    missing: Vec<u64>,
    arriving: Vec<u64>,
    /// Arcs read so far.
    pub(super) work: usize,
}

impl<'a> Trial<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        let nothing = vec![0; graph.node_count()];
        Self { graph, missing: nothing.clone(), arriving: nothing, work: 0 }
    }

    /// For each place, the hops of the own nodes together, over routes within `cell`. `None` if it
    /// has a node that needs it beyond `max_hops`.
    pub(super) fn total_hops(
        &mut self,
        cell: &[Node],
        role: impl Fn(Node) -> Role,
        places: &[Place],
        max_hops: u32,
    ) -> Vec<Option<u64>> {
        let all = u64::MAX >> (MOST_PLACES - places.len());
        cell.iter().for_each(|&node| self.missing[node as usize] = all);
        let mut front = Vec::new();
        for (bit, place) in places.iter().enumerate() {
            if let Some(host) = place.gateway.node {
                self.missing[host as usize] &= !(1 << bit);
            }
            place.heard.iter().for_each(|&node| self.arrive(node, 1 << bit, &mut front));
        }

        let mut totals = vec![0; places.len()];
        let mut level: Vec<(Node, u64)> = Vec::new();
        let mut hops = 0;
        while hops < max_hops && !front.is_empty() {
            hops += 1;
            level.clear();
            let arrivals = front.drain(..).map(|node: Node| (node, self.arriving[node as usize]));
            level.extend(arrivals);
            let mut tally = Tally::default();
            for &(node, bits) in &level {
                self.arriving[node as usize] = 0;
                if role(node) == Role::Own {
                    tally.add(bits);
                }
            }
            for (bit, total) in totals.iter_mut().enumerate() {
                *total += u64::from(hops) * tally.count(bit);
            }
            for &(node, bits) in level.iter().filter(|_| hops < max_hops) {
                let neighbours = self.graph.neighbours(node);
                self.work += neighbours.len();
                neighbours.iter().for_each(|&other| self.arrive(other, bits, &mut front));
            }
        }
        debug_assert!(front.is_empty());

        let mut failed = 0;
        for &node in cell {
            let missing = std::mem::take(&mut self.missing[node as usize]);
            failed |= if role(node) == Role::Passage { 0 } else { missing };
        }
        (0..).zip(totals).map(|(bit, total)| (failed >> bit & 1 == 0).then_some(total)).collect()
    }

    #[inline]
    fn arrive(&mut self, node: Node, bits: u64, front: &mut Vec<Node>) {
        let new = bits & self.missing[node as usize];
        if new != 0 {
            self.missing[node as usize] ^= new;
            if self.arriving[node as usize] == 0 {
                front.push(node);
            }
            self.arriving[node as usize] |= new;
        }
    }
}

/// 64 counters side by side: word i holds the i-th binary digit of each.
#[derive(Default)]
struct Tally {
    digits: [u64; 32],
    used: usize,
}

impl Tally {
    fn add(&mut self, mut carry: u64) {
        let mut place = 0;
        while carry != 0 {
            (self.digits[place], carry) = (self.digits[place] ^ carry, self.digits[place] & carry);
            place += 1;
        }
        self.used = self.used.max(place);
    }

    fn count(&self, bit: usize) -> u64 {
        (0..self.used).map(|place| (self.digits[place] >> bit & 1) << place).sum()
    }
}
