//! Many short lists of costs in one allocation.

use rayon::prelude::*;

use crate::Control;

/// Lists of `(index, cost)` pairs.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Lists {
    starts: Vec<usize>,
    pairs: Vec<(u32, f64)>,
}

impl Lists {
    pub(super) fn with_capacity(lists: usize, pairs: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Self { starts, pairs: Vec::with_capacity(pairs) }
    }

    /// Turns `lists` round: if list a holds `(b, cost)`, then list b of the `count` new lists holds
    /// `(a, cost)`.
    pub(super) fn transposing<'a>(
        lists: impl Iterator<Item = &'a [(u32, f64)]> + Clone,
        count: usize,
    ) -> Self {
        let mut starts = vec![0; count + 1];
        lists.clone().flatten().for_each(|pair| starts[pair.0 as usize + 1] += 1);
        (0..count).for_each(|at| starts[at + 1] += starts[at]);
        let mut next = starts.clone();
        let mut pairs = vec![(0, 0.0); starts[count]];
        for (from, list) in (0..).zip(lists) {
            for &(to, cost) in list {
                pairs[next[to as usize]] = (from, cost);
                next[to as usize] += 1;
            }
        }
        Self { starts, pairs }
    }

    /// Adds to the list that is being written.
    #[inline]
    pub(super) fn push(&mut self, index: u32, cost: f64) {
        self.pairs.push((index, cost));
    }

    pub(super) fn finish_list(&mut self) {
        self.starts.push(self.pairs.len());
    }

    /// Puts each list in order of rising cost. `None` if the run was stopped.
    pub(super) fn sort(&mut self, control: &Control) -> Option<()> {
        let mut rest = self.pairs.as_mut_slice();
        let lists =
            self.starts.windows(2).filter_map(|ends| rest.split_off_mut(..ends[1] - ends[0]));
        lists.collect::<Vec<_>>().par_chunks_mut(256).try_for_each(|lists| {
            lists.iter_mut().for_each(|list| list.sort_unstable_by_key(|pair| pair.1.to_bits()));
            (!control.should_stop()).then_some(())
        })
    }

    pub(super) fn pair_count(&self) -> usize {
        self.pairs.len()
    }

    #[inline]
    pub(super) fn of(&self, list: usize) -> &[(u32, f64)] {
        &self.pairs[self.starts[list]..self.starts[list + 1]]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[(u32, f64)]> + Clone {
        self.starts.windows(2).map(|ends| &self.pairs[ends[0]..ends[1]])
    }
}
