//! The fewest, or cheapest, gateways for a hop limit.

use rayon::prelude::*;

use super::greedy::Greedy;
use super::part::Part;
use super::scoreboard::{Scoreboard, sum};
use super::supply::{Pick, Supply};
use super::task::Task;
use super::{Found, Hint, Solver, turn, unless_stopped};
use crate::{Control, Error, Infeasible, Node};

/// Works on each independent part of the network: first a plan for all, then a bound for all, and
/// only then the proofs, so that a hard part cannot starve the others.
pub(super) struct Fewest<'a> {
    supply: &'a Supply<'a>,
    radius: u32,
    /// The smallest first.
    parts: Vec<Part<'a>>,
}

impl<'a> Fewest<'a> {
    /// With the greedy plan. `hint` is what a search with another hop limit has learnt.
    pub(super) fn new(greedy: &'a Greedy<'a>, task: &Task, hint: &Hint) -> Result<Self, Error> {
        let supply = greedy.supply;
        let mut tasks = task.split(supply);
        tasks.sort_by_key(|task| task.needs.len());
        let (parts, hopeless): (Vec<Part>, Vec<Vec<Node>>) = tasks
            .into_par_iter()
            .enumerate()
            .map(|(rank, task)| Part::new(greedy, rank, task, hint))
            .unzip();
        let hopeless = supply.layout.restore(hopeless.concat());
        if hopeless.is_empty() {
            Ok(Self { supply, radius: task.radius, parts })
        } else {
            Err(unservable(supply, hopeless))
        }
    }
}

impl Solver for Fewest<'_> {
    fn survey(&mut self, control: &Control) -> Result<(), Error> {
        let board = Scoreboard::new(self.parts.iter().map(Part::standing).collect(), control);
        self.parts
            .par_iter_mut()
            .rev()
            .with_max_len(1)
            .try_for_each(|part| unless_stopped(part.survey(&board, control)))
    }

    fn prove(&mut self, control: &Control) -> Result<(), Error> {
        let board = Scoreboard::new(self.parts.iter().map(Part::standing).collect(), control);
        while !control.should_stop() && self.is_open() {
            let mut open: Vec<&mut Part> =
                self.parts.iter_mut().filter(|part| part.is_open()).collect();
            open.reverse();
            while let Some(part) = open.pop() {
                let claim = |part: &Part| (part.size() as f64).powf(0.75);
                let share =
                    claim(part) / open.iter().fold(claim(part), |sum, other| sum + claim(other));
                unless_stopped(part.prove(&board, &turn(control, share)))?;
            }
        }
        Ok(())
    }

    fn is_open(&self) -> bool {
        self.parts.iter().any(Part::is_open)
    }

    fn hint(&self) -> Hint {
        let mut witnesses: Vec<Node> = self
            .parts
            .iter()
            .flat_map(|part| part.pursuit.witnesses())
            .map(|need| need.node)
            .collect();
        witnesses.sort_unstable();
        Hint { witnesses, picks: self.found().picks }
    }

    fn found(&self) -> Found {
        let picks: Vec<Pick> = self.parts.iter().flat_map(|part| part.best.clone()).collect();
        let value = self.supply.total_cost(&picks);
        Found {
            picks,
            radius: self.radius,
            value,
            bound: if self.is_open() {
                sum(self.parts.iter().map(Part::standing)).1
            } else {
                value
            },
        }
    }
}

/// The error for `nodes` that even all sites together cannot serve.
fn unservable(supply: &Supply, nodes: Vec<Node>) -> Error {
    let reason = match supply.redundancy {
        1 => Infeasible::Unreachable { range_needed: None },
        demand => Infeasible::TooLittleChoice { demand: demand as usize },
    };
    Error::Infeasible { reason, nodes }
}
