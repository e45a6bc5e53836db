//! The searches agree with the link rule applied to every pair.

use udg_geom::{Circle, Coords, LinkRule, NeighbourLists, Point, PointIndex, TangentPlane};

/// Points on a coarse lattice around `origin`, so that repeats and exact ties are common.
fn scatter(coords: Coords, origin: Point, pitch: f64, seed: u64) -> Vec<Point> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let plane = TangentPlane::new(coords, origin);
    let mut step = || f64::from(rng.i32(-6..=6)) * pitch;
    (0..90).map(|_| plane.lift(Point::new(step(), step()))).collect()
}

fn cases() -> Vec<(LinkRule, Vec<Point>)> {
    let places = [
        (Coords::Planar, Point::new(0.0, 0.0), 0.1),
        (Coords::Planar, Point::new(429_596.5, 4_581_000.25), 50.0),
        (Coords::LonLat, Point::new(-71.1, 42.4), 100.0),
        (Coords::LonLat, Point::new(180.0, -16.8), 150.0),
        (Coords::LonLat, Point::new(10.0, 89.9999), 150.0),
        (Coords::LonLat, Point::new(0.0, 51.5), 300_000.0),
    ];
    let mut cases = Vec::new();
    for (coords, origin, pitch) in places {
        for steps in 1..4 {
            let rule = LinkRule::new(coords, pitch * steps as f64).unwrap();
            cases.push((rule, scatter(coords, origin, pitch, steps)));
        }
    }
    cases
}

#[test]
fn lists_and_index_follow_the_rule() {
    for (rule, points) in cases() {
        let lists = NeighbourLists::new(&points, rule).unwrap();
        let index = PointIndex::new(rule.coords(), &points).unwrap();
        for (own, &point) in (0..).zip(&points) {
            let mut expected: Vec<u32> = (0..points.len() as u32)
                .filter(|&other| rule.links(point, points[other as usize]))
                .collect();
            assert_eq!(index.within(point, rule.reach()), expected);
            expected.retain(|&other| other != own);
            assert_eq!(lists.of(own), expected);
        }
    }
}

#[test]
fn nearest_is_the_nearest() {
    for (rule, points) in cases() {
        let (queries, stored) = points.split_at(10);
        let index = PointIndex::new(rule.coords(), stored).unwrap();
        for &query in queries {
            let least = stored
                .iter()
                .map(|&point| rule.coords().distance(query, point))
                .fold(f64::MAX, f64::min);
            assert_eq!(index.nearest(query).unwrap().1, least);
        }
    }
}

#[test]
fn many_points_at_one_position_are_all_found() {
    let points = vec![Point::new(1.0, 2.0); 500];
    let index = PointIndex::new(Coords::Planar, &points).unwrap();
    assert_eq!(index.within(points[0], 0.0).len(), 500);
}

#[test]
fn no_nudge_shrinks_an_enclosing_circle() {
    for (rule, points) in cases() {
        let coords = rule.coords();
        for few in points.chunks(9) {
            let circle = Circle::enclosing(coords, few).unwrap();
            let plane = TangentPlane::new(coords, circle.centre);
            for turn in 0..24 {
                let (sin, cos) = (f64::from(turn) * 15.0).to_radians().sin_cos();
                let moved = plane.lift(Point::new(cos, sin) * circle.radius * 1e-4);
                let radius =
                    few.iter().map(|&point| coords.distance(moved, point)).fold(0.0, f64::max);
                assert!(radius >= circle.radius * (1.0 - 1e-10));
            }
        }
    }
}

#[test]
fn bad_input_is_refused() {
    for range in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(LinkRule::new(Coords::Planar, range).is_err());
    }
    let rule = LinkRule::new(Coords::LonLat, 1.0).unwrap();
    let error =
        NeighbourLists::new(&[Point::new(0.0, 0.0), Point::new(0.0, 91.0)], rule).unwrap_err();
    assert_eq!(error.to_string(), "point 1 has no usable position: (0, 91)");
}
