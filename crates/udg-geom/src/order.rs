//! An order of points that keeps neighbours together.

use rayon::prelude::*;

use crate::Point;

/// The indices of `points` along a Z-shaped curve, in O(n log n). Equal points keep their order.
///
/// Searching a large network whose nodes are numbered at random misses the cache at nearly every
/// step. Numbered in this order, it seldom does.
///
/// ```
/// use udg_geom::{Point, nearby_order};
///
/// let points = [9.0, 0.0, 8.0, 1.0, 0.0].map(|x| Point::new(x, 5.0));
/// assert_eq!(nearby_order(&points), [1, 4, 3, 2, 0]);
/// ```
pub fn nearby_order(points: &[Point]) -> Vec<u32> {
    let Some(&first) = points.first() else { return Vec::new() };
    let (low, high) =
        points.iter().fold((first, first), |(low, high), point| (low.inf(point), high.sup(point)));
    let scale = f64::from(u32::MAX) / (high - low).max();
    let key = |(index, point): (usize, &Point)| {
        let steps = (point - low) * scale;
        (spaced(steps.x as u32) | spaced(steps.y as u32) << 1, index as u32)
    };
    let mut keys: Vec<_> = points.par_iter().with_min_len(4096).enumerate().map(key).collect();
    keys.par_sort_unstable();
    keys.into_iter().map(|(_, index)| index).collect()
}

/// `bits` with a zero above each.
fn spaced(bits: u32) -> u64 {
    [16, 8, 4, 2, 1]
        .into_iter()
        .fold(bits.into(), |bits: u64, gap| (bits | bits << gap) & (u64::MAX / ((1 << gap) + 1)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate;

    #[test]
    fn each_quarter_of_a_lattice_comes_in_one_run() {
        let points = generate::lattice(8, 8, 0.5);
        let quarter = |&index: &u32| points[index as usize].map(|part| u8::from(part > 1.75));
        let order = nearby_order(&points);
        assert!(order.chunk_by(|a, b| quarter(a) == quarter(b)).map(<[_]>::len).eq([16; 4]));
        assert_eq!(nearby_order(&[points[3]; 3]), [0, 1, 2]);
    }
}
