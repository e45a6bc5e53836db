//! The search for better plans.

use udg_lp::cover::SwapSearch;

use super::board::Board;
use super::model::{Cover, Model};
use super::recentre;
use crate::{Error, Node};

/// The shares of the best radius that a target may try to save, unless it is the next distance.
const LONGEST_STRIDE: f64 = 0.04;
const SHORTEST_STRIDE: f64 = 0.002;

/// Swaps for each centre before a target counts as too bold.
const PATIENCE: u64 = 100;

/// Of more sites than this, or than 40 for each centre that a node needs, a sample is used first.
const PLENTY_OF_SITES: usize = 20_000;

/// New witnesses lie this share of the radius apart.
const SPACING: f64 = 0.3;

/// Asks the swap search for a cover at a radius below the best, again and again.
///
/// The stride halves when the search stalls, and doubles after a few successes. At the shortest it
/// asks only for the next smaller distance, and keeps at that. Witnesses and their weights carry
/// over from one target to the next.
pub(super) struct Descent<'a> {
    board: &'a Board<'a>,
    model: Model<'a>,
    rng: fastrand::Rng,
    stride: f64,
    /// The targets in a row that were met with little effort.
    streak: u32,
    /// The mean number of sites for each centre that the model may use.
    density: usize,
    target: f64,
    centres: Vec<u32>,
    weights: Vec<u32>,
    attempt: Option<(Cover, SwapSearch)>,
    /// The swaps made for this target.
    steps: u64,
}

impl<'a> Descent<'a> {
    pub(super) fn new(board: &'a Board<'a>, witnesses: &[Node], stream: u64) -> Self {
        let problem = &board.distances.problem;
        Self {
            board,
            model: Model::new(board.distances, witnesses),
            rng: fastrand::Rng::with_seed(board.control().seed().wrapping_add(stream << 32)),
            stride: LONGEST_STRIDE,
            streak: 0,
            density: (PLENTY_OF_SITES / problem.k).max(problem.demand().saturating_mul(40)),
            target: f64::INFINITY,
            centres: Vec::new(),
            weights: Vec::new(),
            attempt: None,
            steps: 0,
        }
    }

    /// Goes on for about `work` entries read, or until the run is over.
    pub(super) fn run(&mut self, mut work: u64) -> Result<(), Error> {
        let (board, control) = (self.board, self.board.control());
        let patience = PATIENCE.saturating_mul(board.distances.problem.k as u64);
        while work > 0 && !board.is_over() {
            if board.radius() <= self.target {
                self.streak = if self.steps < patience / 4 { self.streak + 1 } else { 0 };
                if self.streak == 4 {
                    (self.stride, self.streak) =
                        ((2.0 * self.stride).clamp(SHORTEST_STRIDE, LONGEST_STRIDE), 0);
                }
                self.aim();
            } else if board.bound() > self.target {
                self.shorten_stride();
            }
            work = work.saturating_sub(1_000_000 + std::mem::take(&mut self.model.work));
            let Some((cover, mut search)) = self.resume()? else { continue };
            let cells = cover.instance.row_count() * cover.instance.column_count();
            let step_work = (100 + cover.entries.pow(2) / (1 + cells)).min(30_000) as u64;
            let (was_patient, before) = (self.steps <= patience, search.steps());
            let is_covered = search.run(1_000_000 / step_work, control);
            self.steps += (search.steps() - before).max(1);
            if was_patient && self.steps > patience {
                board.set_hard_nodes(self.model.witnesses().to_vec());
            }
            if is_covered {
                self.weights = search.weights();
                self.try_on_all(cover.sites_of(&search.columns()));
            } else if self.steps > patience && self.target < board.below(board.radius()) {
                self.shorten_stride();
            } else if self.steps > patience && self.is_sampled() {
                self.density *= 2;
                self.aim();
            } else {
                self.attempt = Some((cover, search));
            }
        }
        Ok(())
    }

    fn is_sampled(&self) -> bool {
        let problem = &self.board.distances.problem;
        self.density.saturating_mul(problem.k) < problem.site_count()
    }

    fn shorten_stride(&mut self) {
        self.stride =
            Some(self.stride / 2.0).filter(|&half| half >= SHORTEST_STRIDE).unwrap_or(0.0);
        self.streak = 0;
        self.aim();
    }

    /// Takes a new target, and starts for it from the best plan.
    fn aim(&mut self) {
        let distances = self.board.distances;
        let (radius, bound) = (self.board.radius(), self.board.bound());
        self.target =
            self.board.open_radius((radius * (1.0 - self.stride)).max(radius.midpoint(bound)));
        self.centres = self.board.centres();
        let sample = self.is_sampled().then(|| {
            let (sites, wanted) =
                (distances.problem.site_count(), self.density * distances.problem.k);
            let drawn = (0..sites as u32).filter(|_| self.rng.usize(..sites) < wanted);
            distances.sample(drawn.chain(self.centres.iter().copied()).collect())
        });
        self.model.set_sample(sample);
        self.model.set_radius(self.target);
        self.model.add_missed(&self.centres, SPACING);
        (self.attempt, self.steps) = (None, 0);
    }

    fn resume(&mut self) -> Result<Option<(Cover, SwapSearch)>, Error> {
        if self.attempt.is_some() {
            return Ok(self.attempt.take());
        }
        let Some(cover) = self.model.cover(&self.centres, self.board.control())? else {
            // The model has outgrown the memory, unless the run is over anyway.
            if !self.board.is_over() {
                self.model = Model::new(self.board.distances, &[]);
                self.density = (self.density / 2).max(1);
                (self.target, self.weights) = (f64::INFINITY, Vec::new());
            }
            return Ok(None);
        };
        let (k, weights) = (self.board.distances.problem.k, Some(&self.weights[..]));
        match SwapSearch::new(&cover.instance, k, &cover.start, weights, self.rng.u64(..)) {
            Ok(search) => return Ok(Some((cover, search))),
            Err(udg_lp::Error::Uncoverable { .. } | udg_lp::Error::TooManyFixed { .. }) => {}
            Err(error) => return Err(error.into()),
        }
        if self.is_sampled() {
            (self.density, self.target) = (2 * self.density, f64::INFINITY);
        } else {
            self.board.refute(self.target);
        }
        Ok(None)
    }

    /// Learns from centres that serve the witnesses: a better plan, or more witnesses.
    fn try_on_all(&mut self, centres: Vec<u32>) {
        let board = self.board;
        self.centres = centres;
        let (worst, _) = self.model.add_missed(&self.centres, SPACING);
        if worst < board.radius() {
            board.offer(recentre::settle(
                board.distances,
                self.centres.clone(),
                3,
                board.control(),
            ));
        }
    }
}
