//! The cover engine, from the tiny instances of relays to the large ones of dominating sets.

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use udg_algos::{Control, Coords, LinkRule, Network, Point};
use udg_lp::cover::{self, Effort, Instance, Options, SwapSearch};

/// Dominating `count` random points that have about `degree` neighbours each.
fn discs(count: usize, degree: f64) -> Instance {
    let mut rng = fastrand::Rng::with_seed(0);
    let side = (count as f64 * std::f64::consts::PI / degree).sqrt();
    let points = (0..count).map(|_| Point::new(side * rng.f64(), side * rng.f64())).collect();
    let network =
        Network::from_points(points, LinkRule::new(Coords::Planar, 1.0).unwrap()).unwrap();
    let mut instance = Instance::new(count);
    for node in network.graph().nodes() {
        instance.add_column(1.0, network.graph().closed_neighbours(node)).unwrap();
    }
    instance
}

fn engine(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("cover");
    group.sample_size(10).warm_up_time(Duration::from_millis(300));
    let (control, large) = (Control::new().with_threads(1), discs(20_000, 12.0));
    let only = |effort| Options::new().with_effort(effort);
    for (name, instance, options) in [
        ("prove/tiny", &discs(20, 6.0), Options::new()),
        ("prove/sparse", &discs(5_000, 5.0), Options::new()),
        ("prove/dense", &discs(600, 50.0), Options::new()),
        ("reduce", &large, only(Effort::Search { steps: 0 })),
        ("bound", &large, only(Effort::Bound { steps: 10_000 })),
    ] {
        group.bench_function(name, |b| b.iter(|| cover::solve(instance, &options, &control)));
    }
    group.bench_function("greedy", |b| b.iter(|| cover::greedy(&large)));
    for (name, instance) in
        [("1000 swaps/sparse", &large), ("1000 swaps/dense", &discs(2_000, 60.0))]
    {
        // Too few columns ever to cover, so that the search does not end.
        let size = cover::greedy(instance).unwrap().columns.len() * 7 / 10;
        let mut search = SwapSearch::new(instance, size, &[], None, 0).unwrap();
        group.bench_function(name, |b| b.iter(|| search.run(1_000, &control)));
    }
    group.finish();
}

criterion_group!(benches, engine);
criterion_main!(benches);
