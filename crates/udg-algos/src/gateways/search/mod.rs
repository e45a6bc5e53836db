//! The exact search behind `auto`.
//!
//! A site serves a node within h hops iff it hears a node within h - 1 hops of it. That makes the
//! problem a set cover, whose matrix is far too large to build. So only a few *witness* nodes get
//! rows. A bound for them holds for all, and a cover of them is tested on everyone with one search.

mod columns;
mod even;
mod fewest;
mod greedy;
mod lane;
mod layout;
mod model;
mod part;
mod polish;
mod pursuit;
mod radius;
mod recentre;
mod scoreboard;
mod scout;
mod supply;
mod swaps;
mod task;
#[cfg(test)]
mod tests;
mod totals;
mod unions;
mod window;

use self::fewest::Fewest;
use self::greedy::Greedy;
use self::radius::LeastRadius;
use self::supply::{Pick, Supply};
use self::task::Task;
use super::{Gateway, Problem};
use crate::{Control, Error, Node};

/// One question about a problem's network, sites and constraints.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Question {
    /// The fewest or cheapest gateways within this many hops, at least 1.
    Fewest(u32),
    /// The least hop limit for this many new gateways, given that 0 is too little.
    LeastHops(usize),
}

/// Gateways that answer a question, before any routes.
#[derive(Clone)]
pub(super) struct Placement {
    /// The kept ones, then the new ones.
    pub(super) gateways: Vec<Gateway>,
    /// They serve the problem within this many hops.
    pub(super) max_hops: u32,
    /// The question's objective, and a proved bound on it.
    pub(super) value: f64,
    pub(super) bound: f64,
}

/// Answers `questions` in their order, each learning from the one before: so the ones with few
/// gateways should come first. All are surveyed before any proof is tried.
pub(super) fn answer(
    problem: &Problem,
    questions: &[Question],
    control: &Control,
) -> Result<Vec<Result<Placement, Error>>, Error> {
    let supply = Supply::new(problem)?;
    // Finishing will search the positions, and greedy's start is work for one thread.
    let (greedy, _) =
        rayon::join(|| Greedy::new(&supply), || supply.is_free().then(|| problem.network.index()));
    let own = |stage: Control| if questions.len() == 1 { control.clone() } else { stage };
    let mut solvers: Vec<Result<Box<dyn Solver>, Error>> = Vec::new();
    let mut hint = Hint::default();
    for (rank, &question) in questions.iter().enumerate() {
        let waiting = questions.len() - rank - 1;
        let control = own(turn(control, 2.0 / (waiting + 2) as f64));
        solvers.push(begin(&greedy, question, &hint, &control).and_then(|mut solver| {
            solver.survey(&control)?;
            if waiting > 0 {
                hint = solver.hint();
            }
            Ok(solver)
        }));
    }
    while !control.should_stop() && solvers.iter().flatten().any(|solver| solver.is_open()) {
        let mut open: Vec<_> =
            solvers.iter_mut().flatten().filter(|solver| solver.is_open()).rev().collect();
        while let Some(solver) = open.pop() {
            solver.prove(&own(turn(control, 1.0 / (open.len() + 1) as f64)))?;
        }
    }
    let place = |solver: Box<dyn Solver + '_>| {
        let Found { picks, radius, value, bound } = solver.found();
        Placement { gateways: supply.gateways(&picks), max_hops: radius, value, bound }
    };
    Ok(solvers.into_iter().map(|solver| solver.map(place)).collect())
}

fn begin<'a>(
    greedy: &'a Greedy<'a>,
    question: Question,
    hint: &Hint,
    control: &Control,
) -> Result<Box<dyn Solver + 'a>, Error> {
    Ok(match question {
        Question::Fewest(max_hops) => {
            let radius = max_hops.min(greedy.supply.network.node_count() as u32);
            Box::new(Fewest::new(greedy, &Task::whole(greedy.supply, radius), hint)?)
        }
        Question::LeastHops(k) => Box::new(LeastRadius::new(greedy, k, hint, control)?),
    })
}

/// The work on one question. It has a valid plan from the start.
trait Solver {
    /// Searches, and bounds as far as that is cheap.
    fn survey(&mut self, control: &Control) -> Result<(), Error>;
    /// Goes on until the plan is proved optimal or `control` stops.
    fn prove(&mut self, control: &Control) -> Result<(), Error>;
    fn is_open(&self) -> bool;
    fn hint(&self) -> Hint;
    fn found(&self) -> Found;
}

/// What one question passes on to the next.
#[derive(Default)]
struct Hint {
    witnesses: Vec<Node>,
    picks: Vec<Pick>,
}

struct Found {
    picks: Vec<Pick>,
    radius: u32,
    value: f64,
    bound: f64,
}

/// The terms for one of several jobs, which gets a `share` of the time that is left. A single
/// thread does not share the clock, since its answer must not depend on its speed.
fn turn(control: &Control, share: f64) -> Control {
    match control.remaining().filter(|_| share < 1.0 && control.threads() > 1) {
        Some(left) => control.child().with_time_limit(left.mul_f64(share)),
        None => control.child(),
    }
}

/// A stage that runs out of time has not failed: the best plan so far stands.
fn unless_stopped(result: Result<(), Error>) -> Result<(), Error> {
    result.or_else(|error| if error == Error::Stopped { Ok(()) } else { Err(error) })
}
