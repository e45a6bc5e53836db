//! Sets of nodes as bits, in blocks of 64 consecutive nodes.

use crate::Node;

/// The nodes in a block.
pub const BLOCK: usize = 64;

/// Some nodes of one block. Packing saves a quarter of the memory that the searches read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C, packed(4))]
pub struct Word {
    /// The block's number.
    pub block: u32,
    /// Bit i stands for node `64 * block + i`.
    pub bits: u64,
}

impl Word {
    /// One node alone.
    #[inline(always)]
    pub fn of(node: Node) -> Self {
        Self { block: node / 64, bits: 1 << (node % 64) }
    }

    /// Those of its nodes that are in `mask` too.
    #[inline(always)]
    pub fn and(self, mask: u64) -> Self {
        Self { bits: self.bits & mask, ..self }
    }

    /// The number of nodes.
    #[inline(always)]
    pub fn count(self) -> usize {
        self.bits.count_ones() as usize
    }

    /// The nodes in rising order.
    #[inline(always)]
    pub fn nodes(self) -> impl Iterator<Item = Node> + Clone {
        let Self { block, mut bits } = self;
        std::iter::from_fn(move || {
            let node = (bits != 0).then(|| block * 64 + bits.trailing_zeros());
            bits &= bits.wrapping_sub(1);
            node
        })
    }
}

/// A set that stores only the blocks in which it has nodes. If nearby nodes have nearby numbers,
/// an area of thousands of nodes takes a hundred words.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct NodeSet {
    /// By rising block, and none is empty.
    words: Vec<Word>,
}

impl NodeSet {
    /// The nodes `0..count`.
    pub fn all(count: usize) -> Self {
        let word = |block: usize| Word { block: block as u32, bits: present(count, block as u32) };
        Self { words: (0..count.div_ceil(BLOCK)).map(word).collect() }
    }

    /// Adds the nodes of a block that is above all its others.
    #[inline(always)]
    pub fn push(&mut self, word: Word) {
        debug_assert!(self.words.last().is_none_or(|last| last.block < word.block));
        if word.bits != 0 {
            self.words.push(word);
        }
    }

    /// Keeps the nodes `wanted(block)` of each block.
    #[inline]
    pub fn retain(&mut self, wanted: impl Fn(u32) -> u64) {
        self.words.retain_mut(|word| {
            *word = word.and(wanted(word.block));
            word.bits != 0
        });
    }

    /// Its words, by rising block. None is empty.
    #[inline(always)]
    pub fn words(&self) -> &[Word] {
        &self.words
    }

    /// The nodes in rising order.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = Node> + Clone + '_ {
        self.words.iter().flat_map(|word| word.nodes())
    }

    /// The number of nodes.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count()).sum()
    }

    /// Whether it has no nodes.
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// The lowest node.
    pub fn first(&self) -> Option<Node> {
        self.iter().next()
    }

    /// Its nodes in `block`.
    #[inline]
    pub fn bits(&self, block: u32) -> u64 {
        let place = self.words.binary_search_by_key(&block, |word| word.block);
        place.map_or(0, |place| self.words[place].bits)
    }

    /// Whether it holds `node`.
    #[inline]
    pub fn contains(&self, node: Node) -> bool {
        self.bits(node / 64) >> (node % 64) & 1 == 1
    }

    /// Each of its words, with the nodes that `other` has in the same block.
    #[inline(always)]
    pub fn beside<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (Word, u64)> + 'a {
        let first = self.words.first().map_or(0, |word| word.block);
        let mut rest = &other.words[other.words.partition_point(|word| word.block < first)..];
        self.words.iter().map(move |&word| {
            while rest.first().is_some_and(|next| next.block < word.block) {
                rest = &rest[1..];
            }
            (word, rest.first().filter(|next| next.block == word.block).map_or(0, |next| next.bits))
        })
    }

    /// Whether the two share a node.
    pub fn intersects(&self, other: &Self) -> bool {
        self.beside(other).any(|(word, bits)| word.bits & bits != 0)
    }

    /// Whether `other` holds all its nodes.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.beside(other).all(|(word, bits)| word.bits & !bits == 0)
    }

    /// The nodes of both.
    pub fn and(&self, other: &Self) -> Self {
        self.beside(other).map(|(word, bits)| word.and(bits)).collect()
    }

    /// The nodes that `other` lacks.
    pub fn without(&self, other: &Self) -> Self {
        self.beside(other).map(|(word, bits)| word.and(!bits)).collect()
    }
}

/// The union of words in any order.
impl FromIterator<Word> for NodeSet {
    fn from_iter<I: IntoIterator<Item = Word>>(words: I) -> Self {
        let words = words.into_iter();
        let mut kept = Vec::with_capacity(words.size_hint().0);
        kept.extend(words.filter(|word| word.bits != 0));
        if !kept.is_sorted_by(|a, b| a.block < b.block) {
            kept.sort_unstable_by_key(|word| word.block);
            kept.dedup_by(|next, last| {
                last.bits |= if next.block == last.block { next.bits } else { 0 };
                next.block == last.block
            });
        }
        Self { words: kept }
    }
}

impl FromIterator<Node> for NodeSet {
    fn from_iter<I: IntoIterator<Item = Node>>(nodes: I) -> Self {
        let mut words: Vec<Word> = Vec::new();
        for word in nodes.into_iter().map(Word::of) {
            match words.last_mut().filter(|last| last.block == word.block) {
                Some(last) => last.bits |= word.bits,
                None => words.push(word),
            }
        }
        words.into_iter().collect()
    }
}

/// The nodes of `block` that a graph of `node_count` nodes has.
#[inline(always)]
pub(crate) fn present(node_count: usize, block: u32) -> u64 {
    match node_count - block as usize * BLOCK {
        count @ ..BLOCK => (1 << count) - 1,
        _ => u64::MAX,
    }
}
