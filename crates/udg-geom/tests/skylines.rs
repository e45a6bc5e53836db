//! Skylines and Voronoi searches against a look at every disc or site.

use fastrand::Rng;
use udg_geom::{FarthestSite, NearestSite, Point, Skyline, convex_hull};

/// Integer points meet rims of radius 10 exactly, so the slack of the link rule is added.
const RADIUS: f64 = 10.0 * (1.0 + 1e-9);

fn lattice(xs: std::ops::RangeInclusive<i32>, ys: std::ops::RangeInclusive<i32>) -> Vec<Point> {
    xs.flat_map(|x| ys.clone().map(move |y| Point::new(x.into(), y.into()))).collect()
}

fn sample(rng: &mut Rng, from: &[Point]) -> Vec<Point> {
    (0..rng.usize(..14)).map(|_| from[rng.usize(..from.len())]).collect()
}

/// Lemmas 8 and 9 on the points of `region`.
fn assert_lemmas(skyline: &Skyline, centres: &[Point], region: &[Point]) {
    let covers = |disc: usize, point: Point| (centres[disc] - point).norm() <= RADIUS;
    let discs: Vec<usize> = skyline.discs().collect();
    for &point in region {
        let expected: Vec<usize> = (0..discs.len()).filter(|&i| covers(discs[i], point)).collect();
        let found: Vec<usize> = skyline.covering(point).into_iter().flatten().collect();
        assert_eq!(found, expected, "{point} among {centres:?}");
        assert_eq!(found.is_empty(), !(0..centres.len()).any(|disc| covers(disc, point)));
    }
    for disc in 0..centres.len() {
        let own: Vec<Point> = region.iter().copied().filter(|&point| covers(disc, point)).collect();
        let replace = |a, b| own.iter().all(|&point| covers(a, point) || covers(b, point));
        assert!(own.is_empty() || discs.iter().any(|&a| discs.iter().any(|&b| replace(a, b))));
    }
}

#[test]
fn a_quadrants_skyline_covers_points_by_intervals_and_discs_by_pairs() {
    let is_near = |point: &Point| point.coords.norm() <= RADIUS;
    let near: Vec<Point> = lattice(-10..=10, -10..=10).into_iter().filter(is_near).collect();
    let far: Vec<Point> = lattice(0..=20, 0..=20).into_iter().filter(|p| !is_near(p)).collect();
    let mut rng = Rng::with_seed(1);
    for _ in 0..600 {
        let centres = sample(&mut rng, &near);
        assert_lemmas(&Skyline::in_quadrant(&centres, RADIUS), &centres, &far);
    }
}

#[test]
fn a_lines_skyline_covers_points_by_intervals_and_discs_by_pairs() {
    let (below, above) = (lattice(-14..=14, -11..=0), lattice(-24..=24, 0..=10));
    let mut rng = Rng::with_seed(2);
    for _ in 0..400 {
        let centres = sample(&mut rng, &below);
        assert_lemmas(&Skyline::above_line(&centres, RADIUS), &centres, &above);
    }
}

#[test]
fn the_sources_own_disc_and_repeats_own_no_arc() {
    let centres = [(0.0, 0.0), (3.0, -9.0), (3.0, -9.0), (-5.0, -5.0), (-8.0, 5.0)];
    let skyline = Skyline::in_quadrant(&centres.map(|(x, y)| Point::new(x, y)), RADIUS);
    assert_eq!(skyline.discs().collect::<Vec<_>>(), [4]);
    let repeated = Skyline::in_quadrant(&[Point::new(3.0, 4.0); 5], RADIUS);
    assert_eq!(repeated.discs().collect::<Vec<_>>(), [0]);
}

fn awkward_sites(rng: &mut Rng, kind: usize) -> Vec<Point> {
    let site = |rng: &mut Rng| {
        let (step, angle) = (f64::from(rng.i32(-6..=6)), rng.f64() * std::f64::consts::TAU);
        match kind {
            0 => Point::new(rng.f64(), rng.f64()),
            1 => Point::new(step, rng.i32(-6..=6).into()),
            2 => Point::new(angle.cos(), angle.sin()),
            3 => Point::new(3.0 * angle.cos(), angle.sin()),
            4 => Point::new(angle, 2.0 * angle),
            5 => Point::new(angle, 0.1 * angle + 0.3),
            6 => Point::new(angle, angle * angle / 10.0),
            _ => Point::new(step.cos() + rng.f64() * 4e-16, step.sin() + rng.f64() * 4e-16),
        }
    };
    (0..1 << rng.usize(..11)).map(|_| site(rng)).collect()
}

#[test]
fn voronoi_searches_bear_repeated_collinear_and_cocircular_sites() {
    let mut rng = Rng::with_seed(3);
    for round in 0..400 {
        let scale = [1.0, 1e-90, 1e90][round % 3];
        let sites: Vec<Point> =
            awkward_sites(&mut rng, round % 8).iter().map(|site| site * scale).collect();
        let (near, far) = (NearestSite::new(&sites).unwrap(), FarthestSite::new(&sites).unwrap());
        for query in 0..40 {
            let spread = [0.0, 0.5, 3.0, 30.0][query.min(1 + query % 3)] * scale;
            let point = Point::new(rng.f64() - 0.5, rng.f64() - 0.5) * spread;
            let distances: Vec<f64> = sites.iter().map(|site| (site - point).norm()).collect();
            let (nearest, farthest) = (near.find(point).unwrap(), far.find(point).unwrap());
            let between = distances[nearest] - 1e-12 * scale..=distances[farthest] + 1e-12 * scale;
            assert!(distances.iter().all(|distance| between.contains(distance)), "round {round}");
        }
    }
}

#[test]
fn no_sites_give_no_answer_and_bad_sites_an_error() {
    assert_eq!(NearestSite::new(&[]).unwrap().find(Point::origin()), None);
    assert_eq!(FarthestSite::new(&[]).unwrap().find(Point::origin()), None);
    assert!(NearestSite::new(&[Point::new(f64::NAN, 0.0)]).is_err());
    assert!(FarthestSite::new(&[Point::new(0.0, f64::INFINITY)]).is_err());
}

#[test]
fn a_hull_has_only_true_corners() {
    assert_eq!(convex_hull(&lattice(0..=2, 0..=2)), [0, 6, 8, 2]);
    assert_eq!(convex_hull(&lattice(0..=0, 0..=4)), [0, 4]);
    assert_eq!(convex_hull(&[Point::new(0.0, 0.0), Point::new(-0.0, 0.0)]), [0]);
}
