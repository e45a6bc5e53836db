//! What the relays buy: one broadcast, counted.

use super::{Plan, Problem, WILL_NEVER};
use crate::blocks::Blocks;
use crate::{Control, Error, Node, Solution};

/// The cost of one broadcast through the relays, and by plain flooding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Broadcast {
    /// The nodes that send the message, its origin included.
    pub transmissions: usize,
    /// The nodes that have the message in the end, its origin included.
    pub reached: usize,
    /// The nodes that send it if every willing node repeats it once.
    pub flooding_transmissions: usize,
    /// The nodes that flooding reaches. A valid plan reaches just as many.
    pub flooding_reached: usize,
}

/// Follows a message from `origin`, with no collisions or losses.
///
/// As in OLSR, a node repeats the message only if its first copy came from a node that chose it as
/// a relay. Nodes send in rounds, and within a round in order of index. A sender that has no set in
/// `plan` chooses one by `algorithm` when its turn comes, so a plan for one source is enough.
///
/// # Errors
/// [`Error::Invalid`] if there is no such origin, and those of `algorithm`.
///
/// ```
/// use udg_algos::relays::{Problem, auto, broadcast};
/// use udg_algos::{Control, Graph, Network};
///
/// let ring = Network::from_graph(Graph::from_edges(4, [(0, 1), (0, 2), (1, 3), (2, 3)])?);
/// let (problem, control) = (Problem::new(&ring), Control::new());
/// let count = broadcast(&problem, &auto(&problem, &control)?.plan, 0, auto, &control)?;
/// assert_eq!((count.reached, count.flooding_transmissions), (4, 4));
/// assert!(count.transmissions < 4);
/// # Ok::<(), udg_algos::Error>(())
/// ```
pub fn broadcast(
    problem: &Problem,
    plan: &Plan,
    origin: Node,
    algorithm: impl Fn(&Problem, &Control) -> Result<Solution<Plan>, Error>,
    control: &Control,
) -> Result<Broadcast, Error> {
    problem.validate()?;
    if origin as usize >= problem.network.node_count() {
        return Err(Error::invalid("the origin of a broadcast", "must be a node"));
    }
    let mut flood = Spread::new(problem, origin);
    while !flood.senders.is_empty() {
        flood.round(|_, receiver| problem.will(receiver) != WILL_NEVER);
    }
    let mut relayed = Spread::new(problem, origin);
    while !relayed.senders.is_empty() {
        let senders = relayed.senders.iter().copied();
        let undecided: Vec<Node> = senders.filter(|&node| plan.set_of(node).is_none()).collect();
        let fresh = match undecided[..] {
            [] => Plan::new(Vec::new()),
            _ if control.should_stop() => return Err(Error::Stopped),
            _ => algorithm(&problem.with_sources(&undecided), &control.child())?.plan,
        };
        relayed.round(|sender, receiver| {
            let set = plan.set_of(sender).or_else(|| fresh.set_of(sender));
            set.is_some_and(|set| set.relays.binary_search(&receiver).is_ok())
        });
    }
    Ok(Broadcast {
        transmissions: relayed.transmissions,
        reached: relayed.reached,
        flooding_transmissions: flood.transmissions,
        flooding_reached: flood.reached,
    })
}

/// A message on its way.
struct Spread<'a> {
    network: &'a crate::Network,
    /// For a dense network, its blocks and the nodes of each that no sender has been heard by.
    unheard: Option<(&'a Blocks, Vec<u64>)>,
    has_message: Vec<bool>,
    senders: Vec<Node>,
    transmissions: usize,
    reached: usize,
}

impl<'a> Spread<'a> {
    fn new(problem: &Problem<'a>, origin: Node) -> Self {
        let network = problem.network;
        let blocks = network.is_dense().then(|| network.blocks());
        let unheard = blocks.map(|blocks| (blocks, vec![u64::MAX; blocks.graph.block_count()]));
        let has_message = (0..network.node_count() as Node).map(|node| node == origin).collect();
        Self { network, unheard, has_message, senders: vec![origin], transmissions: 0, reached: 1 }
    }

    /// `repeats(sender, receiver)` is asked of each first copy.
    fn round(&mut self, repeats: impl Fn(Node, Node) -> bool) {
        for sender in std::mem::take(&mut self.senders) {
            self.transmissions += 1;
            let mut receive = |receiver: Node| {
                if !std::mem::replace(&mut self.has_message[receiver as usize], true) {
                    self.reached += 1;
                    self.senders.extend(repeats(sender, receiver).then_some(receiver));
                }
            };
            let Some((blocks, unheard)) = &mut self.unheard else {
                self.network.graph().neighbours(sender).iter().copied().for_each(receive);
                continue;
            };
            for word in blocks.graph.around(blocks.renumbered[sender as usize]) {
                let new = word.and(unheard[word.block as usize]);
                unheard[word.block as usize] ^= new.bits;
                new.nodes().for_each(|node| receive(blocks.original[node as usize]));
            }
        }
        self.senders.sort_unstable();
    }
}
