//! `auto` finds the optimum and proves it.

use udg_algos::centres::{self, Metric, Problem, Service, Sites};
use udg_algos::{Control, Coords, Error, Infeasible, LinkRule, Network, Point};

use crate::brute::Case;
use crate::guarantees::judged;

fn scattered(seed: u64, count: usize) -> Vec<Point> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| Point::new(rng.f64(), rng.f64())).collect()
}

#[test]
fn every_form_in_every_metric_is_solved_and_proved() {
    for seed in 0..1500 {
        let case = Case::random(seed, 11);
        let control = Control::new().with_seed(seed).with_threads(1 + usize::from(seed % 5 == 0));
        if let Some((solution, optimum)) = judged(&case, centres::auto(&case.problem(), &control)) {
            assert!(solution.is_optimal() && solution.objective <= optimum + 1e-9, "{case:?}");
        }
    }
}

/// Copies of one cluster, so far apart that each needs the same share of the centres.
#[test]
fn many_witnesses_give_what_their_parts_give() {
    const COPIES: usize = 40;
    let control = Control::new().with_threads(1);
    let one: Vec<Point> =
        scattered(3, 24).iter().map(|at| at.map(|part| (part * 64.0).floor())).collect();
    let shifted = |copy| one.iter().map(move |at| Point::new(at.x + 1024.0 * copy as f64, at.y));
    let many: Vec<Point> = (0..COPIES).flat_map(shifted).collect();
    for service in [Service::Nearest, Service::Neighbours(2), Service::Reliable(2)] {
        let [small, large] = [(&one, 5), (&many, 5 * COPIES)].map(|(points, k)| {
            let problem =
                Problem::new(Metric::Euclid(points, Coords::Planar), k).with_service(service);
            let solution = centres::auto(&problem, &control).unwrap();
            assert_eq!(centres::check(&problem, &solution.plan), Ok(solution.objective));
            solution.lower_bound.filter(|_| solution.is_optimal())
        });
        assert!(small.is_some() && small == large, "{service:?}: {small:?} and {large:?}");
    }
}

#[test]
fn a_sample_of_the_sites_does_not_hide_the_best_one() {
    let points = scattered(5, 50_000);
    let problem = Problem::new(Metric::Euclid(&points, Coords::Planar), 1);
    let solution = centres::auto(&problem, &Control::new().with_threads(1)).unwrap();
    let radius = |site: &Point| points.iter().map(|at| (at - site).norm()).fold(0.0, f64::max);
    let middling = points.iter().filter(|at| (*at - Point::new(0.5, 0.5)).norm() < 0.03);
    assert_eq!(solution.lower_bound, middling.map(radius).min_by(f64::total_cmp));
    assert!(solution.is_optimal());
}

#[test]
fn one_thread_repeats_itself_and_a_stopped_run_has_a_plan() {
    let points = scattered(7, 150);
    let problem = Problem::new(Metric::Euclid(&points, Coords::Planar), 9);
    let run = || centres::auto(&problem, &Control::new().with_threads(1).with_seed(4)).unwrap();
    let best = run();
    assert_eq!(best, run());

    let stopped = Control::new();
    stopped.cancel();
    let early = centres::auto(&problem, &stopped).unwrap();
    assert_eq!(centres::check(&problem, &early.plan), Ok(early.objective));
    assert!(early.lower_bound.unwrap() <= best.objective);
}

#[test]
fn a_site_between_two_parts_serves_both() {
    let on_line = |x: f64| Point::new(x, 0.0);
    let rule = LinkRule::new(Coords::Planar, 1.0).unwrap();
    let network = Network::from_points([0.0, 1.6, 9.0].map(on_line).into(), rule).unwrap();
    let sites = [0.1, 1.5, 0.8, 9.5].map(on_line);
    let with = |k| Problem::new(Metric::Hops(&network), k).with_sites(Sites::Given(&sites));
    assert_eq!(centres::auto(&with(2), &Control::new()).unwrap().plan.centres, [2, 3]);
    let Err(Error::Infeasible { reason, .. }) = centres::auto(&with(1), &Control::new()) else {
        panic!("no site reaches all three");
    };
    assert!(matches!(reason, Infeasible::TooFewSites { needed: 2, enough: 2..=3, .. }));
}

/// The search steers by chords, which across a globe are far shorter than geodesics.
#[test]
fn points_all_over_the_earth_give_what_their_matrix_gives() {
    let control = Control::new().with_threads(1);
    for (seed, service) in
        (0..).zip([Service::Nearest, Service::Neighbours(2), Service::Reliable(3)])
    {
        let spread = |at: &Point| Point::new(360.0 * at.x - 180.0, 180.0 * at.y - 90.0);
        let points: Vec<Point> = scattered(seed, 60).iter().map(spread).collect();
        let between =
            |a: usize, b: usize| Coords::LonLat.distance(points[a.min(b)], points[a.max(b)]);
        let matrix: Vec<Vec<f64>> =
            (0..60).map(|a| (0..60).map(|b| between(a, b)).collect()).collect();
        let [on_earth, by_matrix] =
            [Metric::Euclid(&points, Coords::LonLat), Metric::Matrix(&matrix)].map(|metric| {
                centres::auto(&Problem::new(metric, 5).with_service(service), &control).unwrap()
            });
        assert!(on_earth.is_optimal() && (on_earth.objective - by_matrix.objective).abs() < 1e-6);
        for (row, own) in matrix.iter().zip(&on_earth.plan.assignments) {
            assert!(on_earth.plan.centres.iter().all(|&centre| own.distance <= row[centre] + 1e-6));
        }
    }
}
