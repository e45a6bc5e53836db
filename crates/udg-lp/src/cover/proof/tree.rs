//! Branch and bound on the linear relaxation, for covers of up to some dozens of columns.
//!
//! Banning one column means little where many are nearly alike. So a branch asks whether two rows
//! share a column: on one side some column must cover both, on the other all that do are banned.

use std::sync::{Arc, Mutex, PoisonError};

use super::Findings;
use super::program::Range;
use super::simplex::{Bench, End, Simplex};
use crate::cover::matrix::{Matrix, NONE};

/// How many branches are tried at a node before one is taken, and the pivots for each side.
const TRIALS: usize = 4;
const TRIAL_PIVOTS: usize = 15;
/// Pivots between two pauses.
const PIVOTS: usize = 50;
/// The method gives up when rounding has spoilt this many bases.
const MOST_RESTARTS: u32 = 100;
/// Values this close to 0 or 1 count as whole.
const WHOLE: f64 = 1e-6;

/// One thread's hold on a tree. Several may work on the same tree.
pub(super) struct Tree {
    frontier: Arc<Mutex<Frontier>>,
    /// The nodes that the present visit has left.
    stack: Vec<Simplex>,
    /// The tree is searched for a cover that costs at most this. Where all columns cost the same,
    /// it rises by one at a time towards the limit, and each step is a bound.
    aim: f64,
    limit: f64,
    /// Pivots since a node was last finished.
    stalled: usize,
    restarts: u32,
    bench: Bench,
}

/// What the threads share.
struct Frontier {
    root: Simplex,
    nodes: Vec<Simplex>,
    /// The threads that have taken nodes away.
    busy: usize,
    aim: f64,
    proved: f64,
    is_over: bool,
}

impl Tree {
    /// Looks below the solved `root` for the cheapest cover that costs from `bound` to `limit`.
    pub(super) fn new(root: Simplex, bound: f64, limit: f64) -> Self {
        let aim = if root.program.matrix.is_uniform() { bound.min(limit) } else { limit };
        let nodes = vec![root.clone()];
        let frontier = Frontier { root, nodes, busy: 0, aim, proved: bound, is_over: false };
        Self::holding(Arc::new(Mutex::new(frontier)), limit)
    }

    fn holding(frontier: Arc<Mutex<Frontier>>, limit: f64) -> Self {
        Self {
            frontier,
            stack: Vec::new(),
            aim: limit,
            limit,
            stalled: 0,
            restarts: 0,
            bench: Bench::default(),
        }
    }

    /// Another hold on this tree.
    pub(super) fn share(&self) -> Self {
        Self::holding(self.frontier.clone(), self.limit)
    }

