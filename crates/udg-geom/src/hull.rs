//! Convex hulls.

use crate::Point;

/// The corners of the convex hull of planar `points`, anticlockwise, as indices.
///
/// Andrew's monotone chain with exact turns, in O(n log n). Points inside an edge are no corners,
/// and of repeated points the first is named. Coordinates must be finite.
///
/// ```
/// use udg_geom::{Point, convex_hull};
///
/// let points = [(0.0, 0.0), (1.0, 0.0), (2.0, 0.0), (1.0, 1.0)].map(|(x, y)| Point::new(x, y));
/// assert_eq!(convex_hull(&points), [0, 2, 3]);
/// ```
pub fn convex_hull(points: &[Point]) -> Vec<usize> {
    let mut order = distinct(points);
    if order.len() <= 2 {
        return order;
    }
    let mut hull: Vec<usize> = Vec::new();
    for _ in 0..2 {
        let base = hull.len();
        for &next in &order {
            while let [.., a, b] = hull[base..]
                && robust::orient2d(coord(points[a]), coord(points[b]), coord(points[next])) <= 0.0
            {
                hull.pop();
            }
            hull.push(next);
        }
        hull.pop();
        order.reverse();
    }
    hull
}

/// The first index of each position, in order of x and then y.
pub(crate) fn distinct(points: &[Point]) -> Vec<usize> {
    // Adding zero turns -0 into 0, which `total_cmp` would tell apart.
    let key = |index: usize| (points[index].x + 0.0, points[index].y + 0.0);
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|&a, &b| key(a).0.total_cmp(&key(b).0).then(key(a).1.total_cmp(&key(b).1)));
    order.dedup_by_key(|index| key(*index));
    order
}

pub(crate) fn coord(point: Point) -> robust::Coord<f64> {
    robust::Coord { x: point.x, y: point.y }
}
