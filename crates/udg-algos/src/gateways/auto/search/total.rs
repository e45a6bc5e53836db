//! The fewest hops in total for k gateways, at any density.
//!
//! A node's hops are one more than the number of hop limits that it misses. So with a need for each
//! node *and limit*, the task is to leave the fewest needs unmet, and the [`Relaxation`] and the
//! annealing for outliers apply as they are. Limits far above a node's present hops get no need,
//! which keeps the bound true.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use udg_graph::NodeSet;
use udg_lp::{Bounds, Tolerance};

use super::context::Context;
use super::coverage::Coverage;
use super::local::{Pool, Swaps};
use super::radius::reach_everyone;
use super::relaxation::Relaxation;
use super::task::Task;
use super::{Found, Hint, Solver, greedy};
use crate::gateways::auto::candidates::Site;
use crate::gateways::auto::portfolio;
use crate::gateways::nearest::Nearest;
use crate::{Control, Error, Node};

/// The most needs. Their tables take some 30 bytes each.
const MOST_NEEDS: usize = 12_000_000;
/// The steps of the first pass for each gateway, their growth, and the most that are worth taking.
const PATIENCE: (f64, f64, f64) = (20.0, 1.5, 20_000.0);
/// A pass starts at up to this temperature, in needs for each node of an average cell.
const HEAT: f64 = 0.1;
/// The work of a survey.
const SURVEY_WORK: u64 = 200_000_000;

pub(super) struct TotalHops<'a> {
    context: &'a Context<'a>,
    k: usize,
    task: Task,
    /// No plan has fewer hops than this, plus the needs that it leaves unmet.
    base: f64,
    best: Mutex<Best>,
    relaxation: Relaxation,
    searches: Vec<(fastrand::Rng, f64)>,
    /// The terms of the run, whose listener hears of progress.
    run: Control,
}

struct Best {
    sites: Vec<Site>,
    bounds: Bounds,
    /// The needs that the sites leave unmet.
    unmet: usize,
    pool: Arc<Pool>,
}

impl<'a> TotalHops<'a> {
    pub(super) fn new(
        context: &'a Context<'a>,
        k: usize,
        control: &Control,
    ) -> Result<Self, Error> {
        let (count, candidates) = (context.blocks.node_count(), context.candidates);
        let k = k.min(count + candidates.listed.open.len());
        let mut sites =
            reach_everyone(context, &Task::whole(context, count as u32 + 1), k, control)?;
        let mut rng = fastrand::Rng::with_seed(control.seed());
        let mut hops = hops_from(context, &sites);
        while sites.len() < k && add_sites(context, &mut sites, k, &hops, &mut rng) {
            hops = hops_from(context, &sites);
        }
        let mean =
            hops.iter().map(|&hops| u64::from(hops)).sum::<u64>().div_ceil(count as u64) as u32;
        let deepest = (MOST_NEEDS / count).max(2) as u32;
        let horizon = |(hops, kept): (&u32, u32)| kept.min(deepest).min(hops.max(&mean) + mean + 1);
        let horizons: Vec<u32> = hops.iter().zip(hops_from(context, &[])).map(horizon).collect();
        // Only a node under a gateway is less than one hop from it.
        let on_nodes = candidates.listed.open.iter().filter(|site| site.node.is_some()).count();
        let hosts = if candidates.is_free() { k } else { k.min(on_nodes) };
        let base = count.saturating_sub(hosts + kept_hosts(context).count()) as f64;
        let search =
            |index| (fastrand::Rng::with_seed(control.seed() ^ (index as u64) << 32), PATIENCE.0);
        let bounds = Bounds::new(Tolerance::Whole, control).with_lower(base);
        let solver = Self {
            context,
            k,
            task: Task::layered(context, &horizons),
            base,
            best: Mutex::new(Best { sites: Vec::new(), bounds, unmet: 0, pool: Arc::default() }),
            relaxation: Relaxation::default(),
            searches: (0..portfolio::search_count(control)).map(search).collect(),
            run: control.clone(),
        };
        solver.offer(sites);
        Ok(solver)
    }

    fn best(&self) -> MutexGuard<'_, Best> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes `sites` if they need fewer hops than the best.
    fn offer(&self, sites: Vec<Site>) {
        let (context, hops) = (self.context, hops_from(self.context, &sites));
        let hosts = sites
            .iter()
            .filter_map(|site| context.candidates.host(site))
            .chain(kept_hosts(context));
        let hosts = hosts.collect::<NodeSet>().len();
        let total = hops.iter().map(|&hops| f64::from(hops)).sum::<f64>() - hosts as f64;
        let unmet = self.task.needs.iter().map(|need| self.task.origin(need.node));
        let unmet = unmet.filter(|&(node, limit)| hops[node as usize] > limit).count();
        let mut best = self.best();
        if !hops.contains(&u32::MAX) && best.bounds.improve(total) {
            (best.sites, best.unmet) = (sites, unmet);
            best.bounds.report(&self.run);
        }
    }

