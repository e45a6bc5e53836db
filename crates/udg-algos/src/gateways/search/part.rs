//! The fewest gateways for one independent part of a network.

use super::Hint;
use super::greedy::Greedy;
use super::polish::polish;
use super::pursuit::{Level, Pursuit, VAST_NEEDS};
use super::scoreboard::{Scoreboard, Standing};
use super::supply::Pick;
use super::task::{Need, Task};
use crate::{Control, Error, Node, Progress};

/// With more gateways than this, the witness loop is not even tried on a vast part.
const VAST_PICKS: usize = 200;
const MOST_ROUNDS: usize = 60;
/// Within this many hops, and with at most this many needs for each gateway, every need gets a row.
const SHORT_RADIUS: u32 = 2;
const SMALL_CELL: usize = 50;
/// The swaps for each gateway in the first pass of polishing. Each further pass has three times more.
const FIRST_SWAPS: u64 = 50;
/// On a vast part the first pass must get round quickly, as greedy has left every patch poor.
const FIRST_VAST_SWAPS: u64 = 7;
const MOST_PASSES: u32 = 8;
/// More witnesses raise a vast part's bound by a few percent, but slow all else. With twice
/// [`TIGHT_PACE`] seconds left for each node it takes this many more for each gateway, and with
/// more time up to double.
const HARD_WITNESSES: f64 = 9.0;
const TIGHT_PACE: f64 = 12e-6;
/// On a vast part the relaxation gets at most this share of the time that is left.
const RELAXATION_SHARE: f64 = 0.6;

pub(super) struct Part<'a> {
    greedy: &'a Greedy<'a>,
    pub(super) pursuit: Pursuit<'a>,
    pub(super) best: Vec<Pick>,
    cost: f64,
    /// Its place on the scoreboard.
    rank: usize,
    is_polishing: bool,
    passes: u32,
    /// The number of witnesses when the bound was last worked out.
    relaxed_rows: usize,
}

