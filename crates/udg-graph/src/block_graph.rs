//! The adjacency matrix in blocks of 64 by 64 bits.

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
    pub(crate) partial: Vec<PartialBlock>,
    words: Vec<u64>,
}

/// The links from a block to one other.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PartialBlock {
    /// The other block's nodes that have any.
    pub(crate) targets: Word,
    /// Plus a source's place in its block, this is the index of its word. It may have wrapped.
    offset: u32,
    pub(crate) sources: u64,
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
        let sources = (0..).zip(targets).fold(0, |all, (i, &bits)| all | u64::from(bits != 0) << i);
        if sources != 0 {
            let (first, end) = (sources.trailing_zeros(), 64 - sources.leading_zeros());
            self.partial.push(PartialBlock {
                targets: Word { block, bits: targets.iter().fold(0, |all, bits| all | bits) },
                offset: (self.words.len() as u32).wrapping_sub(first),
                sources,
            });
            self.words.extend(&targets[first as usize..end as usize]);
        }
    }

    /// The words that it stores.
    pub fn size(&self) -> usize {
        self.words.len() + 3 * self.partial.len() + self.full.len()
    }

    /// The nodes that the source at `place` of this block is linked to in `partial`.
    #[inline(always)]
    pub(crate) fn targets(&self, partial: &PartialBlock, place: u32) -> u64 {
        self.words[partial.offset.wrapping_add(place) as usize]
    }
}

impl BlockGraph {
    /// From one row for each block of `node_count` nodes. The links must be symmetric.
    pub fn from_rows(node_count: usize, mut rows: Vec<BlockRow>) -> Self {
        rows.iter_mut().for_each(|row| row.words.shrink_to_fit());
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
        let partial = row.partial.iter().filter(move |partial| partial.sources >> place & 1 == 1);
        let partial = partial.map(move |at| Word { bits: row.targets(at, place), ..at.targets });
        partial.chain(row.full.iter().cloned().flatten().map(|block| self.word(block)))
    }

    /// `node` and its neighbours.
    pub fn closed_neighbours(&self, node: Node) -> NodeSet {
        self.around(node).collect()
    }

    /// The number of neighbours of each node.
    pub fn degrees(&self) -> Vec<u32> {
        let of_block = |(block, row): (usize, &BlockRow)| {
            let size = |run: &Range<u32>| {
                (run.end as usize * BLOCK).min(self.node_count) as u32 - run.start * 64
            };
            let mut degrees = [row.full.iter().map(size).sum::<u32>(); BLOCK];
            for partial in &row.partial {
                for place in (Word { block: 0, bits: partial.sources }).nodes() {
                    degrees[place as usize] += row.targets(partial, place).count_ones();
                }
            }
            degrees.into_iter().take(self.word(block as u32).count()).map(|closed| closed - 1)
        };
        self.rows.par_iter().with_min_len(64).enumerate().flat_map_iter(of_block).collect()
    }
}
