//! How the three algorithms for one source's relays grow with its neighbours.

use std::f64::consts::TAU;
use std::time::Duration;

use criterion::{
    BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group, criterion_main,
};
use udg_algos::relays::OneHopCover;
use udg_algos::{Control, Coords, Error, LinkRule, Point};

type Method = fn(&OneHopCover, &Control) -> Result<Vec<usize>, Error>;

const METHODS: [(&str, Method); 3] = [
    ("skyline", OneHopCover::skyline),
    ("quadrant", OneHopCover::quadrant),
    ("quadrant-tree", OneHopCover::quadrant_tree),
];

fn polar(length: f64, angle: f64) -> Point {
    Point::new(length * angle.cos(), length * angle.sin())
}

/// Neighbours spread evenly over the source's disc, and as many two-hop nodes, each in range of one.
fn uniform(count: usize) -> (Vec<Point>, Vec<Point>) {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut in_disc = || polar(rng.f64().sqrt(), TAU * rng.f64());
    let near: Vec<Point> = (0..count).map(|_| in_disc()).collect();
    let beyond = near.iter().cycle().map(|neighbour| neighbour + in_disc().coords);
    let far = beyond.filter(|point| point.coords.norm() > 1.001).take(count).collect();
    (near, far)
}

/// Every neighbour is on the skyline and every two-hop node in few discs, so scans are long.
fn ring(count: usize) -> (Vec<Point>, Vec<Point>) {
    let mut rng = fastrand::Rng::with_seed(0);
    let angles = (0..count).map(|_| TAU * rng.f64());
    angles.map(|angle| (polar(1.0, angle), polar(1.9999, angle))).unzip()
}

fn growth(criterion: &mut Criterion) {
    let rule = LinkRule::new(Coords::Planar, 1.0).unwrap();
    for (name, family) in [("uniform", uniform as fn(_) -> _), ("ring", ring)] {
        let mut group = criterion.benchmark_group(format!("relays/{name}"));
        group.sample_size(10).sampling_mode(SamplingMode::Flat);
        group.warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
        for count in [100, 1_000, 10_000, 100_000] {
            let (near, far) = family(count);
            let cover = OneHopCover::new(rule, Point::origin(), &near, &far).unwrap();
            group.throughput(Throughput::Elements(count as u64));
            for (method, solve) in METHODS {
                group.bench_function(BenchmarkId::new(method, count), |bencher| {
                    bencher.iter(|| solve(&cover, &Control::new()).unwrap());
                });
            }
        }
        group.finish();
    }
}

criterion_group!(benches, growth);
criterion_main!(benches);
