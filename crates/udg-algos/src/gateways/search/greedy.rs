//! A valid plan at once, and the quick repair of a plan that is nearly valid.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use udg_graph::Bfs;

use super::scout::Scout;
use super::supply::{Pick, Supply};
use super::task::{Need, Tally, Task};
use crate::Node;

/// Serves the nodes from the rim of the network inwards, each by the site that is farthest in.
/// On a tree this is optimal.
pub(super) struct Greedy<'a> {
    pub(super) supply: &'a Supply<'a>,
    /// Each node's hops from one node of its component.
    depths: Vec<u32>,
}

/// What the greedy rule did.
#[derive(Default)]
pub(super) struct Completion {
    pub(super) picks: Vec<Pick>,
    /// The needs that made it add a site. They are far apart, so they make good first witnesses.
    pub(super) causes: Vec<Need>,
    /// The needs that even all sites together cannot meet, if they are more than may be spared.
    pub(super) hopeless: Vec<Node>,
}

impl<'a> Greedy<'a> {
    pub(super) fn new(supply: &'a Supply<'a>) -> Self {
        let (layout, mut bfs) = (&supply.layout, Bfs::new());
        bfs.run(&layout.graph, layout.renumber(supply.components.iter().map(|members| members[0])));
        Self {
            supply,
            depths: layout.graph.nodes().map(|node| bfs.depth(node).unwrap_or(0)).collect(),
        }
    }

    /// Adds sites to `picks` until `task` is done.
    pub(super) fn complete(&self, task: &Task, picks: Vec<Pick>) -> Completion {
        let (supply, graph) = (self.supply, &self.supply.layout.graph);
        let (span, is_repair) = (task.span(), !picks.is_empty());
        let mut done = Completion { picks, ..Completion::default() };
        let mut lacking = vec![0; span.len()];
        let place = |node: Node| node.wrapping_sub(span.start) as usize;
        let mut taken: FxHashSet<u32> = done.picks.iter().filter_map(|pick| pick.listed).collect();

        Scout::with(|scout| {
            scout.run(supply, &done.picks, task.radius);
            let mut open = task.needs.clone();
            open.retain(|need| scout.count(need.node) < need.demand);
            open.iter()
                .for_each(|need| lacking[place(need.node)] = need.demand - scout.count(need.node));
            open.sort_by_key(|need| Reverse(self.depths[need.node as usize]));
            let mut hopeless: Option<Vec<Node>> = None;
            for need in open {
                let is_hopeless = |known: &Vec<Node>| known.binary_search(&need.node).is_ok();
                if lacking[place(need.node)] == 0 || hopeless.as_ref().is_some_and(is_hopeless) {
                    continue;
                }
                done.causes.push(need);
                while lacking[place(need.node)] > 0 {
                    let around = scout.bfs.run_within(
                        graph,
                        [need.node],
                        task.radius - supply.hops_to_own_site(),
                    );
                    let Some(pick) = self.innermost(around, &taken) else {
                        // One search finds all such nodes, where one from each could take hours.
                        hopeless.get_or_insert_with(|| self.hopeless(task));
                        done.causes.pop();
                        break;
                    };
                    for &node in
                        scout.bfs.run_within(graph, pick.heard.iter().copied(), task.radius - 1)
                    {
                        if let Some(lacking) = lacking.get_mut(place(node)) {
                            *lacking = lacking.saturating_sub(1);
                        }
                    }
                    taken.extend(pick.listed);
                    done.picks.push(pick);
                }
            }
            done.hopeless = hopeless.unwrap_or_default();
        });
        if done.hopeless.len() <= task.spare {
            done.hopeless.clear();
            if task.spare > 0 || is_repair {
                done.picks = self.trim(task, done.picks);
            }
        }
        done
    }

    /// The needs that all the listed sites together leave unmet, in rising order.
    fn hopeless(&self, task: &Task) -> Vec<Node> {
        let supply = self.supply;
        let all: Vec<Pick> =
            supply.listed_around(task.span()).map(|site| supply.listed_pick(site)).collect();
        let mut nodes: Vec<Node> = task
            .shortfall(supply, &all, task.radius)
            .unserved
            .iter()
            .map(|need| need.node)
            .collect();
        nodes.sort_unstable();
        nodes
    }

    /// Drops the picks that are missed least, for as long as `task` stays done.
    fn trim(&self, task: &Task, picks: Vec<Pick>) -> Vec<Pick> {
        let (supply, mut tally) = (self.supply, Tally::new(self.supply, task));
        let balls: Vec<Vec<Node>> =
            picks.par_iter().with_min_len(16).map(|pick| tally.served_by(pick)).collect();
        balls.iter().for_each(|ball| tally.add(ball));
        let mut room = task.spare.saturating_sub(tally.unmet());
        let mut is_kept = vec![true; picks.len()];
        // Losses mostly grow as picks go, so a stale one is simply looked at again.
        let mut queue: BinaryHeap<Reverse<(u64, usize)>> =
            (0..picks.len()).map(|pick| Reverse((0, pick))).collect();
        while let Some(Reverse((known_rate, pick))) = queue.pop() {
            let loss = tally.loss(&balls[pick]);
            let rate = ((loss as f64 + 1e-9) / supply.cost(picks[pick].listed)).to_bits();
            if loss <= room && rate > known_rate {
                queue.push(Reverse((rate, pick)));
            } else if loss <= room {
                tally.remove(&balls[pick]);
                (is_kept[pick], room) = (false, room - loss);
            }
        }
        picks
            .into_iter()
            .zip(is_kept)
            .filter_map(|(pick, is_kept)| is_kept.then_some(pick))
            .collect()
    }

    fn innermost(&self, nodes: &[Node], taken: &FxHashSet<u32>) -> Option<Pick> {
        let supply = self.supply;
        let sites = nodes
            .iter()
            .filter_map(|&node| Some((node, supply.site_at(node, |site| !taken.contains(&site))?)));
        let rank =
            |node: Node| (self.depths[node as usize], Reverse(supply.layout.graph.degree(node)));
        let best = sites.min_by(|a, b| {
            supply.cost(a.1).total_cmp(&supply.cost(b.1)).then_with(|| rank(a.0).cmp(&rank(b.0)))
        });
        best.map(|(node, listed)| supply.pick_at(node, listed))
    }
}
