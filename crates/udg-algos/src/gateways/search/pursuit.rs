//! The witness loop: cover the witnesses, test the cover on everyone, add who was missed.

use rayon::prelude::*;
use udg_lp::cover::{self, Effort, Options};

use super::greedy::Greedy;
use super::model::Model;
use super::supply::{Pick, Supply};
use super::task::{Need, Shortfall, Task};
use crate::{Control, Error};

/// On a task of more needs than this a round takes a good share of a second. Such a task is not
/// settled within any usual time limit, so its stages may share the clock.
pub(super) const VAST_NEEDS: usize = 80_000;

/// The hops between new witnesses, as a share of the radius: in holes, and all over.
const HOLE_SPACING: f64 = 0.4;
const BLANKET_SPACING: f64 = 0.3;

/// The most new witnesses for each gateway: in holes, and all over.
const HOLE_WITNESSES: usize = 8;
const BLANKET_WITNESSES: usize = 30;

/// How hard the engine tries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Search,
    Bound,
    Exact,
}

pub(super) struct Pursuit<'a> {
    pub(super) model: Model<'a>,
    /// The last cover of the witnesses.
    pub(super) picks: Vec<Pick>,
    /// No plan for the task costs less.
    pub(super) bound: f64,
    /// Witnesses that have no rows yet.
    pending: Vec<Need>,
    /// How many the last test added.
    holes: usize,
    rounds: u64,
}

impl<'a> Pursuit<'a> {
    pub(super) fn new(
        supply: &'a Supply<'a>,
        task: Task,
        witnesses: Vec<Need>,
        picks: Vec<Pick>,
    ) -> Self {
        Self {
            model: Model::new(supply, task),
            picks,
            bound: 0.0,
            pending: witnesses,
            holes: 0,
            rounds: 0,
        }
    }

    /// Gives the pending witnesses their rows.
    pub(super) fn prepare(&mut self, control: &Control) -> Result<(), Error> {
        if control.should_stop() {
            return Err(Error::Stopped);
        }
        self.model.add(&self.pending, control)?;
        self.pending.clear();
        self.model.refresh(control)
    }

    /// Adds witnesses all over the task, not only where covers have left holes. Nodes with few links
    /// come first, as they are the hardest to reach. A plan has about `gateways`.
    pub(super) fn saturate(&mut self, gateways: usize) {
        let (graph, task) = (&self.model.supply.layout.graph, &self.model.task);
        let mut needs = task.needs.clone();
        needs.par_sort_by_key(|need| graph.degree(need.node));
        let spacing = (f64::from(task.radius) * BLANKET_SPACING) as u32;
        self.pending = self.model.spread(&[self.pending.as_slice(), &needs].concat(), spacing);
        self.thin_out(BLANKET_WITNESSES * gateways);
        self.pending.sort_unstable_by_key(|need| need.node);
    }

    /// Adds the `count` needs with the fewest links, which even spacing leaves out where they crowd.
    pub(super) fn watch_hardest(&mut self, count: usize) {
        let (graph, mut needs) = (&self.model.supply.layout.graph, self.model.task.needs.clone());
        if count < needs.len() {
            needs.select_nth_unstable_by_key(count, |need| graph.degree(need.node));
            needs.truncate(count);
        }
        self.pending.extend(needs);
        self.pending.sort_unstable_by_key(|need| need.node);
        self.pending.dedup();
    }

    /// In a dense network even a spacing of no hops at all leaves far more witnesses than are of use.
    fn thin_out(&mut self, most: usize) {
        let stride = self.pending.len().div_ceil(most.max(1));
        if stride > 1 {
            self.pending = self.pending.iter().copied().step_by(stride).collect();
        }
    }

    pub(super) fn watch_everyone(&mut self) {
        self.pending.clone_from(&self.model.task.needs);
    }

    pub(super) fn watches_everyone(&self) -> bool {
        self.model.witnesses().len().max(self.pending.len()) == self.model.task.needs.len()
    }

    /// The bound of the linear relaxation, as of the last [`prepare`](Self::prepare).
    pub(super) fn relax(&self, control: &Control) -> Result<f64, Error> {
        let options =
            Options::new().with_lower_bound(self.bound).with_effort(Effort::Bound { steps: 0 });
        let instance = self.model.pose(&[])?.instance;
        let bound = match self.model.task.spare {
            0 if self.model.task.needs.len() > VAST_NEEDS => {
                cover::lower_bound(&instance, control)?
            }
            0 => cover::solve(&instance, &options, &control.child())?.lower_bound,
            spare => {
                cover::solve_partial(&instance, spare, &options, &control.child())?.lower_bound
            }
        };
        Ok(bound)
    }

