//! A valid plan at once, and the quick repair of a plan that is nearly valid.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use udg_graph::{NodeSet, Word};

use super::context::{Context, ServiceArea};
use super::coverage::Coverage;
use super::task::{Need, Task};
use crate::gateways::auto::candidates::Site;
use crate::{Control, Node};

/// Looking up the given sites around a node is dear, so only so many nodes with any are compared.
const MOST_LOOKUPS: usize = 8;

/// What the greedy rule did.
#[derive(Default)]
pub(super) struct Completion {
    pub(super) areas: Vec<Arc<ServiceArea>>,
    /// The needs that made it add a site. They are far apart, so they make good first witnesses.
    pub(super) causes: Vec<Need>,
    /// The needs that even all sites together cannot meet, if they are more than may be left out.
    pub(super) hopeless: Vec<Node>,
}

/// The areas of `sites` in `task`.
pub(super) fn areas(context: &Context, task: &Task, sites: &[Site]) -> Vec<Arc<ServiceArea>> {
    let area = |site: &Site| context.area(site.clone(), task);
    sites.par_iter().with_min_len(32).map(area).collect()
}

/// The same on this thread alone. `None` if `control` stops first.
pub(super) fn areas_in_turn(
    context: &Context,
    task: &Task,
    sites: &[Site],
    control: &Control,
) -> Option<Vec<Arc<ServiceArea>>> {
    sites
        .iter()
        .map(|site| (!control.should_stop()).then(|| context.area(site.clone(), task)))
        .collect()
}

/// Adds sites to `areas` until `task` is done. It serves the nodes from the rim of the network
/// inwards, each by the site that is farthest in. On a tree this is optimal.
pub(super) fn complete(context: &Context, task: &Task, areas: Vec<Arc<ServiceArea>>) -> Completion {
    let (mut coverage, is_repair) = (Coverage::of(task, &areas), !areas.is_empty());
    let mut taken: FxHashSet<u32> = areas.iter().filter_map(|area| area.site.listed()).collect();
    let mut done = Completion { areas, ..Completion::default() };
    let lacks =
        |coverage: &Coverage, node: Node| coverage.lacking(node / 64).bits >> (node % 64) & 1 == 1;

    let mut open: Vec<Need> =
        task.needs.iter().copied().filter(|need| lacks(&coverage, need.node)).collect();
    open.sort_by_key(|need| Reverse(context.depths[need.node as usize]));
    let mut hopeless: Option<NodeSet> = None;
    for need in open {
        if !lacks(&coverage, need.node)
            || hopeless.as_ref().is_some_and(|all| all.contains(need.node))
        {
            continue;
        }
        done.causes.push(need);
        while lacks(&coverage, need.node) {
            let hops = task.radius - context.candidates.hops_to_own_site();
            let around = context.blocks.ball(&[Word::of(need.node)], hops);
            let Some(site) = innermost(context, &around, &taken) else {
                // One search finds all such nodes, where one from each could take hours.
                hopeless.get_or_insert_with(|| beyond_all_sites(context, task));
                done.causes.pop();
                break;
            };
            taken.extend(site.listed());
            let area = context.area(site, task);
            // A free site may take any number of gateways.
            for _ in 0..if area.site.listed().is_some() { 1 } else { need.demand } {
                if lacks(&coverage, need.node) {
                    coverage.add(&area.nodes);
                    done.areas.push(area.clone());
                }
            }
        }
    }
    done.hopeless =
        hopeless.filter(|all| all.len() > task.outliers).unwrap_or_default().iter().collect();
    if done.hopeless.is_empty() && (task.outliers > 0 || is_repair) {
        done.areas = trim(task, coverage, done.areas);
    }
    done
}

/// The needs that all the listed sites together leave unmet.
fn beyond_all_sites(context: &Context, task: &Task) -> NodeSet {
    let heard = |&site: &u32| context.candidates.heard(&Site::Listed(site));
    let heard: Vec<NodeSet> =
        context.candidates.listed_around(&task.nodes).iter().map(heard).collect();
    task.shortfall(context, &heard, task.radius).unserved.iter().map(|need| need.node).collect()
}

/// Drops the areas that are missed least, for as long as `task` stays done.
fn trim(
    task: &Task,
    mut coverage: Coverage,
    areas: Vec<Arc<ServiceArea>>,
) -> Vec<Arc<ServiceArea>> {
    let mut is_kept = vec![true; areas.len()];
    // Losses mostly grow as areas go, so a stale one is simply looked at again.
    let mut queue: BinaryHeap<_> = (0..areas.len()).map(|index| Reverse((0, index))).collect();
    while let Some(Reverse((known_rate, index))) = queue.pop() {
        let loss = coverage.loss(&areas[index].nodes);
        let rate = ((loss as f64 + 1e-9) / areas[index].cost).to_bits();
        match coverage.unmet() + loss <= task.outliers {
            true if rate > known_rate => queue.push(Reverse((rate, index))),
            true => {
                coverage.remove(&areas[index].nodes);
                is_kept[index] = false;
            }
            false => {}
        }
    }
    areas.into_iter().zip(is_kept).filter_map(|(area, is_kept)| is_kept.then_some(area)).collect()
}

fn innermost(context: &Context, nodes: &NodeSet, taken: &FxHashSet<u32>) -> Option<Site> {
    let candidates = context.candidates;
    let rank = |node: Node| {
        (context.depths[node as usize], Reverse(context.blocks.degrees[node as usize]))
    };
    let site = |node| Some((node, candidates.site_at(node, |site| !taken.contains(&site))?));
    let by_cost = |a: &(Node, Site), b: &(Node, Site)| {
        candidates
            .cost(&a.1)
            .total_cmp(&candidates.cost(&b.1))
            .then_with(|| rank(a.0).cmp(&rank(b.0)))
    };
    if candidates.hops_to_own_site() == 0 {
        return nodes.iter().filter_map(site).min_by(by_cost).map(|best| best.1);
    }
    let mut inwards: BinaryHeap<_> = nodes.iter().map(|node| Reverse((rank(node), node))).collect();
    let sites = std::iter::from_fn(|| inwards.pop()).filter_map(|Reverse((_, node))| site(node));
    sites
        .take(if candidates.has_costs() { MOST_LOOKUPS } else { 1 })
        .min_by(by_cost)
        .map(|best| best.1)
}
