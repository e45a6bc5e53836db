use fastrand::Rng;
use udg_algos::centres::{self, Metric, Objective};
use udg_algos::gateways::{self, Goal, Sites};
use udg_algos::{Control, Coords, Error, Infeasible, Point};
use udg_geom::generate;

use crate::brute::{agree, alone, along_paths, best_of, link, network, scatter};

/// The proved optimum, or infinity where there is no plan.
fn least_distance(metric: Metric, sites: centres::Sites, k: usize) -> f64 {
    let problem = centres::Problem::new(metric, k).with_sites(sites).with_objective(Objective::Sum);
    match centres::auto(&problem, &alone()) {
        Ok(solution) => {
            assert!(agree(centres::check(&problem, &solution.plan).unwrap(), solution.objective));
            assert!(solution.is_optimal(), "{:?} < {}", solution.lower_bound, solution.objective);
            solution.objective
        }
        Err(Error::Infeasible { .. }) => f64::INFINITY,
        Err(error) => panic!("{error}"),
    }
}

fn least_hops(problem: &gateways::Problem) -> f64 {
    match gateways::auto(problem, &alone()) {
        Ok(solution) => {
            assert_eq!(gateways::check(problem, &solution.plan), Ok(solution.objective));
            assert!(solution.is_optimal(), "{:?} < {}", solution.lower_bound, solution.objective);
            solution.objective
        }
        Err(Error::Infeasible { nodes, .. }) if !nodes.is_empty() => f64::INFINITY,
        Err(error) => panic!("{error}"),
    }
}

fn hops(points: &[Point], at: Point, host: Option<usize>) -> Vec<f64> {
    let mut first: Vec<f64> = points.iter().map(|&point| link(at, point, |_| 1.0)).collect();
    host.into_iter().for_each(|host| first[host] = 0.0);
    along_paths(points, first, |_| 1.0)
}

#[test]
fn centres_match_brute_force_in_every_metric() {
    let mut random = Rng::with_seed(1);
    for _ in 0..400 {
        let points = scatter(random.usize(1..=12), 3.0, &mut random);
        let given = scatter(random.usize(1..=8), 3.0, &mut random);
        let (network, k, kind) = (network(&points), random.usize(1..=4), random.usize(..4));
        let (sites, places) = match random.bool() {
            true => (centres::Sites::Given(&given), &given),
            false => (centres::Sites::Nodes, &points),
        };
        let row = |(site, &at): (usize, &Point)| {
            let each = |cost: &dyn Fn(Point) -> f64| points.iter().map(|&p| cost(p)).collect();
            match kind {
                0 => each(&|point| (point - at).norm()),
                1 => each(&|point| ((point - at).norm() + 0.5).floor()),
                2 => along_paths(&points, each(&|point| link(at, point, |d| d)), |d| d),
                _ if sites == centres::Sites::Nodes => hops(&points, at, Some(site)),
                _ => hops(&points, at, crate::brute::host(&points, &given, site)),
            }
        };
        let rows: Vec<Vec<f64>> = places.iter().enumerate().map(row).collect();
        let metrics = [
            Metric::Euclid(&points, Coords::Planar),
            Metric::Rounded(&points, Coords::Planar),
            Metric::Path(&network),
            Metric::Hops(&network),
        ];
        let optimum = best_of(&rows, k, &vec![f64::INFINITY; points.len()]);
        let found = least_distance(metrics[kind], sites, k);
        assert!(found == optimum || agree(found, optimum), "{found}, not {optimum}: {points:?}");
    }
}

#[test]
fn large_point_sets_give_the_optimum_of_their_full_matrix() {
    let plane = generate::clustered(1100, 60.0, 12, 2);
    let degrees: Vec<Point> = plane.iter().map(|p| Point::new(p.x - 30.0, p.y / 2.0)).collect();
    for (points, coords, k) in [(&plane, Coords::Planar, 90), (&degrees, Coords::LonLat, 1)] {
        let metric = Metric::Euclid(points, coords);
        let found = least_distance(metric, centres::Sites::Nodes, k);
        let between = |a: usize, b: usize| coords.distance(points[a.min(b)], points[a.max(b)]);
        let row = |a| (0..points.len()).map(|b| between(a, b)).collect();
        let rows: Vec<Vec<f64>> = (0..points.len()).map(row).collect();
        let optimum = match k {
            1 => best_of(&rows, 1, &vec![f64::INFINITY; rows.len()]),
            _ => least_distance(Metric::Matrix(&rows), centres::Sites::Nodes, k),
        };
        assert!(agree(found, optimum));
    }
}

