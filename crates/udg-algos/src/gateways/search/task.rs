//! A covering question: these nodes each need so many more gateways within so many hops.

use std::cmp::Reverse;
use std::ops::Range;

use super::scout::Scout;
use super::supply::{Pick, Supply};
use crate::Node;

/// A node, and how many gateways it lacks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Need {
    pub(super) node: Node,
    pub(super) demand: u32,
}

#[derive(Debug, Clone)]
pub(super) struct Task {
    /// At least 1.
    pub(super) radius: u32,
    /// In rising order of node.
    pub(super) needs: Vec<Need>,

    /// How many needs may go unmet.
    pub(super) spare: usize,
}

/// How some picks fare on a task.
pub(super) struct Shortfall {
    /// The needs that are not met, the farthest from being met first.
    pub(super) unserved: Vec<Need>,
    /// The most hops of any need but the spare ones; `u32::MAX` if the search did not get there.
    pub(super) worst: u32,
}

impl Task {
    /// What the kept gateways leave to do in the whole network.
    pub(super) fn whole(supply: &Supply, radius: u32) -> Self {
        Self::left_by(supply, &supply.kept, radius)
    }

    /// What `picks` leave to do in the whole network.
    pub(super) fn left_by(supply: &Supply, picks: &[Pick], radius: u32) -> Self {
        Scout::with(|scout| {
            scout.run(supply, picks, radius);
            let need = |node| Need { node, demand: supply.redundancy - scout.count(node) };
            let needs = supply.layout.graph.nodes().map(need).filter(|need| need.demand > 0);
            Self { radius, needs: needs.collect(), spare: supply.leave_out }
        })
    }

    /// One task for each part that has needs, since no site serves two parts. Spare needs are shared
    /// by all parts, and so keep them together.
    pub(super) fn split(&self, supply: &Supply) -> Vec<Self> {
        if self.spare > 0 {
            return vec![self.clone()];
        }
        let place = |node: Node| self.needs.partition_point(|need| need.node < node);
        let parts =
            supply.layout.parts.iter().map(|part| &self.needs[place(part.start)..place(part.end)]);
        let task = |needs: &[Need]| Self { radius: self.radius, needs: needs.to_vec(), spare: 0 };
        parts.filter(|needs| !needs.is_empty()).map(task).collect()
    }

    /// The shortest range of nodes that holds all the needs.
    pub(super) fn span(&self) -> Range<Node> {
        self.needs
            .first()
            .zip(self.needs.last())
            .map_or(0..0, |(first, last)| first.node..last.node + 1)
    }

    pub(super) fn need_of(&self, node: Node) -> Option<Need> {
        self.needs.binary_search_by_key(&node, |need| need.node).ok().map(|place| self.needs[place])
    }

    /// Looks no farther than `horizon` hops, which is at least the radius.
    pub(super) fn shortfall(&self, supply: &Supply, picks: &[Pick], horizon: u32) -> Shortfall {
        Scout::with(|scout| {
            scout.run(supply, picks, horizon);
            let (mut late, mut all) = (Vec::new(), Vec::with_capacity(self.needs.len()));
            for &need in &self.needs {
                let hops = scout.hops(need.node, need.demand);
                all.push(Reverse(hops));
                if hops > self.radius {
                    late.push((hops, need));
                }
            }
            late.sort_by_key(|&(hops, _)| Reverse(hops));
            let worst =
                if self.spare < all.len() { all.select_nth_unstable(self.spare).1.0 } else { 0 };
            Shortfall { unserved: late.into_iter().map(|(_, need)| need).collect(), worst }
        })
    }
}

/// How many more picks serve each node of a task than it needs.
pub(super) struct Tally<'a> {
    supply: &'a Supply<'a>,
    radius: u32,
    span: Range<Node>,
    surplus: Vec<i32>,
}

impl<'a> Tally<'a> {
    /// With no picks yet.
    pub(super) fn new(supply: &'a Supply<'a>, task: &Task) -> Self {
        let span = task.span();
        // A node without a need is never missed.
        let mut surplus = vec![i32::MAX / 2; span.len()];
        task.needs
            .iter()
            .for_each(|need| surplus[(need.node - span.start) as usize] = -(need.demand as i32));
        Self { supply, radius: task.radius, span, surplus }
    }

    pub(super) fn served_by(&self, pick: &Pick) -> Vec<Node> {
        Scout::with(|scout| {
            let ball = scout.bfs.run_within(
                &self.supply.layout.graph,
                pick.heard.iter().copied(),
                self.radius - 1,
            );
            ball.iter().copied().filter(|node| self.span.contains(node)).collect()
        })
    }

    pub(super) fn add(&mut self, served: &[Node]) {
        served.iter().for_each(|&node| self.surplus[(node - self.span.start) as usize] += 1);
    }

    pub(super) fn remove(&mut self, served: &[Node]) {
        served.iter().for_each(|&node| self.surplus[(node - self.span.start) as usize] -= 1);
    }

    pub(super) fn lacking(&self, node: Node) -> u32 {
        (-self.surplus[(node - self.span.start) as usize]).max(0) as u32
    }

    /// The number of needs that are not met.
    pub(super) fn unmet(&self) -> usize {
        self.surplus.iter().filter(|&&surplus| surplus < 0).count()
    }

    /// The number of needs that are met now, and would not be without the pick that `served` them.
    pub(super) fn loss(&self, served: &[Node]) -> usize {
        served.iter().filter(|&&node| self.surplus[(node - self.span.start) as usize] == 0).count()
    }
}
