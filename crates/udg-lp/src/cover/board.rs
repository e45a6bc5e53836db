//! What the searches and proofs of one solve tell each other.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::grain::Grain;
use super::greedy;
use super::matrix::Matrix;
use super::proof::Errand;
use super::reduce::Trace;
use super::search::merge;
use crate::Control;

/// When a solve may stop, short of proving every part. In the parts' costs.
#[derive(Debug, Clone, Copy)]
pub(super) struct Goal {
    /// Any cover that costs at most this will do.
    pub(super) enough: f64,
    /// So will a bound above this.
    pub(super) target: f64,
}

impl Goal {
    pub(super) const OPTIMUM: Self = Self { enough: 0.0, target: f64::INFINITY };
}

/// What is left of a part when only covers up to some cost matter.
pub(super) struct Core {
    pub(super) matrix: Arc<Matrix>,
    /// The way from the part's matrix.
    pub(super) trace: Trace,
    /// The cost of the trace's forced columns.
    pub(super) paid: f64,
    /// If the part has a cover that costs at most this, the core has an optimal one.
    pub(super) limit: f64,
}

/// How one independent part of the problem stands.
#[derive(Clone)]
pub(super) struct Standing {
    pub(super) matrix: Arc<Matrix>,
    pub(super) core: Arc<Core>,
    pub(super) best: Arc<[u32]>,
    pub(super) cost: f64,
    pub(super) bound: f64,
    /// Only covers of this part that cost at most this are still of interest.
    pub(super) limit: f64,
    /// A cover of this part that costs at most this ends the work on it.
    pub(super) enough: f64,
    pub(super) errand: Option<Arc<Errand>>,
    /// Stops when nothing is left to do on this part.
    pub(super) control: Control,
}

impl Standing {
    pub(super) fn new(matrix: Matrix, best: Vec<u32>, bound: f64, control: Control) -> Self {
        let (cost, trace, matrix) =
            (matrix.cost_of(&best), Trace::identity(&matrix), Arc::new(matrix));
        let core =
            Arc::new(Core { matrix: matrix.clone(), trace, paid: 0.0, limit: f64::INFINITY });
        let bound = bound.min(cost);
        Self {
            matrix,
            core,
            best: best.into(),
            cost,
            bound,
            limit: cost,
            enough: bound,
            errand: None,
            control,
        }
    }
}

pub(super) struct Board<'a> {
    state: Mutex<State>,
    grain: Grain,
    goal: Goal,
    /// Stops when the goal is met.
    pub(super) control: Control,
    /// Is told the total cost and bound.
    report: &'a (dyn Fn(f64, f64) + Sync),
}

struct State {
    parts: Vec<Standing>,
    cost: f64,
    bound: f64,
    open: usize,
    is_refuted: bool,
}

impl<'a> Board<'a> {
    /// The controls of `parts` must be children of `control`.
    pub(super) fn new(
        parts: Vec<Standing>,
        grain: Grain,
        goal: Goal,
        control: Control,
        report: &'a (dyn Fn(f64, f64) + Sync),
    ) -> Self {
        let state = State {
            cost: parts.iter().map(|part| part.cost).sum(),
            bound: parts.iter().map(|part| part.bound).sum(),
            open: parts.len(),
            is_refuted: false,
            parts,
        };
        let board = Self { state: Mutex::new(state), grain, goal, control, report };
        let mut state = board.lock();
        (0..state.parts.len()).for_each(|part| board.judge(&mut state, part));
        report(state.cost, state.bound);
        drop(state);
        board
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn part_count(&self) -> usize {
        self.lock().parts.len()
    }

    pub(super) fn standing(&self, part: usize) -> Standing {
        let state = self.lock();
        let standing = state.parts[part].clone();
        let allowed = self.grain.loosen(self.goal.target) - (state.bound - standing.bound);
        let enough = self.goal.enough - (state.cost - standing.cost);
        Standing {
            limit: self.grain.below(standing.cost).min(allowed).min(standing.core.limit),
            enough: enough.max(standing.bound),
            ..standing
        }
    }

    /// Takes whatever is better in some columns of the part. They need not be a cover.
    pub(super) fn offer(&self, part: usize, offered: &[u32]) {
        let mut state = self.lock();
        let standing = &mut state.parts[part];
        let matrix = &standing.matrix;
        let merged = greedy::prune(matrix, merge(matrix, &standing.best, offered));
        let (before, cost) = (standing.cost, matrix.cost_of(&merged));
        if cost <= before {
            (standing.best, standing.cost) = (merged.into(), cost);
        }
        if cost < before {
            state.cost += cost - before;
            self.judge(&mut state, part);
            (self.report)(state.cost, state.bound);
        }
    }

    /// Notes that `core` has no cover below `bound`, if it has one that makes the part cost at most
    /// `limit`.
    pub(super) fn raise(&self, part: usize, core: &Core, bound: f64, limit: f64) {
        let bound = (bound + core.paid).min(self.grain.above(limit.min(core.limit)));
        let mut state = self.lock();
        let standing = &mut state.parts[part];
        let rise = bound.min(standing.cost) - standing.bound;
        if rise > 0.0 {
            standing.bound = bound.min(standing.cost);
            state.bound += rise;
            self.judge(&mut state, part);
            (self.report)(state.cost, state.bound);
        }
    }

    pub(super) fn narrow(&self, part: usize, core: Arc<Core>) {
        self.lock().parts[part].core = core;
    }

    pub(super) fn set_errand(&self, part: usize, errand: Option<Arc<Errand>>) {
        self.lock().parts[part].errand = errand;
    }

    /// Ends the work on `part`, or on all parts, if nothing is left to do.
    fn judge(&self, state: &mut State, part: usize) {
        let standing = &mut state.parts[part];
        let is_proved = standing.bound > self.grain.below(standing.cost);
        if is_proved && !standing.control.is_cancelled() {
            standing.control.cancel();
            state.bound += standing.cost - standing.bound;
            standing.bound = standing.cost;
            state.open -= 1;
        }
        state.is_refuted |= state.bound > self.goal.target;
        if state.open == 0 || state.is_refuted || state.cost <= self.goal.enough {
            self.control.cancel();
        }
    }

    /// The parts as they stand, and whether it is proved that the target cannot be met.
    pub(super) fn finish(self) -> (Vec<Standing>, bool) {
        let state = self.state.into_inner().unwrap_or_else(PoisonError::into_inner);
        (state.parts, state.is_refuted)
    }
}
