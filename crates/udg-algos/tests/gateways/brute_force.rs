//! Small networks, where every choice of sites can be tried.

use udg_algos::gateways::{Goal, Problem, Thresholds};
use udg_algos::{Error, Point};

use crate::oracle::{hop_tables, network, solve_with};

/// The fewest rows of `table` that bring every node within `max_hops`, by trying every union.
fn fewest(table: &[Vec<u32>], nodes: usize, max_hops: u32) -> Option<usize> {
    let served = |hops: &Vec<u32>| {
        (0..nodes).filter(|&node| hops[node] <= max_hops).map(|node| 1 << node).sum()
    };
    let sets: Vec<usize> = table.iter().map(served).collect();
    let mut counts = vec![None; 1 << nodes];
    counts[0] = Some(0);
    for union in 0..counts.len() {
        let Some(count) = counts[union] else { continue };
        for set in &sets {
            let known = &mut counts[union | set];
            *known = Some(known.map_or(count + 1, |known: usize| known.min(count + 1)));
        }
    }
    counts[(1 << nodes) - 1]
}

fn agrees(
    seeds: u64,
    thresholds: Thresholds,
    mut coordinate: impl FnMut(&mut fastrand::Rng) -> f64,
) {
    for seed in 0..seeds {
        let mut rng = fastrand::Rng::with_seed(seed);
        let count = rng.usize(4..=12);
        let mut point = |_| Point::new(1.5 * coordinate(&mut rng), coordinate(&mut rng));
        let points: Vec<Point> = (0..count).map(&mut point).collect();
        let given: Vec<Point> = (0..8).map(&mut point).collect();
        let network = network(&points);
        for (sites, table) in hop_tables(&points, &given) {
            let counts: Vec<Option<usize>> =
                (1..=count as u32).map(|hops| fewest(&table, count, hops)).collect();
            let by_hops = (1..=3)
                .map(|max_hops| (Goal::FewestGateways { max_hops }, counts[max_hops as usize - 1]));
            let least_hops = |k| {
                counts
                    .iter()
                    .position(|count| count.is_some_and(|count| count <= k))
                    .map(|at| at + 1)
            };
            for (goal, optimum) in
                by_hops.chain((1..=3).map(|k| (Goal::WorstHops { k }, least_hops(k))))
            {
                let found =
                    match solve_with(&Problem::new(&network, goal).with_sites(sites), thresholds) {
                        Ok(solution) if solution.is_optimal() => Some(solution.objective as usize),
                        Err(Error::Infeasible { nodes, .. }) if !nodes.is_empty() => None,
                        other => panic!("seed {seed}, {goal:?}, {sites:?}: {other:?}"),
                    };
                assert_eq!(found, optimum, "seed {seed}, {goal:?}, {sites:?}, {points:?}");
            }
        }
    }
}

#[test]
fn on_random_points() {
    agrees(150, Thresholds::SPARSE, |rng| rng.f64() * 3.0);
}

#[test]
fn on_lattices_with_tangencies_and_repeats() {
    agrees(150, Thresholds::SPARSE, |rng| f64::from(rng.u8(0..4)) * 2.0 / 3.0);
    agrees(150, Thresholds::SPARSE, |rng| f64::from(rng.u8(0..3)));
}

#[test]
fn by_subdivision_on_random_points() {
    agrees(40, Thresholds::DENSE, |rng| rng.f64() * 3.0);
}

#[test]
fn by_subdivision_on_lattices() {
    agrees(30, Thresholds::DENSE, |rng| f64::from(rng.u8(0..4)) * 2.0 / 3.0);
    agrees(30, Thresholds::DENSE, |rng| f64::from(rng.u8(0..3)));
}