    /// Covers the witnesses, and stops as soon as `target` is met or ruled out. Returns the cost.
    /// The engine reports its progress on the witnesses to `control`.
    pub(super) fn cover(
        &mut self,
        target: Option<f64>,
        level: Level,
        control: &Control,
    ) -> Result<f64, Error> {
        self.prepare(control)?;
        self.rounds += 1;
        let posed = self.model.pose(&self.picks)?;
        let size = self.picks.len() as u64;
        let effort = match level {
            Level::Search => Effort::Search { steps: 100 + 20 * size },
            Level::Bound => Effort::Bound { steps: 200 + 50 * size },
            Level::Exact => Effort::Exact,
        };
        let mut options = Options::new()
            .with_start(&posed.start)
            .with_lower_bound(self.bound)
            .with_effort(effort);
        if let Some(target) = target {
            options = options.with_target(target);
        }
        let stage = control.clone().with_seed(control.seed().wrapping_add(self.rounds));
        let outcome = match self.model.task.spare {
            0 => cover::solve(&posed.instance, &options, &stage)?,
            spare => cover::solve_partial(&posed.instance, spare, &options, &stage)?,
        };
        self.picks = posed.picks(&outcome.columns);
        self.bound = self.bound.max(outcome.lower_bound);
        Ok(self.model.supply.total_cost(&self.picks))
    }

    /// Tests the cover on everyone. If it leaves holes that may be mended within `count` picks, also
    /// returns it with greedy's picks for those.
    ///
    /// Both are work for one thread. So mending starts at once if it paid last time, and the next
    /// round is got ready beside it; if the run stops, that round learns of it by itself.
    pub(super) fn test_and_mend(
        &mut self,
        greedy: &Greedy,
        count: usize,
        control: &Control,
    ) -> (Shortfall, Option<Vec<Pick>>) {
        let mending = |pursuit: &Self| {
            let (task, picks) = (pursuit.model.task.clone(), pursuit.picks.clone());
            move || greedy.complete(&task, picks).picks
        };
        if self.is_promising(count) && control.threads() > 1 {
            let mend = mending(self);
            let test = || {
                let shortfall = self.test();
                self.is_promising(count).then(|| self.prepare(control));
                shortfall
            };
            let (shortfall, mended) = rayon::join(test, mend);
            return (shortfall, self.is_promising(count).then_some(mended));
        }
        let shortfall = self.test();
        let is_promising = self.is_promising(count);
        (shortfall, is_promising.then(|| rayon::join(mending(self), || self.prepare(control)).0))
    }

    /// Tests the cover on everyone, and picks the next witnesses among those that it misses.
    fn test(&mut self) -> Shortfall {
        let task = &self.model.task;
        let shortfall =
            task.shortfall(self.model.supply, &self.picks, task.radius.saturating_mul(3));
        let spacing = (f64::from(task.radius) * HOLE_SPACING) as u32;
        self.pending.clear();
        if shortfall.unserved.len() > task.spare {
            // The solver leaves out any hole that has few witnesses, so it must learn their sizes.
            let wanted = task.spare;
            let spacings = std::iter::successors(Some(spacing), |&spacing| {
                (spacing > 0).then_some(spacing / 2)
            });
            for spacing in spacings {
                self.pending = self.model.spread(&shortfall.unserved, spacing);
                if self.pending.len() > wanted {
                    break;
                }
            }
            self.thin_out(2 * wanted + HOLE_WITNESSES * (self.picks.len() + 8));
        }
        self.holes = self.pending.len();
        shortfall
    }

    /// The number of separate holes that the last test found.
    pub(super) fn holes(&self) -> usize {
        self.holes
    }

    /// Whether covers still open holes everywhere, after enough rounds for that to have died down.
    pub(super) fn is_leaking(&self) -> bool {
        self.rounds >= 6 && self.model.task.spare == 0 && self.holes() > self.picks.len().max(30)
    }

    /// Whether repairing the last cover stands a chance of taking fewer than `count` picks.
    fn is_promising(&self, count: usize) -> bool {
        self.holes > 0 && (self.model.task.spare > 0 || self.picks.len() + self.holes / 2 < count)
    }

    pub(super) fn witnesses(&self) -> impl Iterator<Item = Need> + '_ {
        self.model.witnesses().iter().chain(&self.pending).copied()
    }
}
