//! One gateway's share of the nodes, with routes over its own nodes.

use std::sync::OnceLock;

use udg_graph::{NodeSet, Word};

use crate::Node;
use crate::gateways::Problem;
use crate::gateways::auto::candidates::{Candidates, Site};

/// Where a gateway stands.
#[derive(Clone, PartialEq)]
pub(super) enum Stand {
    /// It is this one of the kept gateways.
    Kept(usize),
    New(Site),
}

/// Some nodes that take the same first step.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) nodes: Word,
    pub(super) hops: u32,
    pub(super) via: Option<Node>,
}

/// The limits on every cluster.
#[derive(Clone, Copy)]
pub(super) struct Limits<'a> {
    pub(super) candidates: &'a Candidates<'a>,
    pub(super) max_hops: u32,
    pub(super) capacity: usize,
    relay_load: Option<usize>,
}

/// It keeps every limit.
pub(super) struct Cluster {
    pub(super) stand: Stand,
    pub(super) place: [f64; 3],
    pub(super) members: NodeSet,
    pub(super) size: usize,
    /// By rising hops.
    pub(super) steps: Vec<Step>,
    /// The members that it can do without, and the nodes that it could take in.
    leaves: OnceLock<NodeSet>,
    reach: OnceLock<NodeSet>,
}

impl<'a> Limits<'a> {
    pub(super) fn new(problem: &Problem, candidates: &'a Candidates<'a>, max_hops: u32) -> Self {
        let capacity = problem.capacity.unwrap_or(usize::MAX).min(candidates.blocks.node_count());
        Self { candidates, max_hops, capacity, relay_load: problem.relay_load }
    }

    pub(super) fn heard(&self, stand: &Stand) -> NodeSet {
        match stand {
            &Stand::Kept(index) => {
                self.candidates.reception.of(&self.candidates.listed.kept[index])
            }
            Stand::New(site) => self.candidates.heard(site),
        }
    }

    /// The node under it. From one hop on, a free gateway gains nothing by being on one.
    pub(super) fn host(&self, stand: &Stand) -> Option<Node> {
        match stand {
            &Stand::Kept(index) => Some(
                self.candidates.blocks.renumbered
                    [self.candidates.listed.kept[index].node? as usize],
            ),
            Stand::New(site) => self.candidates.host(site).filter(|_| site.listed().is_some()),
        }
    }

    pub(super) fn cost(&self, stand: &Stand) -> f64 {
        if let Stand::New(site) = stand { self.candidates.cost(site) } else { 0.0 }
    }

    /// The cluster of the `host` and as many of the `open` nodes as a gateway at `stand` can serve,
    /// the nearest first. It takes its members out of `open`, which has a word for each block.
    pub(super) fn grow(&self, stand: Stand, host: Option<Node>, open: &mut [u64]) -> Cluster {
        let (blocks, mut steps, mut room) = (self.candidates.blocks, Vec::new(), self.capacity);
        let mut take = |steps: &mut Vec<Step>, open: &mut [u64], step: Step| {
            let nodes = lowest(step.nodes, room);
            open[nodes.block as usize] =
                open[nodes.block as usize] & !nodes.bits | step.nodes.bits & !nodes.bits;
            room -= nodes.count();
            steps.extend((nodes.bits != 0).then_some(Step { nodes, ..step }));
            room > 0
        };
        if let Some(host) = host {
            take(&mut steps, open, Step { nodes: Word::of(host), hops: 0, via: None });
        }
        let (mut layer, mut has_room) = (steps.len()..steps.len(), true);
        for word in self.heard(&stand).words() {
            let nodes = word.and(open[word.block as usize]);
            has_room &=
                nodes.bits == 0 || take(&mut steps, open, Step { nodes, hops: 1, via: None });
        }
        // With a relay load: the node that the gateway hears on each route, and the room behind those.
        let (mut tops, mut rooms) = (rustc_hash::FxHashMap::default(), Vec::new());
        let mut found = Vec::new();
        for hops in 2..=self.max_hops {
            layer = layer.end..steps.len();
            if layer.is_empty() || !has_room {
                break;
            }
            for index in layer.clone() {
                let Step { nodes: sources, via, .. } = steps[index];
                let Some(relay_load) = self.relay_load else {
                    blocks.graph.claim(sources, open, |via, nodes| found.push((via, nodes)));
                    continue;
                };
                for source in sources.nodes() {
                    let top = via.map_or(rooms.len(), |via| tops[&via]);
                    rooms.extend(via.is_none().then_some(relay_load));
                    tops.insert(source, top);
                    for word in blocks.graph.around(source) {
                        let nodes = lowest(word.and(open[word.block as usize]), rooms[top]);
                        open[word.block as usize] &= !nodes.bits;
                        rooms[top] -= nodes.count();
                        found.extend((nodes.bits != 0).then_some((source, nodes)));
                        if rooms[top] == 0 {
                            break;
                        }
                    }
                }
            }
            for (via, nodes) in found.drain(..) {
                has_room = take(&mut steps, open, Step { nodes, hops, via: Some(via) });
            }
        }
        let members: NodeSet = steps.iter().map(|step| step.nodes).collect();
        let position = match &stand {
            &Stand::Kept(index) => self.candidates.listed.kept[index].position.unwrap_or_default(),
            Stand::New(site) => self.candidates.position(site),
        };
        let place = self.candidates.reception.coords().embed(position);
        Cluster {
            stand,
            place,
            size: members.len(),
            members,
            steps,
            leaves: OnceLock::new(),
            reach: OnceLock::new(),
        }
    }
}

impl Cluster {
    /// The members that no route runs through, and that do not host the gateway.
    pub(super) fn leaves(&self) -> &NodeSet {
        self.leaves.get_or_init(|| {
            let host = self.steps.first().filter(|step| step.hops == 0).map(|step| step.nodes);
            let relays = self.steps.iter().filter_map(|step| step.via).map(Word::of);
            self.members.without(&relays.chain(host).collect())
        })
    }

    /// The nodes that the gateway hears, or that a member could relay for within the hop limit.
    pub(super) fn reach(&self, limits: &Limits) -> &NodeSet {
        self.reach.get_or_init(|| {
            let (blocks, heard) = (limits.candidates.blocks, limits.heard(&self.stand));
            let relays = self.steps.iter().filter(|step| (1..limits.max_hops).contains(&step.hops));
            let relayed = blocks.ball(&Vec::from_iter(relays.map(|step| step.nodes)), 1);
            blocks.union(heard.words().iter().chain(relayed.words()).copied())
        })
    }
}

/// The first `count` nodes of `word`.
fn lowest(word: Word, count: usize) -> Word {
    let first_beyond = (count < word.count()).then(|| word.nodes().nth(count)).flatten();
    first_beyond.map_or(word, |node| word.and((1 << (node % 64)) - 1))
}
