//! The inputs on which *Generalized k-Center Problems* goes wrong as it is printed.

use udg_algos::centres::{self, Metric, Problem, Service};
use udg_algos::{Control, Coords, Error, Graph, Network, Node, Point};

fn network(nodes: usize, edges: Vec<(Node, Node)>) -> Network {
    Network::from_graph(Graph::from_edges(nodes, edges).unwrap())
}

/// Lemma 4.2: if no independent set exceeds k / p, there is a p-dominating set of size k.
#[test]
fn small_independent_sets_do_not_make_a_small_dominating_set() {
    let mut edges: Vec<_> = (0..8).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    edges.extend((0..8).map(|v| (v, 8 + v)).chain((0..4).map(|j| (8 + 2 * j, 9 + 2 * j))));
    let is_independent = |set: &u32| edges.iter().all(|&(a, b)| set >> a & set >> b & 1 == 0);
    assert_eq!((0..1 << 16).filter(is_independent).map(u32::count_ones).max(), Some(15 / 3));

    let network = network(16, edges);
    let closed = |node| network.graph().closed_neighbours(node);
    let dominates =
        |gap: Node| (0..16).all(|node| closed(node).filter(|&at| at != gap).count() >= 3);
    assert!(!(0..16).any(dominates));

    let problem = Problem::new(Metric::Hops(&network), 15).with_service(Service::Reliable(3));
    let solution = centres::bottleneck(&problem, &Control::new()).unwrap();
    assert_eq!(centres::check(&problem, &solution.plan), Ok(2.0));
}

/// The printed algorithm opens 16 centres here, or else returns four times the optimum of 1.
#[test]
fn the_reliable_factor_of_two_holds_where_the_printed_algorithm_fails() {
    let [a, t, v, u]: [Node; 4] = [3, 11, 15, 23];
    let mut edges = vec![(0, 1), (1, 2), (0, 2)];
    for i in 0..8 {
        edges.extend([(a + i, v + i), (u + i, a + i)]);
        edges.extend((0..3).flat_map(|hub| [(hub, a + i), (hub, v + i)]));
    }
    for j in 0..4 {
        edges.extend([(u + 2 * j, u + 2 * j + 1), (u + 2 * j, t + j), (u + 2 * j + 1, t + j)]);
        edges.push((t + j, a + 2 * j));
    }
    let network = network(31, edges);
    let problem = Problem::new(Metric::Hops(&network), 15).with_service(Service::Reliable(3));
    let solution = centres::bottleneck(&problem, &Control::new()).unwrap();
    assert!(centres::check(&problem, &solution.plan).unwrap() <= 2.0);
    assert_eq!(solution.lower_bound, Some(1.0));
    assert_eq!(solution.guarantee.unwrap().factor, Some(2.0));
}

/// The paper accepts only an independent set smaller than k / p, and has no threshold 0.
#[test]
fn the_ends_of_the_range_of_k_are_right() {
    let row = [0.0, 1.0, 2.0].map(|x| Point::new(x, 0.0));
    let solve = |k, service| {
        let problem = Problem::new(Metric::Euclid(&row, Coords::Planar), k).with_service(service);
        centres::bottleneck(&problem, &Control::new()).map(|solution| solution.objective)
    };
    assert_eq!(solve(2, Service::Reliable(2)), Ok(2.0));
    assert_eq!(solve(3, Service::Nearest), Ok(0.0));
    assert_eq!(solve(3, Service::Neighbours(usize::MAX)), Ok(0.0));
    for (k, service) in
        [(1, Service::Neighbours(2)), (1, Service::Reliable(2)), (9, Service::Reliable(4))]
    {
        assert!(matches!(solve(k, service), Err(Error::Infeasible { .. })));
    }
}
