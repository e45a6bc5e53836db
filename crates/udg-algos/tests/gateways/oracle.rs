//! The problem from its definition, with none of the solver's geometry or searches.

use udg_algos::gateways::{self, Goal, Plan, Problem, Sites, Thresholds};
use udg_algos::{Control, Coords, Error, LinkRule, Network, Point, Solution};

pub fn network(points: &[Point]) -> Network {
    Network::from_points(points.to_vec(), LinkRule::new(Coords::Planar, 1.0).unwrap()).unwrap()
}

/// Solves on one thread, and has the checker confirm the objective.
pub fn solve(network: &Network, goal: Goal, sites: Sites) -> Result<Solution<Plan>, Error> {
    solve_with(&Problem::new(network, goal).with_sites(sites), Thresholds::default())
}

/// The same by the methods that `thresholds` choose.
pub fn solve_with(problem: &Problem, thresholds: Thresholds) -> Result<Solution<Plan>, Error> {
    let solution = gateways::auto_with(problem, thresholds, &Control::new().with_threads(1))?;
    assert_eq!(gateways::check(problem, &solution.plan), Ok(solution.objective));
    Ok(solution)
}

fn hears(a: Point, b: Point) -> bool {
    (a - b).norm() <= 1.0 + 1e-9
}

/// Each kind of site, with its [`hop_table`].
pub fn hop_tables<'a>(points: &[Point], given: &'a [Point]) -> [(Sites<'a>, Vec<Vec<u32>>); 3] {
    [
        (Sites::Anywhere, hop_table(points, &every_spot(points))),
        (Sites::Nodes, hop_table(points, points)),
        (Sites::Given(given), hop_table(points, given)),
    ]
}

/// The nodes, and every point where two unit circles cross or touch.
fn every_spot(points: &[Point]) -> Vec<Point> {
    let mut spots = points.to_vec();
    for &a in points {
        for &b in points.iter().filter(|&&b| b != a && (b - a).norm() <= 2.0 + 1e-9) {
            let half = (b - a) / 2.0;
            let rise = (1.0 - half.norm_squared()).max(0.0).sqrt() / half.norm();
            spots.push(Point::new(a.x + half.x - rise * half.y, a.y + half.y + rise * half.x));
        }
    }
    spots
}

/// For each spot, each node's hops to a gateway there, counting at least one.
fn hop_table(points: &[Point], spots: &[Point]) -> Vec<Vec<u32>> {
    let near = |spot: Point| {
        (0..points.len()).filter(|&node| hears(spot, points[node])).collect::<Vec<_>>()
    };
    let links: Vec<Vec<usize>> = points.iter().map(|&point| near(point)).collect();
    let mut heard: Vec<Vec<usize>> = spots.iter().map(|&spot| near(spot)).collect();
    heard.sort();
    heard.dedup();
    let hops_from = |mut front: Vec<usize>| {
        let (mut hops, mut depth) = (vec![u32::MAX; points.len()], 1);
        while !front.is_empty() {
            front.retain(|&node| {
                hops[node] == u32::MAX && std::mem::replace(&mut hops[node], depth) != depth
            });
            front = front.iter().flat_map(|&node| links[node].clone()).collect();
            depth += 1;
        }
        hops
    };
    heard.into_iter().map(hops_from).collect()
}