    /// Searches for about `allowance` work, or until it finds a cover.
    pub(super) fn advance(&mut self, matrix: &Matrix, allowance: u64) -> Findings {
        let shared = self.frontier.clone();
        let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut cover, mut frontier) = (None, lock());
        self.bench.work = 0;
        while self.bench.work < allowance && !frontier.is_over {
            let Some(node) = frontier.nodes.pop() else { break };
            (self.aim, frontier.busy) = (frontier.aim, frontier.busy + 1);
            drop(frontier);
            let has_failed = self.visit(node, matrix, &mut cover).is_none();
            frontier = lock();
            frontier.busy -= 1;
            frontier.nodes.append(&mut self.stack);
            frontier.is_over |= has_failed;
            if frontier.nodes.is_empty() && frontier.busy == 0 && !frontier.is_over {
                frontier.proved = frontier.proved.max(matrix.grain.above(self.aim));
                frontier.is_over = self.aim >= self.limit;
                frontier.aim = frontier.proved.min(self.limit);
                frontier.nodes = vec![frontier.root.clone()];
            }
        }
        Findings { cover, bound: frontier.proved, work: self.bench.work, is_over: frontier.is_over }
    }

    /// Whether the node's prices prove that it has no cover within the aim.
    fn is_hopeless(&mut self, node: &Simplex, matrix: &Matrix) -> bool {
        self.bench.work += node.size();
        matrix.grain.round_up(node.program.bound(&node.tight, &node.prices).0) > self.aim
    }

    /// `None` if the method has to give up.
    fn visit(
        &mut self,
        mut node: Simplex,
        matrix: &Matrix,
        cover: &mut Option<Vec<u32>>,
    ) -> Option<()> {
        let grain = matrix.grain;
        let cutoff = grain.with_margin(self.aim) * (1.0 + 2e-11);
        let end = node.solve(cutoff, PIVOTS, &mut self.bench);
        if end == End::OutOfPivots {
            self.stalled += PIVOTS;
            self.stack.push(node);
            return (self.stalled < 40 * (matrix.row_count() + PIVOTS)).then_some(());
        }
        self.stalled = 0;
        let (bound, reduced) = node.program.bound(&node.tight, &node.prices);
        self.bench.work += 2 * node.size();
        if grain.round_up(bound) > self.aim {
            return Some(());
        }
        if end != End::Optimal {
            self.restarts += 1;
            self.stack.push(node.restarted());
            return (self.restarts <= MOST_RESTARTS).then_some(());
        }
        for place in 0..node.program.listed().len() {
            let column = node.program.listed()[place];
            let (reduced, value) = (reduced[column as usize], node.values[column as usize]);
            if node.program.ranges[column as usize] == Range::Free
                && grain.round_up(bound + reduced.abs()) > self.aim
                && value == f64::from(reduced < 0.0)
            {
                node.restrict(column, if reduced > 0.0 { Range::Banned } else { Range::Taken });
            }
        }
        self.bench.work += node.tidy();

        let sets = branches(&node, &mut self.bench.work);
        if sets.is_empty() {
            // The caller checks the cover, and starts anew with a lower limit.
            *cover = Some(matrix.column_ids().filter(|&c| node.values[c as usize] > 0.5).collect());
            return None;
        }
        self.branch(&node, sets, cutoff, matrix);
        Some(())
    }

    /// Tries `sets`, and goes on with the one that lifts the bound most on both sides.
    fn branch(&mut self, node: &Simplex, sets: Vec<Vec<u32>>, cutoff: f64, matrix: &Matrix) {
        let mut best: Option<(f64, Vec<Simplex>)> = None;
        for set in sets {
            let (mut without, mut with) = (node.clone(), node.clone());
            set.iter().for_each(|&column| without.restrict(column, Range::Banned));
            match set[..] {
                [column] => with.restrict(column, Range::Taken),
                _ => with.require(set, &mut self.bench),
            }
            self.bench.work += 2 * node.size();
            let (mut score, mut sides) = (1.0, Vec::new());
            for mut side in [without, with] {
                match side.solve(cutoff, TRIAL_PIVOTS, &mut self.bench) {
                    End::Above if self.is_hopeless(&side, matrix) => continue,
                    End::Above | End::Failed => side = side.restarted(),
                    End::Optimal | End::OutOfPivots => {}
                }
                score *= (side.objective - node.objective).max(1e-6 * cutoff);
                sides.push(side);
            }
            if sides.len() < 2 {
                return self.stack.extend(sides);
            }
            if best.as_ref().is_none_or(|best| score > best.0) {
                best = Some((score, sides));
            }
        }
        let mut sides = best.map(|best| best.1).unwrap_or_default();
        sides.sort_by(|a, b| b.objective.total_cmp(&a.objective));
        self.stack.extend(sides);
    }
}

/// Promising sets of free columns, of which the relaxation takes more than none and less than one.
fn branches(node: &Simplex, work: &mut u64) -> Vec<Vec<u32>> {
    let (program, value) = (&node.program, |column: u32| node.values[column as usize]);
    let doubt = |taken: f64| taken.min(1.0 - taken);
    let mut split: Vec<u32> =
        node.basic.iter().copied().filter(|&c| doubt(value(c)) > WHOLE).collect();
    let mut places = vec![NONE; program.row_count()];
    (0..).zip(&node.tight).for_each(|(place, &row)| places[row as usize] = place);

    // Each priced row's best partner, by how evenly the relaxation is torn between the two sides.
    let (mut pairs, mut shared) = (Vec::new(), vec![0.0; node.tight.len()]);
    for (first, &row) in node.tight.iter().enumerate() {
        if node.prices[first] <= 1e-9 * node.objective || !program.has_room() {
            continue;
        }
        shared.fill(0.0);
        for &column in program.row(row).iter().filter(|&&column| value(column) > WHOLE) {
            program.visit_column(column, |other, _| {
                *work += 1;
                if let Some(sum) = shared.get_mut(places[other as usize] as usize) {
                    *sum += value(column);
                }
            });
        }
        let weight = |second: usize| node.prices[first].min(node.prices[second]).max(0.0);
        let torn = (0..shared.len()).filter(|&second| doubt(shared[second]) > 0.01);
        let scores =
            torn.map(|second| ((doubt(shared[second]) * weight(second)).to_bits(), second));
        pairs.extend(
            scores.max().map(|(score, second)| (score, first.min(second), first.max(second))),
        );
    }
    pairs.sort_unstable_by(|a, b| b.cmp(a));
    pairs.dedup();
    let both = |&(_, first, second): &(u64, usize, usize)| -> Vec<u32> {
        let others = program.row(node.tight[second]);
        let is_shared = |column: &u32| {
            program.ranges[*column as usize] == Range::Free && others.binary_search(column).is_ok()
        };
        program.row(node.tight[first]).iter().copied().filter(is_shared).collect()
    };

    let mut sets: Vec<Vec<u32>> = pairs.iter().take(TRIALS).map(both).collect();
    split.sort_by(|&a, &b| doubt(value(b)).total_cmp(&doubt(value(a))));
    let wanted = if program.matrix.is_plain() { TRIALS - sets.len() } else { TRIALS };
    sets.extend(split.into_iter().take(wanted).map(|column| vec![column]));
    sets
}
