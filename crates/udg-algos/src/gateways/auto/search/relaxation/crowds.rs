//! Rows that count a capacity. The gateways that reach a crowd of nodes must have room for it.

use udg_graph::{NodeSet, Word};

use crate::Node;
use crate::gateways::auto::search::context::Context;
use crate::gateways::auto::search::task::Task;

/// A node is in a crowd if a gateway on it could serve at least this many times its capacity.
const CROWDING: [f64; 7] = [0.0, 0.7, 1.0, 1.4, 2.0, 3.0, 5.0];
/// The nodes that share one measure of that.
const SAMPLE_STEP: usize = 16;

/// A gateway counts in each row for the crowd's nodes that it reaches, but at most its capacity.
/// With the rows for single nodes, this adds the crowded areas, where capacity binds, to the
/// sparse ones, where hops do.
#[derive(Default)]
pub(super) struct Crowds {
    capacity: usize,
    /// Each as a word for every block, with the room that the kept gateways leave it short of.
    crowds: Vec<(Vec<u64>, u32)>,
}

impl Crowds {
    pub(super) fn new(context: &Context, task: &Task, capacity: usize) -> Self {
        // A node that kept gateways cover has no need, and so no column tells who else reaches it.
        let blocks = context.blocks;
        let reached = |node: Node| blocks.ball(&[Word::of(node)], task.radius).len() as f64;
        let step = SAMPLE_STEP.max(task.needs.len() / 2000);
        let groups: Vec<_> =
            task.needs.chunks(step).map(|group| (group, reached(group[0].node))).collect();
        let crowd = |least: f64| {
            let members = groups
                .iter()
                .filter(|group| group.1 >= least * capacity as f64)
                .flat_map(|group| group.0);
            let nodes: NodeSet = members.map(|need| need.node).collect();
            let room = |heard| task.served(blocks, heard).and(&nodes).len().min(capacity);
            let short = nodes.len().saturating_sub(context.kept.iter().map(room).sum());
            (short > 0).then(|| (blocks.mask([&nodes]), short as u32))
        };
        let mut crowds: Vec<_> = CROWDING.into_iter().filter_map(crowd).collect();
        crowds.dedup();
        Self { capacity, crowds }
    }

    pub(super) fn demands(&self) -> impl ExactSizeIterator<Item = u32> + '_ {
        self.crowds.iter().map(|crowd| crowd.1)
    }

    /// What a gateway that may serve `nodes` counts for in each row.
    pub(super) fn loads<'a>(&'a self, nodes: &'a NodeSet) -> impl Iterator<Item = u32> + 'a {
        self.crowds.iter().map(|(crowd, _)| {
            let reached =
                nodes.words().iter().map(|word| word.and(crowd[word.block as usize]).count());
            reached.sum::<usize>().min(self.capacity) as u32
        })
    }
}
