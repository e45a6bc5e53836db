//! Promising sites, by the nodes that they serve.

use std::sync::Arc;

use udg_graph::Word;

use crate::Node;
use crate::gateways::auto::search::context::ServiceArea;
use crate::gateways::auto::search::task::Task;

#[derive(Default)]
pub(crate) struct Pool {
    pub(crate) areas: Vec<Arc<ServiceArea>>,
    /// Their places again, where a scan finds them in the cache.
    pub(super) places: Vec<[f64; 3]>,
    first_block: u32,
    /// For each block of the task, what each area serves there. The words' blocks name the areas.
    by_block: Vec<Vec<Word>>,
}

impl Pool {
    pub(crate) fn new(task: &Task, areas: Vec<Arc<ServiceArea>>) -> Self {
        let span = task.span();
        let mut by_block = vec![Vec::new(); span.len()];
        for (index, area) in (0..).zip(&areas) {
            for word in area.nodes.words() {
                by_block[(word.block - span.start) as usize].push(Word { block: index, ..*word });
            }
        }
        let places = areas.iter().map(|area| area.place).collect();
        Self { areas, places, first_block: span.start, by_block }
    }

    /// The areas that hold `node`, out of an even sample of at most `most` near it.
    #[inline(always)]
    pub(super) fn serving(
        &self,
        node: Node,
        most: usize,
        rng: &mut fastrand::Rng,
        found: &mut Vec<u32>,
    ) {
        let near = self
            .by_block
            .get((node / 64 - self.first_block) as usize)
            .map_or(&[][..], Vec::as_slice);
        let stride = near.len().div_ceil(most).max(1);
        found.clear();
        found.resize(most + 1, 0);
        let mut count = 0;
        // No branch here: whether an area holds the node is as good as random.
        for entry in near.iter().skip(rng.usize(..stride)).step_by(stride) {
            found[count] = entry.block;
            count += (entry.bits >> (node % 64) & 1) as usize;
        }
        found.truncate(count);
    }
}
