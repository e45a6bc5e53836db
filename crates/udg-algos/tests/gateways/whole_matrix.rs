//! Networks of several tiles, against the cover engine on the whole matrix.

use udg_algos::gateways::Goal;
use udg_algos::{Control, Point};
use udg_lp::cover::{self, Instance, Options};

use crate::oracle::{hop_tables, network, solve};

fn fewest(table: &[Vec<u32>], max_hops: u32) -> f64 {
    let mut instance = Instance::new(table[0].len());
    for hops in table {
        instance
            .add_column(
                1.0,
                (0..).zip(hops).filter(|&(_, &hops)| hops <= max_hops).map(|(row, _)| row),
            )
            .unwrap();
    }
    let outcome = cover::solve(&instance, &Options::new(), &Control::new()).unwrap();
    assert_eq!(outcome.cost, outcome.lower_bound);
    outcome.cost
}

#[test]
fn witnesses_and_tiles_lose_nothing() {
    let mut rng = fastrand::Rng::with_seed(0);
    let points: Vec<Point> =
        (0..560).map(|_| Point::new(rng.f64() * 40.0, rng.f64() * 7.0)).collect();
    let given: Vec<Point> =
        points.iter().map(|point| Point::new(point.x + 0.6, point.y - 0.5)).collect();
    let network = network(&points);
    for (sites, table) in hop_tables(&points, &given) {
        for max_hops in [2, 7] {
            let optimum = fewest(&table, max_hops);
            let solution = solve(&network, Goal::FewestGateways { max_hops }, sites).unwrap();
            assert_eq!((solution.objective, solution.lower_bound), (optimum, Some(optimum)));

            let solution = solve(&network, Goal::WorstHops { k: optimum as usize }, sites).unwrap();
            let radius = solution.objective as u32;
            assert!(
                solution.is_optimal() && radius <= max_hops && fewest(&table, radius - 1) > optimum
            );
        }
    }
}
