//! Many short lists in one allocation.

use std::ops::{Add, Mul};

/// Lists of indices in rising order, each index with an amount that is usually 1.
#[derive(Debug, Clone)]
pub(super) struct Lists {
    offsets: Vec<usize>,
    items: Vec<u32>,
    /// Stops after the last amount that is not 1.
    amounts: Vec<u32>,
    /// At least the largest of them.
    largest: u32,
}

impl Lists {
    pub(super) fn new() -> Self {
        Self { offsets: vec![0], items: Vec::new(), amounts: Vec::new(), largest: 1 }
    }

    /// The number of lists.
    pub(super) fn count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The length of all lists together.
    pub(super) fn size(&self) -> usize {
        self.items.len()
    }

    /// Whether every amount is 1.
    pub(super) fn is_plain(&self) -> bool {
        self.amounts.is_empty()
    }

    #[inline]
    pub(super) fn get(&self, list: u32) -> &[u32] {
        &self.items[self.offsets[list as usize]..self.offsets[list as usize + 1]]
    }

    /// The items of a list with their amounts.
    #[inline]
    pub(super) fn entries(&self, list: u32) -> impl Iterator<Item = (u32, u32)> + Clone + '_ {
        let places = self.offsets[list as usize]..;
        let amount = |place: usize| self.amounts.get(place).copied().unwrap_or(1);
        self.get(list).iter().zip(places).map(move |(&item, place)| (item, amount(place)))
    }

    /// The amount of `item` in `list`, which is 0 if it is not there.
    pub(super) fn amount(&self, list: u32, item: u32) -> u32 {
        let amount = |rank| self.amounts.get(self.offsets[list as usize] + rank).map_or(1, |&a| a);
        self.get(list).binary_search(&item).map_or(0, amount)
    }

    /// The sum over a list of amount times the item's value.
    #[inline]
    pub(super) fn dot<T>(&self, list: u32, values: &[T]) -> T
    where
        T: Copy + From<f32> + Add<Output = T> + Mul<Output = T>,
    {
        let (zero, value) = (T::from(0.0), |item: u32| values[item as usize]);
        if !self.is_plain() {
            let span = self.offsets[list as usize]..self.offsets[list as usize + 1];
            if let Some(amounts) = self.amounts.get(span).filter(|_| self.largest < 1 << 24) {
                let term =
                    |(&item, &amount): (&u32, &u32)| T::from(amount as i32 as f32) * value(item);
                let terms = self.get(list).iter().zip(amounts).map(term);
                let sums = terms.fold((zero, zero), |sums, term| (sums.1, sums.0 + term));
                return sums.0 + sums.1;
            }
            // An amount is split so that both halves are exact as floats.
            let exact = |amount: u32| {
                T::from((amount & !0xffff) as f32) + T::from((amount & 0xffff) as f32)
            };
            return self
                .entries(list)
                .fold(zero, |sum, (item, amount)| sum + exact(amount) * value(item));
        }
        // Two sums, so that an addition need not wait for the one before.
        let (pairs, rest) = self.get(list).as_chunks();
        let first = (rest.first().map_or(zero, |&item| value(item)), zero);
        let sums = pairs.iter().fold(first, |sums, &[a, b]| (sums.0 + value(a), sums.1 + value(b)));
        sums.0 + sums.1
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + '_ {
        self.offsets.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }

    /// Adds a list from `(item, amount)` pairs, which must come in rising order.
    pub(super) fn push(&mut self, entries: impl IntoIterator<Item = (u32, u32)>) {
        for (item, amount) in entries {
            if amount != 1 {
                self.amounts.resize(self.items.len(), 1);
                self.amounts.push(amount);
                self.largest = self.largest.max(amount);
            }
            self.items.push(item);
        }
        self.offsets.push(self.items.len());
    }

    /// Adds a list from items in any order, with repeats.
    pub(super) fn push_set(&mut self, items: impl IntoIterator<Item = u32>) {
        let start = self.items.len();
        self.items.extend(items);
        if !self.items[start..].is_sorted_by(|a, b| a < b) {
            let list = &mut self.items[start..];
            list.sort_unstable();
            let mut kept = 1;
            for place in 1..list.len() {
                list[kept] = list[place];
                kept += usize::from(list[kept] != list[kept - 1]);
            }
            self.items.truncate(start + kept);
        }
        self.offsets.push(self.items.len());
    }

    /// Takes back the last list.
    pub(super) fn pop(&mut self) {
        self.offsets.pop();
        self.items.truncate(self.offsets[self.count()]);
        self.amounts.truncate(self.items.len());
    }

    /// For each of the items `0..item_count`, the lists that hold it.
    pub(super) fn transposed(&self, item_count: usize) -> Self {
        let mut offsets = vec![0; item_count + 1];
        for &item in &self.items {
            offsets[item as usize + 1] += 1;
        }
        for item in 0..item_count {
            offsets[item + 1] += offsets[item];
        }
        let mut next = offsets.clone();
        let mut items = vec![0; self.size()];
        let mut amounts = vec![1; if self.is_plain() { 0 } else { self.size() }];
        for list in 0..self.count() as u32 {
            for (item, amount) in self.entries(list) {
                let place = &mut next[item as usize];
                items[*place] = list;
                if amount != 1 {
                    amounts[*place] = amount;
                }
                *place += 1;
            }
        }
        Self { offsets, items, amounts, largest: self.largest }
    }
}
