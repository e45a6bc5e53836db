use petgraph::algo;
use petgraph::data::Element;
use petgraph::graph::UnGraph;
use petgraph::visit::{Dfs, Walker};
use udg_graph::{Bfs, Components, Dijkstra, Error, Graph, WeightedGraph};

use crate::random_graph;

#[test]
fn petgraphs_algorithms_run_on_our_graph() {
    let mut bfs = Bfs::new();
    for seed in 0..100 {
        let graph = random_graph(seed, 14);
        let theirs = UnGraph::from(&graph);
        let parts = Components::new(&graph).count();
        assert_eq!(algo::connected_components(&graph), parts);
        assert_eq!(algo::kosaraju_scc(&graph).len(), parts);
        let forest = algo::min_spanning_tree(&graph).filter(|e| matches!(e, Element::Edge { .. }));
        assert_eq!(forest.count(), graph.node_count() - parts);

        bfs.run(&graph, [0]);
        assert_eq!(Dfs::new(&graph, 0).iter(&graph).count(), bfs.order().len());
        let depths = algo::dijkstra(&graph, 0, None, |_| 1_u32);
        assert!(graph.nodes().all(|node| depths.get(&node).copied() == bfs.depth(node)));

        assert_eq!(algo::maximum_matching(&graph).len(), algo::maximum_matching(&theirs).len());
        assert_eq!(algo::maximal_cliques(&graph).len(), algo::maximal_cliques(&theirs).len());
        assert_eq!(algo::bridges(&graph).count(), algo::bridges(&theirs).count());
        assert!(algo::is_isomorphic(&graph, &theirs));
    }
}

#[test]
fn conversions_go_there_and_back() {
    let mut ours = Dijkstra::new();
    for seed in 0..50 {
        let graph = random_graph(seed, 20);
        assert_eq!(Graph::try_from(&UnGraph::from(&graph)).unwrap(), graph);
        let weighted = WeightedGraph::new(graph, |a, b| f64::from((a * 7 + b) % 5)).unwrap();
        let theirs = UnGraph::from(&weighted);
        assert_eq!(WeightedGraph::try_from(&theirs).unwrap(), weighted);
        ours.run(&weighted, [(0, 0.0)]);
        for (node, length) in algo::dijkstra(&theirs, 0.into(), None, |edge| *edge.weight()) {
            assert_eq!(ours.distance(node.index() as u32), Some(length));
        }
    }
}

#[test]
fn the_shortest_of_parallel_edges_counts_and_bad_lengths_are_refused() {
    let parallel = UnGraph::<(), u32>::from_edges([(0, 1, 5), (1, 0, 2), (0, 1, 9), (1, 1, 1)]);
    assert_eq!(WeightedGraph::try_from(&parallel).unwrap().length(0, 1), Some(2.0));
    let hidden = UnGraph::<(), f64>::from_edges([(0, 1, f64::NAN), (0, 1, 1.0)]);
    assert!(matches!(WeightedGraph::try_from(&hidden), Err(Error::BadLength { .. })));
}
