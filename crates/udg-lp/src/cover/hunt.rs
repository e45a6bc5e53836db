//! The search for cheaper covers of one part.

use std::sync::Arc;

use super::board::{Board, Core, Snapshot};
use super::greedy;
use super::search::Search;

/// Work between two looks at the clock.
const GLANCE: u64 = 200_000;
/// The least work without a gain that counts against a hunt.
const PATIENCE: u64 = 1_000_000;

pub(super) struct Hunt {
    part: usize,
    seed: u64,
    steps_left: u64,
    running: Option<(Arc<Core>, Search)>,
    /// The cost of the part's best cover when this hunt last saw it.
    known: f64,
    /// All work so far, and the part of it since the best cover last improved.
    work: u64,
    barren: u64,
}

impl Hunt {
    pub(super) fn new(part: usize, seed: u64, steps: u64) -> Self {
        Self {
            part,
            seed,
            steps_left: steps,
            running: None,
            known: f64::INFINITY,
            work: 0,
            barren: 0,
        }
    }

    /// From 1 up: how much less likely the next turn is to bring something than the early ones were.
    pub(super) fn weariness(&self) -> u64 {
        (self.barren / (self.work - self.barren + PATIENCE)).clamp(1, 6)
    }

    /// Searches for a while. Returns the work done, or `None` when the steps are used up.
    pub(super) fn advance(&mut self, board: &Board, snapshot: &Snapshot) -> Option<u64> {
        let core = &snapshot.core;
        let (matrix, grain) = (&core.matrix, core.matrix.grain);
        let start = || greedy::repair(matrix, &core.trace.lower(&snapshot.best));
        self.running.take_if(|(old, _)| !Arc::ptr_eq(old, core));
        let (_, search) = self.running.get_or_insert_with(|| {
            self.known = snapshot.bounds.incumbent();
            (core.clone(), Search::new(matrix.clone(), &start(), std::iter::repeat(1), self.seed))
        });
        if snapshot.bounds.incumbent() < self.known {
            self.barren = 0;
            search.jump_to(&start());
        }
        self.known = snapshot.bounds.incumbent();
        search.recount();
        search.set_budget(snapshot.bounds.cutoff() - core.paid);

        let (first_work, first_step) = (search.work(), search.steps());
        let size = (matrix.columns.size() + matrix.row_count()) as u64;
        let slice = 30_000 + size * 30;
        let (mut has_found, mut next_look) = (false, first_work + GLANCE);
        loop {
            if search.uncovered().is_empty() {
                search.remember();
                (has_found, self.known) = (true, search.cost() + core.paid);
                if self.known <= snapshot.enough || search.columns().len() == 0 {
                    break;
                }
                search.set_budget(grain.below(self.known) - core.paid);
            }
            if search.work() >= next_look {
                next_look += GLANCE;
                if snapshot.control.should_stop() {
                    break;
                }
            }
            if search.work() - first_work >= slice || search.steps() - first_step >= self.steps_left
            {
                break;
            }
            if !search.uncovered().is_empty() {
                search.step();
            }
        }
        if has_found {
            board.offer(self.part, &core.trace.lift(search.remembered()));
        }
        if search.columns().len() > 30 {
            board.offer(self.part, &core.trace.lift(search.columns()));
        }
        self.steps_left -= search.steps() - first_step;
        let work = search.work() - first_work + size;
        self.work += work;
        self.barren = if has_found { 0 } else { self.barren + work };
        (self.steps_left > 0).then_some(work)
    }
}
