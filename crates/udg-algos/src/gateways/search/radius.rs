//! The least hop limit that k gateways can keep.

use super::greedy::Greedy;
use super::pursuit::{Level, Pursuit};
use super::recentre::recentre;
use super::supply::{Pick, Supply};
use super::task::Task;
use super::{Found, fewest, unless_stopped};
use crate::{Control, Error, Infeasible, Node};

/// Bisects on the radius with quick searches, then proves upwards from the bound. The witnesses
/// carry over from one radius to the next. A radius of 0 must have been ruled out.
pub(super) fn solve(
    supply: &Supply,
    greedy: &Greedy,
    k: usize,
    control: &Control,
) -> Result<Found, Error> {
    let mut search = Search::new(supply, greedy, k, control)?;
    search.bisect_greedily();
    if supply.redundancy == 1 && supply.layout.graph.node_count() > 50_000 {
        search.offer(recentre(supply, search.best.clone(), k, control));
    }
    unless_stopped(search.bisect())?;
    unless_stopped(search.prove())?;
    let Search { best, radius, bound, .. } = search;
    Ok(Found { picks: best, radius, value: f64::from(radius), bound: f64::from(bound) })
}

struct Search<'a> {
    supply: &'a Supply<'a>,
    greedy: &'a Greedy<'a>,
    control: &'a Control,
    k: usize,
    /// Every node, as if there were no kept gateways.
    everyone: Task,
    best: Vec<Pick>,
    radius: u32,
    bound: u32,
    witnesses: Vec<Node>,
    /// The model of the last radius tried, which the next attempt may go on with.
    pursuit: Option<Pursuit<'a>>,
}

impl<'a> Search<'a> {
    fn new(
        supply: &'a Supply<'a>,
        greedy: &'a Greedy<'a>,
        k: usize,
        control: &'a Control,
    ) -> Result<Self, Error> {
        let unlimited = supply.layout.graph.node_count() as u32 + 1;
        let everyone = Task::left_by(supply, [], supply.layout.graph.nodes(), unlimited);
        let first = reach_everyone(supply, greedy, &Task::whole(supply, unlimited), k, control)?;
        let mut search = Self {
            supply,
            greedy,
            control,
            k,
            everyone,
            best: Vec::new(),
            radius: u32::MAX,
            bound: 1,
            witnesses: Vec::new(),
            pursuit: None,
        };
        search.offer(first);
        Ok(search)
    }

    /// Takes `picks`, at most k, if they beat the best plan.
    fn offer(&mut self, picks: Vec<Pick>) {
        let all = [self.supply.kept.as_slice(), &picks].concat();
        let radius = self.everyone.shortfall(self.supply, &all, self.everyone.radius).worst;
        if radius < self.radius {
            (self.best, self.radius) = (picks, radius);
            self.report();
        }
    }

    fn report(&self) {
        self.control.report(Some(f64::from(self.radius)), Some(f64::from(self.bound)));
    }

    fn bisect_greedily(&mut self) {
        let mut floor = 1;
        // The greedy rule is too rough for the last few hops to be worth finding.
        while floor + floor / 4 < self.radius && !self.control.should_stop() {
            let radius = (f64::from(floor) * f64::from(self.radius - 1)).sqrt() as u32;
            let attempt = self.greedy.complete(&Task::whole(self.supply, radius), Vec::new());
            if attempt.picks.len() <= self.k && attempt.hopeless.is_empty() {
                self.offer(attempt.picks);
            } else {
                floor = radius + 1;
                self.witnesses = attempt.causes.iter().map(|need| need.node).collect();
                if !attempt.hopeless.is_empty() {
                    self.bound = floor;
                }
            }
        }
    }

    fn bisect(&mut self) -> Result<(), Error> {
        let mut floor = self.bound.max(self.radius / 2);
        while floor < self.radius {
            let radius = (floor + self.radius - 1) / 2;
            if !self.attempt(radius, Level::Bound)? {
                floor = radius + 1;
            }
        }
        Ok(())
    }

