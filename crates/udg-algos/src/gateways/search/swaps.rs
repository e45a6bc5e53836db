//! The weighted swap search for matrices that are dense on the map: a row has hundreds of sites,
//! and a site hundreds of rows. It weighs 256 sites at once, where the general cover engine would
//! visit each entry.

use super::lane::{Lane, vectorised};
use super::totals::Totals;
use crate::Control;
use crate::flood::Lanes;

const WEIGHT_BITS: usize = 8;
/// A chosen site is tried against a block if some site there serves this many of 8 of its rows.
const SIMILAR: i64 = 6;

/// The rows that 256 sites serve.
pub(super) struct Block {
    rows: Vec<u32>,
    /// An empty lane, then the sites of each of `rows`.
    lanes: Vec<Lane>,
    /// For each row from the first of `rows` to the last, its place in `lanes`.
    places: Vec<u32>,
}

impl Block {
    /// From rows in rising order.
    pub(super) fn new(entries: impl Iterator<Item = (u32, Lane)>) -> Self {
        let mut parts = (Vec::new(), vec![Lane::default()]);
        parts.extend(entries);
        let (rows, lanes): (Vec<u32>, _) = parts;
        let mut places = vec![0; rows.last().map_or(0, |last| (last - rows[0]) as usize + 1) + 1];
        (1..).zip(&rows).for_each(|(place, row)| places[(row - rows[0]) as usize] = place);
        Self { rows, lanes, places }
    }

    /// A function from a row to the sites that serve it.
    #[inline(always)]
    fn sites(&self) -> impl Fn(u32) -> Lane + Copy {
        let (first, places, lanes) =
            (self.rows.first().copied().unwrap_or(0), &self.places[..], &self.lanes[..]);
        #[inline(always)]
        move |row| lanes[places[(row.wrapping_sub(first) as usize).min(places.len() - 1)] as usize]
    }
}

/// The fewest sites that meet `demands` in `steps` swaps, starting from the sites `0..own`, which do.
pub(super) fn shrink(
    demands: &[u32],
    blocks: &[Block],
    own: usize,
    steps: u64,
    control: &Control,
) -> Vec<usize> {
    let mut search = Search::new(demands, blocks, control.seed());
    (0..own).for_each(|site| search.add(site));
    let mut best = Vec::new();
    vectorised(
        #[inline(always)]
        || {
            while search.step < steps
                && (!search.step.is_multiple_of(256) || best.is_empty() || !control.should_stop())
            {
                if search.unmet.is_empty() {
                    best = search.chosen.iter().map(|chosen| chosen.site).collect();
                    if best.len() <= 1 {
                        break;
                    }
                    search.drop_weakest();
                } else {
                    search.swap();
                }
            }
        },
    );
    best
}

struct Chosen {
    site: usize,
    rows: Vec<u32>,
    /// Eight of its rows, from all over.
    sample: [u32; 8],
    /// The weight that hung on it when it was last looked at.
    loss: i64,
    free_from: u64,
}

/// Rows by the bits of their weights.
#[derive(Default)]
struct Weighted([Vec<u32>; WEIGHT_BITS]);

impl Weighted {
    #[inline(always)]
    fn fill(&mut self, rows: &[u32], weights: &[u8]) {
        let used = rows.iter().fold(0, |used, &row| used | weights[row as usize]);
        for (bit, list) in self.0.iter_mut().enumerate() {
            let rows = if used >> bit & 1 == 1 { rows } else { &[] };
            keep(list, rows, |row| weights[row as usize] >> bit & 1 == 1);
        }
    }

    #[inline(always)]
    fn add_to(&self, totals: &mut Totals, block: &Block) {
        for (bit, rows) in self.0.iter().enumerate() {
            totals.add(bit, rows, block.sites());
        }
    }
}

/// Fills `list` with the wanted `rows`, without a branch.
#[inline(always)]
fn keep(list: &mut Vec<u32>, rows: &[u32], is_wanted: impl Fn(u32) -> bool) {
    list.resize(rows.len(), 0);
    let mut count = 0;
    for &row in rows {
        list[count] = row;
        count += usize::from(is_wanted(row));
    }
    list.truncate(count);
}

