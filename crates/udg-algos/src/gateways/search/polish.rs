//! Shrinking a valid plan patch by patch, where the witness loop would take too many rounds.
//!
//! In an evenly dense network a cover of the witnesses opens a new hole for each that it closes.
//! Here every node has a row, which is affordable because the sites are limited to those that
//! serve the witnesses best.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::model::Model;
use super::supply::Pick;
use super::task::{Need, Tally};
use super::window::Window;
use crate::Control;

/// The most picks in a patch, and the most entries in its matrix.
const PATCH_PICKS: usize = 200;
const PATCH_ENTRIES: usize = 1_000_000_000;

/// Goes once over `picks`, which do the model's task, with `steps` swaps for each. The patches
/// depend on the seed, so that the next pass works across this one's seams.
pub(super) fn polish(model: &Model, picks: &[Pick], steps: u64, control: &Control) -> Vec<Pick> {
    let (supply, task) = (model.supply, &model.task);
    let entries_per_pick = 2 * model.column_count() * task.needs.len() / picks.len().pow(2).max(1);
    let patch_size = (PATCH_ENTRIES / entries_per_pick.max(1)).min(PATCH_PICKS);
    if supply.has_costs() || task.spare > 0 || patch_size < picks.len().min(16) {
        return picks.to_vec();
    }
    let mut tally = Tally::new(supply, task);
    picks.iter().for_each(|pick| tally.add(&tally.served_by(pick)));
    let mut patches = patches(model, picks, patch_size, control.seed());
    // Patches that are worked on together are far apart in the list, and so mostly on the map.
    let stride = patches.len().div_ceil(control.threads());
    for first in (0..stride).take_while(|_| !control.should_stop()) {
        let batch: Vec<usize> = (first..patches.len()).step_by(stride).collect();
        let windows = open(model, &patches, &batch, &mut tally);
        // Threads without a patch of their own try one with another seed.
        let tries = (0..control.threads().max(batch.len())).into_par_iter().map(|turn| {
            let (window, seed) =
                (&windows[turn % batch.len()], control.seed().wrapping_add(turn as u64));
            window.shrink(
                supply,
                task.radius,
                steps * window.own as u64,
                &control.child().with_seed(seed),
            )
        });
        for (turn, shrunk) in tries.collect::<Vec<_>>().into_iter().enumerate() {
            let patch = &mut patches[batch[turn % batch.len()]];
            if shrunk.len() < patch.len() {
                *patch = shrunk;
            }
        }
        batch
            .iter()
            .flat_map(|&patch| &patches[patch])
            .for_each(|pick| tally.add(&tally.served_by(pick)));
    }
    patches.concat()
}

/// Takes the patches of `batch` out of the `tally`. None relies on another of them, and no two get
/// the same listed site, so they can change side by side.
fn open(model: &Model, patches: &[Vec<Pick>], batch: &[usize], tally: &mut Tally) -> Vec<Window> {
    let served =
        |&patch: &usize| patches[patch].iter().flat_map(|pick| tally.served_by(pick)).collect();
    let mut served: Vec<Vec<_>> = batch.par_iter().map(served).collect();
    served.iter().for_each(|nodes| tally.remove(nodes));
    served.par_iter_mut().for_each(|nodes| nodes.sort_unstable());
    let mut taken: FxHashSet<u32> =
        patches.iter().flatten().filter_map(|pick| pick.listed).collect();
    let window = |(&patch, nodes): (&usize, Vec<_>)| {
        let need = |same: &[_]| Need {
            node: same[0],
            demand: tally.lacking(same[0]).min(same.len() as u32),
        };
        let needs: Vec<Need> =
            nodes.chunk_by(|a, b| a == b).map(need).filter(|need| need.demand > 0).collect();
        let mut tiles: Vec<u32> =
            needs.iter().map(|need| model.supply.layout.locate(need.node).0).collect();
        tiles.dedup();
        let mut pool = patches[patch].clone();
        let sites = tiles.into_iter().flat_map(|tile| model.sites_in(tile));
        pool.extend(sites.filter(|pick| pick.listed.is_none_or(|site| taken.insert(site))));
        Window { needs, pool, own: patches[patch].len() }
    };
    batch.iter().zip(served).map(window).collect()
}

/// Cuts the picks into compact groups of at most `size`, along axes that are turned at random.
fn patches(model: &Model, picks: &[Pick], size: usize, seed: u64) -> Vec<Vec<Pick>> {
    let (sin, cos) = (fastrand::Rng::with_seed(seed).f64() * std::f64::consts::FRAC_PI_2).sin_cos();
    let place = |pick: &Pick| {
        let [x, y] =
            pick.heard.first().map_or([0.0; 2], |&node| model.supply.layout.places[node as usize]);
        [x * cos - y * sin, x * sin + y * cos]
    };
    let mut placed: Vec<([f64; 2], u32)> = picks.iter().map(place).zip(0..).collect();
    let sizes = super::layout::cut(&mut placed, size);
    let mut rest = placed.into_iter().map(|(_, pick)| picks[pick as usize].clone());
    sizes.into_iter().map(|size| rest.by_ref().take(size).collect()).collect()
}
