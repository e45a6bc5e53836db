//! Tries up to 64 places for one gateway in a single search, one bit for each.

use crate::flood::Flood;
use crate::gateways::Gateway;
use crate::{Graph, Node};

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
    is_inside: Vec<bool>,
    flood: Flood,
}

impl<'a> Trial<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        Self { graph, is_inside: vec![false; graph.node_count()], flood: Flood::default() }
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
        let Self { graph, is_inside, flood } = self;
        cell.iter().for_each(|&node| is_inside[node as usize] = true);
        let inside = |node: &Node| is_inside[*node as usize];
        flood.reset(graph.node_count());
        for (lane, place) in places.iter().enumerate() {
            place
                .heard
                .iter()
                .copied()
                .filter(inside)
                .for_each(|node| flood.enter(node, 1 << lane));
        }
        let mut totals = vec![0; places.len()];
        let neighbours = |node| graph.neighbours(node).iter().copied().filter(inside);
        flood.run(neighbours, max_hops, |hops, wave| {
            let mut tally = Tally::default();
            let own = wave.iter().filter(|&&(node, _)| role(node) == Role::Own);
            own.for_each(|&(_, lanes)| tally.add(lanes));
            for (lane, total) in totals.iter_mut().enumerate() {
                *total += u64::from(hops) * tally.count(lane);
            }
        });
        // The flood has counted one hop for a gateway's own node.
        for (total, place) in totals.iter_mut().zip(places) {
            let host = place.gateway.node.filter(inside);
            *total -= u64::from(host.is_some_and(|host| role(host) == Role::Own));
        }
        cell.iter().for_each(|&node| is_inside[node as usize] = false);

        let needy = cell.iter().filter(|&&node| role(node) != Role::Passage);
        let sound = needy.fold(u64::MAX, |sound, &node| sound & flood.lanes_at(node));
        (0..).zip(totals).map(|(lane, total)| (sound >> lane & 1 == 1).then_some(total)).collect()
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
