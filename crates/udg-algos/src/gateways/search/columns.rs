//! The columns of one tile: for each site worth having, the witnesses that it serves.

use std::borrow::Cow;
use std::ops::Range;

use super::lane::Lane;
use super::layout::TILE_SIZE;
use super::supply::{Pick, SiteId, Supply};
use super::unions::{Dominance, Masks, best_sites};
use crate::Node;
use crate::flood::Lanes;

/// The nodes of one tile that lie near enough to a witness for a site that hears them to serve it.
pub(super) type Reach = (u32, Lane);

#[derive(Clone, Default)]
pub(super) struct Columns {
    /// `None` stands for any free site of the tile, when all serve the same rows.
    sites: Vec<(Option<SiteId>, Option<u32>)>,
    ends: Vec<usize>,
    rows: Vec<u32>,
    /// The nodes that each site hears, one site after another, unless the supply has stored them.
    heard: Vec<Node>,
    heard_ends: Vec<usize>,
}

impl Columns {
    /// `reach_in` gives the rows that reach into a tile. If these are the `last` columns of the tile,
    /// its other sites are not stored.
    pub(super) fn new<'a>(
        supply: &Supply,
        tile: u32,
        last: bool,
        reach_in: impl Fn(u32) -> &'a [Reach],
    ) -> Self {
        let Witnesses { common, partial, masks } = Witnesses::near(supply, tile, reach_in);
        let mut columns = Self::default();
        if partial.is_empty() && supply.is_free() {
            columns.rows = common;
            columns.close(None, None);
            return columns;
        }
        let sites = supply.sites(tile, !last);
        let costs: Option<Vec<f64>> = supply
            .has_costs()
            .then(|| sites.fans.iter().map(|fan| supply.cost(fan.listed)).collect());
        let dominance = Dominance {
            rivals: if supply.is_free() { 1 } else { supply.redundancy as usize },
            costs: costs.as_deref(),
        };
        let (best, unions) = best_sites(&sites, &masks, dominance);
        for (index, site) in best.into_iter().enumerate() {
            let mut common = common.iter().copied().peekable();
            unions.for_each_bit(index, |bit| {
                columns
                    .rows
                    .extend(std::iter::from_fn(|| common.next_if(|&row| row < partial[bit])));
                columns.rows.push(partial[bit]);
            });
            columns.rows.extend(common);
            columns.close(Some(site), sites.fans[site.fan as usize].listed);
        }
        if let Cow::Owned(sites) = &sites {
            for site in columns.sites.iter().filter_map(|site| site.0) {
                columns.heard.extend(supply.heard(tile, sites, site));
                columns.heard_ends.push(columns.heard.len());
            }
            columns.heard.shrink_to_fit();
            columns.rows.shrink_to_fit();
        }
        columns
    }

    /// Ends the column that is being written, unless it is empty.
    fn close(&mut self, site: Option<SiteId>, listed: Option<u32>) {
        if self.rows.len() > self.ends.last().copied().unwrap_or(0) {
            self.sites.push((site, listed));
            self.ends.push(self.rows.len());
        }
    }

    pub(super) fn len(&self) -> usize {
        self.sites.len()
    }

    /// In rising order.
    pub(super) fn rows(&self, column: usize) -> &[u32] {
        &self.rows[span(&self.ends, column)]
    }

    pub(super) fn listed(&self, column: usize) -> Option<u32> {
        self.sites[column].1
    }

    pub(super) fn picks(&self, supply: &Supply, tile: u32) -> Vec<Pick> {
        let mut columns: Vec<usize> = (0..self.len()).collect();
        // Fans come row by row across the map.
        columns
            .sort_unstable_by_key(|&column| self.sites[column].0.map(|site| (site.fan, site.rank)));
        columns.into_iter().map(|column| self.pick(supply, tile, column)).collect()
    }

    pub(super) fn pick(&self, supply: &Supply, tile: u32, column: usize) -> Pick {
        let (site, listed) = self.sites[column];
        let heard = match site {
            None => return supply.pick_at(supply.layout.tile(tile).start, None),
            Some(site) if self.heard_ends.is_empty() => {
                supply.heard(tile, &supply.sites(tile, true), site).collect()
            }
            Some(_) => self.heard[span(&self.heard_ends, column)].to_vec(),
        };
        Pick { listed, heard }
    }
}

/// Where list `index` lies among lists that end at `ends`.
fn span(ends: &[usize], index: usize) -> Range<usize> {
    index.checked_sub(1).map_or(0, |previous| ends[previous])..ends[index]
}

/// The rows as one tile sees them. Only those whose edge crosses its halo need a bit, so masks
/// stay a lane or two wide however many rows there are.
struct Witnesses {
    /// Rows that every site of the tile serves.
    common: Vec<u32>,
    /// The row of each bit.
    partial: Vec<u32>,
    /// One for each node of the halo.
    masks: Masks,
}

impl Witnesses {
    fn near<'a>(supply: &Supply, tile: u32, reach_in: impl Fn(u32) -> &'a [Reach]) -> Self {
        let (layout, halo) = (&supply.layout, supply.halo(tile));
        // For each tile that the halo meets, each node's place in the halo.
        let mut locals: Vec<[u32; TILE_SIZE]> = Vec::new();
        let (mut keys, mut pieces, mut local) = (Vec::new(), Vec::new(), 0);
        for span in halo.chunk_by(|&a, &b| layout.locate(a).0 == layout.locate(b).0) {
            let (mut inside, mut table) = (Lane::default(), [0; TILE_SIZE]);
            for &node in span {
                let place = layout.locate(node).1;
                inside.insert(place);
                table[place] = local;
                local += 1;
            }
            for &(row, nodes) in reach_in(layout.locate(span[0]).0) {
                if !nodes.and(inside).is_empty() {
                    keys.push((row, pieces.len() as u32));
                    pieces.push((locals.len(), nodes.and(inside)));
                }
            }
            locals.push(table);
        }
        keys.sort_by_key(|key| key.0);
        let size = |keys: &[(u32, u32)]| {
            keys.iter().map(|key| pieces[key.1 as usize].1.count()).sum::<usize>()
        };
        let (common, partial): (Vec<_>, Vec<_>) =
            keys.chunk_by(|a, b| a.0 == b.0).partition(|keys| size(keys) == halo.len());
        let mut masks = Masks::new(halo.len(), partial.len());
        for (bit, keys) in partial.iter().enumerate() {
            for (span, nodes) in keys.iter().map(|key| pieces[key.1 as usize]) {
                nodes.for_each_bit(|place| masks.insert(locals[span][place] as usize, bit));
            }
        }
        let rows = |groups: Vec<&[(u32, u32)]>| groups.into_iter().map(|keys| keys[0].0).collect();
        Self { common: rows(common), partial: rows(partial), masks }
    }
}