    /// Anneals from the best sites. The only gateway of a small component stays, since no need
    /// tells how dear its loss would be.
    fn anneal(&self, (rng, patience): &mut (fastrand::Rng, f64), control: &Control) -> Option<u64> {
        let (context, task, sites) = (self.context, &self.task, self.best().sites.clone());
        let everyone = Task::whole(context, context.blocks.node_count() as u32 + 1);
        let reached = greedy::areas_in_turn(context, &everyone, &sites, control)?;
        let coverage = Coverage::of(&everyone, &reached);
        let areas =
            greedy::areas_in_turn(context, task, &sites, control)?.into_iter().zip(&reached);
        let is_small = |loss: usize| loss > 0 && 2 * loss * sites.len() < everyone.needs.len();
        let (fixed, movable): (Vec<_>, Vec<_>) =
            areas.partition(|(_, all)| is_small(coverage.loss(&all.nodes)));
        let [fixed, mut movable] =
            [fixed, movable].map(|areas| Vec::from_iter(areas.into_iter().map(|pair| pair.0)));

        let count = movable.len();
        // Shifts alone seldom move a gateway to another district, so some passes place one anew.
        if count > 1 && rng.bool() {
            movable.swap_remove(rng.usize(..count));
        }
        let mut swaps = Swaps::new(context, task, &fixed, &movable, None, rng.u64(..));
        swaps.set_budget(count as f64);
        let steps = (*patience * (count + 2) as f64) as u64;
        let cell = context.blocks.node_count() as f64 / sites.len().max(1) as f64;
        let hottest = HEAT * cell * 0.1_f64.powf(rng.f64());
        let mut closest = (swaps.coverage.unmet(), None);
        for step in 0..steps {
            if control.should_stop() || swaps.coverage.unmet() == 0 {
                break;
            }
            swaps.pool = self.best().pool.clone();
            swaps.anneal(hottest, step as f64 / steps as f64);
            if swaps.coverage.unmet() < closest.0 {
                closest = (swaps.coverage.unmet(), Some(swaps.areas()));
            }
        }
        if let Some(areas) = closest.1 {
            self.offer(fixed.iter().chain(&areas).map(|area| area.site.clone()).collect());
        }
        *patience *= PATIENCE.1;
        (*patience < PATIENCE.2).then_some(swaps.work)
    }

    /// The needs that k gateways must leave unmet, by the relaxation's prices. If each gateway may
    /// cost `rent` needs, no part gets by with less than its needs' prices in that unit, nor with
    /// less than one rent if no kept gateway reaches it all.
    fn fewest_unmet(&self, relaxation: &Relaxation) -> f64 {
        let (candidates, parts) = (self.context.candidates, self.context.candidates.parts().len());
        let mut dues: Vec<(usize, f64, f64)> = Vec::new();
        for (nodes, price) in relaxation.prices() {
            for part in nodes.nodes().map(|need| candidates.part_of(self.task.origin(need).0)) {
                match dues.last_mut().filter(|last| (last.0, last.1) == (part, price)) {
                    Some(last) => last.2 += 1.0,
                    None => dues.push((part, price, 1.0)),
                }
            }
        }
        let mut lacks_gateway = vec![false; parts];
        let unreached =
            Task::whole(self.context, self.context.blocks.node_count() as u32 + 1).nodes;
        unreached.iter().for_each(|node| lacks_gateway[candidates.part_of(node)] = true);
        let bound = |rent: f64| {
            let mut sums = vec![0.0; parts];
            dues.iter()
                .for_each(|&(part, price, count)| sums[part] += count * (rent * price).min(1.0));
            let least = |(sum, &lacks): (f64, &bool)| sum.max(if lacks { rent } else { 0.0 });
            sums.into_iter().zip(&lacks_gateway).map(least).sum::<f64>() * (1.0 - 1e-11)
                - self.k as f64 * rent
        };
        // The best rent is near that at which the dearest needs are worth exactly 1.
        let (mut rent, mut step) =
            (1.0 / dues.iter().map(|due| due.1).fold(f64::MIN_POSITIVE, f64::max), 2.0_f64);
        for _ in 0..24 {
            let best = [rent, rent * step, rent / step]
                .into_iter()
                .max_by(|&a, &b| bound(a).total_cmp(&bound(b)));
            (rent, step) = (best.unwrap_or(rent), step.powf(0.75));
        }
        bound(rent).max(0.0)
    }

