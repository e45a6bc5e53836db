//! The chosen columns, with the one that is cheapest to drop on top.

use crate::cover::matrix::NONE;

/// A binary heap whose keys can change.
#[derive(Debug, Clone)]
pub(super) struct Ranking {
    heap: Vec<(u64, u32)>,
    places: Vec<u32>,
}

impl Ranking {
    pub(super) fn new(column_count: usize) -> Self {
        Self { heap: Vec::new(), places: vec![NONE; column_count] }
    }

    #[inline]
    pub(super) fn contains(&self, column: u32) -> bool {
        self.places[column as usize] != NONE
    }

    pub(super) fn columns(&self) -> impl ExactSizeIterator<Item = u32> + '_ {
        self.heap.iter().map(|entry| entry.1)
    }

    /// Adds `column`, or changes its key.
    pub(super) fn set(&mut self, column: u32, key: u64) {
        if !self.contains(column) {
            self.places[column as usize] = self.heap.len() as u32;
            self.heap.push((key, column));
        }
        self.settle(self.places[column as usize] as usize, (key, column));
    }

    pub(super) fn remove(&mut self, column: u32) {
        let place = std::mem::replace(&mut self.places[column as usize], NONE) as usize;
        if let Some(last) = self.heap.pop().filter(|last| last.1 != column) {
            self.settle(place, last);
        }
    }

    /// The column with the least key among those allowed. Quick if nearly all are.
    pub(super) fn least(&self, is_allowed: impl Fn(u32) -> bool + Copy) -> Option<u32> {
        self.least_below(0, is_allowed).map(|entry| entry.1)
    }

    fn least_below(
        &self,
        place: usize,
        is_allowed: impl Fn(u32) -> bool + Copy,
    ) -> Option<(u64, u32)> {
        let entry = *self.heap.get(place)?;
        if is_allowed(entry.1) {
            return Some(entry);
        }
        (1..=2).filter_map(|child| self.least_below(2 * place + child, is_allowed)).min()
    }

    fn settle(&mut self, mut place: usize, entry: (u64, u32)) {
        while place > 0 && entry.0 < self.heap[(place - 1) / 2].0 {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        while let Some(left) = self.heap.get(2 * place + 1) {
            let is_right = self.heap.get(2 * place + 2).is_some_and(|right| right.0 < left.0);
            let child = 2 * place + 1 + usize::from(is_right);
            if self.heap[child].0 >= entry.0 {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, entry);
    }

    #[inline]
    fn put(&mut self, place: usize, entry: (u64, u32)) {
        self.heap[place] = entry;
        self.places[entry.1 as usize] = place as u32;
    }
}
