//! The nodes shared out among clusters, and the augmenting paths that find room for more.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use udg_graph::{NodeSet, Word};

use super::cluster::{Cluster, Limits, Stand};
use crate::Node;
use crate::blocks::squared_gap;

const NOBODY: u32 = u32::MAX;
/// A cluster trades nodes with so many others around it.
const NEIGHBOURS: usize = 10;

/// Every cluster keeps the limits at all times. Only nodes may be without one.
#[derive(Clone)]
pub(super) struct Assignment<'a> {
    pub(super) limits: Limits<'a>,
    /// `None` for a gateway that was closed.
    pub(super) clusters: Vec<Option<Arc<Cluster>>>,
    eligible: NodeSet,
    owners: Vec<u32>,
    /// For each block, the nodes that could be served and are not.
    unserved: Vec<u64>,
    pub(super) unserved_count: usize,
    taken: FxHashSet<u32>,
    pub(super) cost: f64,
    /// With redundancy, how many gateways each node has within the hop limit beyond its need.
    backups: Vec<i32>,
    lacking_backups: usize,
    /// What the clusters were before each change since the last [`commit`](Self::commit).
    journal: Vec<(usize, Option<Arc<Cluster>>)>,
    /// All zero between uses.
    open: Vec<u64>,
    /// Very roughly nanoseconds.
    pub(super) work: u64,
}

impl<'a> Assignment<'a> {
    /// No gateways yet. Only the `eligible` nodes are ever served, and each keeps `redundancy`
    /// gateways within the hop limit.
    pub(super) fn new(limits: Limits<'a>, eligible: &NodeSet, redundancy: usize) -> Self {
        let blocks = limits.candidates.blocks;
        let mut backups = vec![i32::MAX / 2; if redundancy > 1 { blocks.node_count() } else { 0 }];
        eligible
            .iter()
            .filter(|_| redundancy > 1)
            .for_each(|node| backups[node as usize] = -(redundancy as i32));
        Self {
            limits,
            clusters: Vec::new(),
            eligible: eligible.clone(),
            owners: vec![NOBODY; blocks.node_count()],
            unserved: blocks.mask([eligible]),
            unserved_count: blocks.node_count(),
            taken: FxHashSet::default(),
            cost: 0.0,
            lacking_backups: if redundancy > 1 { eligible.len() } else { 0 },
            backups,
            journal: Vec::new(),
            open: blocks.mask([]),
            work: 0,
        }
    }

    pub(super) fn has_backups(&self) -> bool {
        self.lacking_backups == 0
    }

    pub(super) fn is_vacant(&self, site: u32) -> bool {
        !self.taken.contains(&site)
    }

    pub(super) fn owner(&self, node: Node) -> Option<usize> {
        Some(self.owners[node as usize])
            .filter(|&owner| owner != NOBODY)
            .map(|owner| owner as usize)
    }

    pub(super) fn unserved(&mut self) -> NodeSet {
        self.work += self.unserved.len() as u64;
        (0..).zip(&self.unserved).map(|(block, &bits)| Word { block, bits }).collect()
    }

    /// Those of `nodes` that are unserved.
    pub(super) fn still_unserved(&self, nodes: &NodeSet) -> NodeSet {
        nodes.words().iter().map(|word| word.and(self.unserved[word.block as usize])).collect()
    }

    /// The open clusters nearest to `place`, the nearest first.
    pub(super) fn nearest(&mut self, place: &[f64; 3], count: usize) -> Vec<usize> {
        let gap = |(slot, cluster): (usize, &Option<Arc<Cluster>>)| {
            Some((squared_gap(&cluster.as_ref()?.place, place).to_bits(), slot))
        };
        let mut gaps: Vec<_> = self.clusters.iter().enumerate().filter_map(gap).collect();
        if count < gaps.len() {
            gaps.select_nth_unstable(count);
            gaps.truncate(count);
        }
        gaps.sort_unstable();
        self.work += 200 + 8 * self.clusters.len() as u64;
        gaps.into_iter().map(|gap| gap.1).collect()
    }

