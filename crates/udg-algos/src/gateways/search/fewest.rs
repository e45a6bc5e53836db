//! The fewest, or cheapest, gateways for a hop limit.

use std::sync::Mutex;

use rayon::prelude::*;

use super::greedy::Greedy;
use super::pursuit::{Level, Pursuit};
use super::supply::{Pick, Supply};
use super::task::{Need, Task};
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
        let (parts, hopeless): (Vec<Part>, Vec<Vec<Node>>) =
            tasks.into_par_iter().map(|task| Part::new(greedy, task, hint)).unzip();
        let hopeless = supply.layout.restore(hopeless.concat());
        if hopeless.is_empty() {
            Ok(Self { supply, radius: task.radius, parts })
        } else {
            Err(unservable(supply, hopeless))
        }
    }

    fn totals<'b>(&self, control: &'b Control) -> Totals<'b> {
        let totals = Totals { control, sums: Mutex::new(sums(&self.parts)) };
        totals.shift((0.0, 0.0));
        totals
    }
}

impl Solver for Fewest<'_> {
    fn survey(&mut self, control: &Control) -> Result<(), Error> {
        let totals = self.totals(control);
        self.parts.par_iter_mut().rev().with_max_len(1).try_for_each(|part| {
            unless_stopped(part.search(&totals, control))?;
            unless_stopped(part.tighten(Level::Bound, &totals, control))
        })
    }

    fn prove(&mut self, control: &Control) -> Result<(), Error> {
        let totals = self.totals(control);
        while !control.should_stop() && self.is_open() {
            let mut open: Vec<&mut Part> =
                self.parts.iter_mut().filter(|part| part.is_open()).collect();
            open.reverse();
            while let Some(part) = open.pop() {
                unless_stopped(part.tighten(Level::Exact, &totals, &turn(control, open.len())))?;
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
            bound: if self.is_open() { sums(&self.parts).1 } else { value },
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

fn sums(parts: &[Part]) -> (f64, f64) {
    parts.iter().map(Part::standing).fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1))
}

/// The cost and the bound of all parts together, for progress reports.
struct Totals<'a> {
    control: &'a Control,
    sums: Mutex<(f64, f64)>,
}

impl Totals<'_> {
    fn shift(&self, (cost, bound): (f64, f64)) {
        if let Ok(mut sums) = self.sums.lock() {
            *sums = (sums.0 + cost, sums.1 + bound);
            self.control.report(Some(sums.0), Some(sums.1));
        }
    }
}

struct Part<'a> {
    greedy: &'a Greedy<'a>,
    pursuit: Pursuit<'a>,
    best: Vec<Pick>,
    cost: f64,
    reported: (f64, f64),
}

impl<'a> Part<'a> {
    /// With the greedy plan, and the nodes that cannot be served.
    fn new(greedy: &'a Greedy<'a>, task: Task, hint: &Hint) -> (Self, Vec<Node>) {
        let (supply, span) = (greedy.supply, task.span());
        let first = greedy.complete(&task, Vec::new());
        let known = &hint.witnesses[hint.witnesses.partition_point(|&node| node < span.start)..];
        let known = known
            .iter()
            .take_while(|&&node| node < span.end)
            .filter_map(|&node| task.need_of(node));
        let mut witnesses: Vec<Need> = known.chain(first.causes).collect();
        witnesses.sort_unstable_by_key(|need| need.node);
        witnesses.dedup();
        let is_inside = |pick: &&Pick| pick.heard.first().is_some_and(|node| span.contains(node));
        let start = hint.picks.iter().filter(is_inside).cloned().collect();
        let most_wanted = task.needs.iter().map(|need| need.demand).max().unwrap_or(0);
        let mut pursuit = Pursuit::new(supply, task, witnesses, start);
        if !supply.has_costs() && pursuit.model.task.spare == 0 {
            pursuit.bound = f64::from(most_wanted);
        }
        let cost = supply.total_cost(&first.picks);
        (
            Self { greedy, reported: (cost, pursuit.bound), pursuit, best: first.picks, cost },
            first.hopeless,
        )
    }

    fn size(&self) -> usize {
        self.pursuit.model.task.needs.len()
    }

    fn standing(&self) -> (f64, f64) {
        (self.cost, self.pursuit.bound.min(self.cost))
    }

    /// Sums of the same costs in another order may differ in their last digits.
    fn is_open(&self) -> bool {
        self.pursuit.bound < self.cost * (1.0 - 1e-12)
    }

    /// Lets the cover grow whenever a short search cannot hold its size, until it serves everyone.
    fn search(&mut self, totals: &Totals, control: &Control) -> Result<(), Error> {
        let mut target = self.pursuit.bound;
        while self.is_open() && !control.should_stop() {
            target = self.pursuit.cover(Some(target), Level::Search, control)?.max(target);
            if !self.test(target, totals) {
                break;
            }
        }
        Ok(())
    }

    /// Asks for a better plan than the best, until the engine finds none at this `level`.
    fn tighten(&mut self, level: Level, totals: &Totals, control: &Control) -> Result<(), Error> {
        while self.is_open() && !control.should_stop() {
            let target = (!self.pursuit.model.supply.has_costs()).then_some(self.cost - 1.0);
            let before = self.cost;
            let cost = self.pursuit.cover(target, level, control)?;
            if !self.test(cost, totals) && self.cost >= before {
                break;
            }
        }
        Ok(())
    }

    /// Takes the last cover, of this `cost`, if it is a better plan or is soon repaired into one.
    /// Returns whether it is still cheaper than the best plan.
    fn test(&mut self, cost: f64, totals: &Totals) -> bool {
        if cost < self.cost {
            let supply = self.pursuit.model.supply;
            self.pursuit.test();
            let holes = self.pursuit.holes();
            if holes == 0 || self.pursuit.is_promising(self.best.len()) {
                let repaired = self
                    .greedy
                    .complete(&self.pursuit.model.task, self.pursuit.picks.clone())
                    .picks;
                if supply.total_cost(&repaired) < self.cost {
                    (self.cost, self.best) = (supply.total_cost(&repaired), repaired);
                }
            }
        }
        let (now, before) = (self.standing(), self.reported);
        if now != before {
            totals.shift((now.0 - before.0, now.1 - before.1));
            self.reported = now;
        }
        cost < self.cost
    }
}
