//! The sites that are worth a column, kept up to date as rows are added.

use std::cmp::Reverse;

use crate::Control;

const NONE: u32 = u32::MAX;

/// Each site's rows, and the sites that no others make needless.
///
/// Where a row needs p sites, a site is needless once p kept ones each have all its rows: a cover
/// either has a vacant one of those to take in its place, or does not need it. The site remembers
/// those *betters*, so a new row calls into question only the sites whose betters lack it.
pub(super) struct Columns {
    demand: usize,
    row_count: u32,
    rows: Vec<Vec<u32>>,
    /// For each site its rows modulo 256 as bits, which settle most tests for a subset.
    sketches: Vec<[u64; 4]>,
    /// For each site `demand` betters, or else [`NONE`] first.
    betters: Vec<u32>,
    /// The sites that have rows and no betters.
    pub(super) kept: Vec<u32>,
    /// The entries of all rows together.
    pub(super) entries: usize,
}

impl Columns {
    pub(super) fn new(site_count: usize, demand: usize) -> Self {
        Self {
            demand,
            row_count: 0,
            rows: vec![Vec::new(); site_count],
            sketches: vec![[0; 4]; site_count],
            betters: vec![NONE; site_count * demand],
            kept: Vec::new(),
            entries: 0,
        }
    }

    /// Forgets every row, but keeps the memory.
    pub(super) fn clear(&mut self) {
        self.rows.iter_mut().for_each(Vec::clear);
        self.sketches.fill([0; 4]);
        self.betters.fill(NONE);
        self.kept.clear();
        (self.row_count, self.entries) = (0, 0);
    }

    pub(super) fn row_count(&self) -> usize {
        self.row_count as usize
    }

    /// The rows of `site`, in rising order.
    pub(super) fn rows_of(&self, site: u32) -> &[u32] {
        &self.rows[site as usize]
    }

    /// The kept sites that make `site` needless, if it is.
    pub(super) fn betters_of(&self, site: u32) -> &[u32] {
        let betters = &self.betters[site as usize * self.demand..][..self.demand];
        if betters[0] == NONE { &[] } else { betters }
    }

    /// Adds a row that each of `sites` serves.
    pub(super) fn add_row(&mut self, sites: &[u32]) {
        let row = self.row_count;
        (self.row_count, self.entries) = (row + 1, self.entries + sites.len());
        for &site in sites {
            if self.rows[site as usize].is_empty() {
                self.kept.push(site);
            }
            self.rows[site as usize].push(row);
            self.sketches[site as usize][row as usize / 64 % 4] |= 1 << (row % 64);
        }
        for &site in sites {
            let lacks_row = |&better: &u32| self.rows[better as usize].last() != Some(&row);
            if self.betters_of(site).iter().any(lacks_row) {
                self.reconsider(site);
            }
        }
    }

    /// Keeps `site`, which has rows, until the next [`prune`](Self::prune) at least.
    pub(super) fn reconsider(&mut self, site: u32) {
        if std::mem::replace(&mut self.betters[site as usize * self.demand], NONE) != NONE {
            self.kept.push(site);
        }
    }

    /// Drops the kept sites that are needless, except those that `must_stay`. If `control` stops
    /// it, more are kept than need be.
    pub(super) fn prune(&mut self, must_stay: impl Fn(u32) -> bool, control: &Control) {
        let mut pending = std::mem::take(&mut self.kept);
        pending.sort_by_key(|&site| Reverse(self.rows[site as usize].len()));
        let mut holders: Vec<Vec<([u64; 4], u32)>> = vec![Vec::new(); self.row_count()];
        let mut betters = Vec::new();
        for (done, &site) in pending.iter().enumerate() {
            if done % 1024 == 1023 && control.should_stop() {
                self.kept.extend_from_slice(&pending[done..]);
                break;
            }
            let (rows, sketch) = (&self.rows[site as usize], self.sketches[site as usize]);
            let rarest =
                rows.iter().map(|&row| &holders[row as usize]).min_by_key(|list| list.len());
            let has_all = |(theirs, other): &&([u64; 4], u32)| {
                (0..4).fold(0, |missing, word| missing | sketch[word] & !theirs[word]) == 0
                    && (self.row_count <= 256 || is_subset(rows, &self.rows[*other as usize]))
            };
            betters.clear();
            betters.extend(
                rarest.into_iter().flatten().filter(has_all).take(self.demand).map(|hit| hit.1),
            );
            if betters.len() == self.demand && !must_stay(site) {
                self.betters[site as usize * self.demand..][..self.demand]
                    .copy_from_slice(&betters);
            } else {
                rows.iter().for_each(|&row| holders[row as usize].push((sketch, site)));
                self.kept.push(site);
            }
        }
        // A site whose better has just become needless takes over that one's betters.
        for site in 0..self.rows.len() {
            let mut betters = self.betters_of(site as u32).iter();
            if let Some(&gone) = betters.find(|&&better| !self.betters_of(better).is_empty()) {
                let from = gone as usize * self.demand;
                self.betters.copy_within(from..from + self.demand, site * self.demand);
            }
        }
    }
}

/// Both lists rise.
fn is_subset(small: &[u32], large: &[u32]) -> bool {
    let mut rest = large.iter();
    small.iter().all(|row| rest.find(|&other| other >= row) == Some(row))
}
