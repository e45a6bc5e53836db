//! The adjacency matrix in blocks of 64 by 64 bits.

use std::array::from_fn;
use std::ops::Range;

use rayon::prelude::*;

use crate::node_set::{BLOCK, NodeSet, Word, present};
use crate::{Graph, Node};

/// A graph whose size does not grow with its edges where those join whole blocks of nodes.
///
/// In a unit disc graph whose blocks are compact, only the blocks on the rim of a node's disc are
/// partly linked to it. So n nodes of degree d take O(n √d) words. Each node counts as linked to
/// itself.
#[derive(Debug)]
pub struct BlockGraph {
    node_count: usize,
    pub(crate) rows: Vec<BlockRow>,
}

/// The links of the nodes of one block.
#[derive(Debug, Default)]
pub struct BlockRow {
    /// The blocks that are linked to all its nodes.
    pub(crate) full: Vec<Range<u32>>,
    pub(crate) partial: Vec<Group>,
    words: Vec<[u64; GROUP]>,
    /// Blocks that are partly linked, and too few for a group yet.
    pending: Vec<(u32, [u64; BLOCK])>,
}

/// Partly linked blocks are stored four by four, so that a search takes a vector at a time and has
/// a quarter as many branches to mispredict.
pub(crate) const GROUP: usize = 4;

/// The links from a block to four others.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Group {
    pub(crate) blocks: [u32; GROUP],
    /// The nodes of each that have any, and those of this block.
    pub(crate) targets: [u64; GROUP],
    pub(crate) sources: u64,
    /// Plus a source's place in its block, this is the index of its words. It may have wrapped.
    offset: u32,
}

impl BlockRow {
    /// Links all its nodes to all those of `blocks`.
    pub fn link_all(&mut self, blocks: Range<u32>) {
        match self.full.last_mut().filter(|last| last.end == blocks.start) {
            Some(last) => last.end = blocks.end,
            None => self.full.push(blocks),
        }
    }

    /// Links its i-th node to the nodes `targets[i]` of `block`.
    pub fn link(&mut self, block: u32, targets: &[u64; BLOCK]) {
        if targets.iter().all(|&bits| bits == u64::MAX) {
            return self.link_all(block..block + 1);
        }
        if targets.iter().any(|&bits| bits != 0) {
            self.pending.push((block, *targets));
        }
        if self.pending.len() == GROUP {
            self.close_group();
        }
    }

    fn close_group(&mut self) {
        let Some(&(first_block, _)) = self.pending.first() else { return };
        self.pending.resize(GROUP, (first_block, [0; BLOCK]));
        let words: [[u64; GROUP]; BLOCK] =
            from_fn(|place| from_fn(|lane| self.pending[lane].1[place]));
        let sources =
            (0..).zip(&words).fold(0, |all, (i, &bits)| all | u64::from(bits != [0; GROUP]) << i);
        let (first, end) = (sources.trailing_zeros(), 64 - sources.leading_zeros());
        self.partial.push(Group {
            blocks: from_fn(|lane| self.pending[lane].0),
            targets: from_fn(|lane| self.pending[lane].1.iter().fold(0, |all, bits| all | bits)),
            sources,
            offset: (self.words.len() as u32).wrapping_sub(first),
        });
        self.words.extend(&words[first as usize..end as usize]);
        self.pending.clear();
    }

    /// Ends the row. Returns the words that it stores.
    pub fn finish(&mut self) -> usize {
        self.close_group();
        self.pending = Vec::new();
        self.words.shrink_to_fit();
        GROUP * (self.words.len() + 2 * self.partial.len()) + self.full.len()
    }

    /// The nodes that the source at `place` of this block is linked to in `group`.
    #[inline(always)]
    pub(crate) fn targets(&self, group: &Group, place: u32) -> [u64; GROUP] {
        self.words[group.offset.wrapping_add(place) as usize]
    }
}

impl BlockGraph {
    /// From one finished row for each block of `node_count` nodes. The links must be symmetric.
    pub fn from_rows(node_count: usize, rows: Vec<BlockRow>) -> Self {
        Self { node_count, rows }
    }

