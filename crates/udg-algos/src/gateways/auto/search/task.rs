//! A covering question: these nodes each need so many more gateways within so many hops.

use std::cmp::Reverse;
use std::ops::Range;

use udg_graph::{NodeSet, Word};

use super::context::Context;
use crate::Node;
use crate::blocks::Blocks;
use crate::gateways::nearest::Nearest;

/// A node, and how many gateways it lacks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Need {
    pub(super) node: Node,
    pub(super) demand: u32,
}

/// A gateway on a node counts as one hop from it here, which no radius can tell from none.
#[derive(Debug, Clone)]
pub(super) struct Task {
    /// At least 1.
    pub(super) radius: u32,
    /// In rising order of node.
    pub(super) needs: Vec<Need>,
    /// The nodes of the needs.
    pub(super) nodes: NodeSet,
    /// The greatest demand.
    pub(super) most_wanted: u32,
    /// How many needs may go unmet.
    pub(super) outliers: usize,
    /// If set, there is a layer of needs for each hop limit from 1 to the radius, and this many
    /// blocks in each. A need's `node` then counts through the layers; see [`origin`](Self::origin).
    layer_blocks: Option<u32>,
    /// For each block of the span, the nodes of the needs.
    mask: Vec<u64>,
}

/// How some sites fare on a task.
pub(super) struct Shortfall {
    /// The needs that are not met, the farthest from being met first.
    pub(super) unserved: Vec<Need>,
    /// The most hops of any need but the outliers; `u32::MAX` if the search did not get there.
    pub(super) worst: u32,
}

impl Task {
    fn new(radius: u32, needs: Vec<Need>, outliers: usize) -> Self {
        let nodes: NodeSet = needs.iter().map(|need| need.node).collect();
        let most_wanted = needs.iter().map(|need| need.demand).max().unwrap_or(0);
        let mut task = Self {
            radius,
            needs,
            nodes,
            most_wanted,
            outliers,
            layer_blocks: None,
            mask: Vec::new(),
        };
        let span = task.span();
        task.mask = vec![0; span.len()];
        task.nodes
            .words()
            .iter()
            .for_each(|word| task.mask[(word.block - span.start) as usize] = word.bits);
        task
    }

    /// A need for each node and each hop limit below its horizon, any of which may go unmet. The
    /// `horizons` of two neighbours must differ by at most 1.
    pub(super) fn layered(context: &Context, horizons: &[u32]) -> Self {
        let (blocks, deepest) = (
            context.blocks.graph.block_count() as u32,
            horizons.iter().copied().max().unwrap_or(0),
        );
        let layer = |limit: u32| {
            let nodes = (0..).zip(horizons).filter(move |(_, horizon)| limit < **horizon);
            nodes.map(move |(node, _): (Node, _)| Need {
                node: (limit - 1) * blocks * 64 + node,
                demand: 1,
            })
        };
        let needs: Vec<Need> = (1..deepest).flat_map(layer).collect();
        Self { layer_blocks: Some(blocks), ..Self::new(deepest.max(2) - 1, needs, usize::MAX) }
    }

    /// The node of the network that a need is for, and its hop limit.
    #[inline(always)]
    pub(super) fn origin(&self, need: Node) -> (Node, u32) {
        self.layer_blocks
            .map_or((need, self.radius), |blocks| (need % (blocks * 64), need / (blocks * 64) + 1))
    }

    /// The needs that a site serves if it hears `heard`.
    pub(super) fn served(&self, blocks: &Blocks, heard: &NodeSet) -> NodeSet {
        let first = self.span().start;
        let needs =
            |block: u32| self.mask.get(block.wrapping_sub(first) as usize).copied().unwrap_or(0);
        let Some(layer_blocks) = self.layer_blocks else {
            let mut served = blocks.ball(heard.words(), self.radius - 1);
            served.retain(needs);
            return served;
        };
        Blocks::with_search(|search| {
            let mut served = NodeSet::default();
            search
                .start(&blocks.graph, heard.words().iter().map(|word| word.and(needs(word.block))));
            for offset in (0..self.radius).map(|layer| layer * layer_blocks) {
                // A route to a node within its horizon runs through nodes within theirs.
                if offset > 0 && !search.layer().is_empty() {
                    search.advance_within(&blocks.graph, |block| needs(offset + block));
                }
                for Word { block, bits } in search.reached().words().iter().copied() {
                    served.push(Word { block: offset + block, bits: bits & needs(offset + block) });
                }
            }
            served
        })
    }

    /// What the kept gateways leave to do in the whole network.
    pub(super) fn whole(context: &Context, radius: u32) -> Self {
        Self::left_by(context, &context.kept, radius)
    }

    /// What gateways that hear `heard` leave to do in the whole network.
    pub(super) fn left_by(context: &Context, heard: &[NodeSet], radius: u32) -> Self {
        let nearest = (!heard.is_empty()).then(|| nearest(context, heard, radius));
        let found = |node| nearest.as_ref().map_or(0, |near| near.renumbered_of(node).len() as u32);
        let need = |node| Need { node, demand: context.redundancy - found(node) };
        let needs =
            (0..context.blocks.node_count() as Node).map(need).filter(|need| need.demand > 0);
        Self::new(radius, needs.collect(), context.leave_out)
    }

