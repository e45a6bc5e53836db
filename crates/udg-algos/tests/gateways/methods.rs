//! The methods for dense and for large networks, held to the circle sweep on the same small ones.

use std::sync::{Arc, Mutex};

use udg_algos::gateways::{self, Goal, Problem, Sites, Thresholds};
use udg_algos::{Control, Coords, LinkRule, Network, Point};
use udg_geom::{TangentPlane, generate};

use crate::oracle::{network, solve_with};

/// Each way must prove the same optimum, or that there is none.
fn agree(network: &Network, given: &[Point], other: Thresholds, goals: &[Goal]) {
    for (index, &goal) in goals.iter().enumerate() {
        for (rank, sites) in
            [Sites::Anywhere, Sites::Nodes, Sites::Given(given)].into_iter().enumerate()
        {
            let redundancy = if (index + rank) % 3 == 2 { 2 } else { 1 };
            let problem = Problem::new(network, goal).with_sites(sites).with_redundancy(redundancy);
            let [swept, found] = [Thresholds::SPARSE, other].map(|thresholds| {
                solve_with(&problem, thresholds)
                    .map(|found| (found.objective, found.lower_bound))
                    .ok()
            });
            assert_eq!(found, swept, "{goal:?}, {sites:?}, redundancy {redundancy}");
            assert!(found.is_none_or(|(value, bound)| bound == Some(value)));
            assert!(
                found.is_some()
                    || sites != Sites::Anywhere
                    || matches!(goal, Goal::WorstHops { .. })
            );
        }
    }
}

const GOALS: [Goal; 3] = [
    Goal::FewestGateways { max_hops: 1 },
    Goal::FewestGateways { max_hops: 2 },
    Goal::WorstHops { k: 3 },
];

#[test]
fn subdivision_agrees_with_the_sweep_in_the_plane() {
    for seed in 0..4 {
        let points = generate::uniform(90, 5.0, seed);
        agree(&network(&points), &generate::uniform(200, 5.0, seed + 9), Thresholds::DENSE, &GOALS);
    }
}

/// Discs touch and meet in threes all over, and 0.1 is no binary fraction.
#[test]
fn subdivision_agrees_with_the_sweep_on_lattices() {
    for (side, pitch, range) in [(6, 1.0, 1.0), (9, 0.1, 0.2), (8, 1.0, 2.5), (7, 2.0, 1.0)] {
        let (points, rule) = (
            generate::lattice(side, side - 2, pitch),
            LinkRule::new(Coords::Planar, range).unwrap(),
        );
        let given: Vec<Point> =
            points.iter().map(|at| Point::new(at.x + pitch / 2.0, at.y)).collect();
        agree(
            &Network::from_points_lazily(points, rule).unwrap(),
            &given,
            Thresholds::DENSE,
            &GOALS,
        );
    }
}

#[test]
fn subdivision_agrees_with_the_sweep_in_degrees() {
    let places =
        [(8.5, 47.4, 100.0), (179.999, -16.8, 5e3), (30.0, 89.99, 1e3), (-70.0, -40.0, 4e5)];
    for (seed, (lon, lat, range)) in (0..).zip(places) {
        let plane = TangentPlane::new(Coords::LonLat, Point::new(lon, lat));
        let scattered = |count, seed| -> Vec<Point> {
            let lift = |at: &Point| plane.lift(at.map(|part| (part - 2.2) * range));
            generate::uniform(count, 4.4, seed).iter().map(lift).collect()
        };
        let rule = LinkRule::new(Coords::LonLat, range).unwrap();
        let network = Network::from_points_lazily(scattered(70, seed), rule).unwrap();
        agree(&network, &scattered(150, seed + 9), Thresholds::DENSE, &GOALS);
    }
}

#[test]
fn the_sweep_agrees_with_subdivision_where_it_is_not_the_choice() {
    let network = network(&generate::uniform(330, 2.6, 1));
    assert!(2 * network.link_count() > 80 * network.node_count());
    agree(&network, &generate::uniform(60, 2.6, 2), Thresholds::default(), &GOALS[..1]);
}