    /// Makes `slot` a gateway at `stand` that serves what it can of `wanted`, taking nodes from other
    /// clusters if need be. One past the last slot adds a gateway.
    pub(super) fn assign(
        &mut self,
        slot: usize,
        stand: Stand,
        wanted: impl Iterator<Item = Word> + Clone,
    ) {
        wanted.clone().for_each(|word| self.open[word.block as usize] |= word.bits);
        let host = self.limits.host(&stand).filter(|&host| self.eligible.contains(host));
        let cluster = self.limits.grow(stand, host, &mut self.open);
        wanted.for_each(|word| self.open[word.block as usize] = 0);
        self.work += 3000 + 100 * cluster.steps.len() as u64 + 8 * cluster.size as u64;
        let mut losers: Vec<usize> = cluster
            .members
            .iter()
            .filter_map(|node| self.owner(node))
            .filter(|&owner| owner != slot)
            .collect();
        losers.sort_unstable();
        losers.dedup();
        for loser in losers {
            if let Some(old) = self.clusters[loser].clone() {
                self.assign(
                    loser,
                    old.stand.clone(),
                    old.members.without(&cluster.members).words().iter().copied(),
                );
            }
        }
        self.replace(slot, Some(Arc::new(cluster)));
    }

    pub(super) fn replace(&mut self, slot: usize, new: Option<Arc<Cluster>>) {
        let old = self.put(slot, new);
        self.journal.push((slot, old));
    }

    /// Makes the changes so far final.
    pub(super) fn commit(&mut self) {
        self.journal.clear();
    }

    /// Takes back the changes since then.
    pub(super) fn undo(&mut self) {
        while let Some((slot, old)) = self.journal.pop() {
            self.put(slot, old);
        }
    }

    fn put(&mut self, slot: usize, new: Option<Arc<Cluster>>) -> Option<Arc<Cluster>> {
        self.clusters.resize(self.clusters.len().max(slot + 1), None);
        let old = std::mem::replace(&mut self.clusters[slot], new.clone());
        let has_moved =
            old.as_ref().zip(new.as_ref()).is_none_or(|(old, new)| old.stand != new.stand);
        for (cluster, is_new) in [(&old, false), (&new, true)] {
            let Some(cluster) = cluster else { continue };
            for &word in cluster.members.words() {
                word.nodes().for_each(|node| {
                    self.owners[node as usize] = if is_new { slot as u32 } else { NOBODY }
                });
                let unserved = &mut self.unserved[word.block as usize];
                *unserved = if is_new { *unserved & !word.bits } else { *unserved | word.bits };
            }
            self.unserved_count = if is_new {
                self.unserved_count - cluster.size
            } else {
                self.unserved_count + cluster.size
            };
            if has_moved {
                self.count_gateway(&cluster.stand, is_new);
            }
        }
        old
    }

    fn count_gateway(&mut self, stand: &Stand, is_new: bool) {
        let (limits, change) = (self.limits, if is_new { 1 } else { -1 });
        self.cost += f64::from(change) * limits.cost(stand);
        if let Stand::New(site) = stand
            && let Some(site) = site.listed()
        {
            let _ = if is_new { self.taken.insert(site) } else { self.taken.remove(&site) };
        }
        if !self.backups.is_empty() {
            let reached =
                limits.candidates.blocks.ball(limits.heard(stand).words(), limits.max_hops - 1);
            for node in reached.iter() {
                let surplus = &mut self.backups[node as usize];
                self.lacking_backups = self.lacking_backups + usize::from(*surplus + change < 0)
                    - usize::from(*surplus < 0);
                *surplus += change;
            }
            self.work += 10 * reached.len() as u64;
        }
    }

