//! Maximal independent sets, found in sequence or by the nodes themselves.

use fixedbitset::FixedBitSet;

use crate::{Error, Graph, Node, Program, Traffic, Turn, simulate};

/// Takes each node of `order` that is not taken yet and has no neighbour that is, in O(n + m).
///
/// The result, in the order of taking, is a maximal independent set of the nodes in `order`.
///
/// ```
/// let path = udg_graph::Graph::from_edges(4, [(0, 1), (1, 2), (2, 3)])?;
/// assert_eq!(udg_graph::greedy_independent_set(&path, [1, 0, 2, 3]), [1, 3]);
/// # Ok::<(), udg_graph::Error>(())
/// ```
pub fn greedy_independent_set(graph: &Graph, order: impl IntoIterator<Item = Node>) -> Vec<Node> {
    let mut dominated = FixedBitSet::with_capacity(graph.node_count());
    let mut taken = Vec::new();
    for node in order {
        if !dominated.contains(node as usize) {
            dominated.extend(graph.closed_neighbours(node).map(|other| other as usize));
            taken.push(node);
        }
    }
    taken
}

/// A maximal independent set, in rising order, found by the nodes on [`simulate`].
///
/// The set is right on every graph. On graphs of bounded growth, such as unit disc graphs, it takes
/// O(log* n) rounds, with messages of at most five bytes and no knowledge of positions or of n.
///
/// Nodes compete with values that start as their identifiers. In each competition, of four rounds:
///
/// 1. A competitor's new value is the place of the highest bit in which its value exceeds the least
///    among its rivals, or 0 if it does not. So values shrink logarithmically.
/// 2. A value below all its rivals' joins the set. One that is merely not above any makes a ruler.
/// 3. Neighbours of the set are done. Other competitors next to a ruler wait.
/// 4. Rulers start afresh, and so does a waiting node once no neighbour competes.
///
/// Every node moves on by what it hears alone; nothing tells it that a phase is over everywhere.
///
/// Source: Schneider and Wattenhofer, *A log-star distributed maximal independent set algorithm for
/// growth-bounded graphs*, PODC 2008.
///
/// # Errors
/// [`Error::Stopped`] once `should_stop` says so.
pub fn log_star_independent_set(
    graph: &Graph,
    should_stop: impl Fn() -> bool + Sync,
) -> Result<(Vec<Node>, Traffic), Error> {
    let mut states = vec![State::Waiting; graph.node_count()];
    let traffic = simulate(graph, &mut states, should_stop)?;
    let members = graph.nodes().filter(|&node| states[node as usize] == State::Member);
    Ok((members.collect(), traffic))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    Competitor(u32),
    Ruler,
    Waiting,
    Member,
    Dominated,
}

impl Program for State {
    type Message = Self;

    fn step(&mut self, turn: &mut Turn<'_, Self>) {
        let heard = turn.inbox().map(|(_, &state)| state);
        let hears = |wanted: Self| heard.clone().any(|state| state == wanted);
        let least_rival = || {
            let value =
                |state| if let Self::Competitor(value) = state { Some(value) } else { None };
            heard.clone().filter_map(value).min()
        };
        *self = match (turn.round() % 4, *self) {
            (0, Self::Ruler) => Self::Competitor(turn.id()),
            (0, Self::Waiting) if heard.clone().next().is_none() => Self::Competitor(turn.id()),
            (1, Self::Competitor(own)) => Self::Competitor(match least_rival() {
                Some(least) if least < own => (own ^ least).ilog2() + 1,
                _ => 0,
            }),
            (2, Self::Competitor(own)) => match least_rival() {
                Some(least) if least < own => Self::Competitor(own),
                Some(least) if least == own => Self::Ruler,
                _ => Self::Member,
            },
            (3, _) if hears(Self::Member) => Self::Dominated,
            (3, Self::Competitor(_)) if hears(Self::Ruler) => Self::Waiting,
            (_, unchanged) => unchanged,
        };
        if !matches!(self, Self::Waiting | Self::Dominated) {
            turn.broadcast(*self);
        }
        if matches!(self, Self::Member | Self::Dominated) {
            turn.halt();
        }
    }

    fn size(message: &Self) -> usize {
        if matches!(message, Self::Competitor(_)) { 5 } else { 1 }
    }
}
