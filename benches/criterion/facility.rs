//! The facility engine, for a fixed amount of work or to a proof.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use udg_algos::{Control, Coords, LinkRule, Network};
use udg_geom::generate;
use udg_lp::facility::{Instance, Options, solve};

/// Cluster heads on uniform points at mean degree 15, where a head costs five of the longest links.
fn cluster_heads(count: usize) -> Instance {
    let points = generate::uniform(count, generate::side_for_degree(count, 15.0), 0);
    let network =
        Network::from_points(points, LinkRule::new(Coords::Planar, 1.0).unwrap()).unwrap();
    let list = |node| network.weighted_graph().arcs(node).chain([(node, 0.0)]);
    Instance::new(vec![5.0; count], network.graph().nodes().map(list)).unwrap()
}

/// A full matrix of near-equal costs, whose relaxation is far from whole.
fn flat_matrix(count: u32) -> Instance {
    let mut random = fastrand::Rng::with_seed(0);
    let mut cost = || f64::from(random.u32(1000..2000));
    let opening = (0..count).map(|_| 5.0 * cost()).collect();
    let lists = (0..count).map(|_| (0..count).map(|site| (site, cost())).collect::<Vec<_>>());
    Instance::new(opening, lists).unwrap()
}

fn engine(criterion: &mut Criterion) {
    let control = Control::new().with_threads(1);
    let mut group = criterion.benchmark_group("facility");
    group.sample_size(10);
    for count in [1_000, 10_000] {
        let instance = cluster_heads(count);
        group.throughput(Throughput::Elements(instance.pair_count() as u64));
        for (name, passes) in [("first plan", 0), ("first bound", 24)] {
            let options = Options::new().with_pass_limit(passes);
            group.bench_function(BenchmarkId::new(name, count), |bencher| {
                bencher.iter(|| solve(&instance, &options, &control));
            });
        }
    }
    let instance = flat_matrix(100);
    group.throughput(Throughput::Elements(instance.pair_count() as u64));
    group.bench_function("proof of a flat matrix", |bencher| {
        bencher.iter(|| solve(&instance, &Options::new(), &control));
    });
    group.finish();
}

criterion_group!(benches, engine);
criterion_main!(benches);