/// Every point where two unit circles cross or touch.
fn crossings(points: &[Point]) -> Vec<Point> {
    let pairs = points.iter().flat_map(|&a| points.iter().map(move |&b| (a, (b - a) / 2.0)));
    let crossing = |(a, half): (Point, _)| {
        let middle: Point = a + half;
        let rise = (1.0 - (middle - a).norm_squared()).max(0.0).sqrt() / (middle - a).norm();
        Point::new(middle.x - rise * (middle.y - a.y), middle.y + rise * (middle.x - a.x))
    };
    pairs.filter(|pair| (1e-12..=1.0 + 1e-9).contains(&pair.1.norm())).map(crossing).collect()
}

#[test]
fn gateways_match_brute_force_for_all_sites_and_with_kept_ones() {
    let mut random = Rng::with_seed(2);
    for _ in 0..400 {
        let points = scatter(random.usize(1..=11), 4.5, &mut random);
        let off_nodes = |count: usize, random: &mut Rng| -> Vec<Point> {
            (0..count).map(|_| Point::new(4.5 * random.f64(), 4.5 * random.f64())).collect()
        };
        let mut given = off_nodes(random.usize(1..=12), &mut random);
        let mut kept = off_nodes(random.usize(..=2), &mut random);
        if random.bool() { &mut given } else { &mut kept }.push(points[0]);
        let row = |&at: &Point| hops(&points, at, (at == points[0]).then_some(0));
        let on_nodes = (0..points.len()).map(|node| hops(&points, points[node], Some(node)));
        let (sites, mut rows): (_, Vec<_>) = match random.u8(..4) {
            0 => (Sites::Nodes, on_nodes.collect()),
            1 => (Sites::Given(&given), given.iter().map(row).collect()),
            _ => {
                let free = crossings(&points).into_iter().map(|at| hops(&points, at, None));
                (Sites::Anywhere, on_nodes.chain(free).collect())
            }
        };
        rows.sort_by(|a, b| a.partial_cmp(b).unwrap());
        rows.dedup();
        let mut paid = vec![f64::INFINITY; points.len()];
        for row in kept.iter().map(row) {
            paid.iter_mut().zip(row).for_each(|(paid, hops)| *paid = paid.min(hops));
        }
        let (network, k) = (network(&points), random.usize(usize::from(kept.is_empty())..=3));
        let problem = gateways::Problem::new(&network, Goal::TotalHops { k });
        let problem = problem.with_sites(sites).with_kept(&kept);
        assert_eq!(least_hops(&problem), best_of(&rows, k, &paid), "{problem:?}");
    }
}

#[test]
fn priced_free_sites_give_the_optimum_of_the_exhaustive_search() {
    let network = network(&generate::uniform(450, 10.0, 5));
    let problem = gateways::Problem::new(&network, Goal::TotalHops { k: 1 });
    assert_eq!(least_hops(&problem), gateways::arrangement(&problem, &alone()).unwrap().objective);
}

#[test]
fn a_network_too_dense_to_list_keeps_a_true_bound() {
    // Two crowds that one gateway between them hears in full.
    let crowd = |shift: f64| {
        generate::uniform(230, 0.1, 6).into_iter().map(move |p| Point::new(p.x + shift, p.y))
    };
    let network = network(&crowd(0.0).chain(crowd(1.5)).collect::<Vec<_>>());
    let problem = gateways::Problem::new(&network, Goal::TotalHops { k: 1 });
    let one = gateways::auto(&problem, &alone()).unwrap();
    assert_eq!(gateways::check(&problem, &one.plan), Ok(460.0));
    // The bound lets the gateway stand on a node and still hear everyone.
    assert_eq!(one.lower_bound, Some(459.0));
    assert_eq!(least_hops(&gateways::Problem::new(&network, Goal::TotalHops { k: 2 })), 458.0);
}

#[test]
fn gateways_say_what_they_cannot_do() {
    let network = network(&[0.0, 2.0, 9.0].map(|x| Point::new(x, 0.0)));
    let problem = gateways::Problem::new(&network, Goal::TotalHops { k: 1 });
    let Err(Error::Infeasible { reason, nodes, .. }) = gateways::auto(&problem, &Control::new())
    else {
        panic!("one gateway is too few");
    };
    assert!(matches!(reason, Infeasible::TooFewSites { needed: 2, enough: 2, .. }) && nodes == [2]);
    for problem in [problem.with_redundancy(2), problem.with_leave_out(1), problem.with_capacity(2)]
    {
        assert!(matches!(gateways::auto(&problem, &alone()), Err(Error::Unsupported { .. })));
    }
}
