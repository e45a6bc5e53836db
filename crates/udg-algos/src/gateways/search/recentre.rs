//! Spreading k gateways evenly, for networks where every round of the witness loop is dear.

use rustc_hash::FxHashSet;

use super::even::even_centres;
use super::supply::{Pick, Supply};
use crate::gateways::nearest::{Nearest, Way};
use crate::{Control, Node};

/// The power of the hops that the steps minimise. Low powers even out the cells, and high ones then
/// round off their corners.
const POWERS: [i32; 10] = [4, 4, 6, 6, 8, 8, 12, 12, 16, 16];

/// Lloyd's method on hop counts: each gateway moves towards the nodes that are far from it. It
/// starts from `picks` or from `k` centres that are even on the map, whichever is better. Returns
/// the best picks seen.
pub(super) fn recentre(
    supply: &Supply,
    mut picks: Vec<Pick>,
    k: usize,
    control: &Control,
) -> Vec<Pick> {
    let mut cells = Cells::new(supply);
    cells.assign(&picks);
    let (mut best, mut least) = (picks.clone(), cells.worst());
    let even = even_picks(supply, k, control);
    cells.assign(&even);
    if cells.worst() < least {
        picks = even;
    } else {
        cells.assign(&picks);
    }
    let mut failures = 0;
    for power in POWERS.into_iter().take_while(|_| !control.should_stop()) {
        failures += 1;
        if cells.worst() < least {
            (best, least, failures) = (picks.clone(), cells.worst(), 0);
        } else if failures > 1 && picks.len() >= k {
            break;
        }
        if picks.len() < k {
            cells.add_far_picks(&mut picks, k);
        } else {
            cells.shift(&mut picks, power);
        }
        cells.assign(&picks);
    }
    if cells.worst() < least { picks } else { best }
}

fn even_picks(supply: &Supply, k: usize, control: &Control) -> Vec<Pick> {
    let mut taken = FxHashSet::default();
    let pick = |node: Node| {
        let site = supply.site_at(node, |site| !taken.contains(&site))?;
        taken.extend(site);
        Some(supply.pick_at(node, site))
    };
    even_centres(&supply.layout.places, k, control).into_iter().filter_map(pick).collect()
}

/// Each node's nearest gateway. The kept ones are numbered after the picks.
struct Cells<'a> {
    supply: &'a Supply<'a>,
    nearest: Nearest,
}

impl<'a> Cells<'a> {
    fn new(supply: &'a Supply<'a>) -> Self {
        Self { supply, nearest: Nearest::default() }
    }

    fn assign(&mut self, picks: &[Pick]) {
        let heard = picks.iter().chain(&self.supply.kept).map(|pick| &pick.heard);
        self.nearest.run(&self.supply.layout.graph, [], heard, 1, u32::MAX);
    }

    /// The nodes that reach a gateway, the farthest first.
    fn inwards(&self) -> impl Iterator<Item = (Node, Way)> + Clone {
        self.nearest.nodes().rev().map(|node| (node, self.nearest.of(node)[0]))
    }

    /// The most hops, and how many nodes have them.
    fn worst(&self) -> (u32, usize) {
        let hops = self.inwards().map(|(_, way)| way.hops);
        match hops.clone().next() {
            Some(most) if self.nearest.nodes().count() == self.supply.layout.graph.node_count() => {
                (most, hops.take_while(|&hops| hops == most).count())
            }
            _ => (u32::MAX, 0),
        }
    }

    /// Splits the deepest cells by a new pick at their farthest nodes.
    fn add_far_picks(&self, picks: &mut Vec<Pick>, k: usize) {
        let mut is_split = vec![false; picks.len() + self.supply.kept.len()];
        let mut taken = taken(picks);
        for (node, way) in self.inwards() {
            if picks.len() < k
                && !is_split[way.gateway as usize]
                && let Some(site) = self.supply.site_at(node, |site| !taken.contains(&site))
            {
                is_split[way.gateway as usize] = true;
                taken.extend(site);
                picks.push(self.supply.pick_at(node, site));
            }
        }
    }

    /// One damped Newton step on the sum of the hops to the given `power`.
    fn shift(&self, picks: &mut [Pick], power: i32) {
        let (places, count) = (&self.supply.layout.places, picks.len());
        let weights: Vec<f64> = (0..=self.inwards().next().map_or(0, |(_, way)| way.hops))
            .map(|hops| f64::from(hops).powi(power - 2))
            .collect();
        let owned = || {
            let ways = (0..places.len())
                .filter_map(|node| Some((node, self.nearest.of(node as Node).first()?)));
            ways.filter(|(_, way)| (way.gateway as usize) < count)
        };
        let mut sums = vec![[0.0; 3]; count];
        for (node, way) in owned() {
            let (sum, weight) = (&mut sums[way.gateway as usize], weights[way.hops as usize]);
            *sum = [
                sum[0] + weight * places[node][0],
                sum[1] + weight * places[node][1],
                sum[2] + weight,
            ];
        }
        let step = 3.4 / f64::from(power);
        let aim = |(pick, sum): (&Pick, &[f64; 3])| {
            [0, 1].map(|axis| {
                let now = pick.heard.iter().map(|&node| places[node as usize][axis]).sum::<f64>()
                    / pick.heard.len() as f64;
                now + step * (sum[axis] / sum[2] - now)
            })
        };
        let aims: Vec<[f64; 2]> = picks.iter().zip(&sums).map(aim).collect();
        let mut closest = vec![(f64::INFINITY, None); count];
        for (node, way) in owned() {
            let owner = way.gateway as usize;
            let gap = (places[node][0] - aims[owner][0]).powi(2)
                + (places[node][1] - aims[owner][1]).powi(2);
            if gap < closest[owner].0 && self.supply.site_at(node as Node, |_| true).is_some() {
                closest[owner] = (gap, Some(node as Node));
            }
        }
        let mut taken = taken(picks);
        for (pick, (_, node)) in picks.iter_mut().zip(closest) {
            if let Some((node, site)) = node.and_then(|node| {
                Some((node, self.supply.site_at(node, |site| !taken.contains(&site))?))
            }) {
                taken.extend(site);
                *pick = self.supply.pick_at(node, site);
            }
        }
    }
}

fn taken(picks: &[Pick]) -> FxHashSet<u32> {
    picks.iter().filter_map(|pick| pick.listed).collect()
}
