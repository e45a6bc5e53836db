//! The set cover of a few witness nodes. Its optimum is a lower bound for the whole task, and a
//! cover that happens to serve everyone is a plan.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use udg_lp::cover::Instance;

use super::columns::{Columns, Reach};
use super::lane::Lane;
use super::scout::Scout;
use super::supply::{Pick, Supply};
use super::task::{Need, Task};
use crate::flood::Lanes;
use crate::{Control, Error, Node};

/// A row for each witness, and a column for each site that no other site makes needless.
pub(super) struct Model<'a> {
    pub(super) supply: &'a Supply<'a>,
    pub(super) task: Task,
    /// Whether the witnesses are not expected to change again.
    pub(super) is_final: bool,
    rows: Vec<Need>,
    known: FxHashSet<Node>,
    reach: FxHashMap<u32, Vec<Reach>>,
    /// `None` for a tile that a new witness has reached since its columns were made.
    columns: BTreeMap<u32, Option<Columns>>,
}

/// An instance for the engine, and the way back from its columns. The first are the old picks.
pub(super) struct Posed<'a> {
    pub(super) instance: Instance,
    pub(super) start: Vec<u32>,
    model: &'a Model<'a>,
    old: Vec<(&'a Pick, Vec<u32>)>,
    new: Vec<(u32, &'a Columns, usize)>,
}

impl<'a> Model<'a> {
    pub(super) fn new(supply: &'a Supply<'a>, task: Task) -> Self {
        Self {
            supply,
            task,
            is_final: false,
            rows: Vec::new(),
            known: FxHashSet::default(),
            reach: FxHashMap::default(),
            columns: BTreeMap::new(),
        }
    }

    pub(super) fn witnesses(&self) -> &[Need] {
        &self.rows
    }

    pub(super) fn has_witness(&self, node: Node) -> bool {
        self.known.contains(&node)
    }

    /// The first of `needs`, then each that is more than `spacing` hops from those before it.
    pub(super) fn spread(&self, needs: &[Need], spacing: u32) -> Vec<Need> {
        let (first, mut is_near) = (self.task.span().start, vec![false; self.task.span().len()]);
        let mut chosen = Vec::new();
        Scout::with(|scout| {
            for &need in needs {
                if !is_near[(need.node - first) as usize] && !self.has_witness(need.node) {
                    chosen.push(need);
                    for node in
                        scout.bfs.run_within(&self.supply.layout.graph, [need.node], spacing)
                    {
                        if let Some(is_near) = is_near.get_mut(node.wrapping_sub(first) as usize) {
                            *is_near = true;
                        }
                    }
                }
            }
        });
        chosen
    }

    /// Makes rows of those `witnesses` that have none yet.
    pub(super) fn add(&mut self, witnesses: &[Need], control: &Control) -> Result<(), Error> {
        let fresh: Vec<Need> =
            witnesses.iter().copied().filter(|need| !self.has_witness(need.node)).collect();
        let balls = fresh
            .par_iter()
            .with_min_len(4)
            .map(|need| (!control.should_stop()).then(|| self.ball(need.node)));
        let balls: Vec<_> = balls.collect::<Option<_>>().ok_or(Error::Stopped)?;
        let mut touched = Vec::new();
        for (need, ball) in fresh.into_iter().zip(balls) {
            for (tile, nodes) in ball {
                self.reach.entry(tile).or_default().push((self.rows.len() as u32, nodes));
                touched.push(tile);
            }
            self.known.insert(need.node);
            self.rows.push(need);
        }
        touched.sort_unstable();
        touched.dedup();
        let watchers = touched.into_iter().flat_map(|tile| self.supply.watchers(tile));
        self.columns.extend(watchers.map(|&tile| (tile, None)));
        Ok(())
    }

    /// A site serves `witness` iff it hears one of these nodes.
    fn ball(&self, witness: Node) -> Vec<(u32, Lane)> {
        Scout::with(|scout| {
            self.by_tile(scout.bfs.run_within(
                &self.supply.layout.graph,
                [witness],
                self.task.radius - 1,
            ))
        })
    }

    fn by_tile(&self, nodes: &[Node]) -> Vec<(u32, Lane)> {
        let layout = &self.supply.layout;
        let (Some(&low), Some(&high)) = (nodes.iter().min(), nodes.iter().max()) else {
            return Vec::new();
        };
        let tiles = layout.locate(low).0..=layout.locate(high).0;
        let mut slots = vec![u32::MAX; tiles.clone().count()];
        let mut lanes: Vec<(u32, Lane)> = Vec::new();
        for &node in nodes {
            let (tile, place) = layout.locate(node);
            let slot = &mut slots[(tile - tiles.start()) as usize];
            if *slot == u32::MAX {
                *slot = lanes.len() as u32;
                lanes.push((tile, Lane::default()));
            }
            lanes[*slot as usize].1.insert(place);
        }
        lanes
    }

    fn reach_in(&self, tile: u32) -> &[Reach] {
        self.reach.get(&tile).map_or(&[], Vec::as_slice)
    }

    /// The rows that `pick` serves, in rising order.
    pub(super) fn rows_of(&self, pick: &Pick) -> Vec<u32> {
        let mut rows = Vec::new();
        for (tile, heard) in self.by_tile(&pick.heard) {
            rows.extend(
                self.reach_in(tile)
                    .iter()
                    .filter(|(_, nodes)| !nodes.and(heard).is_empty())
                    .map(|reach| reach.0),
            );
        }
        rows.sort_unstable();
        rows.dedup();
        rows
    }

    fn fresh_columns(&self, tile: u32) -> Option<&Columns> {
        self.columns.get(&tile)?.as_ref()
    }

    pub(super) fn column_count(&self) -> usize {
        self.columns.values().flatten().map(Columns::len).sum()
    }

    /// The sites of `tile` that have columns.
    pub(super) fn sites_in(&self, tile: u32) -> Vec<Pick> {
        self.fresh_columns(tile).map(|columns| columns.picks(self.supply, tile)).unwrap_or_default()
    }

    /// Brings the columns up to date with the rows.
    pub(super) fn refresh(&mut self, control: &Control) -> Result<(), Error> {
        let stale: Vec<u32> =
            self.columns.iter().filter(|entry| entry.1.is_none()).map(|entry| *entry.0).collect();
        let make =
            |tile: u32| Columns::new(self.supply, tile, self.is_final, |tile| self.reach_in(tile));
        let made = stale
            .into_par_iter()
            .map(|tile| (!control.should_stop()).then(|| (tile, Some(make(tile)))));
        let made: Vec<_> = made.collect::<Option<_>>().ok_or(Error::Stopped)?;
        self.columns.extend(made);
        Ok(())
    }

    /// The instance as of the last [`refresh`](Self::refresh), with `picks` as its start.
    pub(super) fn pose<'b>(&'b self, picks: &'b [Pick]) -> Result<Posed<'b>, Error> {
        let supply = self.supply;
        let mut instance = Instance::new(self.rows.len());
        for (row, need) in (0..).zip(&self.rows).filter(|(_, need)| need.demand > 1) {
            instance.set_demand(row, need.demand);
        }
        let old = picks.iter().map(|pick| (pick, self.rows_of(pick)));
        let old: Vec<_> = old.filter(|(_, rows)| !rows.is_empty()).collect();
        let mut start = Vec::new();
        for (pick, rows) in &old {
            start.push(instance.add_column(supply.cost(pick.listed), rows.iter().copied())?);
        }
        let in_use: FxHashSet<u32> = picks.iter().filter_map(|pick| pick.listed).collect();
        let mut new = Vec::new();
        for (&tile, columns) in &self.columns {
            let Some(columns) = columns else { continue };
            for index in (0..columns.len())
                .filter(|&index| columns.listed(index).is_none_or(|site| !in_use.contains(&site)))
            {
                let column = instance.add_column(
                    supply.cost(columns.listed(index)),
                    columns.rows(index).iter().copied(),
                )?;
                if supply.is_free() && supply.redundancy > 1 {
                    instance.set_copies(column, supply.redundancy);
                }
                new.push((tile, columns, index));
            }
        }
        Ok(Posed { instance, start, model: self, old, new })
    }
}

impl Posed<'_> {
    fn rows(&self, column: usize) -> &[u32] {
        match column.checked_sub(self.old.len()).map(|rank| self.new[rank]) {
            Some((_, columns, index)) => columns.rows(index),
            None => &self.old[column].1,
        }
    }

    fn listed(&self, column: usize) -> Option<u32> {
        match column.checked_sub(self.old.len()).map(|rank| self.new[rank]) {
            Some((_, columns, index)) => columns.listed(index),
            None => self.old[column].0.listed,
        }
    }

    /// The picks of `chosen` columns.
    pub(super) fn picks(&self, chosen: &[u32]) -> Vec<Pick> {
        let pick =
            |&column: &usize| match column.checked_sub(self.old.len()).map(|rank| self.new[rank]) {
                Some((tile, columns, index)) => columns.pick(self.model.supply, tile, index),
                None => self.old[column].0.clone(),
            };
        self.undo_needless_moves(chosen).iter().map(pick).collect()
    }

    /// Puts an old pick back wherever it can stand in for a new column. It is known to serve the
    /// nodes around it, and each needless move opens holes that take another round to find.
    fn undo_needless_moves(&self, chosen: &[u32]) -> Vec<usize> {
        let mut chosen: Vec<usize> = chosen.iter().map(|&column| column as usize).collect();
        let mut spare: Vec<i64> =
            self.model.rows.iter().map(|need| -i64::from(need.demand)).collect();
        chosen
            .iter()
            .flat_map(|&column| self.rows(column))
            .for_each(|&row| spare[row as usize] += 1);
        let mut is_idle = vec![true; self.old.len()];
        chosen
            .iter()
            .filter(|&&column| column < self.old.len())
            .for_each(|&column| is_idle[column] = false);
        let mut idle_at: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
        for old in (0..self.old.len()).filter(|&old| is_idle[old]) {
            self.rows(old).iter().for_each(|&row| idle_at.entry(row).or_default().push(old));
        }
        let cost = |column: usize| self.model.supply.cost(self.listed(column));
        for column in chosen.iter_mut().filter(|column| **column >= self.old.len()) {
            let critical: Vec<u32> = self
                .rows(*column)
                .iter()
                .copied()
                .filter(|&row| spare[row as usize] == 0)
                .collect();
            let stands_in = |&old: &usize| {
                is_idle[old]
                    && cost(old) <= cost(*column)
                    && critical.iter().all(|row| self.rows(old).binary_search(row).is_ok())
            };
            let nearby = critical.first().and_then(|row| idle_at.get(row)).into_iter().flatten();
            if let Some(old) = nearby.copied().find(stands_in) {
                self.rows(*column).iter().for_each(|&row| spare[row as usize] -= 1);
                self.rows(old).iter().for_each(|&row| spare[row as usize] += 1);
                (is_idle[old], *column) = (false, old);
            }
        }
        chosen
    }
}
