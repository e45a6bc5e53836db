//! The searches agree with Floyd-Warshall on small random graphs.

use udg_graph::{Bfs, Components, Dijkstra, Error, Graph, Node, WeightedGraph};

fn random_graph(seed: u64) -> WeightedGraph {
    let mut rng = fastrand::Rng::with_seed(seed);
    let nodes = rng.u32(1..25);
    let edges: Vec<_> = (0..rng.u32(0..2 * nodes))
        .map(|_| (rng.u32(0..nodes), rng.u32(0..nodes), f64::from(rng.u8(0..5))))
        .collect();
    WeightedGraph::from_edges(nodes as usize, edges).unwrap()
}

fn floyd_warshall(count: usize, length: impl Fn(Node, Node) -> Option<f64>) -> Vec<Vec<f64>> {
    let direct =
        |a, b| if a == b { 0.0 } else { length(a as Node, b as Node).unwrap_or(f64::INFINITY) };
    let mut table: Vec<Vec<f64>> =
        (0..count).map(|a| (0..count).map(|b| direct(a, b)).collect()).collect();
    for via in 0..count {
        for a in 0..count {
            for b in 0..count {
                table[a][b] = table[a][b].min(table[a][via] + table[via][b]);
            }
        }
    }
    table
}

#[test]
fn distances_and_components_are_right() {
    let (mut bfs, mut dijkstra) = (Bfs::new(), Dijkstra::new());
    for seed in 0..200 {
        let weighted = random_graph(seed);
        let graph = weighted.graph();
        let hops = floyd_warshall(graph.node_count(), |a, b| graph.has_edge(a, b).then_some(1.0));
        let lengths = floyd_warshall(graph.node_count(), |a, b| weighted.length(a, b));
        let components = Components::new(graph);
        for a in graph.nodes() {
            bfs.run_within(graph, [a], 3);
            dijkstra.run_within(&weighted, [(a, 0.0)], 6.0);
            assert!(components.members(components.label(a)).contains(&a));
            for b in graph.nodes() {
                let (hops, length) =
                    (hops[a as usize][b as usize], lengths[a as usize][b as usize]);
                assert_eq!(bfs.depth(b).map(f64::from), Some(hops).filter(|&hops| hops <= 3.0));
                assert_eq!(dijkstra.distance(b), Some(length).filter(|&length| length <= 6.0));
                assert_eq!(components.label(a) == components.label(b), hops.is_finite());
            }
        }
    }
}

#[test]
fn an_induced_graph_keeps_exactly_the_edges_inside() {
    for seed in 0..50 {
        let whole = random_graph(seed);
        let mut nodes: Vec<Node> = whole.graph().nodes().filter(|node| node % 3 != 1).collect();
        fastrand::Rng::with_seed(seed).shuffle(&mut nodes);
        let part = whole.induced(&nodes);
        for a in part.graph().nodes() {
            for b in part.graph().nodes() {
                assert_eq!(part.length(a, b), whole.length(nodes[a as usize], nodes[b as usize]));
            }
        }
    }
    let long_path = Graph::from_edges(1000, (1..1000).map(|node| (node - 1, node))).unwrap();
    assert_eq!(long_path.induced(&[8, 500, 7]), Graph::from_edges(3, [(0, 2)]).unwrap());
}

#[test]
fn the_last_copy_of_an_edge_counts() {
    let graph = WeightedGraph::from_edges(2, [(0, 1, 1.0), (1, 0, 7.0)]).unwrap();
    assert_eq!(graph.length(0, 1), Some(7.0));
}

#[test]
fn malformed_graphs_are_refused() {
    let stray = Graph::from_edges(2, [(0, 2)]);
    assert!(matches!(stray, Err(Error::NoSuchNode { node: 2, node_count: 2, .. })));
    assert_eq!(Graph::from_adjacency(vec![0, 1, 1], vec![1]), Err(Error::BadAdjacency));
    assert!(Graph::from_adjacency(vec![0, 1, 2], vec![1, 0]).is_ok());
    assert!(WeightedGraph::from_edges(2, [(0, 1, -1.0)]).is_err());
}