impl<'a> Part<'a> {
    /// With the greedy plan, and the nodes that cannot be served.
    pub(super) fn new(
        greedy: &'a Greedy<'a>,
        rank: usize,
        task: Task,
        hint: &Hint,
    ) -> (Self, Vec<Node>) {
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
            Self {
                greedy,
                rank,
                is_polishing: false,
                pursuit,
                best: first.picks,
                cost,
                passes: 0,
                relaxed_rows: 0,
            },
            first.hopeless,
        )
    }

    pub(super) fn size(&self) -> usize {
        self.pursuit.model.task.needs.len()
    }

    pub(super) fn standing(&self) -> Standing {
        (self.cost, self.pursuit.bound.min(self.cost))
    }

    /// Sums of the same costs in another order may differ in their last digits.
    pub(super) fn is_open(&self) -> bool {
        self.pursuit.bound < self.cost * (1.0 - 1e-12)
    }

    pub(super) fn survey(&mut self, board: &Scoreboard, control: &Control) -> Result<(), Error> {
        if control.should_stop() {
            return Err(Error::Stopped);
        }
        let is_vast = self.size() > VAST_NEEDS && self.best.len() > VAST_PICKS;
        let task = &self.pursuit.model.task;
        if !is_vast
            && self.is_open()
            && task.radius <= SHORT_RADIUS
            && self.size() <= SMALL_CELL * self.best.len()
        {
            self.pursuit.watch_everyone();
            return self.tighten(Level::Bound, 1, board, control);
        }
        if !is_vast && self.search(board, control)? {
            return self.tighten(Level::Bound, 3, board, control);
        }
        self.is_polishing = true;
        self.pursuit.model.is_final = is_vast;
        self.pursuit.saturate(self.best.len());
        if is_vast {
            let pace = control
                .remaining()
                .map_or(f64::INFINITY, |left| left.as_secs_f64() / self.size() as f64);
            let extra = ((pace - TIGHT_PACE) / TIGHT_PACE).clamp(0.0, 2.0) * HARD_WITNESSES;
            self.pursuit.watch_hardest((extra * self.best.len() as f64) as usize);
        }
        self.polish_and_relax(board, control)
    }

    pub(super) fn prove(&mut self, board: &Scoreboard, control: &Control) -> Result<(), Error> {
        while self.is_open() && self.is_polishing && self.passes < MOST_PASSES {
            let before = self.cost;
            self.polish_and_relax(board, control)?;
            self.is_polishing = self.cost < before || self.size() > VAST_NEEDS;
        }
        self.tighten(Level::Exact, usize::MAX, board, control)
    }

    /// Lets the cover grow whenever a short search cannot hold its size, until it serves everyone.
    /// Returns whether that came to an end.
    fn search(&mut self, board: &Scoreboard, control: &Control) -> Result<bool, Error> {
        let mut target = self.pursuit.bound;
        for _ in 0..MOST_ROUNDS {
            if !self.is_open() {
                return Ok(true);
            }
            if self.pursuit.is_leaking() {
                break;
            }
            target = self.pursuit.cover(Some(target), Level::Search, &control.child())?.max(target);
            if !self.test(board, control) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Asks for a better plan than the best, until the engine finds none at this `level`.
    fn tighten(
        &mut self,
        level: Level,
        rounds: usize,
        board: &Scoreboard,
        control: &Control,
    ) -> Result<(), Error> {
        for _ in 0..rounds {
            if !self.is_open() {
                break;
            }
            let before = self.cost;
            // With a row for everyone, any cover is a plan, and the engine may go as low as it can.
            let is_complete = self.pursuit.watches_everyone();
            let target =
                (!is_complete && !self.pursuit.model.supply.has_costs()).then_some(before - 1.0);
            if is_complete {
                self.pursuit.picks.clone_from(&self.best);
            }
            let (live, rank) = (board.clone(), self.rank);
            let listener = move |news: Progress| {
                live.post(
                    rank,
                    news.objective.filter(|_| is_complete).unwrap_or(before),
                    news.lower_bound.unwrap_or(0.0),
                );
            };
            self.pursuit.cover(target, level, &control.child().with_progress(listener))?;
            if !self.test(board, control) && self.cost >= before {
                break;
            }
        }
        Ok(())
    }

    /// One more pass over the plan, longer than the last, beside a bound for any new witnesses.
    fn polish_and_relax(&mut self, board: &Scoreboard, control: &Control) -> Result<(), Error> {
        self.pursuit.prepare(control)?;
        let first = if self.size() > VAST_NEEDS { FIRST_VAST_SWAPS } else { FIRST_SWAPS };
        let steps = first * 3_u64.pow(self.passes);
        self.passes += 1;
        let pass =
            control.child().with_seed(control.seed().wrapping_add(u64::from(self.passes) << 32));
        let rows = self.pursuit.model.witnesses().len();
        let relax = || match control.remaining().filter(|_| self.size() > VAST_NEEDS) {
            _ if rows == self.relaxed_rows => Ok(0.0),
            Some(left) => {
                self.pursuit.relax(&control.child().with_time_limit(left.mul_f64(RELAXATION_SHARE)))
            }
            None => self.pursuit.relax(control),
        };
        let (bound, picks) =
            rayon::join(relax, || polish(&self.pursuit.model, &self.best, steps, &pass));
        (self.pursuit.bound, self.relaxed_rows) = (self.pursuit.bound.max(bound?), rows);
        self.offer(picks);
        self.report(board);
        Ok(())
    }

    /// Takes the last cover if it is a better plan or is soon repaired into one. Returns whether it
    /// is still cheaper than the best plan.
    fn test(&mut self, board: &Scoreboard, control: &Control) -> bool {
        let cost = self.pursuit.model.supply.total_cost(&self.pursuit.picks);
        if cost < self.cost {
            let (_, mended) = self.pursuit.test_and_mend(self.greedy, self.best.len(), control);
            if self.pursuit.holes() == 0 {
                self.offer(self.pursuit.picks.clone());
            } else if let Some(mended) = mended {
                self.offer(mended);
            }
        }
        self.report(board);
        cost < self.cost
    }

    fn offer(&mut self, picks: Vec<Pick>) {
        let cost = self.pursuit.model.supply.total_cost(&picks);
        if cost < self.cost {
            (self.cost, self.best) = (cost, picks);
        }
    }

    fn report(&self, board: &Scoreboard) {
        board.post(self.rank, self.cost, self.pursuit.bound);
    }
}