    /// One task for each part that has needs, since no site serves two parts. Outliers are shared
    /// by all parts, and so keep them together.
    pub(super) fn split(&self, context: &Context) -> Vec<Self> {
        let parts = context.candidates.parts();
        if self.outliers > 0 || parts.len() == 1 {
            return vec![self.clone()];
        }
        let mut demands = vec![0; context.blocks.node_count()];
        self.needs.iter().for_each(|need| demands[need.node as usize] = need.demand);
        let task = |part: &NodeSet| {
            let needs = part.iter().map(|node| Need { node, demand: demands[node as usize] });
            Self::new(self.radius, needs.filter(|need| need.demand > 0).collect(), 0)
        };
        parts.iter().map(task).filter(|task| !task.needs.is_empty()).collect()
    }

    /// The same task with the needs of `nodes` as its outliers, so that all others must be met.
    pub(super) fn excusing(&self, nodes: &NodeSet) -> Self {
        Self::new(
            self.radius,
            self.needs.iter().copied().filter(|need| !nodes.contains(need.node)).collect(),
            0,
        )
    }

    /// The shortest range of blocks that holds all the needs.
    pub(super) fn span(&self) -> Range<u32> {
        let words = self.nodes.words();
        words.first().zip(words.last()).map_or(0..0, |(first, last)| first.block..last.block + 1)
    }

    pub(super) fn need_of(&self, node: Node) -> Option<Need> {
        self.needs.binary_search_by_key(&node, |need| need.node).ok().map(|place| self.needs[place])
    }

    /// A site serves a need only if it hears one of these nodes.
    pub(super) fn surroundings(&self, blocks: &Blocks) -> NodeSet {
        match self.layer_blocks {
            Some(_) => NodeSet::all(blocks.node_count()),
            None => blocks.ball(self.nodes.words(), self.radius - 1),
        }
    }

    /// About how many hops a gateway's routes have.
    pub(super) fn usual_radius(&self, blocks: &Blocks) -> f64 {
        match self.layer_blocks {
            Some(_) => (self.needs.len() as f64 / blocks.node_count() as f64 * 0.7).max(1.0),
            None => self.radius.into(),
        }
    }

    /// How gateways that hear `heard` fare. Looks no farther than `horizon` hops, which is at least
    /// the radius.
    pub(super) fn shortfall(
        &self,
        context: &Context,
        heard: &[NodeSet],
        horizon: u32,
    ) -> Shortfall {
        if context.redundancy == 1 {
            return Blocks::with_search(|search| {
                self.layered_shortfall(context, heard, horizon, search)
            });
        }
        let nearest = nearest(context, heard, horizon);
        let hops = |need: &Need| {
            let way = nearest.renumbered_of(need.node).get(need.demand as usize - 1);
            Reverse(way.map_or(u32::MAX, |way| way.hops))
        };
        let mut unserved: Vec<Need> =
            self.needs.iter().copied().filter(|need| hops(need).0 > self.radius).collect();
        unserved.sort_by_key(hops);
        let mut all: Vec<_> = self.needs.iter().map(hops).collect();
        let has_any = self.outliers < all.len();
        Shortfall {
            unserved,
            worst: if has_any { all.select_nth_unstable(self.outliers).1.0 } else { 0 },
        }
    }

    /// The same where one gateway is enough, which takes no work for each node that is served.
    fn layered_shortfall(
        &self,
        context: &Context,
        heard: &[NodeSet],
        horizon: u32,
        search: &mut udg_graph::BlockBfs,
    ) -> Shortfall {
        let (graph, mut waiting, mut late) = (&context.blocks.graph, self.needs.len(), Vec::new());
        let mut worst = if waiting <= self.outliers { 0 } else { u32::MAX };
        search.start(graph, heard.iter().flat_map(NodeSet::words).copied());
        for hops in 1.. {
            for word in search.layer().iter().map(|word| word.and(self.nodes.bits(word.block))) {
                waiting -= word.count();
                late.extend((hops > self.radius).then_some(word));
            }
            worst = if waiting <= self.outliers { worst.min(hops) } else { worst };
            if waiting == 0 || hops == horizon || !search.advance(graph) {
                break;
            }
        }
        let unreached = self.nodes.words().iter().map(|word| word.and(!search.seen(word.block)));
        let nodes = unreached.chain(late.into_iter().rev()).flat_map(Word::nodes);
        Shortfall { unserved: nodes.map(|node| Need { node, demand: 1 }).collect(), worst }
    }
}

/// As many gateways for each node as the redundancy asks.
fn nearest<'a>(context: &Context<'a>, heard: &[NodeSet], max_hops: u32) -> Nearest<'a> {
    Nearest::search(
        context.blocks,
        [],
        heard.iter().cloned(),
        context.redundancy as usize,
        max_hops,
    )
}
