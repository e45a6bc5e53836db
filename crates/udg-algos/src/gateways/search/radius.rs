//! The least hop limit that k gateways can keep.

use super::fewest::Fewest;
use super::greedy::Greedy;
use super::polish::polish;
use super::pursuit::{Level, Pursuit, VAST_NEEDS};
use super::recentre::recentre;
use super::supply::{Pick, Supply};
use super::task::Task;
use super::{Found, Hint, Solver, unless_stopped};
use crate::{Control, Error, Infeasible, Node};

/// Below this many nodes a round of the witness loop is cheap enough to do all the spreading.
const RECENTRED_NODES: usize = 50_000;

/// With more gateways than this, bisection is not even tried on a vast network.
const VAST_PICKS: usize = 12;
/// A witness loop that needs more rounds than this will need very many.
const MOST_ROUNDS: usize = 24;
const MOST_PASSES: u64 = 6;

/// Bisects on the radius with quick searches, then proves what is left. The witnesses carry over
/// from one radius to the next. A radius of 0 must have been ruled out.
pub(super) struct LeastRadius<'a> {
    supply: &'a Supply<'a>,
    greedy: &'a Greedy<'a>,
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

impl Solver for LeastRadius<'_> {
    fn survey(&mut self, control: &Control) -> Result<(), Error> {
        let supply = self.supply;
        if supply.redundancy == 1
            && supply.leave_out == 0
            && self.everyone.needs.len() > RECENTRED_NODES
        {
            supply.sweeping_meanwhile(control, || {
                self.offer(recentre(supply, self.best.clone(), self.k, control), control)
            });
        }
        let mut search = || {
            if self.everyone.needs.len() > VAST_NEEDS && self.k > VAST_PICKS
                || !self.bisect(control)?
            {
                self.raise_bound(control)?;
                self.descend(control)?;
            }
            Ok(())
        };
        unless_stopped(search())
    }

    fn prove(&mut self, control: &Control) -> Result<(), Error> {
        while self.is_open() && !control.should_stop() {
            unless_stopped(
                self.attempt((self.bound + self.radius - 1) / 2, Level::Exact, usize::MAX, control)
                    .map(drop),
            )?;
        }
        Ok(())
    }

    fn is_open(&self) -> bool {
        self.bound < self.radius
    }

    fn hint(&self) -> Hint {
        Hint { witnesses: self.witnesses.clone(), picks: self.best.clone() }
    }

    fn found(&self) -> Found {
        Found {
            picks: self.best.clone(),
            radius: self.radius,
            value: self.radius.into(),
            bound: self.bound.into(),
        }
    }
}

impl<'a> LeastRadius<'a> {
    /// With a greedy plan. `hint` is what a search with another k has learnt.
    pub(super) fn new(
        greedy: &'a Greedy<'a>,
        k: usize,
        hint: &Hint,
        control: &Control,
    ) -> Result<Self, Error> {
        let supply = greedy.supply;
        let unlimited = supply.layout.graph.node_count() as u32 + 1;
        let everyone = Task::left_by(supply, &[], unlimited);
        let (best, witnesses) = (Vec::new(), Vec::new());
        let mut search = Self {
            supply,
            greedy,
            k,
            everyone,
            best,
            radius: u32::MAX,
            bound: 1,
            witnesses,
            pursuit: None,
        };
        if (1..=k).contains(&hint.picks.len()) {
            search.offer(hint.picks.clone(), control);
        } else {
            search.offer(
                reach_everyone(greedy, &Task::whole(supply, unlimited), k, control)?,
                control,
            );
        }
        supply.sweeping_meanwhile(control, || search.bisect_greedily(control));
        search.witnesses.extend(&hint.witnesses);
        search.witnesses.sort_unstable();
        search.witnesses.dedup();
        Ok(search)
    }

    /// Takes `picks`, at most k, if they beat the best plan.
    fn offer(&mut self, picks: Vec<Pick>, control: &Control) {
        let all = [self.supply.kept.as_slice(), &picks].concat();
        let radius = self.everyone.shortfall(self.supply, &all, self.everyone.radius).worst;
        if radius < self.radius {
            (self.best, self.radius) = (picks, radius);
            self.report(control);
        }
    }

    fn report(&self, control: &Control) {
        control.report(Some(self.radius.into()), Some(self.bound.into()));
    }

    fn bisect_greedily(&mut self, control: &Control) {
        let mut floor = 1;
        let mut radius = rescaled(self.radius, self.best.len() as f64, self.k);
        // The greedy rule is too rough for the last few hops to be worth finding.
        while floor + floor / 4 < self.radius && !control.should_stop() {
            radius = radius.min(self.radius - 1 - self.radius / 8).max(floor + floor / 4);
            let attempt = self.greedy.complete(&Task::whole(self.supply, radius), Vec::new());
            let count = attempt.picks.len();
            if count <= self.k && attempt.hopeless.is_empty() {
                self.offer(attempt.picks, control);
            } else {
                floor = radius + 1;
                self.witnesses = attempt.causes.iter().map(|need| need.node).collect();
                if !attempt.hopeless.is_empty() {
                    self.bound = floor;
                }
            }
            radius = rescaled(radius, count as f64, self.k);
        }
    }

