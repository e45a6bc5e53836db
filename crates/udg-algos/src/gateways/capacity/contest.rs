//! Search and proof for one hop limit, side by side.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::book::Book;
use super::counting::Groups;
use super::partition::{Layout, Partition};
use super::search::Search;
use super::{exact, prices};
use crate::Control;

/// Work without gain, for each node and link, after which the first short search ends.
const FIRST_PATIENCE: usize = 200;
/// Each holds a plan of its own, and more would gain little.
const MOST_SEARCHES: usize = 4;

/// The best plan and the best bound so far. An infinite bound proves that there is no plan.
pub(super) struct Standing {
    pub(super) best: Option<Layout>,
    pub(super) bound: f64,
}

impl Standing {
    fn cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |layout| layout.cost)
    }
}

pub(super) struct Contest<'a> {
    pub(super) book: &'a Book<'a>,
    pub(super) groups: &'a Groups,
    pub(super) max_hops: u32,
    /// If set, the only question is whether so many new gateways are enough.
    pub(super) allowed: Option<usize>,
    /// Work without gain, for each node and link, after which a search ends.
    pub(super) patience: usize,
    /// Whether to work on the bound too.
    pub(super) seeks_proof: bool,
}

/// A contest that is under way.
struct Race<'a> {
    contest: &'a Contest<'a>,
    standing: Mutex<Standing>,
    /// Hears of progress.
    outer: &'a Control,
    /// Cancelled once the question is settled.
    control: Control,
}

impl<'a> Contest<'a> {
    /// Improves on `bound` and on the plan without capacity.
    pub(super) fn run(&self, bound: f64, control: &Control) -> Standing {
        let standing = Mutex::new(Standing { best: None, bound });
        let race = Race { contest: self, standing, outer: control, control: control.child() };
        race.run();
        race.standing.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    /// A layout of no higher cost that serves more nodes, or the same with fewer hops.
    pub(super) fn polish(&self, layout: Layout, control: &Control) -> Layout {
        let mut search = self.search(&layout, control.seed());
        if !search.partition.is_feasible() {
            return layout;
        }
        if self.book.problem.leave_out > 0 {
            search.serve_strays(control);
        }
        search.polish(control);
        search.partition.layout()
    }

    fn search(&self, layout: &Layout, seed: u64) -> Search<'a> {
        Search::new(Partition::new(self.book, self.max_hops, layout), self.groups, seed)
    }

    fn work(&self, patience: usize) -> usize {
        let graph = self.book.graph;
        patience.saturating_mul(graph.node_count() + graph.edge_count() + 100)
    }
}

impl Race<'_> {
    fn run(&self) {
        let (contest, control) = (self.contest, &self.control);
        let start = Layout::start(contest.book, contest.max_hops);
        let mut search = start.as_ref().map(|start| contest.search(start, control.seed()));
        if let Some(search) = &mut search {
            self.descend(search, FIRST_PATIENCE);
        }
        if contest.seeks_proof && !control.should_stop() {
            self.enumerate();
        }
        let Some((start, mut search)) = start.zip(search).filter(|_| !control.should_stop()) else {
            return;
        };
        std::thread::scope(|scope| {
            for worker in 1..control.threads().min(MOST_SEARCHES) as u64 {
                let start = &start;
                scope.spawn(move || {
                    if worker == 1 {
                        self.price();
                    }
                    let from = self.standing().best.clone();
                    let seed = control.seed().wrapping_add(worker);
                    self.descend(
                        &mut contest.search(from.as_ref().unwrap_or(start), seed),
                        contest.patience,
                    );
                });
            }
            if control.threads() == 1 {
                self.descend(&mut search, contest.patience.min(8 * FIRST_PATIENCE));
                self.price();
            }
            self.descend(&mut search, contest.patience);
        });
    }

    fn standing(&self) -> MutexGuard<'_, Standing> {
        self.standing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn update(&self, layout: Option<Layout>, bound: f64) {
        let mut standing = self.standing();
        if layout.as_ref().is_some_and(|layout| layout.cost < standing.cost()) {
            standing.best = layout;
        }
        standing.bound = standing.bound.max(bound);
        let (cost, bound) = (standing.cost(), standing.bound);
        let is_settled = match self.contest.allowed {
            Some(allowed) => cost <= allowed as f64 || bound > allowed as f64,
            None => bound >= cost * (1.0 - 1e-12),
        };
        if is_settled {
            self.control.cancel();
        }
        if self.contest.allowed.is_none() && bound.is_finite() {
            self.outer.report(cost.is_finite().then_some(cost), Some(bound.min(cost)));
        }
    }

    /// Searches until `patience` runs out without a better plan from anyone.
    fn descend(&self, search: &mut Search, patience: usize) {
        let patience = self.contest.work(patience);
        let has_plan = self.standing().best.is_some();
        if (has_plan && self.control.should_stop()) || !search.repair(patience, &self.control) {
            return;
        }
        let (mut best, mut gained_at) = (f64::INFINITY, search.work());
        let mut shared_at = None;
        loop {
            let (shared, goal) = {
                let standing = self.standing();
                (
                    standing.cost(),
                    self.contest.allowed.map_or(standing.bound, |allowed| allowed as f64),
                )
            };
            let cost = search.partition.cost;
            if cost.min(shared) < best * (1.0 - 1e-9) {
                (best, gained_at) = (cost.min(shared), search.work());
            }
            let is_over = self.control.should_stop() || search.work() - gained_at > patience;
            // Writing a plan out takes a pass over the network, so not every gain is shared at once.
            let is_due = shared_at.is_none_or(|at| search.work() - at > self.contest.work(20));
            if cost < shared * (1.0 - 1e-9)
                && (is_due || is_over || search.is_stuck() || cost <= goal * (1.0 + 1e-9))
            {
                self.update(Some(search.partition.layout()), 0.0);
                shared_at = Some(search.work());
            }
            if is_over {
                return;
            }
            let is_adrift =
                cost > best + 2.5 * best / search.partition.clusters.len().max(1) as f64;
            if is_adrift && search.is_stuck() {
                let Some(layout) = self.standing().best.clone() else { return };
                search.adopt(&layout);
                if !search.repair(patience, &self.control) {
                    return;
                }
            }
            search.step(best, &self.control);
        }
    }

    fn enumerate(&self) {
        let Contest { book, max_hops, allowed, .. } = *self.contest;
        let enough = (book.graph.node_count() * book.problem.redundancy + 1) as f64;
        let ceiling = match allowed {
            Some(allowed) => allowed as f64 + 1.0,
            None if book.sites_are_free() => self.standing().cost().min(enough),
            None => self.standing().cost(),
        };
        match exact::solve(book, max_hops, ceiling, allowed.is_some(), &self.control) {
            Ok(Some(layout)) if allowed.is_some() => self.update(Some(layout), 0.0),
            Ok(Some(layout)) => self.update(Some(layout.clone()), layout.cost),
            Ok(None) => self.update(None, ceiling),
            Err(exact::Unfinished) => {}
        }
    }

    fn price(&self) {
        let Contest { book, groups, max_hops, seeks_proof, .. } = *self.contest;
        if !seeks_proof {
            return;
        }
        let all_sites: f64 = book.new_sites().map(|site| book.cost(site)).sum();
        prices::bound(book, groups, max_hops, &self.control, |bound| {
            let is_impossible = !book.sites_are_free() && bound > all_sites * (1.0 + 1e-6);
            self.update(None, if is_impossible { f64::INFINITY } else { bound });
        });
    }
}
