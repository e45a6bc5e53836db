//! The proof for one part: first the relaxation, which also narrows the part to a core, then the
//! exact methods in turns.

mod estimate;
mod first_order;
mod mip;
mod pairs;
mod prices;
mod program;
mod relaxation;
mod scaling;
mod sifting;
mod simplex;
mod tables;
#[cfg(test)]
mod tests;
mod tree;
mod vectors;

use std::sync::Arc;

pub use self::estimate::lower_bound;
pub(super) use self::prices::Prices;
pub use self::sifting::{Fractional, Outliers, relax};

use self::mip::Mip;
use self::pairs::Pairs;
use self::relaxation::{Purpose, Relaxation};
use self::tables::Tables;
use self::tree::Tree;
use super::board::{Board, Core, Snapshot};
use super::reduce::reduce;
use super::{greedy, tiny};

/// The work of one turn of a method.
const TURN: u64 = 300_000;

/// What an exact method has to tell after a turn.
struct Findings {
    cover: Option<Vec<u32>>,
    /// No cover costs less, unless it costs more than the method's limit.
    bound: f64,
    work: u64,
    is_over: bool,
}

impl Findings {
    fn nothing(is_over: bool) -> Self {
        Self { cover: None, bound: 0.0, work: 0, is_over }
    }

    /// Tells the board, and returns the work done.
    fn post(self, board: &Board, part: usize, core: &Core, limit: f64) -> u64 {
        if let Some(cover) = self.cover {
            board.offer(part, &core.trace.lift(greedy::repair(&core.matrix, &cover)));
        }
        board.raise(part, core, self.bound, limit);
        self.work
    }
}

enum Method {
    Pairs(Pairs),
    Tables(Box<Tables>),
    Tree(Box<Tree>),
    /// HiGHS cannot be paused at first, so it starts only when the others have had as long.
    Mip(Option<Mip>),
}

/// A share in a proof, for a thread that has nothing better to do.
pub(super) struct Errand {
    tree: Tree,
    core: Arc<Core>,
    limit: f64,
}

impl Errand {
    /// Takes a few turns. Returns the work done, which is none if no help is needed.
    pub(super) fn run(&self, board: &Board, part: usize) -> u64 {
        self.tree
            .share()
            .advance(&self.core.matrix, 10 * TURN)
            .post(board, part, &self.core, self.limit)
    }
}

pub(super) struct Proof {
    part: usize,
    is_exact: bool,
    core: Arc<Core>,
    relaxation: Relaxation,
    /// The limit on the part's cost that the exact methods were made for.
    limit: f64,
    /// Each with the reading of `clock` at which its next turn is due.
    methods: Vec<(u64, Method)>,
    clock: u64,
}

impl Proof {
    pub(super) fn new(part: usize, snapshot: &Snapshot, prices: Prices, is_exact: bool) -> Self {
        let core = snapshot.core.clone();
        let relaxation =
            Relaxation::new(&core.matrix, prices, vec![0.0; core.matrix.column_count()]);
        Self {
            part,
            is_exact,
            core,
            relaxation,
            limit: f64::INFINITY,
            methods: Vec::new(),
            clock: 0,
        }
    }

    /// Takes one turn. Returns the work to be charged, or `None` when nothing is left to try.
    pub(super) fn advance(&mut self, board: &Board, snapshot: &Snapshot) -> Option<u64> {
        if !self.relaxation.is_done {
            return Some(self.relax(board, snapshot));
        }
        if snapshot.limit < self.limit {
            return Some(self.aim(board, snapshot));
        }
        let (matrix, limit) = (&self.core.matrix, self.limit - self.core.paid);
        let next = (0..self.methods.len()).min_by_key(|&index| self.methods[index].0)?;
        let has_rivals = self.methods.len() > 1;
        let (due, method) = &mut self.methods[next];
        if *due > self.clock {
            // The time that no method wants goes to the search.
            return Some(*due - std::mem::replace(&mut self.clock, *due));
        }
        // A method waits for its reluctance times as long as its turn took.
        let (findings, reluctance) = match method {
            Method::Pairs(pairs) => (pairs.advance(matrix, TURN), 1),
            Method::Tables(tables) => (tables.advance(matrix, TURN), 1),
            Method::Tree(tree) => (tree.advance(matrix, TURN), 1),
            // A failure of HiGHS costs the proof, not the answer.
            Method::Mip(Some(mip)) => (
                mip.advance(matrix).unwrap_or(Findings::nothing(true)),
                if has_rivals { 4 } else { 1 },
            ),
            Method::Mip(mip) => {
                *mip = Mip::start(matrix, limit, &snapshot.control).ok();
                (Findings::nothing(mip.is_none()), 1)
            }
        };
        *due += findings.work.max(1_000) * reluctance;
        self.clock += findings.work.max(1_000);
        if findings.is_over
            && let (due, Method::Tables(tables)) = self.methods.remove(next)
            && findings.bound <= limit
            && let Some(tables) = tables.again(matrix, &self.relaxation.prices)
        {
            self.methods.push((due, Method::Tables(Box::new(tables))));
        }
        Some(findings.post(board, self.part, &self.core, self.limit))
    }

