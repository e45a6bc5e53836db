//! Dominating sets that hang together.

mod bound;
mod connect;
mod patch;
mod start;
mod swaps;

use std::sync::{Mutex, MutexGuard, PoisonError};

use fastrand::Rng;

pub(crate) use self::connect::connect;
pub(super) use self::start::prune;

use self::bound::Relaxation;
use self::patch::Patch;
use super::Problem;
use crate::locality::components_breadth_first;
use crate::{Control, Error, Node};

/// One component of the network.
struct Part<'a> {
    nodes: &'a [Node],
    patch: Patch,
}

/// The best set of a part, in its own numbering, and its bound.
#[derive(Clone)]
struct Standing {
    chosen: Vec<Node>,
    weight: f64,
    bound: f64,
}

impl Standing {
    fn is_open(&self) -> bool {
        self.bound < self.weight
    }
}

/// What the search and the proof share.
struct Board<'a> {
    parts: Vec<Part<'a>>,
    state: Mutex<State>,
    control: &'a Control,
}

struct State {
    standings: Vec<Standing>,
    weight: f64,
    bound: f64,
}

/// A connected dominating set of each component, and how much heavier than the optimum it can be.
pub(super) fn solve(problem: &Problem, control: &Control) -> Result<(Vec<Node>, f64), Error> {
    let graph = problem.network.graph();
    let mut members = components_breadth_first(graph);
    members.sort_by_key(Vec::len);
    let (mut parts, mut standings) = (Vec::new(), Vec::new());
    for nodes in &members {
        let weights = nodes.iter().map(|&node| problem.weight(node)).collect();
        let patch = Patch::whole(graph.induced(nodes), weights);
        let chosen = start::grow(&patch);
        let bound = bound::by_counting(&patch);
        standings.push(Standing { weight: patch.weight_of(&chosen), chosen, bound });
        parts.push(Part { nodes, patch });
    }
    let (weight, bound) =
        standings.iter().fold((0.0, 0.0), |sums, one| (sums.0 + one.weight, sums.1 + one.bound));
    control.report(Some(weight), Some(f64::min(bound, weight)));
    let board = Board { parts, state: Mutex::new(State { standings, weight, bound }), control };
    board.run()?;

    let (state, mut chosen, mut gap) = (board.lock(), Vec::new(), 0.0);
    for (part, standing) in board.parts.iter().zip(&state.standings) {
        chosen.extend(standing.chosen.iter().map(|&node| part.nodes[node as usize]));
        gap += (standing.weight - standing.bound).max(0.0);
    }
    Ok((chosen, gap))
}

impl Board<'_> {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The parts that are not proved yet, for as long as there is time.
    fn open(&self) -> impl Iterator<Item = (usize, Standing)> + '_ {
        let standing = |part: usize| {
            let standing = &self.lock().standings[part];
            standing.is_open().then(|| (part, standing.clone()))
        };
        (0..self.parts.len()).filter_map(standing).take_while(|_| !self.control.should_stop())
    }

    fn update(&self, part: usize, chosen: Option<Vec<Node>>, bound: f64) {
        let state = &mut *self.lock();
        let standing = &mut state.standings[part];
        let before = (standing.weight, standing.bound);
        if let Some(chosen) = chosen {
            let weight = self.parts[part].patch.weight_of(&chosen);
            if weight <= standing.weight {
                (standing.chosen, standing.weight) = (chosen, weight);
            }
        }
        standing.bound = standing.bound.max(bound).min(standing.weight);
        if before != (standing.weight, standing.bound) {
            state.weight += standing.weight - before.0;
            state.bound += standing.bound - before.1;
            self.control.report(Some(state.weight), Some(state.bound.min(state.weight)));
        }
    }

    fn run(&self) -> Result<(), Error> {
        for (part, _) in self.open() {
            self.update(part, start::join_greedy(&self.parts[part].patch, self.control)?, 0.0);
        }
        let mut rng = Rng::with_seed(self.control.seed());
        let mut relaxations: Vec<Relaxation> =
            self.parts.iter().map(|part| Relaxation::new(&part.patch)).collect();
        let is_open = || self.open().next().is_some();
        if self.control.threads() == 1 {
            for round in (0..).take_while(|_| is_open()) {
                (0..=round).for_each(|_| self.search(&mut rng, self.control));
                self.prove(&mut relaxations, round, self.control)?;
            }
            return Ok(());
        }
        let stage = self.control.child();
        std::thread::scope(|scope| {
            scope.spawn(|| {
                while !stage.should_stop() && is_open() {
                    self.search(&mut rng, &stage);
                }
                stage.cancel();
            });
            let mut rounds = (0..).take_while(|_| !stage.should_stop() && is_open());
            let ended = rounds.try_for_each(|round| {
                // A round may have nothing to do, as when the only part left is very large.
                if !self.prove(&mut relaxations, round, &stage)? {
                    std::thread::sleep(std::time::Duration::from_millis(5));
                }
                Ok(())
            });
            stage.cancel();
            ended
        })
    }

    /// Searches all open parts once over.
    fn search(&self, rng: &mut Rng, control: &Control) {
        for (part, standing) in self.open() {
            let chosen = self.parts[part].patch.improve(standing.chosen, rng, control);
            self.update(part, Some(chosen), 0.0);
        }
    }

    /// Works on the bound of all open parts. Returns whether there was anything to try.
    fn prove(&self, all: &mut [Relaxation], round: u32, control: &Control) -> Result<bool, Error> {
        let mut has_tried = false;
        for (part, standing) in self.open() {
            let patch = &self.parts[part].patch;
            match all[part].tighten(patch, &standing, round, control) {
                Ok(Some((chosen, bound))) => {
                    self.update(part, chosen, bound);
                    has_tried = true;
                }
                Ok(None) | Err(Error::Stopped) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(has_tried)
    }
}