    fn prove(&mut self) -> Result<(), Error> {
        let mut radius = self.radius;
        while radius > self.bound {
            radius = (self.bound + radius - 1) / 2;
            self.attempt(radius, Level::Bound)?;
            radius = radius.min(self.radius);
        }
        while self.bound < self.radius {
            self.attempt(self.bound, Level::Exact)?;
        }
        Ok(())
    }

    /// Whether a plan within `radius` was found. Raises the bound if there is provably none.
    fn attempt(&mut self, radius: u32, level: Level) -> Result<bool, Error> {
        let Some(mut pursuit) = self.pursue(radius) else { return Ok(false) };
        let k = self.k as f64;
        while self.radius > radius {
            if self.control.should_stop() {
                return Err(Error::Stopped);
            }
            if pursuit.cover(Some(k), level, self.control)? > k {
                break;
            }
            let shortfall = pursuit.test();
            if shortfall.worst < self.radius {
                self.offer(pursuit.picks.clone());
            }
            if self.radius > radius && pursuit.picks.len() + pursuit.holes() / 2 < self.k {
                let repaired =
                    self.greedy.complete(&pursuit.model.task, pursuit.picks.clone()).picks;
                if repaired.len() <= self.k {
                    self.offer(repaired);
                }
            }
        }
        if pursuit.bound > k {
            self.bound = self.bound.max(radius + 1);
            self.report();
        }
        self.witnesses = pursuit.witnesses().map(|need| need.node).collect();
        self.pursuit = Some(pursuit);
        Ok(self.radius <= radius)
    }

    /// The witness loop for `radius`, or `None` if some node has no site that near.
    fn pursue(&mut self, radius: u32) -> Option<Pursuit<'a>> {
        let picks = match self.pursuit.take() {
            Some(last) if last.model.task.radius == radius => return Some(last),
            Some(last) => last.picks,
            None => self.best.clone(),
        };
        let task = Task::whole(self.supply, radius);
        if !self.supply.is_free() && !self.greedy.complete(&task, Vec::new()).hopeless.is_empty() {
            self.bound = self.bound.max(radius + 1);
            return None;
        }
        let witnesses = self.witnesses.iter().filter_map(|&node| task.need_of(node)).collect();
        Some(Pursuit::new(self.supply, task, witnesses, picks))
    }
}

/// At most `k` picks that do `task`, whose radius is no limit. One site may join several components.
fn reach_everyone(
    supply: &Supply,
    greedy: &Greedy,
    task: &Task,
    k: usize,
    control: &Control,
) -> Result<Vec<Pick>, Error> {
    let quick = greedy.complete(task, Vec::new());
    if quick.picks.len() <= k && quick.hopeless.is_empty() {
        return Ok(quick.picks);
    }
    let Found { picks, bound, .. } = fewest::solve(supply, greedy, task, &control.child())?;
    if picks.len() <= k {
        return Ok(picks);
    }
    if bound <= k as f64 {
        return Err(Error::Stopped);
    }
    // Blame the nodes that are left when the gateways go where they reach the most.
    let components = &supply.components;
    let reached = |pick: &Pick| {
        let mut labels: Vec<usize> = pick
            .heard
            .iter()
            .map(|&node| components.label(supply.layout.original[node as usize]))
            .collect();
        labels.sort_unstable();
        labels.dedup();
        labels.into_iter().map(|label| components.members(label).len()).sum::<usize>()
    };
    let (enough, mut picks) = (picks.len(), picks);
    picks.sort_by_cached_key(|pick| std::cmp::Reverse(reached(pick)));
    let left = task.shortfall(supply, &picks[..k], task.radius).unserved;
    let reason = Infeasible::TooFewSites { k, needed: bound.ceil() as usize, enough };
    Err(Error::Infeasible {
        reason,
        nodes: supply.layout.restore(left.iter().map(|need| need.node)),
    })
}
