//! What the searches and the proof share: the best plan and the best bound.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::centres::Plan;
use crate::centres::assign::Served;
use crate::centres::distances::{Distances, Space};
use crate::{Control, Coords, Node, Solution};

/// Equal distances come out this close, however they are added up or rooted.
const ROUNDING: f64 = 1e-12;

pub(super) struct Board<'a> {
    pub(super) distances: &'a Distances<'a>,
    are_whole: bool,
    run: &'a Control,
    /// Cancelled as soon as the plan is proved optimal.
    control: Control,
    state: Mutex<State>,
}

struct State {
    centres: Vec<u32>,
    radius: f64,
    bound: f64,
    /// The radius that the proof is working on, which a plan within it makes pointless.
    question: Option<(f64, Control)>,
    /// The witnesses of the search that stalled last.
    hard_nodes: Vec<Node>,
}

impl<'a> Board<'a> {
    pub(super) fn new(
        distances: &'a Distances<'a>,
        best: Served,
        bound: f64,
        run: &'a Control,
    ) -> Self {
        let (radius, centres) = (best.value(), best.centres);
        let state = State { centres, radius, bound, question: None, hard_nodes: Vec::new() }.into();
        let mut control = run.child();
        if let Some(left) = run.remaining() {
            control = control.with_time_limit(left.saturating_sub(time_to_serve(distances)));
        }
        let board = Self { distances, are_whole: distances.are_whole(), run, control, state };
        board.publish(&mut board.state());
        board
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn control(&self) -> &Control {
        &self.control
    }

    /// Whether the plan is proved optimal, or the run is stopped.
    pub(super) fn is_over(&self) -> bool {
        self.control.should_stop()
    }

    /// The best plan's longest distance.
    pub(super) fn radius(&self) -> f64 {
        self.state().radius
    }

    pub(super) fn bound(&self) -> f64 {
        self.state().bound
    }

    pub(super) fn centres(&self) -> Vec<u32> {
        self.state().centres.clone()
    }

    /// The largest radius that would be an improvement on `radius`.
    pub(super) fn below(&self, radius: f64) -> f64 {
        let lower = if self.are_whole { radius - 1.0 } else { radius * (1.0 - ROUNDING) };
        lower.min(radius.next_down())
    }

    /// The radius nearest to `wanted` that is still open.
    pub(super) fn open_radius(&self, wanted: f64) -> f64 {
        let state = self.state();
        let wanted = if self.are_whole { wanted.floor() } else { wanted };
        wanted.min(self.below(state.radius)).max(state.bound)
    }

    /// Keeps `plan` if it is the best so far.
    pub(super) fn offer(&self, plan: Served) {
        let (radius, state) = (plan.value(), &mut *self.state());
        if radius < state.radius {
            (state.centres, state.radius) = (plan.centres, radius);
            self.publish(state);
        }
    }

    /// Notes the proof that no plan keeps within `radius`.
    pub(super) fn refute(&self, radius: f64) {
        let state = &mut *self.state();
        let above = if self.are_whole { radius + 1.0 } else { radius };
        state.bound = state.bound.max(above.max(radius.next_up()));
        self.publish(state);
    }

    fn publish(&self, state: &mut State) {
        if state.bound > self.below(state.radius) {
            state.bound = state.radius;
            self.control.cancel();
        }
        if let Some((_, stage)) = state.question.take_if(|question| question.0 >= state.radius) {
            stage.cancel();
        }
        self.run.report(Some(state.radius).filter(|radius| radius.is_finite()), Some(state.bound));
    }

    /// The terms for deciding `radius`, which stop once any plan keeps within it.
    pub(super) fn ask(&self, radius: f64) -> Control {
        let (stage, state) = (self.control.child(), &mut *self.state());
        if radius >= state.radius {
            stage.cancel();
        }
        state.question = Some((radius, stage.clone()));
        stage
    }

    pub(super) fn set_hard_nodes(&self, nodes: Vec<Node>) {
        self.state().hard_nodes = nodes;
    }

    pub(super) fn hard_nodes(&self) -> Vec<Node> {
        self.state().hard_nodes.clone()
    }

    pub(super) fn solution(&self) -> Solution<Plan> {
        let state = self.state();
        self.distances.serve(&state.centres).into_solution().with_bound(state.bound)
    }
}

/// About how long the last step takes, which gives every node its exact distances.
fn time_to_serve(distances: &Distances) -> Duration {
    let nanoseconds = match &distances.space {
        Space::Points(points) if points.coords == Coords::LonLat => 2000,
        Space::Network(_) => 600,
        _ => 200,
    };
    let problem = &distances.problem;
    Duration::from_nanos(
        nanoseconds
            * (problem.node_count() * problem.demand().min(problem.k).min(problem.site_count()))
                as u64,
    )
}
