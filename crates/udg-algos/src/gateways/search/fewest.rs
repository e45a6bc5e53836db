//! The fewest, or cheapest, gateways for a hop limit.

use std::sync::Mutex;

use rayon::prelude::*;

use super::greedy::Greedy;
use super::pursuit::{Level, Pursuit};
use super::supply::{Pick, Supply};
use super::task::Task;
use super::{Found, unless_stopped};
use crate::{Control, Error, Infeasible, Node};

/// Solves each independent part of the network: first a plan for all, then a bound for all, and
/// only then the proofs, so that a hard part cannot starve the others.
pub(super) fn solve(
    supply: &Supply,
    greedy: &Greedy,
    task: &Task,
    control: &Control,
) -> Result<Found, Error> {
    let mut tasks = task.split(supply);
    tasks.sort_by_key(|task| task.needs.len());
    let (mut parts, hopeless): (Vec<Part>, Vec<Vec<Node>>) =
        tasks.into_par_iter().map(|task| Part::new(supply, greedy, task)).unzip();
    let hopeless = supply.layout.restore(hopeless.concat());
    if !hopeless.is_empty() {
        return Err(unservable(supply, hopeless));
    }
    let totals = Totals { control, sums: Mutex::new(sums(&parts)) };
    totals.shift((0.0, 0.0));
    parts.par_iter_mut().rev().with_max_len(1).try_for_each(|part| {
        unless_stopped(part.search(&totals, control))?;
        unless_stopped(part.tighten(Level::Bound, &totals, control))
    })?;
    while !control.should_stop() && parts.iter().any(Part::is_open) {
        let mut waiting: usize = parts.iter().filter(|part| part.is_open()).map(Part::size).sum();
        for part in parts.iter_mut().filter(|part| part.is_open()) {
            // A share of the clock would make a single thread's answer depend on its speed.
            let share =
                control.remaining().filter(|_| control.threads() > 1 && part.size() < waiting);
            let turn = share.map_or_else(
                || control.child(),
                |left| control.child().with_time_limit(left.mul_f64(0.5)),
            );
            unless_stopped(part.tighten(Level::Exact, &totals, &turn))?;
            waiting -= part.size();
        }
    }
    let is_proved = !parts.iter().any(Part::is_open);
    let bound = sums(&parts).1;
    let picks: Vec<Pick> = parts.into_iter().flat_map(|part| part.best).collect();
    let value = supply.total_cost(&picks);
    Ok(Found { picks, radius: task.radius, value, bound: if is_proved { value } else { bound } })
}

/// The error for `nodes` that even all sites together cannot serve.
pub(super) fn unservable(supply: &Supply, nodes: Vec<Node>) -> Error {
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
    fn new(supply: &'a Supply<'a>, greedy: &'a Greedy<'a>, task: Task) -> (Self, Vec<Node>) {
        let first = greedy.complete(&task, Vec::new());
        let most_wanted = task.needs.iter().map(|need| need.demand).max().unwrap_or(0);
        let mut pursuit = Pursuit::new(supply, task, first.causes, Vec::new());
        if !supply.has_costs() {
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
            if holes == 0 || self.pursuit.picks.len() + holes / 2 < self.best.len() {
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
