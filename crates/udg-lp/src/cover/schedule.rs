//! Sharing the threads among the searches and proofs of all parts, by counted work.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{Mutex, PoisonError};

use super::board::Board;
use super::hunt::Hunt;
use super::proof::{Prices, Proof};
use super::windows::{LEAST_COVER, Windows};
use super::{Effort, Options};

/// More threads are started only after this much work, about a millisecond.
const ALONE: u64 = 1_000_000;
/// A part with more rows gets a search for each thread, since its proof will soon be waiting.
const LARGE: usize = 1_000;

enum Job {
    Hunt(Box<Hunt>),
    Proof(Box<Proof>),
    Windows(Windows),
}

struct Entry {
    part: usize,
    job: Job,
    /// Its share of the work, against the others'.
    share: f64,
}

/// The jobs that are not running, with the one that has had least of its share on top.
struct Queue {
    entries: Vec<Option<Entry>>,
    order: BinaryHeap<Reverse<(u64, usize)>>,
    work_left: u64,
}

/// Works on the board's parts until it says stop or nothing is left to try. `prices` has some for
/// each part. Returns the work done.
pub(super) fn run(board: &Board, prices: Vec<Prices>, options: &Options) -> u64 {
    let effort = options.effort;
    let (threads, seed) = (board.control.threads(), board.control.seed());
    let parts: Vec<_> = (0..board.part_count()).map(|part| board.snapshot(part)).collect();
    let all_rows: usize = parts.iter().map(|snapshot| snapshot.matrix.row_count()).sum();
    let mut entries = Vec::new();
    for ((part, snapshot), prices) in parts.iter().enumerate().zip(prices) {
        let rows = snapshot.matrix.row_count();
        let share = (snapshot.matrix.columns.size() as f64).powf(0.8);
        let (steps, hunts) = match effort {
            Effort::Search { steps } | Effort::Bound { steps } => {
                ((steps as f64 * rows as f64 / all_rows as f64).ceil() as u64, 1)
            }
            Effort::Exact => (u64::MAX, if rows > LARGE { threads } else { threads.max(2) - 1 }),
        };
        for hunt in 0..hunts as u64 {
            let job = Job::Hunt(Box::new(Hunt::new(part, seed ^ hunt << 40, steps)));
            entries.push(Some(Entry { part, job, share }));
        }
        if effort == Effort::Exact && snapshot.best.len() >= LEAST_COVER {
            entries.push(Some(Entry { part, job: Job::Windows(Windows::new(part, seed)), share }));
        }
        if !matches!(effort, Effort::Search { .. }) {
            let proof = Proof::new(part, snapshot, prices, effort == Effort::Exact);
            entries.push(Some(Entry { part, job: Job::Proof(Box::new(proof)), share }));
        }
    }
    let work_limit = options.work_limit.unwrap_or(u64::MAX);
    let helpers = threads.min(entries.len()).saturating_sub(1);
    let order = (0..entries.len()).map(|index| Reverse((0, index))).collect();
    let queue = Mutex::new(Queue { entries, order, work_left: work_limit });
    if work(board, &queue, ALONE) {
        std::thread::scope(|scope| {
            for _ in 0..helpers {
                // Without the thread, the others do its share.
                std::thread::Builder::new()
                    .spawn_scoped(scope, || work(board, &queue, u64::MAX))
                    .ok();
            }
            work(board, &queue, u64::MAX);
        });
    }
    work_limit - queue.into_inner().unwrap_or_else(PoisonError::into_inner).work_left
}

/// Gives turns to the jobs for about `allowance` work. Returns whether there is more to do.
fn work(board: &Board, queue: &Mutex<Queue>, mut allowance: u64) -> bool {
    let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    while !board.control.should_stop() {
        if allowance == 0 {
            return true;
        }
        let mut waiting = lock();
        let Some(Reverse((clock, index))) = waiting.order.pop() else { break };
        let Some(mut entry) = waiting.entries[index].take() else { continue };
        drop(waiting);
        let snapshot = board.snapshot(entry.part);
        let done = match &mut entry.job {
            _ if snapshot.control.is_cancelled() => None,
            Job::Hunt(hunt) => {
                // On one thread a weary hunt yields time to the proof; on several it lends a hand.
                let weariness = hunt.weariness();
                let errand = snapshot.errand.as_ref().filter(|_| board.control.threads() > 1);
                let done = hunt.advance(board, &snapshot);
                let (mut lent, owed) = (0, done.unwrap_or(0) * (weariness - 1));
                while let Some(errand) =
                    errand.filter(|_| lent < owed && !snapshot.control.should_stop())
                {
                    match errand.run(board, entry.part) {
                        0 => break,
                        work => lent += work,
                    }
                }
                done.map(|done| (done + lent, done * weariness))
            }
            Job::Windows(windows) => {
                Some(windows.advance(board, &snapshot)).map(|done| (done, done))
            }
            Job::Proof(proof) => proof.advance(board, &snapshot).map(|done| (done, done)),
        };
        if let Some((done, charged)) = done {
            allowance = allowance.saturating_sub(done);
            // Floats that are not negative sort like their bits.
            let clock = f64::from_bits(clock) + charged as f64 / entry.share;
            let mut waiting = lock();
            waiting.work_left = waiting.work_left.saturating_sub(done);
            if waiting.work_left == 0 {
                board.control.cancel();
            }
            waiting.entries[index] = Some(entry);
            waiting.order.push(Reverse((clock.to_bits(), index)));
        }
    }
    false
}
