//! The sweep finds exactly the maximal sets that fit in one disc.

use udg_geom::{Circle, Coords, LinkRule, MaximalSites, Point, TangentPlane};

/// Tries every subset, growing only those that fit.
fn by_brute_force(points: &[Point], rule: LinkRule) -> Vec<Vec<u32>> {
    let members = |bits: usize| (0..points.len()).filter(move |index| bits >> index & 1 == 1);
    let mut fits = vec![true; 1 << points.len()];
    for bits in 1..fits.len() {
        fits[bits] = members(bits).all(|index| fits[bits ^ 1 << index]) && {
            let subset: Vec<Point> = members(bits).map(|index| points[index]).collect();
            // Helly: discs that meet three by three all meet.
            subset.len() > 3
                || Circle::enclosing(rule.coords(), &subset).unwrap().radius <= rule.reach()
        };
    }
    let is_maximal = |bits: usize| {
        (0..points.len()).all(|index| bits >> index & 1 == 1 || !fits[bits | 1 << index])
    };
    let maximal = (1..fits.len()).filter(|&bits| fits[bits] && is_maximal(bits));
    let mut sets: Vec<Vec<u32>> =
        maximal.map(|bits| members(bits).map(|index| index as u32).collect()).collect();
    sets.sort();
    sets
}

fn agrees(
    coords: Coords,
    origin: Point,
    range: f64,
    seeds: u64,
    mut offset: impl FnMut(&mut fastrand::Rng) -> f64,
) {
    let (rule, plane) = (LinkRule::new(coords, range).unwrap(), TangentPlane::new(coords, origin));
    for seed in 0..seeds {
        let mut rng = fastrand::Rng::with_seed(seed);
        let points: Vec<Point> = (0..rng.usize(1..=11))
            .map(|_| plane.lift(Point::new(offset(&mut rng), offset(&mut rng)) * range))
            .collect();
        let found = MaximalSites::new(&points, rule).unwrap().all();
        assert_eq!(found, by_brute_force(&points, rule), "seed {seed} at {origin}: {points:?}");
    }
}

fn anywhere(rng: &mut fastrand::Rng) -> f64 {
    rng.f64() * 3.6 - 1.8
}

#[test]
fn on_random_points() {
    agrees(Coords::Planar, Point::origin(), 1.0, 1500, anywhere);
    agrees(Coords::Planar, Point::new(429_596.5, 4_581_000.25), 400.0, 200, anywhere);
}

#[test]
fn on_lattices_with_tangencies_triple_points_and_repeats() {
    for steps in [1, 2, 5] {
        let on_lattice =
            |rng: &mut fastrand::Rng| f64::from(rng.i32(-steps - 1..=steps + 1)) / f64::from(steps);
        agrees(Coords::Planar, Point::origin(), 1.0, 1000, on_lattice);
        agrees(Coords::Planar, Point::new(0.3, 7.7), 0.1, 300, on_lattice);
    }
}

#[test]
fn on_the_ellipsoid_everywhere() {
    for (lon, lat) in
        [(-71.1, 42.4), (180.0, -16.8), (0.0, 0.0), (30.0, 90.0), (30.0, -89.999), (5.0, 89.985)]
    {
        for range in [150.0, 300_000.0] {
            agrees(Coords::LonLat, Point::new(lon, lat), range, 60, anywhere);
        }
    }
}

#[test]
fn a_pair_just_too_far_apart_gives_two_sets() {
    let rule = LinkRule::new(Coords::LonLat, 300_000.0).unwrap();
    let plane = TangentPlane::new(Coords::LonLat, Point::new(10.0, 50.0));
    let points = [-1.0, 1.0].map(|side| plane.lift(Point::new(side * 300_000.01, 0.0)));
    assert_eq!(MaximalSites::new(&points, rule).unwrap().all(), [[0], [1]]);
}