    fn advance(&mut self, work: u64, control: &Control) -> Result<(), Error> {
        let (mut relaxation, mut searches) =
            (std::mem::take(&mut self.relaxation), std::mem::take(&mut self.searches));
        let (context, task) = (self.context, &self.task);
        let bound = |control: &Control| {
            let (before, (unmet, known)) = (relaxation.work, {
                let best = self.best();
                (best.unmet, best.bounds.lower())
            });
            if unmet == 0 || relaxation.is_exhausted() {
                return Ok(None);
            }
            // The prices are best where the outliers are as many as the bound that they give.
            let outliers = ((known - self.base) as usize).clamp(unmet * 9 / 10, unmet).max(1);
            relaxation.round(context, task, outliers, self.k, control)?;
            let bound = self.base + self.fewest_unmet(&relaxation);
            let favourites = relaxation.favourites(context, task, 200 + 50 * self.k, control);
            let pool =
                Arc::new(Pool::new(task, favourites.into_iter().map(|pair| pair.0).collect()));
            let mut best = self.best();
            best.pool = pool;
            if best.bounds.raise(bound) {
                best.bounds.report(&self.run);
            }
            Ok(Some(relaxation.work - before))
        };
        let search = |state: &mut _, control: &Control| self.anneal(state, control);
        let result = portfolio::run(
            bound,
            &mut searches,
            search,
            || !self.best().bounds.is_closed(),
            work,
            control,
        );
        (self.relaxation, self.searches) = (relaxation, searches);
        result
    }
}

impl Solver for TotalHops<'_> {
    fn survey(&mut self, control: &Control) -> Result<(), Error> {
        self.advance(SURVEY_WORK, control)
    }

    fn prove(&mut self, control: &Control) -> Result<(), Error> {
        self.advance(u64::MAX, control)
    }

    fn is_open(&self) -> bool {
        !self.best().bounds.is_closed()
            && self.searches.first().is_some_and(|search| search.1 < PATIENCE.2)
    }

    fn hint(&self) -> Hint {
        Hint::default()
    }

    fn found(&self) -> Found {
        let best = self.best();
        Found {
            sites: best.sites.clone(),
            radius: self.context.blocks.node_count() as u32,
            bounds: best.bounds.clone(),
        }
    }
}

fn kept_hosts(context: &Context) -> impl Iterator<Item = Node> {
    context
        .candidates
        .listed
        .kept
        .iter()
        .filter_map(|gateway| Some(context.blocks.renumbered[gateway.node? as usize]))
}

/// Each node's hops from the nearest of `sites` and the kept gateways: at least 1, or `u32::MAX`.
fn hops_from(context: &Context, sites: &[Site]) -> Vec<u32> {
    let heard =
        sites.iter().map(|site| context.candidates.heard(site)).chain(context.kept.iter().cloned());
    let nearest = Nearest::search(context.blocks, [], heard, 1, u32::MAX);
    let hops = |node| nearest.renumbered_of(node).first().map_or(u32::MAX, |way| way.hops);
    (0..context.blocks.node_count() as Node).map(hops).collect()
}

/// Adds up to half as many sites again, at nodes that are drawn by their `hops`, as k-means++ does.
/// Returns whether there was any.
fn add_sites(
    context: &Context,
    sites: &mut Vec<Site>,
    k: usize,
    hops: &[u32],
    rng: &mut fastrand::Rng,
) -> bool {
    let (before, candidates) = (sites.len(), context.candidates);
    let wanted = k.min(before + before / 2 + 1);
    let mut taken: rustc_hash::FxHashSet<u32> = sites.iter().filter_map(Site::listed).collect();
    let hosts: NodeSet =
        sites.iter().filter_map(|site| candidates.host(site)).chain(kept_hosts(context)).collect();
    let key = |(node, &hops): (Node, &u32)| {
        (-rng.f64().ln() / (f64::from(hops) - 0.99).powi(2)).to_bits() & !0xffff_ffff
            | u64::from(node)
    };
    let mut drawn: std::collections::BinaryHeap<_> =
        (0..).zip(hops).map(key).map(std::cmp::Reverse).collect();
    while let Some(node) = drawn.pop().filter(|_| sites.len() < wanted).map(|key| key.0 as Node) {
        let site = candidates
            .site_at(node, |site| !taken.contains(&site))
            .filter(|_| !hosts.contains(node));
        taken.extend(site.as_ref().and_then(Site::listed));
        sites.extend(site);
    }
    sites.len() > before
}
