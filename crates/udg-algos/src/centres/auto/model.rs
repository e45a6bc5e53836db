//! The set cover that asks whether k centres can serve the witnesses within one radius.

use udg_lp::cover::Instance;

use super::columns::Columns;
use crate::centres::assign::Precision;
use crate::centres::distances::{Distances, Scratch};
use crate::centres::nearby::Sample;
use crate::{Control, Error, Node};

/// They take about 400 MB, with the room that lists leave as they grow.
const MOST_ENTRIES: usize = 60_000_000;

const NO_ROW: u32 = u32::MAX;

pub(super) struct Model<'a> {
    distances: &'a Distances<'a>,
    radius: f64,
    /// Row i is that of `witnesses[i]`.
    witnesses: Vec<Node>,
    row_of: Vec<u32>,
    columns: Columns,
    /// The sites that may be used, if not all. A model of a sample proves nothing.
    sample: Option<Sample>,
    scratch: Scratch,
    /// Entries written so far, as a measure of time.
    pub(super) work: u64,
}

/// The model as the cover engine takes it.
pub(super) struct Cover {
    pub(super) instance: Instance,
    /// The given centres, or columns that are at least as good.
    pub(super) start: Vec<u32>,
    pub(super) entries: usize,
    /// Each column's site.
    sites: Vec<u32>,
}

impl Cover {
    pub(super) fn sites_of(&self, columns: &[u32]) -> Vec<u32> {
        columns.iter().map(|&column| self.sites[column as usize]).collect()
    }
}

impl<'a> Model<'a> {
    pub(super) fn new(distances: &'a Distances<'a>, witnesses: &[Node]) -> Self {
        let problem = &distances.problem;
        let mut model = Self {
            distances,
            radius: 0.0,
            witnesses: Vec::new(),
            row_of: vec![NO_ROW; problem.node_count()],
            columns: Columns::new(problem.site_count(), problem.demand().min(problem.site_count())),
            sample: None,
            scratch: Scratch::default(),
            work: 0,
        };
        model.add(witnesses);
        model
    }

    pub(super) fn witnesses(&self) -> &[Node] {
        &self.witnesses
    }

    pub(super) fn set_radius(&mut self, radius: f64) {
        if radius != self.radius {
            self.radius = radius;
            self.columns.clear();
        }
    }

    pub(super) fn set_sample(&mut self, sample: Option<Sample>) {
        self.sample = sample;
        self.columns.clear();
    }

    /// Makes witnesses of `nodes`, and returns how many were none before.
    pub(super) fn add(&mut self, nodes: &[Node]) -> usize {
        let before = self.witnesses.len();
        for &node in nodes {
            if self.row_of[node as usize] == NO_ROW {
                self.row_of[node as usize] = self.witnesses.len() as u32;
                self.witnesses.push(node);
            }
        }
        self.witnesses.len() - before
    }

    /// Makes witnesses of the nodes that `centres` miss by most, but of no two within `spacing`
    /// times the radius, since one centre would mend both. Returns about the longest distance, and
    /// how many witnesses are new.
    pub(super) fn add_missed(&mut self, centres: &[u32], spacing: f64) -> (f64, usize) {
        let served = self.distances.serve_with(centres, Precision::Around(self.radius));
        let costs = served.costs.iter().copied().zip(0..);
        let mut short: Vec<(f64, Node)> = costs.filter(|at| at.0 > self.radius).collect();
        self.work += 16 * served.costs.len() as u64;
        short.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let mut is_passed: Vec<bool> = self.row_of.iter().map(|&row| row != NO_ROW).collect();
        let (mut added, most) = (0, 16 + 4 * self.distances.problem.k.min(is_passed.len()));
        for (_, node) in short {
            if added < most && !is_passed[node as usize] {
                added += self.add(&[node]);
                let near =
                    self.distances.nodes_around(node, self.radius * spacing, &mut self.scratch);
                near.into_iter().for_each(|other| is_passed[other as usize] = true);
            }
        }
        (served.value(), added)
    }

    /// The cover, to be started from `centres`. `None` if the run stops or memory runs short.
    pub(super) fn cover(
        &mut self,
        centres: &[u32],
        control: &Control,
    ) -> Result<Option<Cover>, Error> {
        let problem = self.distances.problem;
        if !self.complete_rows(control) {
            return Ok(None);
        }
        // A centre that needs no service meets its own row's whole demand.
        let row_of = &self.row_of;
        let own_row = |site: u32| {
            problem.exempts_centres().then(|| row_of[site as usize]).filter(|&row| row != NO_ROW)
        };
        self.columns.prune(|site| own_row(site).is_some(), control);
        if control.should_stop() {
            return Ok(None);
        }
        let mut sites = self.columns.kept.clone();
        sites.sort_unstable();
        let demand = problem.demand().min(problem.site_count()) as u32;
        let mut instance = Instance::new(self.witnesses.len());
        (0..self.witnesses.len() as u32).for_each(|row| instance.set_demand(row, demand));
        let mut entries = 0;
        for &site in &sites {
            let rows = self.columns.rows_of(site).iter().copied();
            entries += rows.len();
            match own_row(site) {
                None => instance.add_column(1.0, rows)?,
                Some(own) => instance
                    .add_counted_column(1.0, rows.map(|row| (row, 1)).chain([(own, demand - 1)]))?,
            };
        }
        self.work += (4 * entries + problem.node_count() + problem.site_count()) as u64;
        let mut is_taken = vec![false; sites.len()];
        let mut take = |site: &u32| {
            let column = sites.binary_search(site).ok()?;
            (!std::mem::replace(&mut is_taken[column], true)).then_some(column as u32)
        };
        let mut start: Vec<u32> = centres.iter().filter_map(&mut take).collect();
        start.extend(
            centres
                .iter()
                .filter_map(|&site| self.columns.betters_of(site).iter().find_map(&mut take)),
        );
        Ok(Some(Cover { instance, start, entries, sites }))
    }

    fn complete_rows(&mut self, control: &Control) -> bool {
        let (distances, radius, sample) = (self.distances, self.radius, &self.sample);
        let problem = distances.problem;
        for &node in &self.witnesses[self.columns.row_count()..] {
            if control.should_stop() || self.columns.entries > MOST_ENTRIES {
                return false;
            }
            let sampled = sample
                .as_ref()
                .map(|sample| distances.sampled_within(sample, node, radius, &mut self.scratch));
            let mut sites = (sampled.filter(|sites| sites.len() / 4 >= problem.demand()))
                .unwrap_or_else(|| distances.sites_within(node, radius, &mut self.scratch));
            if problem.exempts_centres() && !sites.contains(&node) {
                sites.push(node);
            }
            self.columns.add_row(&sites);
            self.work += 16 * sites.len() as u64;
            if problem.exempts_centres() {
                self.columns.reconsider(node);
            }
        }
        true
    }
}
