//! Dominating sets that hang together.

mod bound;
mod connect;
mod patch;
mod start;
mod swaps;

use std::sync::{Mutex, MutexGuard, PoisonError};

use fastrand::Rng;
use udg_lp::{Bounds, PartBounds, Tolerance};

pub(crate) use self::connect::connect;
pub(super) use self::start::prune;

use self::bound::Relaxation;
use self::patch::Patch;
use super::{Plan, Problem};
use crate::locality::components_breadth_first;
use crate::{Control, Error, Node, Solution};

/// One component of the network.
struct Part<'a> {
    nodes: &'a [Node],
    patch: Patch,
}

/// What the search and the proof share.
struct Board<'a> {
    parts: Vec<Part<'a>>,
    state: Mutex<State>,
    control: &'a Control,
}

struct State {
    /// The best set of each part, in the part's own numbering.
    incumbents: Vec<Vec<Node>>,
    bounds: PartBounds,
}

/// A connected dominating set of each component.
pub(super) fn solve(problem: &Problem, control: &Control) -> Result<Solution<Plan>, Error> {
    let graph = problem.network.graph();
    let mut members = components_breadth_first(graph);
    members.sort_by_key(Vec::len);
    let (mut parts, mut incumbents, mut bounds) = (Vec::new(), Vec::new(), PartBounds::default());
    for nodes in &members {
        let weights = nodes.iter().map(|&node| problem.weight(node)).collect();
        let patch = Patch::whole(graph.induced(nodes), weights);
        let chosen = start::grow(&patch);
        let own = Bounds::new(Tolerance::for_sums_of(patch.weights.iter().copied()), control);
        let own = own.with_incumbent(patch.weight_of(&chosen));
        bounds.push(own.with_lower(bound::by_counting(&patch)));
        incumbents.push(chosen);
        parts.push(Part { nodes, patch });
    }
    bounds.report(control);
    let board = Board { parts, state: Mutex::new(State { incumbents, bounds }), control };
    board.run()?;

    let (state, mut chosen) = (board.lock(), Vec::new());
    for (part, own) in board.parts.iter().zip(&state.incumbents) {
        chosen.extend(own.iter().map(|&node| part.nodes[node as usize]));
    }
    let solution = problem.solution(chosen).with_part_bounds(&state.bounds);
    Ok(solution)
}

impl Board<'_> {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The parts that are not proved yet, for as long as there is time.
    fn open(&self) -> impl Iterator<Item = (usize, Bounds)> + '_ {
        let open = |part: usize| {
            let bounds = &self.lock().bounds[part];
            (!bounds.is_closed()).then(|| (part, bounds.clone()))
        };
        (0..self.parts.len()).filter_map(open).take_while(|_| !self.control.should_stop())
    }

    fn update(&self, part: usize, chosen: Option<Vec<Node>>, bound: f64) {
        let State { incumbents, bounds } = &mut *self.lock();
        let mut weight = f64::INFINITY;
        if let Some(chosen) = chosen {
            weight = self.parts[part].patch.weight_of(&chosen);
            if weight <= bounds[part].incumbent() {
                incumbents[part] = chosen;
            }
        }
        if bounds.update(part, |bounds| (bounds.improve(weight), bounds.raise(bound))) {
            bounds.report(self.control);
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
        for (part, _) in self.open() {
            let start = self.lock().incumbents[part].clone();
            let chosen = self.parts[part].patch.improve(start, rng, control);
            self.update(part, Some(chosen), 0.0);
        }
    }

    /// Works on the bound of all open parts. Returns whether there was anything to try.
    fn prove(&self, all: &mut [Relaxation], round: u32, control: &Control) -> Result<bool, Error> {
        let mut has_tried = false;
        for (part, bounds) in self.open() {
            let patch = &self.parts[part].patch;
            match all[part].tighten(patch, bounds, round, control) {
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