    /// Returns whether every witness loop came to an end.
    fn bisect(&mut self, control: &Control) -> Result<bool, Error> {
        // A search that fails proves nothing, so `floor` may run ahead of the bound.
        let mut floor = self.bound.max(self.radius / 2);
        while floor < self.radius {
            let radius = (floor + self.radius - 1) / 2;
            if !self.attempt(radius, Level::Bound, MOST_ROUNDS, control)? {
                return Ok(false);
            }
            floor = if self.radius > radius { radius + 1 } else { floor };
        }
        let (mut radius, mut stride) = (self.radius.saturating_sub(2), 1);
        while radius >= self.bound && self.radius > radius {
            self.attempt(radius, Level::Bound, MOST_ROUNDS, control)?;
            (radius, stride) = (radius.saturating_sub(stride), 2 * stride);
        }
        Ok(true)
    }

    /// Finds the largest radius that the relaxation rules out, with witnesses all over.
    fn raise_bound(&mut self, control: &Control) -> Result<(), Error> {
        if control.should_stop() {
            return Err(Error::Stopped);
        }
        let (mut radius, mut ceiling) = (self.radius * 4 / 5, self.radius);
        let mut is_saturated = false;
        while self.bound < ceiling {
            radius = radius.clamp(self.bound, ceiling - 1);
            let Some(mut pursuit) = self.pursue(radius) else { continue };
            if !std::mem::replace(&mut is_saturated, true) {
                pursuit.saturate(self.k);
            }
            pursuit.prepare(control)?;
            let share = control.remaining().filter(|_| self.everyone.needs.len() > VAST_NEEDS);
            pursuit.bound = pursuit.relax(&share.map_or_else(
                || control.child(),
                |left| control.child().with_time_limit(left / 16),
            ))?;
            if pursuit.bound <= self.k as f64 {
                ceiling = radius;
            }
            let next = rescaled(radius, pursuit.bound, self.k);
            self.put_back(pursuit, control);
            // The next radius up is dear to try, and would hardly be ruled out.
            if next < self.bound && share.is_some() {
                break;
            }
            radius = next;
        }
        Ok(())
    }

    /// Lowers the radius hop by hop, for as long as searches succeed.
    fn descend(&mut self, control: &Control) -> Result<(), Error> {
        let mut passes = 0;
        while self.is_open() && passes < MOST_PASSES {
            let radius = self.radius - 1;
            if let Some(mut pursuit) = self.pursue(radius) {
                pursuit.picks.clone_from(&self.best);
                self.pursuit = Some(pursuit);
            }
            let has_ended = self.attempt(radius, Level::Bound, MOST_ROUNDS, control)?;
            if self.radius > radius {
                passes = 0;
            } else if let Some(pursuit) = self.pursuit.as_mut().filter(|_| !has_ended) {
                pursuit.prepare(control)?;
                let repaired =
                    self.greedy.complete(&pursuit.model.task, pursuit.picks.clone()).picks;
                let pass = control.child().with_seed(control.seed().wrapping_add(passes << 32));
                let polished = polish(&pursuit.model, &repaired, 300 << passes, &pass);
                passes += 1;
                if polished.len() <= self.k {
                    self.offer(polished, control);
                }
            } else {
                break;
            }
        }
        Ok(())
    }

    /// Looks for a plan within `radius`, and raises the bound if there is provably none. Returns
    /// whether the witness loop came to an end within `rounds`.
    fn attempt(
        &mut self,
        radius: u32,
        level: Level,
        rounds: usize,
        control: &Control,
    ) -> Result<bool, Error> {
        let Some(mut pursuit) = self.pursue(radius) else { return Ok(true) };
        let has_ended = self.chase(&mut pursuit, level, rounds, control);
        self.put_back(pursuit, control);
        has_ended
    }

    fn put_back(&mut self, pursuit: Pursuit<'a>, control: &Control) {
        if pursuit.bound > self.k as f64 {
            self.bound = self.bound.max(pursuit.model.task.radius + 1);
            self.report(control);
        }
        self.witnesses = pursuit.witnesses().map(|need| need.node).collect();
        self.pursuit = Some(pursuit);
    }

    fn chase(
        &mut self,
        pursuit: &mut Pursuit,
        level: Level,
        rounds: usize,
        control: &Control,
    ) -> Result<bool, Error> {
        let (radius, k) = (pursuit.model.task.radius, self.k as f64);
        for _ in 0..rounds {
            if pursuit.cover(Some(k), level, &control.child())? > k {
                return Ok(true);
            }
            let (shortfall, mended) = pursuit.test_and_mend(self.greedy, self.k, control);
            if let Some(mended) = mended.filter(|mended| mended.len() <= self.k) {
                self.offer(mended, control);
            }
            if shortfall.worst < self.radius {
                self.offer(pursuit.picks.clone(), control);
            }
            if self.radius <= radius {
                return Ok(true);
            }
            if level != Level::Exact && pursuit.is_leaking() {
                break;
            }
        }
        Ok(false)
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
fn reach_everyone<'a>(
    greedy: &'a Greedy<'a>,
    task: &Task,
    k: usize,
    control: &Control,
) -> Result<Vec<Pick>, Error> {
    let supply = greedy.supply;
    let quick = greedy.complete(task, Vec::new());
    if quick.picks.len() <= k && quick.hopeless.is_empty() {
        return Ok(quick.picks);
    }
    let (mut fewest, control) = (Fewest::new(greedy, task, &Hint::default())?, control.child());
    fewest.survey(&control)?;
    fewest.prove(&control)?;
    let Found { picks, bound, .. } = fewest.found();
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

/// The radius for `k` gateways if `radius` takes `count`, as if cells were discs.
fn rescaled(radius: u32, count: f64, k: usize) -> u32 {
    (f64::from(radius) * (count / k.max(1) as f64).sqrt()) as u32
}