    /// `graph` with its node `original[i]` as node i. `renumbered` is the way back.
    pub fn from_graph(graph: &Graph, original: &[Node], renumbered: &[Node]) -> Self {
        let unused = || vec![usize::MAX; original.len().div_ceil(BLOCK)];
        let row = |slots: &mut Vec<usize>, sources: &[Node]| {
            let mut blocks: Vec<(u32, [u64; BLOCK])> = Vec::new();
            for (place, &source) in sources.iter().enumerate() {
                for target in graph.closed_neighbours(source) {
                    let Word { block, bits } = Word::of(renumbered[target as usize]);
                    let slot = &mut slots[block as usize];
                    if *slot == usize::MAX {
                        *slot = blocks.len();
                        blocks.push((block, [0; BLOCK]));
                    }
                    blocks[*slot].1[place] |= bits;
                }
            }
            let mut row = BlockRow::default();
            blocks.sort_by_cached_key(|block| block.0);
            for (block, targets) in &blocks {
                slots[*block as usize] = usize::MAX;
                row.link(*block, targets);
            }
            row.finish();
            row
        };
        let rows = original.par_chunks(BLOCK).with_min_len(32).map_init(unused, row).collect();
        Self::from_rows(original.len(), rows)
    }

    /// The number of nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.node_count
    }

    /// The number of blocks.
    #[inline]
    pub fn block_count(&self) -> usize {
        self.rows.len()
    }

    /// All the nodes of `block`.
    #[inline(always)]
    pub fn word(&self, block: u32) -> Word {
        Word { block, bits: present(self.node_count, block) }
    }

    /// `node` and its neighbours, in no order.
    #[inline(always)]
    pub fn around(&self, node: Node) -> impl Iterator<Item = Word> + '_ {
        let (row, place) = (&self.rows[node as usize / BLOCK], node % 64);
        let groups = row.partial.iter().filter(move |group| group.sources >> place & 1 == 1);
        let words =
            groups.flat_map(move |group| group.blocks.into_iter().zip(row.targets(group, place)));
        let partial = words.filter(|word| word.1 != 0).map(|(block, bits)| Word { block, bits });
        partial.chain(row.full.iter().cloned().flatten().map(|block| self.word(block)))
    }

    /// `node` and its neighbours.
    pub fn closed_neighbours(&self, node: Node) -> NodeSet {
        self.around(node).collect()
    }

    /// Takes the neighbours of `sources` out of `open`, which has a word for each block. Tells
    /// `visit` of them, each once and with a source that is linked to it.
    #[inline(always)]
    pub fn claim(&self, sources: Word, open: &mut [u64], mut visit: impl FnMut(Node, Word)) {
        let row = &self.rows[sources.block as usize];
        let mut take = |source: Node, targets: Word, open: &mut [u64]| {
            let taken = targets.and(open[targets.block as usize]);
            if taken.bits != 0 {
                open[targets.block as usize] &= !targets.bits;
                visit(source, taken);
            }
        };
        // Each source in turn takes a whole block, so that none has to relay for all.
        for (block, source) in row.full.iter().cloned().flatten().zip(sources.nodes().cycle()) {
            take(source, self.word(block), open);
        }
        for group in &row.partial {
            for source in sources.and(group.sources).nodes() {
                let wanted = |lane: usize| group.targets[lane] & open[group.blocks[lane] as usize];
                if (0..GROUP).fold(0, |any, lane| any | wanted(lane)) == 0 {
                    break;
                }
                for (block, bits) in group.blocks.into_iter().zip(row.targets(group, source % 64)) {
                    take(source, Word { block, bits }, open);
                }
            }
        }
    }

    /// The number of neighbours of each node.
    pub fn degrees(&self) -> Vec<u32> {
        let of_block = |(block, row): (usize, &BlockRow)| {
            let size = |run: &Range<u32>| {
                (run.end as usize * BLOCK).min(self.node_count) as u32 - run.start * 64
            };
            let mut degrees = [row.full.iter().map(size).sum::<u32>(); BLOCK];
            for group in &row.partial {
                for place in (Word { block: 0, bits: group.sources }).nodes() {
                    degrees[place as usize] +=
                        row.targets(group, place).map(u64::count_ones).iter().sum::<u32>();
                }
            }
            degrees.into_iter().take(self.word(block as u32).count()).map(|closed| closed - 1)
        };
        self.rows.par_iter().with_min_len(64).enumerate().flat_map_iter(of_block).collect()
    }
}