    fn relax(&mut self, board: &Board, snapshot: &Snapshot) -> u64 {
        let Core { matrix, paid, .. } = &*self.core;
        let (known, limit) = (snapshot.bounds.lower() - paid, snapshot.limit - paid);
        let purpose = Purpose { known, limit, is_exact: self.is_exact };
        let work = self.relaxation.advance(matrix, purpose, &snapshot.control);
        let bound = matrix.grain.round_up(self.relaxation.prices.bound);
        board.raise(self.part, &self.core, bound, snapshot.limit);
        work + self.narrow(board, snapshot, 0.4)
    }

    /// Makes a smaller core if the prices decide more than `share` of the columns.
    fn narrow(&mut self, board: &Board, snapshot: &Snapshot, share: f64) -> u64 {
        let (old, limit) = (self.core.clone(), snapshot.limit);
        let (banned, taken) = self.relaxation.prices.fixings(&old.matrix, limit - old.paid);
        if (banned.len() + taken.len()) as f64 <= share * old.matrix.column_count() as f64
            || snapshot.control.should_stop()
        {
            return 0;
        }
        let Some((matrix, trace)) = reduce(&old.matrix, &banned, &taken, &snapshot.control) else {
            board.raise(self.part, &old, f64::INFINITY, limit);
            return 0;
        };
        self.relaxation = self.relaxation.narrowed(&matrix, &trace.rows, &trace.columns);
        let paid = old.paid + old.matrix.cost_of(&trace.forced);
        let (matrix, trace) = (Arc::new(matrix), old.trace.then(&trace));
        (self.core, self.limit) = (Arc::new(Core { matrix, trace, paid, limit }), f64::INFINITY);
        if let Some(cover) = tiny::solve(&self.core.matrix) {
            let cost = self.core.matrix.cost_of(&cover);
            board.offer(self.part, &self.core.trace.lift(cover));
            board.raise(self.part, &self.core, cost, limit);
        }
        board.narrow(self.part, self.core.clone());
        30 * old.matrix.columns.size() as u64
    }

    /// Sets the exact methods up anew, for a lower limit.
    fn aim(&mut self, board: &Board, snapshot: &Snapshot) -> u64 {
        self.methods.clear();
        board.set_errand(self.part, None);
        let work = self.narrow(
            board,
            snapshot,
            if self.relaxation.root().is_some() { 0.25 } else { 0.05 },
        );
        if !self.relaxation.is_done {
            return work;
        }
        self.limit = snapshot.limit;
        if !self.is_exact {
            return work;
        }
        let Core { matrix, paid, .. } = &*self.core;
        let (now, limit) = (self.clock, self.limit - paid);
        let mut delay = Mip::opening_work(matrix);
        if let Some(pairs) = Pairs::new(matrix, limit) {
            self.methods.push((now, Method::Pairs(pairs)));
            delay *= 10;
        } else if let Some(root) = self.relaxation.root() {
            let tree = Tree::new(root.clone(), (snapshot.bounds.lower() - paid).max(0.0), limit);
            let errand = Errand { tree: tree.share(), core: self.core.clone(), limit: self.limit };
            board.set_errand(self.part, Some(Arc::new(errand)));
            self.methods.push((now, Method::Tree(Box::new(tree))));
            // HiGHS is slow on dense matrices, but its cuts can win on sparse ones.
            delay *= (matrix.columns.size() / matrix.column_count().max(1)).clamp(1, 30) as u64;
        }
        let tables = Tables::new(matrix, &self.relaxation.prices, limit, 0, &snapshot.control);
        self.methods.extend(tables.map(|tables| (now, Method::Tables(Box::new(tables)))));
        self.methods.push((now.saturating_add(delay), Method::Mip(None)));
        work + 20 * matrix.columns.size() as u64
    }
}
