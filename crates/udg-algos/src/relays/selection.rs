//! A forwarding set as it is built up, one relay at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::neighbourhood::Neighbourhood;
use super::{ForwardingSet, WILL_ALWAYS};

pub(super) struct Selection<'a> {
    around: &'a Neighbourhood<'a>,
    chosen: Vec<bool>,
    /// For each two-hop node, the relays that it still needs; negative if it hears too many.
    lacking: Vec<i64>,
}

impl<'a> Selection<'a> {
    /// Starts with the neighbours that are always willing.
    pub(super) fn new(around: &'a Neighbourhood<'a>) -> Self {
        let lacking = around.demands().map(i64::from).collect();
        let mut selection = Self { around, chosen: vec![false; around.near.len()], lacking };
        for neighbour in (0..around.near.len()).filter(|&one| around.will(one) == WILL_ALWAYS) {
            selection.set(neighbour, true);
        }
        selection
    }

    pub(super) fn set(&mut self, neighbour: usize, is_chosen: bool) {
        if self.chosen[neighbour] != is_chosen {
            self.chosen[neighbour] = is_chosen;
            for &node in self.around.reach(neighbour) {
                self.lacking[node as usize] += if is_chosen { -1 } else { 1 };
            }
        }
    }

    pub(super) fn chosen(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.chosen.len()).filter(|&neighbour| self.chosen[neighbour])
    }

    /// How many more relays a two-hop node needs.
    pub(super) fn lack(&self, node: u32) -> u32 {
        self.lacking[node as usize].max(0) as u32
    }

    /// The two-hop nodes in need that a neighbour would add to: none if it is a relay already.
    pub(super) fn helped_by(&self, neighbour: usize) -> impl Iterator<Item = u32> + '_ {
        let reach = if self.chosen[neighbour] { &[] } else { self.around.reach(neighbour) };
        reach.iter().copied().filter(|&node| self.lacking[node as usize] > 0)
    }

    /// Takes all who reach a two-hop node that at most `choices` willing neighbours reach.
    pub(super) fn take_scarce(&mut self, choices: u32) {
        let around = self.around;
        let is_scarce = |&node: &u32| around.choices[node as usize] <= choices;
        for neighbour in (0..around.near.len()).filter(|&n| around.reach(n).iter().any(is_scarce)) {
            self.set(neighbour, true);
        }
    }

    /// Until no node is in need, takes the helpful neighbour of greatest `rank(neighbour, nodes
    /// helped)`, and the first among equals. A rank must not fall as the nodes helped grow.
    pub(super) fn fill<R: Ord>(&mut self, rank: impl Fn(usize, usize) -> R) {
        let entry = |selection: &Self, neighbour: usize| {
            let helped = selection.helped_by(neighbour).count();
            (helped > 0).then(|| (rank(neighbour, helped), Reverse(neighbour)))
        };
        let mut queue: BinaryHeap<_> =
            (0..self.chosen.len()).filter_map(|neighbour| entry(self, neighbour)).collect();
        // Ranks only fall, so an entry that is still on top when brought up to date is the best.
        while let Some((_, Reverse(neighbour))) = queue.pop() {
            match entry(self, neighbour) {
                Some(fresh) if queue.peek().is_some_and(|next| *next > fresh) => queue.push(fresh),
                Some(_) => self.set(neighbour, true),
                None => {}
            }
        }
    }

    /// Drops the relays that are not needed, the least willing first.
    pub(super) fn prune(&mut self) {
        let around = self.around;
        let mut order: Vec<usize> =
            self.chosen().filter(|&relay| around.will(relay) != WILL_ALWAYS).collect();
        order.sort_by_key(|&relay| around.will(relay));
        for relay in order {
            if around.reach(relay).iter().all(|&node| self.lacking[node as usize] < 0) {
                self.set(relay, false);
            }
        }
    }

    pub(super) fn finish(&self) -> ForwardingSet {
        self.around.set(self.chosen())
    }
}