    /// Serves the nodes of `holes`, as far as paths of clusters lead from them to one with room, and
    /// until no more than `allowed` are unserved.
    pub(super) fn fill(&mut self, holes: &[Word], allowed: usize, is_stopped: impl Fn() -> bool) {
        // No path leads on from these.
        let mut is_dead = vec![false; self.clusters.len()];
        for hole in holes {
            while self.unserved_count > allowed && !is_stopped() {
                let (before, hole) =
                    (self.unserved_count, hole.and(self.unserved[hole.block as usize]));
                let Some(path) = self.path(hole, &mut is_dead) else { break };
                self.augment(&path);
                if self.unserved_count >= before {
                    is_dead[path[0]] = true;
                }
            }
        }
    }

    /// Clusters of which the first has room, each can take leaves of the next, and the last reaches
    /// `hole`.
    fn path(&mut self, hole: Word, is_dead: &mut [bool]) -> Option<Vec<usize>> {
        let (limits, first) = (self.limits, hole.nodes().next()?);
        let mut givers = FxHashMap::default();
        let mut queue =
            VecDeque::from([(None, limits.candidates.blocks.positions.embedded(first))]);
        let hole = NodeSet::from_iter([hole]);
        while let Some((giver, place)) = queue.pop_front() {
            let offered = giver.and_then(|giver: usize| self.clusters[giver].clone());
            for taker in self.nearest(&place, NEIGHBOURS) {
                let cluster = self.clusters[taker].as_ref()?;
                let offered = offered.as_ref().map_or(&hole, |giver| giver.leaves());
                if is_dead[taker]
                    || givers.contains_key(&taker)
                    || !offered.intersects(cluster.reach(&limits))
                {
                    continue;
                }
                givers.insert(taker, giver);
                if cluster.size < limits.capacity {
                    return Some(std::iter::successors(Some(taker), |slot| givers[slot]).collect());
                }
                queue.push_back((Some(taker), cluster.place));
            }
            self.work += 2000;
        }
        givers.into_keys().for_each(|slot| is_dead[slot] = true);
        None
    }

    /// Passes nodes along `path`, as many as its narrowest step allows.
    fn augment(&mut self, path: &[usize]) -> Option<()> {
        let (limits, unserved) = (self.limits, self.unserved());
        let cluster = |slot: &usize| self.clusters[*slot].clone();
        let clusters: Vec<Arc<Cluster>> = path.iter().map(cluster).collect::<Option<_>>()?;
        let offers = |step: usize, taker: &Cluster| {
            clusters
                .get(step + 1)
                .map_or(&unserved, |giver| giver.leaves())
                .and(taker.reach(&limits))
        };
        let mut amount =
            clusters.iter().enumerate().map(|(step, taker)| offers(step, taker).len()).min()?;
        for (step, &slot) in path.iter().enumerate() {
            let (taker, positions) =
                (self.clusters[slot].clone()?, &limits.candidates.blocks.positions);
            amount = amount.min(limits.capacity - taker.size);
            // Those that lie most to its side, which keeps the clusters compact.
            let lead = |node: Node| {
                let gap =
                    |cluster: &Cluster| squared_gap(&positions.embedded(node), &cluster.place);
                gap(&taker) - clusters.get(step + 1).map_or(0.0, |giver| gap(giver))
            };
            let mut nodes: Vec<(f64, Node)> =
                offers(step, &taker).iter().map(|node| (lead(node), node)).collect();
            self.work += 10 * nodes.len() as u64;
            if amount < nodes.len() {
                nodes.select_nth_unstable_by(amount, |a, b| a.0.total_cmp(&b.0));
                nodes.truncate(amount);
            }
            let wanted = taker
                .members
                .words()
                .iter()
                .copied()
                .chain(nodes.iter().map(|node| Word::of(node.1)));
            self.assign(slot, taker.stand.clone(), wanted);
        }
        Some(())
    }
}