struct Search<'a> {
    blocks: &'a [Block],
    /// For each row, the blocks that serve it.
    servers: Vec<Vec<u32>>,
    surplus: Vec<i32>,
    weights: Vec<u8>,
    unmet: Vec<u32>,
    chosen: Vec<Chosen>,
    /// The sites of each block that are chosen, or were dropped a moment ago.
    barred: Vec<Lane>,
    dropped: [Option<usize>; 3],
    step: u64,
    rng: fastrand::Rng,
    /// For the blocks of the row in hand: the sites that may be added, and what they would gain.
    offers: Vec<(usize, Lane)>,
    gains: Vec<Totals>,
    totals: Totals,
    critical: Vec<u32>,
    weighted: Weighted,
    near: Vec<usize>,
}

impl<'a> Search<'a> {
    fn new(demands: &[u32], blocks: &'a [Block], seed: u64) -> Self {
        let mut servers = vec![Vec::new(); demands.len()];
        for (index, block) in (0..).zip(blocks) {
            block.rows.iter().for_each(|&row| servers[row as usize].push(index));
        }
        Self {
            gains: vec![Totals::new(); servers.iter().map(Vec::len).max().unwrap_or(0)],
            surplus: demands.iter().map(|&demand| -(demand as i32)).collect(),
            weights: vec![1; demands.len()],
            unmet: (0..demands.len() as u32).collect(),
            barred: vec![Lane::default(); blocks.len()],
            rng: fastrand::Rng::with_seed(seed),
            chosen: Vec::new(),
            dropped: [None; 3],
            step: 0,
            offers: Vec::new(),
            totals: Totals::new(),
            critical: Vec::new(),
            weighted: Weighted::default(),
            near: Vec::new(),
            blocks,
            servers,
        }
    }

    #[inline(always)]
    fn add(&mut self, site: usize) {
        let (block, bit) = (&self.blocks[site / Lane::BITS], site % Lane::BITS);
        let (mut rows, mut count) = (vec![0; block.rows.len()], 0);
        for (&row, sites) in block.rows.iter().zip(&block.lanes[1..]) {
            rows[count] = row;
            count += usize::from(sites.contains(bit));
        }
        rows.truncate(count);
        rows.iter().for_each(|&row| self.surplus[row as usize] += 1);
        self.unmet.retain(|&row| self.surplus[row as usize] < 0);
        self.barred[site / Lane::BITS].insert(bit);
        let sample =
            std::array::from_fn(|part| rows.get((2 * part + 1) * count / 16).copied().unwrap_or(0));
        let free_from = self.step + self.rng.u64(1..=2);
        self.chosen.push(Chosen { site, loss: self.loss(&rows), rows, sample, free_from });
    }

    #[inline(always)]
    fn remove(&mut self, place: usize) {
        let Chosen { site, rows, .. } = self.chosen.swap_remove(place);
        for row in rows {
            self.surplus[row as usize] -= 1;
            if self.surplus[row as usize] == -1 {
                self.unmet.push(row);
            }
        }
        self.dropped.rotate_left(1);
        if let Some(freed) = self.dropped[2].replace(site) {
            self.barred[freed / Lane::BITS].remove(freed % Lane::BITS);
        }
    }

    #[inline(always)]
    fn loss(&self, rows: &[u32]) -> i64 {
        let at_stake = |&row: &u32| {
            u32::from(self.surplus[row as usize] <= 0) * u32::from(self.weights[row as usize])
        };
        rows.iter().map(at_stake).sum::<u32>().into()
    }

    #[inline(always)]
    fn drop_weakest(&mut self) {
        for place in 0..self.chosen.len() {
            self.chosen[place].loss = self.loss(&self.chosen[place].rows);
        }
        if let Some(place) = (0..self.chosen.len()).min_by_key(|&place| self.chosen[place].loss) {
            self.remove(place);
        }
    }

