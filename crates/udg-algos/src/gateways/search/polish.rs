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
use crate::{Control, Node};

/// The most picks in a patch, and the most entries in its matrix.
const PATCH_PICKS: usize = 200;
const PATCH_ENTRIES: usize = 1_000_000_000;
/// Threads wait for each other after each batch of patches, so batches are few.
const MOST_BATCHES: usize = 4;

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
    let mut patches = patches(model, picks, patch_size, control.seed());
    let all: Vec<usize> = (0..patches.len()).collect();
    served_by(&patches, &all, &tally).iter().for_each(|nodes| tally.add(nodes));
    // Patches that are worked on together cannot rely on each other, so few should be neighbours.
    let stride = patches.len().div_ceil(control.threads()).min(MOST_BATCHES);
    for first in (0..stride).take_while(|_| !control.should_stop()) {
        let batch: Vec<usize> = (first..patches.len()).step_by(stride).collect();
        let windows = open(model, &patches, &batch, &mut tally);
        // Threads without a patch of their own try one with another seed.
        let turns = (0..control.threads().max(batch.len())).into_par_iter().with_max_len(1);
        let tries = turns.map(|turn| {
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
        served_by(&patches, &batch, &tally).iter().for_each(|nodes| tally.add(nodes));
    }
    patches.concat()
}

/// For each patch of `batch`, the nodes that its picks serve, once for each pick.
fn served_by(patches: &[Vec<Pick>], batch: &[usize], tally: &Tally) -> Vec<Vec<Node>> {
    let served =
        |&patch: &usize| patches[patch].iter().flat_map(|pick| tally.served_by(pick)).collect();
    batch.par_iter().map(served).collect()
}

/// Takes the patches of `batch` out of the `tally`. None relies on another of them, and no two get
/// the same listed site, so they can change side by side.
fn open(model: &Model, patches: &[Vec<Pick>], batch: &[usize], tally: &mut Tally) -> Vec<Window> {
    let served = served_by(patches, batch, tally);
    served.iter().for_each(|nodes| tally.remove(nodes));
    let window = |(&patch, mut nodes): (&usize, Vec<Node>)| {
        nodes.sort_unstable();
        let need = |same: &[Node]| Need {
            node: same[0],
            demand: tally.lacking(same[0]).min(same.len() as u32),
        };
        let needs: Vec<Need> =
            nodes.chunk_by(|a, b| a == b).map(need).filter(|need| need.demand > 0).collect();
        let mut tiles: Vec<u32> =
            needs.iter().map(|need| model.supply.layout.locate(need.node).0).collect();
        tiles.dedup();
        let mut pool = patches[patch].clone();
        pool.extend(tiles.into_iter().flat_map(|tile| model.sites_in(tile)));
        Window { needs, pool, own: patches[patch].len() }
    };
    let mut windows: Vec<Window> = batch.par_iter().zip(served).map(window).collect();
    let mut taken: FxHashSet<u32> =
        patches.iter().flatten().filter_map(|pick| pick.listed).collect();
    for Window { pool, own, .. } in &mut windows {
        let is_taken = |pick: &mut Pick| pick.listed.is_some_and(|site| !taken.insert(site));
        pool.extract_if(*own.., is_taken).for_each(drop);
    }
    windows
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
