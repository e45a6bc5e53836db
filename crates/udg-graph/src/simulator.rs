//! A synchronous message-passing simulator: the LOCAL model, with an account of the traffic.

use rayon::prelude::*;

use crate::{Error, Graph, Node};

/// Nodes that take their turns between two looks at the stop signal.
const BATCH: usize = 64;

/// What one node runs. The value is the node's whole memory.
pub trait Program: Send {
    /// What the nodes send each other.
    type Message: Send + Sync;

    /// Takes one turn: reads the inbox, computes, and sends or halts.
    fn step(&mut self, turn: &mut Turn<'_, Self::Message>);

    /// The bytes that `message` would take on the air.
    fn size(message: &Self::Message) -> usize;
}

/// What a run of [`simulate`] cost in communication.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// The number of times that messages were exchanged, silent rounds included.
    pub rounds: u32,
    /// Messages sent, one for each link crossed: a broadcast counts once for each neighbour.
    pub messages: u64,
    /// The size of the largest message, in bytes.
    pub largest_message: usize,
}

impl Traffic {
    /// The cost of this run followed by `next`.
    #[must_use]
    pub fn then(self, next: Self) -> Self {
        Self {
            rounds: self.rounds + next.rounds,
            messages: self.messages + next.messages,
            largest_message: self.largest_message.max(next.largest_message),
        }
    }
}

/// All that a node sees of the network during one turn.
pub struct Turn<'a, M> {
    id: Node,
    round: u32,
    neighbours: &'a [Node],
    delivered: &'a [Outbox<M>],
    outbox: &'a mut Outbox<M>,
    halted: &'a mut bool,
}

/// Messages with their addressees; `None` is every neighbour.
type Outbox<M> = Vec<(Option<Node>, M)>;

impl<'a, M> Turn<'a, M> {
    /// The node's own identifier.
    pub fn id(&self) -> Node {
        self.id
    }

    /// How many exchanges have taken place: 0 in the first turn.
    pub fn round(&self) -> u32 {
        self.round
    }

    /// The identifiers of the node's neighbours, in rising order.
    pub fn neighbours(&self) -> &'a [Node] {
        self.neighbours
    }

    /// What was sent to this node in the previous turn, by rising sender.
    pub fn inbox(&self) -> impl Iterator<Item = (Node, &'a M)> + Clone + use<'a, M> {
        let (id, delivered) = (self.id, self.delivered);
        self.neighbours.iter().flat_map(move |&sender| {
            let sent = delivered[sender as usize].iter();
            sent.filter(move |(to, _)| to.is_none_or(|to| to == id))
                .map(move |(_, message)| (sender, message))
        })
    }

    /// Sends `message` to every neighbour.
    pub fn broadcast(&mut self, message: M) {
        self.outbox.push((None, message));
    }

    /// Sends `message` to one neighbour. Any other addressee ends the run with an error.
    pub fn send(&mut self, to: Node, message: M) {
        self.outbox.push((Some(to), message));
    }

    /// Makes this turn the node's last. What it sends in it is still delivered.
    pub fn halt(&mut self) {
        *self.halted = true;
    }
}

/// Runs `programs[v]` on each node v, in lockstep, until all have halted.
///
/// A node sees its own program's state, its identifier, its neighbours' identifiers and its inbox.
/// Messages sent in one turn arrive in the next. Nodes take their turns in parallel, and the result
/// does not depend on their order.
///
/// # Errors
/// [`Error::BadArgument`] unless there is one program for each node, [`Error::NotANeighbour`] for
/// a message to a stranger, and [`Error::Stopped`] once `should_stop` says so.
///
/// # Example
/// ```
/// use udg_graph::{Graph, Node, Program, Turn, simulate};
///
/// /// Learns the highest identifier within two links.
/// struct Highest(Node);
///
/// impl Program for Highest {
///     type Message = Node;
///
///     fn step(&mut self, turn: &mut Turn<'_, Node>) {
///         self.0 = turn.inbox().fold(self.0.max(turn.id()), |best, (_, &id)| best.max(id));
///         if turn.round() < 2 { turn.broadcast(self.0) } else { turn.halt() }
///     }
///
///     fn size(_: &Node) -> usize {
///         4
///     }
/// }
///
/// let path = Graph::from_edges(4, [(0, 1), (1, 2), (2, 3)])?;
/// let mut programs = [0; 4].map(Highest);
/// let traffic = simulate(&path, &mut programs, || false)?;
/// assert_eq!(programs.map(|program| program.0), [2, 3, 3, 3]);
/// assert_eq!((traffic.rounds, traffic.messages), (2, 12));
/// # Ok::<(), udg_graph::Error>(())
/// ```
pub fn simulate<P: Program>(
    graph: &Graph,
    programs: &mut [P],
    should_stop: impl Fn() -> bool + Sync,
) -> Result<Traffic, Error> {
    if programs.len() != graph.node_count() {
        return Err(Error::BadArgument("there must be one program for each node"));
    }
    let silence = || graph.nodes().map(|_| Outbox::new()).collect::<Vec<_>>();
    let (mut delivered, mut outboxes) = (silence(), silence());
    let mut halted = vec![false; programs.len()];
    let mut total = Traffic::default();
    loop {
        let round = total.rounds;
        let batches = programs
            .par_chunks_mut(BATCH)
            .zip(outboxes.par_chunks_mut(BATCH).zip(halted.par_chunks_mut(BATCH)));
        let sent = batches
            .enumerate()
            .map(|(batch, (programs, (outboxes, halted)))| {
                if should_stop() {
                    return Err(Error::Stopped);
                }
                let mut sent = Traffic::default();
                let nodes = programs.iter_mut().zip(outboxes.iter_mut().zip(halted));
                for (id, (program, (outbox, halted))) in ((batch * BATCH) as Node..).zip(nodes) {
                    outbox.clear();
                    if !*halted {
                        let (neighbours, delivered) = (graph.neighbours(id), delivered.as_slice());
                        program.step(&mut Turn {
                            id,
                            round,
                            neighbours,
                            delivered,
                            outbox,
                            halted,
                        });
                        sent = sent.then(account::<P>(graph, id, outbox)?);
                    }
                }
                Ok(sent)
            })
            .try_reduce(Traffic::default, |a, b| Ok(a.then(b)))?;
        total = total.then(sent);
        if halted.iter().all(|&halted| halted) {
            total.rounds += u32::from(sent.messages > 0);
            return Ok(total);
        }
        total.rounds += 1;
        std::mem::swap(&mut delivered, &mut outboxes);
    }
}

fn account<P: Program>(
    graph: &Graph,
    from: Node,
    outbox: &Outbox<P::Message>,
) -> Result<Traffic, Error> {
    let mut sent = Traffic::default();
    for (to, message) in outbox {
        let copies = match *to {
            None => graph.degree(from),
            Some(to) if graph.has_edge(from, to) => 1,
            Some(to) => return Err(Error::NotANeighbour { from, to }),
        };
        if copies > 0 {
            sent.messages += copies as u64;
            sent.largest_message = sent.largest_message.max(P::size(message));
        }
    }
    Ok(sent)
}