/// The result of a run that is cancelled as soon as its gap is within `share` of the plan.
fn solve_until(problem: &Problem, thresholds: Thresholds, share: f64) -> (f64, f64) {
    let (control, seen) = (Control::new().with_threads(1), Arc::new(Mutex::new(0.0_f64)));
    let (handle, bounds) = (control.clone(), seen.clone());
    let control = control.with_progress(move |news| {
        let (value, bound) = news.objective.zip(news.lower_bound).unwrap_or((1.0, 0.0));
        let mut highest = bounds.lock().unwrap();
        *highest = highest.max(bound);
        if value - bound <= share * value {
            handle.cancel();
        }
    });
    let solution = gateways::auto_with(problem, thresholds, &control).unwrap();
    assert_eq!(gateways::check(problem, &solution.plan), Ok(solution.objective));
    assert_eq!(solution.lower_bound, Some(*seen.lock().unwrap()));
    (solution.lower_bound.unwrap(), solution.objective)
}

#[test]
fn the_methods_for_large_tasks_bracket_the_optimum() {
    let large = Thresholds { large_task: 100, ..Thresholds::SPARSE };
    // One long street, which is easy to solve exactly, and takes hundreds of gateways.
    let mut rng = fastrand::Rng::with_seed(1);
    let street: Vec<Point> =
        (0..6000).map(|at| Point::new(f64::from(at) * 0.25, rng.f64() * 0.8)).collect();
    let network = network(&street);
    let kept = [street[77]];
    for (goal, sites) in [
        (Goal::FewestGateways { max_hops: 3 }, Sites::Anywhere),
        (Goal::FewestGateways { max_hops: 3 }, Sites::Nodes),
        (Goal::WorstHops { k: 40 }, Sites::Anywhere),
        (Goal::WorstHops { k: 5 }, Sites::Nodes),
    ] {
        let problem = Problem::new(&network, goal).with_sites(sites).with_kept(&kept);
        let (least, most) = solve_until(&problem, Thresholds::SPARSE, 0.02);
        let (bound, value) = solve_until(&problem, large, 0.1);
        assert!(
            bound <= most && least <= value && value <= bound / 0.9,
            "{goal:?}: {bound} to {value}"
        );
    }
}

#[test]
fn layers_of_needs_bracket_the_least_total_of_hops() {
    for seed in 0..6 {
        let points = generate::uniform(150, 5.0, seed);
        let (network, given) = (network(&points), generate::uniform(40, 5.0, seed + 9));
        let sites = [Sites::Anywhere, Sites::Nodes, Sites::Given(&given)][seed as usize % 3];
        let problem =
            Problem::new(&network, Goal::TotalHops { k: 2 + seed as usize }).with_sites(sites);
        let problem = problem.with_kept(&points[..seed as usize % 2]);
        let optimum = solve_with(&problem, Thresholds::SPARSE).unwrap();
        assert!(optimum.is_optimal());
        let (bound, value) = solve_until(&problem, Thresholds::DENSE, 0.06);
        assert!(
            bound <= optimum.objective && optimum.objective <= value && value <= bound / 0.9,
            "{bound} to {value}"
        );
    }
}

#[test]
fn a_capacity_is_bracketed_where_only_some_free_sites_are_listed() {
    for seed in 0..4 {
        let network = network(
            &[generate::uniform(400, 7.0, seed), generate::uniform(60, 1.0, seed)].concat(),
        );
        let problem =
            Problem::new(&network, Goal::FewestGateways { max_hops: 1 }).with_capacity(30);
        let some = Thresholds { listed_entries: 40_000.0, ..Thresholds::SPARSE };
        let (least, most) = solve_until(&problem, Thresholds::SPARSE, 0.15);
        let (bound, value) = solve_until(&problem, some, 0.15);
        assert!(bound <= most && least <= value && value <= bound / 0.85, "{bound} to {value}");
    }
}

#[test]
fn leaving_nodes_out_of_many_cells_costs_no_more_than_serving_them() {
    let network = network(&generate::uniform(1500, 32.0, 3));
    let problem =
        Problem::new(&network, Goal::FewestGateways { max_hops: 2 }).with_sites(Sites::Nodes);
    let everyone = solve_with(&problem, Thresholds::default()).unwrap().objective;
    let (bound, value) = solve_until(&problem.with_leave_out(15), Thresholds::default(), 0.05);
    assert!(
        everyone > 100.0 && bound <= value && value < everyone,
        "{bound} to {value}, of {everyone}"
    );
}
