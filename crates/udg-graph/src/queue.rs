//! A priority queue for Dijkstra's search that stays fast when it outgrows the cache.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Node;

/// The bits of a distance, which rise with it, and the node at that distance.
pub(crate) type Entry = (u64, Node);

/// A heap of more entries than this is slow.
const SMALL: usize = 4096;

/// A heap while it is small. Past that, entries wait in no order, and the least eighth of them is
/// sorted whenever it is due.
#[derive(Debug, Clone, Default)]
pub(crate) struct Queue {
    heap: BinaryHeap<Reverse<Entry>>,
    /// The least last.
    sorted: Vec<Entry>,
    /// All at or above `limit`, where the others are at or below it. `None` while the queue is small.
    waiting: Vec<Entry>,
    limit: Option<Entry>,
}

impl Queue {
    #[inline]
    pub(crate) fn push(&mut self, entry: Entry) {
        match self.limit {
            Some(limit) if entry >= limit => self.waiting.push(entry),
            None if self.heap.len() == SMALL => {
                self.waiting.extend(self.heap.drain().map(|entry| entry.0).chain([entry]));
                self.limit = Some((0, 0));
            }
            _ => self.heap.push(Reverse(entry)),
        }
    }

    /// Removes the least entry.
    #[inline]
    pub(crate) fn pop(&mut self) -> Option<Entry> {
        if self.limit.is_some() && self.heap.is_empty() && self.sorted.is_empty() {
            self.refill();
        }
        match self.sorted.last() {
            Some(least) if self.heap.peek().is_none_or(|top| *least < top.0) => self.sorted.pop(),
            _ => self.heap.pop().map(|entry| entry.0),
        }
    }

    fn refill(&mut self) {
        if self.waiting.len() <= SMALL / 2 {
            self.heap.extend(self.waiting.drain(..).map(Reverse));
            self.limit = None;
            return;
        }
        let rest = self.waiting.len() - self.waiting.len() / 8;
        self.limit = Some(*self.waiting.select_nth_unstable_by_key(rest, |&at| Reverse(at)).1);
        self.sorted.extend(self.waiting.drain(rest..));
        self.sorted.sort_unstable_by_key(|&entry| Reverse(entry));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_leave_as_from_a_heap_while_it_grows_and_shrinks() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut queue, mut heap) = (Queue::default(), BinaryHeap::new());
        for share_of_pushes in [0.9, 0.5, 0.1, 0.7, 0.0] {
            for _ in 0..30_000 {
                if rng.f64() < share_of_pushes {
                    let entry = (rng.u64(..500), rng.u32(..20));
                    queue.push(entry);
                    heap.push(Reverse(entry));
                } else {
                    assert_eq!(queue.pop(), heap.pop().map(|entry| entry.0));
                }
            }
        }
        assert_eq!(queue.pop(), None);
    }
}
