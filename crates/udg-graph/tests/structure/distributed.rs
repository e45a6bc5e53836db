use udg_graph::{
    Error, Graph, Node, Program, Turn, greedy_independent_set, log_star_independent_set, simulate,
};

use crate::Discs;

/// Passes a growing word to the next higher node, and remembers all that it hears.
#[derive(Default)]
struct Relay {
    stride: Node,
    heard: Vec<(u32, Node, String)>,
}

impl Program for Relay {
    type Message = String;

    fn step(&mut self, turn: &mut Turn<'_, String>) {
        self.heard.extend(turn.inbox().map(|(from, word)| (turn.round(), from, word.clone())));
        if turn.round() == turn.id() {
            let word = self.heard.last().map_or("", |heard| &heard.2);
            if turn.neighbours().last() > Some(&turn.id()) {
                turn.send(turn.id() + self.stride, format!("{word}ab"));
            }
            turn.halt();
        }
    }

    fn size(word: &String) -> usize {
        word.len()
    }
}

fn path(count: u32) -> Graph {
    Graph::from_edges(count as usize, (1..count).map(|node| (node - 1, node))).unwrap()
}

fn relays(count: u32, stride: Node) -> Vec<Relay> {
    (0..count).map(|_| Relay { stride, ..Relay::default() }).collect()
}

#[test]
fn a_message_reaches_its_addressee_alone_one_round_later() {
    let triangle_with_tail = Graph::from_edges(4, [(0, 1), (1, 2), (0, 2), (2, 3)]).unwrap();
    let mut programs = relays(4, 1);
    let traffic = simulate(&triangle_with_tail, &mut programs, || false).unwrap();
    assert_eq!((traffic.rounds, traffic.messages, traffic.largest_message), (3, 3, 6));
    assert!(programs[0].heard.is_empty());
    assert_eq!(programs[2].heard, [(2, 1, "abab".to_owned())]);
    assert_eq!(programs[3].heard, [(3, 2, "ababab".to_owned())]);
}

#[test]
fn misuse_and_stopping_are_errors() {
    let stranger = simulate(&path(3), &mut relays(3, 2), || false);
    assert!(matches!(stranger, Err(Error::NotANeighbour { from: 0, to: 2, .. })));
    assert!(matches!(simulate(&path(3), &mut relays(2, 1), || false), Err(Error::BadArgument(_))));
    assert_eq!(simulate(&path(3), &mut relays(3, 1), || true), Err(Error::Stopped));
}

fn assert_maximal_independent(graph: &Graph, set: &[Node]) {
    let mut is_member = vec![false; graph.node_count()];
    set.iter().for_each(|&node| is_member[node as usize] = true);
    for node in graph.nodes() {
        let has_member = graph.neighbours(node).iter().any(|&other| is_member[other as usize]);
        assert_ne!(is_member[node as usize], has_member, "node {node}");
    }
}

#[test]
fn both_sets_are_independent_and_maximal_on_any_graph() {
    for seed in 0..400 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let graph = if seed % 2 == 0 {
            Discs::connected(seed / 2).weighted.graph().clone()
        } else {
            let count = rng.u32(1..60);
            let edges = (0..rng.u32(0..4 * count)).map(|_| (rng.u32(0..count), rng.u32(0..count)));
            Graph::from_edges(count as usize, edges).unwrap()
        };
        assert_maximal_independent(&graph, &greedy_independent_set(&graph, graph.nodes().rev()));
        assert_maximal_independent(&graph, &log_star_independent_set(&graph, || false).unwrap().0);
    }
}

/// Letting local minima of the identifiers win would take a round for each node of this path.
#[test]
fn rising_identifiers_do_not_slow_the_log_star_set() {
    let graph = path(50_000);
    let (set, traffic) = log_star_independent_set(&graph, || false).unwrap();
    assert_maximal_independent(&graph, &set);
    assert!(traffic.rounds <= 32 && traffic.largest_message == 5, "{traffic:?}");
}
