//! The sites tile by tile. Free sites are swept for where a search asks, or a thread is idle.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Kind, Supply};
use crate::{Control, Node};

/// Past this many stored entries (800 MB), a tile's sites are swept for again each time.
const MOST_STORED_ENTRIES: usize = 100_000_000;

/// The sites of one tile, as fans of sets that differ little.
#[derive(Clone, Default)]
pub(crate) struct TileSites {
    pub(crate) fans: Vec<Fan>,
    pub(crate) entries: Vec<Entry>,
}

#[derive(Clone)]
pub(crate) struct Fan {
    pub(crate) entries: Range<usize>,
    pub(crate) len: usize,
    /// A listed site is a fan of one.
    pub(crate) listed: Option<u32>,
}

/// A node that the sites `first..=last` of a fan hear. The limit on links keeps a fan below 2^16.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    /// The node's place in the tile's halo.
    pub(crate) local: u32,
    pub(crate) first: u16,
    pub(crate) last: u16,
}

/// One site of a tile.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SiteId {
    pub(crate) fan: u32,
    pub(crate) rank: u16,
}

impl Supply<'_> {
    pub(super) fn find_halos(&mut self) {
        let tiles = (0..self.layout.tile_count() as u32).into_par_iter();
        self.halos = tiles
            .map_init(
                || vec![u32::MAX; self.layout.original.len()],
                |seen, tile| self.halo_of(tile, seen),
            )
            .collect();
        for (tile, halo) in (0..).zip(&self.halos) {
            for &node in halo {
                let watchers = &mut self.watchers[self.layout.locate(node).0 as usize];
                if watchers.last() != Some(&tile) {
                    watchers.push(tile);
                }
            }
        }
    }

    /// `seen` holds, for each node, the last tile that met it.
    fn halo_of(&self, tile: u32, seen: &mut [u32]) -> Vec<Node> {
        let mut halo = Vec::new();
        let meet = |node: Node| {
            if std::mem::replace(&mut seen[node as usize], tile) != tile {
                halo.push(node);
            }
        };
        if let Kind::Free(free) = &self.kind {
            free.for_each_around(self.pivots(tile), meet);
            halo = self.layout.renumber(halo);
        } else {
            self.listed_in(tile)
                .into_iter()
                .flat_map(|site| self.listed_pick(site).heard)
                .for_each(meet);
        }
        halo.sort_unstable();
        halo
    }

    fn pivots(&self, tile: u32) -> impl Iterator<Item = Node> {
        self.layout.tile(tile).map(|node| self.layout.original[node as usize])
    }

    pub(crate) fn halo(&self, tile: u32) -> &[Node] {
        &self.halos[tile as usize]
    }

    pub(crate) fn watchers(&self, tile: u32) -> &[u32] {
        &self.watchers[tile as usize]
    }

    /// They are stored if they are `needed_again`, for as long as there is room.
    pub(crate) fn sites(&self, tile: u32, needed_again: bool) -> Cow<'_, TileSites> {
        let slot = &self.stored[tile as usize];
        if let Some(sites) = slot.get() {
            return Cow::Borrowed(sites);
        }
        let sites = self.find_sites(tile);
        if !(needed_again && self.has_room()) {
            return Cow::Owned(sites);
        }
        self.stored_entries.fetch_add(sites.entries.len(), Ordering::Relaxed);
        Cow::Borrowed(slot.get_or_init(|| sites))
    }

    /// Runs `work`, which is for one thread, while any idle ones find sites for later.
    pub(crate) fn sweeping_meanwhile<R: Send>(
        &self,
        control: &Control,
        work: impl FnOnce() -> R + Send,
    ) -> R {
        let is_done = AtomicBool::new(false);
        let sweep = |worker: Option<usize>| {
            (0..self.layout.tile_count() as u32).into_par_iter().try_for_each(|tile| {
                // While `work` waits for a parallel step of its own, its thread may be handed this job.
                let is_idle = rayon::current_thread_index() != worker;
                let is_wanted = is_idle && self.has_room() && !is_done.load(Ordering::Relaxed);
                (is_wanted && !control.should_stop()).then(|| drop(self.sites(tile, true)))
            })
        };
        // The caller may be outside the pool, and only inside is it known which thread gets `work`.
        rayon::scope(|_| {
            let worker = rayon::current_thread_index();
            rayon::join(|| (work(), is_done.store(true, Ordering::Relaxed)).0, || sweep(worker)).0
        })
    }

    fn has_room(&self) -> bool {
        self.stored_entries.load(Ordering::Relaxed) <= MOST_STORED_ENTRIES
    }

    fn find_sites(&self, tile: u32) -> TileSites {
        let mut sites = TileSites::default();
        let halo = self.halo(tile).iter();
        if let Kind::Free(free) = &self.kind {
            let locals: FxHashMap<Node, u32> =
                halo.map(|&node| self.layout.original[node as usize]).zip(0..).collect();
            free.for_each_fan(self.pivots(tile), |_, fan| {
                let entries = fan.members().iter().map(|(node, run)| Entry {
                    local: locals[node],
                    first: run.start as u16,
                    last: (run.end - 1) as u16,
                });
                sites.push(fan.len(), None, entries);
            });
        } else {
            let locals: FxHashMap<Node, u32> = halo.copied().zip(0..).collect();
            for site in self.listed_in(tile) {
                let heard = self.listed_pick(site).heard.into_iter();
                sites.push(
                    1,
                    Some(site),
                    heard.map(|node| Entry { local: locals[&node], first: 0, last: 0 }),
                );
            }
        }
        sites.entries.shrink_to_fit();
        sites
    }

    /// The nodes that `site`, one of the `sites` of `tile`, hears.
    pub(crate) fn heard(
        &self,
        tile: u32,
        sites: &TileSites,
        site: SiteId,
    ) -> impl Iterator<Item = Node> {
        let entries = sites.entries[sites.fans[site.fan as usize].entries.clone()].iter();
        let entries = entries.filter(move |entry| (entry.first..=entry.last).contains(&site.rank));
        entries.map(move |entry| self.halo(tile)[entry.local as usize])
    }
}

impl TileSites {
    fn push(&mut self, len: usize, listed: Option<u32>, entries: impl Iterator<Item = Entry>) {
        let start = self.entries.len();
        self.entries.extend(entries);
        if len > 0 {
            self.fans.push(Fan { entries: start..self.entries.len(), len, listed });
        }
    }
}