    /// Makes the best exchange of a site for a random unmet row against a chosen one: a neighbour,
    /// which then only shifts, or the one that is missed least.
    #[inline(always)]
    fn swap(&mut self) {
        self.step += 1;
        let row = self.unmet[self.rng.usize(..self.unmet.len())];
        self.weigh_offers(row);
        let mut best = (i64::MIN, 0, 0, Lane::default());
        let mut weakest: Option<(i64, usize)> = None;
        for place in 0..self.chosen.len() {
            let Chosen { site, sample, loss, free_from, .. } = self.chosen[place];
            if free_from >= self.step {
                continue;
            }
            weakest = Some(weakest.map_or((loss, place), |weakest| weakest.min((loss, place))));
            let (own, mut is_weighed) = (site / Lane::BITS, false);
            // The first block holds the starting sites, which are from all over.
            if own > 0 && !self.servers[row as usize].contains(&(own as u32)) {
                continue;
            }
            self.near.clear();
            for (offer, &(block, sites)) in self.offers.iter().enumerate() {
                self.totals.clear();
                self.totals.add(0, &sample, self.blocks[block].sites());
                if self.totals.largest(sites).0 >= SIMILAR {
                    self.near.push(offer);
                }
            }
            for rank in 0..self.near.len() {
                if !std::mem::replace(&mut is_weighed, true) {
                    self.chosen[place].loss = self.loss(&self.chosen[place].rows);
                    keep(&mut self.critical, &self.chosen[place].rows, |row| {
                        self.surplus[row as usize] == 0
                    });
                    self.weighted.fill(&self.critical, &self.weights);
                }
                let (block, sites) = self.offers[self.near[rank]];
                self.totals.copy_from(&self.gains[self.near[rank]]);
                self.weighted.add_to(&mut self.totals, &self.blocks[block]);
                let (gain, sites) = self.totals.largest(sites);
                if gain - self.chosen[place].loss > best.0 {
                    best = (gain - self.chosen[place].loss, place, block, sites);
                }
            }
        }
        if let Some((_, place)) = weakest {
            self.chosen[place].loss = self.loss(&self.chosen[place].rows);
            for (&(block, sites), gains) in self.offers.iter().zip(&self.gains) {
                let (gain, sites) = gains.largest(sites);
                if gain - self.chosen[place].loss > best.0 {
                    best = (gain - self.chosen[place].loss, place, block, sites);
                }
            }
        }
        let (profit, place, block, sites) = best;
        if !sites.is_empty() {
            let (mut bit, mut skip) = (0, self.rng.usize(..sites.count()));
            sites.for_each_bit(|next| {
                (bit, skip) = (if skip == 0 { next } else { bit }, skip.wrapping_sub(1))
            });
            self.add(block * Lane::BITS + bit);
            self.remove(place);
            // It took over from the one that left only after its loss was worked out.
            if let Some(added) = self.chosen.get(place).map(|added| self.loss(&added.rows)) {
                self.chosen[place].loss = added;
            }
        } else {
            self.dropped
                .iter_mut()
                .filter_map(Option::take)
                .for_each(|site| self.barred[site / Lane::BITS].remove(site % Lane::BITS));
        }
        if profit <= 0 && !self.unmet.is_empty() {
            self.raise_weight();
        }
    }

    #[inline(always)]
    fn weigh_offers(&mut self, row: u32) {
        self.weighted.fill(&self.unmet, &self.weights);
        self.offers.clear();
        for &block in &self.servers[row as usize] {
            let (block, gains) = (block as usize, &mut self.gains[self.offers.len()]);
            let sites = self.blocks[block].sites()(row).without(self.barred[block]);
            if !sites.is_empty() {
                gains.clear();
                self.weighted.add_to(gains, &self.blocks[block]);
                self.offers.push((block, sites));
            }
        }
    }

    /// Rows that stay unmet gain weight, which drives the search out of local optima.
    fn raise_weight(&mut self) {
        let row = self.unmet[self.rng.usize(..self.unmet.len())] as usize;
        if self.weights[row] == u8::MAX {
            self.weights.iter_mut().for_each(|weight| *weight = weight.div_ceil(2));
        }
        self.weights[row] += 1;
    }
}
