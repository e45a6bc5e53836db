//! The proof for one part: first the relaxation, which also narrows the part to a core, then the
//! exact methods in turns.

mod first_order;
mod mip;
mod prices;
mod tables;

use std::sync::Arc;

pub(super) use self::prices::Prices;

use self::first_order::FirstOrder;
use self::mip::Mip;
use self::tables::Tables;
use super::board::{Board, Core, Standing};
use super::reduce::reduce;
use super::{greedy, tiny};

/// The relaxation ends after this many iterations even if it is still moving.
const MOST_ITERATIONS: u32 = 6_000;
/// The work of one turn of an exact method.
const TURN: u64 = 300_000;

/// What an exact method has to tell after a turn.
struct Findings {
    cover: Option<Vec<u32>>,
    /// No cover costs less, unless it costs more than the method's limit.
    bound: f64,
    work: u64,
    is_over: bool,
}

enum Method {
    Tables(Box<Tables>),
    /// HiGHS cannot be paused at first, so it starts only when the others have had as long.
    Waiting,
    Mip(Mip),
}

pub(super) struct Proof {
    part: usize,
    is_exact: bool,
    core: Arc<Core>,
    /// The best so far, for the core.
    prices: Prices,
    relaxation: Option<FirstOrder>,
    is_relaxed: bool,
    /// The limit on the part's cost that the core and the exact methods were made for.
    limit: f64,
    /// Each with the work that it has had.
    methods: Vec<(u64, Method)>,
    clock: u64,
}

impl Proof {
    pub(super) fn new(part: usize, standing: &Standing, prices: Prices, is_exact: bool) -> Self {
        Self {
            part,
            is_exact,
            core: standing.core.clone(),
            prices,
            relaxation: None,
            is_relaxed: false,
            limit: f64::INFINITY,
            methods: Vec::new(),
            clock: 0,
        }
    }

    /// Takes one turn. Returns the work to be charged, or `None` when nothing is left to try.
    pub(super) fn advance(&mut self, board: &Board, standing: &Standing) -> Option<u64> {
        if !self.is_relaxed {
            return Some(self.relax(board, standing));
        }
        if standing.limit < self.limit {
            return Some(self.aim(board, standing));
        }
        let (matrix, limit) = (&self.core.matrix, self.limit - self.core.paid);
        let next = (0..self.methods.len()).min_by_key(|&index| self.methods[index].0)?;
        let (spent, method) = &mut self.methods[next];
        if *spent > self.clock {
            let wait = *spent - self.clock;
            self.clock = *spent;
            if matches!(method, Method::Waiting) {
                return Some(wait);
            }
        }
        let findings = match method {
            Method::Tables(tables) => Some(tables.advance(matrix, TURN)),
            Method::Waiting => Mip::start(matrix, limit, &standing.control).ok().map(|mip| {
                *method = Method::Mip(mip);
                Findings { cover: None, bound: 0.0, work: 0, is_over: false }
            }),
            // A failure of HiGHS costs the proof, not the answer.
            Method::Mip(mip) => mip.advance(matrix).ok(),
        };
        let Findings { cover, bound, work, is_over } =
            findings.unwrap_or(Findings { cover: None, bound: 0.0, work: 0, is_over: true });
        *spent += work;
        self.clock += work;
        if is_over {
            self.methods.remove(next);
        }
        if let Some(cover) = cover {
            board.offer(self.part, &self.core, greedy::repair(matrix, &cover));
        }
        board.raise(self.part, &self.core, bound, self.limit);
        Some(work)
    }

    fn relax(&mut self, board: &Board, standing: &Standing) -> u64 {
        let (matrix, grain) = (&self.core.matrix, self.core.matrix.grain);
        let relaxation = self.relaxation.get_or_insert_with(|| {
            FirstOrder::new(matrix, &self.prices.rows, vec![0.0; matrix.column_count()])
        });
        let (prices, work) = relaxation.advance(matrix);
        if prices.bound > self.prices.bound {
            self.prices = prices;
        }
        let (bound, limit) = (self.prices.bound, standing.limit - self.core.paid);
        board.raise(self.part, &self.core, grain.round_up(bound), standing.limit);
        let ceiling = relaxation.ceiling(matrix);
        let is_close = ceiling - bound <= 0.05 * (grain.above(limit) - bound).min(0.01 * bound);
        let may_decide = grain.round_up(ceiling) > limit;
        self.is_relaxed = (is_close && !may_decide) || relaxation.iterations >= MOST_ITERATIONS;
        work + self.narrow(board, standing, 0.4)
    }

    /// Makes a smaller core if the prices decide at least `share` of the columns.
    fn narrow(&mut self, board: &Board, standing: &Standing, share: f64) -> u64 {
        let (old, limit) = (self.core.clone(), standing.limit);
        let (banned, taken) = self.prices.fixings(&old.matrix, limit - old.paid);
        if (banned.len() + taken.len()) as f64 <= share * old.matrix.column_count() as f64
            || standing.control.should_stop()
        {
            return 0;
        }
        let Some((matrix, trace)) = reduce(&old.matrix, &banned, &taken, &standing.control) else {
            board.raise(self.part, &old, f64::INFINITY, limit);
            return 0;
        };
        let rows = trace.rows.iter().map(|&row| self.prices.rows[row as usize]).collect();
        self.prices = Prices::new(&matrix, rows);
        self.prices.ascend(&matrix);
        self.relaxation = self.relaxation.take().map(|earlier| {
            let taken = trace.columns.iter().map(|&column| earlier.taken()[column as usize]);
            FirstOrder::new(&matrix, &self.prices.rows, taken.collect())
        });
        let paid = old.paid + old.matrix.cost_of(&trace.forced);
        let (matrix, trace) = (Arc::new(matrix), old.trace.then(&trace));
        self.core = Arc::new(Core { matrix, trace, paid, limit });
        (self.is_relaxed, self.limit) = (false, f64::INFINITY);
        if let Some(cover) = tiny::solve(&self.core.matrix) {
            let cost = self.core.matrix.cost_of(&cover);
            board.offer(self.part, &self.core, cover);
            board.raise(self.part, &self.core, cost, limit);
        }
        board.narrow(self.part, self.core.clone());
        30 * old.matrix.columns.size() as u64
    }

    /// Sets the exact methods up anew, for a lower limit.
    fn aim(&mut self, board: &Board, standing: &Standing) -> u64 {
        let work = self.narrow(board, standing, 0.05);
        self.methods.clear();
        if !self.is_relaxed {
            return work;
        }
        self.limit = standing.limit;
        let (matrix, limit) = (&self.core.matrix, self.limit - self.core.paid);
        if self.is_exact {
            let tables = Tables::new(matrix, &self.prices, limit);
            self.methods
                .extend(tables.map(|tables| (self.clock, Method::Tables(Box::new(tables)))));
            self.methods.push((self.clock + Mip::opening_work(matrix), Method::Waiting));
        }
        work + 20 * matrix.columns.size() as u64
    }
}
