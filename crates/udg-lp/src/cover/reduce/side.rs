//! The rows or the columns of a matrix that is being reduced.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use crate::cover::lists::Lists;

/// Lists whose items are the members of the opposite side.
pub(super) struct Side<'a> {
    pub(super) lists: &'a Lists,
    is_live: FixedBitSet,
    /// The number of live items in each list.
    pub(super) sizes: Vec<u32>,
    /// The lists that lost an item since they were last looked at.
    queue: VecDeque<u32>,
    is_queued: FixedBitSet,
    /// A hash of each list, with a bit for each item. Only for sparse matrices.
    signatures: Vec<u64>,
    /// Each list as a bit set of `width` words. Only for dense matrices.
    bits: Vec<usize>,
    width: usize,
}

/// Buffers for [`Side::supersets`].
#[derive(Default)]
pub(super) struct Scratch {
    /// The live items of the list that was asked about.
    pub(super) items: Vec<u32>,
    pub(super) found: Vec<u32>,
    words: Vec<(usize, usize)>,
    pub(super) work: u64,
}

const WORD: usize = usize::BITS as usize;

impl<'a> Side<'a> {
    pub(super) fn new(lists: &'a Lists, item_count: usize) -> Self {
        let (count, width) = (lists.count(), item_count.div_ceil(WORD));
        let (mut signatures, mut bits) = (Vec::new(), Vec::new());
        if count.saturating_mul(item_count) <= 2 * WORD * lists.size() {
            bits = vec![0; count * width];
            for (list, items) in lists.iter().enumerate() {
                for &item in items {
                    bits[list * width + item as usize / WORD] |= 1 << (item as usize % WORD);
                }
            }
        } else {
            signatures = lists.iter().map(signature).collect();
        }
        let mut all = FixedBitSet::with_capacity(count);
        all.insert_range(..);
        Self {
            lists,
            is_live: all.clone(),
            sizes: lists.iter().map(|items| items.len() as u32).collect(),
            queue: (0..count as u32).collect(),
            is_queued: all,
            signatures,
            bits,
            width,
        }
    }

    #[inline]
    pub(super) fn is_live(&self, list: u32) -> bool {
        self.is_live.contains(list as usize)
    }

    pub(super) fn live(&self) -> Vec<u32> {
        self.is_live.ones().map(|list| list as u32).collect()
    }

    #[inline]
    pub(super) fn enqueue(&mut self, list: u32) {
        if !self.is_queued.put(list as usize) {
            self.queue.push_back(list);
        }
    }

    /// The next live list that has changed.
    pub(super) fn dequeue(&mut self) -> Option<u32> {
        loop {
            let list = self.queue.pop_front()?;
            self.is_queued.remove(list as usize);
            if self.is_live(list) {
                return Some(list);
            }
        }
    }

    pub(super) fn is_settled(&self) -> bool {
        self.queue.is_empty()
    }

    /// Removes `list`, which is an item of the `opposite` side.
    pub(super) fn kill(&mut self, list: u32, opposite: &mut Side) {
        self.is_live.remove(list as usize);
        for &item in self.lists.get(list) {
            opposite.sizes[item as usize] -= 1;
            opposite.enqueue(item);
        }
    }

    /// Finds the other live lists that hold all live items of `list`, which must have some.
    pub(super) fn supersets(&self, list: u32, opposite: &Side, scratch: &mut Scratch) {
        let Scratch { items, found, words, work } = scratch;
        found.clear();
        items.clear();
        items.extend(self.lists.get(list).iter().filter(|&&item| opposite.is_live(item)));
        *work += self.lists.get(list).len() as u64;
        let rarest = items.iter().copied().min_by_key(|&item| opposite.sizes[item as usize]);
        let Some(rarest) = rarest else { return };
        if opposite.bits.is_empty() {
            let wanted = signature(items);
            for &other in opposite.lists.get(rarest) {
                let is_likely = wanted & !self.signatures[other as usize] == 0
                    && self.sizes[other as usize] as usize >= items.len();
                if is_likely && other != list && self.is_live(other) {
                    let theirs = self.lists.get(other);
                    let mut misses = scattered(items).inspect(|_| *work += 8);
                    if misses.all(|item| theirs.binary_search(&item).is_ok()) {
                        found.push(other);
                    }
                }
            }
            *work += opposite.lists.get(rarest).len() as u64;
            return;
        }
        let holders =
            |item: u32| &opposite.bits[item as usize * opposite.width..][..opposite.width];
        let own = |place| usize::from(place == list as usize / WORD) << (list as usize % WORD);
        let pairs = holders(rarest).iter().zip(self.is_live.as_slice()).enumerate();
        words.clear();
        words.extend(pairs.map(|(at, (a, b))| (at, a & b & !own(at))).filter(|word| word.1 != 0));
        for item in scattered(items) {
            let (holders, mut kept) = (holders(item), 0);
            for index in 0..words.len() {
                let (place, word) = words[index];
                words[kept] = (place, word & holders[place]);
                kept += usize::from(word & holders[place] != 0);
            }
            *work += words.len() as u64;
            words.truncate(kept);
            if kept == 0 {
                return;
            }
        }
        for &(place, mut word) in words.iter() {
            while word != 0 {
                found.push((place * WORD) as u32 + word.trailing_zeros());
                word &= word - 1;
            }
        }
    }
}

fn signature(items: &[u32]) -> u64 {
    items.iter().fold(0, |bits, item| bits | 1 << (item.wrapping_mul(0x9e37_79b1) >> 26))
}

/// All items, with distant ones first: neighbours in a list tend to say the same.
fn scattered(items: &[u32]) -> impl Iterator<Item = u32> + '_ {
    let size = items.len().next_power_of_two();
    let places = (0..size).map(move |rank| rank.wrapping_mul((size * 5 / 8) | 1) & (size - 1));
    places.filter_map(|place| items.get(place).copied())
}
