use udg_graph::{Bfs, BitBfs, Error, Graph, HopMatrix};

use crate::random_graph;

#[test]
fn every_pair_is_as_far_apart_as_a_plain_search_says() {
    let mut bfs = Bfs::new();
    for seed in 0..60 {
        let graph = random_graph(seed, 200);
        let hops = HopMatrix::new(&graph).unwrap();
        for a in graph.nodes() {
            bfs.run(&graph, [a]);
            assert!(graph.nodes().all(|b| hops.get(a, b) == bfs.depth(b)), "seed {seed}");
        }
    }
}

#[test]
fn each_search_may_have_several_sources() {
    let (mut bfs, mut searches) = (Bfs::new(), BitBfs::new());
    for seed in 0..40 {
        let (graph, mut rng) = (random_graph(seed, 60), fastrand::Rng::with_seed(seed));
        let sources: Vec<_> = (0..5).map(|_| (rng.u32(graph.nodes()), rng.u64(..))).collect();
        let mut levels = vec![searches.start(&graph, sources.clone()).to_vec()];
        while !searches.advance(&graph).is_empty() {
            levels.push(searches.level().to_vec());
        }
        for bit in 0..BitBfs::WIDTH {
            let has_bit = |entry: &&(u32, u64)| entry.1 >> bit & 1 == 1;
            bfs.run(&graph, sources.iter().filter(has_bit).map(|source| source.0));
            assert_eq!(levels.iter().flatten().filter(has_bit).count(), bfs.order().len());
            for (depth, level) in (0..).zip(&levels) {
                assert!(
                    level.iter().filter(has_bit).all(|entry| bfs.depth(entry.0) == Some(depth))
                );
            }
        }
    }
}

#[test]
fn the_table_can_be_stopped_and_has_a_limit() {
    assert_eq!(HopMatrix::unless_stopped(&random_graph(1, 9), || true), Err(Error::Stopped));
    let large = Graph::from_edges(HopMatrix::MAX_NODES + 1, []).unwrap();
    assert!(matches!(HopMatrix::new(&large), Err(Error::TooManyPairs { .. })));
}
