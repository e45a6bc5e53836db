//! What every run starts with: linking the nodes, finding the free sites, and searching the graph.

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use udg_algos::gateways::{self, Goal, Problem};
use udg_algos::{Control, Coords, LinkRule, Network, Point};
use udg_geom::{MaximalSites, generate};
use udg_graph::{Bfs, Components};

const NODES: usize = 50_000;

fn inputs() -> [(&'static str, Vec<Point>, LinkRule); 3] {
    let rule = |range| LinkRule::new(Coords::Planar, range).unwrap();
    let side = generate::side_for_degree(NODES, 20.0);
    [
        ("uniform", generate::uniform(NODES, side, 1), rule(1.0)),
        ("clustered", generate::clustered(NODES, 2.0 * side, 40, 1), rule(1.0)),
        ("town", generate::town(NODES, 1), rule(100.0)),
    ]
}

fn foundations(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("graph");
    group.sample_size(10).warm_up_time(Duration::from_millis(300));
    group.throughput(Throughput::Elements(NODES as u64));
    for (name, points, rule) in inputs() {
        let link = || Network::from_points(points.clone(), rule).unwrap();
        group.bench_function(BenchmarkId::new("link", name), |bench| bench.iter(link));

        let sites = MaximalSites::new(&points, rule).unwrap();
        group.bench_function(BenchmarkId::new("sites", name), |bench| {
            bench.iter(|| {
                let mut count = 0;
                sites.for_each_fan(0..points.len() as u32, |_, fan| count += fan.len());
                count
            });
        });

        let (network, mut bfs) = (link(), Bfs::new());
        let graph = network.graph();
        group.bench_function(BenchmarkId::new("bfs", name), |bench| {
            bench.iter(|| bfs.run(graph, graph.nodes().step_by(1000)).len());
        });
        group.bench_function(BenchmarkId::new("components", name), |bench| {
            bench.iter(|| Components::new(graph).count());
        });
    }
    group.finish();
}

fn proofs(criterion: &mut Criterion) {
    let rule = LinkRule::new(Coords::Planar, 100.0).unwrap();
    let network = Network::from_points(generate::town(5_000, 1), rule).unwrap();
    let problem = Problem::new(&network, Goal::FewestGateways { max_hops: 10 });
    let mut group = criterion.benchmark_group("gateways");
    group.sample_size(10).bench_function("prove/town", |bench| {
        bench.iter(|| gateways::auto(&problem, &Control::new()).unwrap());
    });
    group.finish();
}

criterion_group!(benches, foundations, proofs);
criterion_main!(benches);
