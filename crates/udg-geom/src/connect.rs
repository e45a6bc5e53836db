//! The range at which a point set becomes connected.

use crate::coords::{Spatial, squared_chord};
use crate::{Coords, Error, Point};

/// The least range at which `points` form one component: the longest edge of their minimum
/// spanning tree. It is 0 for fewer than two distinct positions.
///
/// Runs Borůvka's rounds over a k-d tree, in O(n log² n) time on evenly or street-like spread
/// points and O(n) space. For degrees the tree is that of straight-line distances and its edges are
/// then measured on the geodesic. The answer always connects the points; it can exceed the least
/// range by a millionth for a gap of 100 km, and by under 1% for one across the globe.
///
/// ```
/// use udg_geom::{Coords, Point, connecting_range};
///
/// let points = [0.0, 1.0, 4.0, 6.0].map(|x| Point::new(x, 0.0));
/// assert_eq!(connecting_range(Coords::Planar, &points)?, 3.0);
/// # Ok::<(), udg_geom::Error>(())
/// ```
///
/// # Errors
/// Those of [`Coords::validate`].
pub fn connecting_range(coords: Coords, points: &[Point]) -> Result<f64, Error> {
    coords.validate(points)?;
    let mut tree = Tree::new(coords, points);
    let count = points.len();
    let mut leaders: Vec<usize> = (0..count).collect();
    let mut edges: Vec<Edge> = Vec::new();
    // No point outside its own component is nearer to each point than this.
    let mut clearance = vec![0.0; count];
    // The squared length of the longest edge so far. Any shorter edge is as good as the shortest.
    let mut longest = 0.0;
    while edges.len() + 1 < count {
        let labels: Vec<usize> = (0..count).map(|slot| find(&mut leaders, slot)).collect();
        tree.relabel(ROOT, 0, count, &labels);
        let mut best = vec![Edge { squared: f64::INFINITY, ends: (0, 0) }; count];
        for (slot, &label) in labels.iter().enumerate() {
            let edge = &mut best[label];
            if edge.squared > longest && clearance[slot] < edge.squared {
                tree.search(
                    ROOT,
                    0,
                    count,
                    &Query { slot, labels: &labels, enough: longest },
                    edge,
                );
                clearance[slot] = if edge.squared > longest { edge.squared } else { 0.0 };
            }
        }
        for edge in best.into_iter().filter(|edge| edge.squared.is_finite()) {
            let (a, b) = (find(&mut leaders, edge.ends.0), find(&mut leaders, edge.ends.1));
            if a != b {
                leaders[a.max(b)] = a.min(b);
                longest = edge.squared.max(longest);
                edges.push(edge);
            }
        }
    }
    // A geodesic is at most π/2 times its chord, so shorter chords cannot give the longest.
    let contenders = edges.iter().filter(|edge| 2.5 * edge.squared >= longest);
    let point = |slot: usize| points[tree.points[slot].1];
    Ok(contenders
        .map(|edge| coords.distance(point(edge.ends.0), point(edge.ends.1)))
        .fold(0.0, f64::max))
}

#[derive(Clone, Copy)]
struct Edge {
    squared: f64,
    ends: (usize, usize),
}

struct Query<'a> {
    slot: usize,
    labels: &'a [usize],
    /// The search may stop at an edge this short.
    enough: f64,
}

const ROOT: usize = 1;
const LEAF_SIZE: usize = 12;

/// A k-d tree that knows which of its boxes lie wholly in one component. Box i halves its run of
/// points into boxes 2i and 2i + 1.
struct Tree {
    points: Vec<(Spatial, usize)>,
    bounds: Vec<[Spatial; 2]>,
    labels: Vec<Option<usize>>,
}

impl Tree {
    fn new(coords: Coords, points: &[Point]) -> Self {
        let boxes = 2 * points.len().div_ceil(LEAF_SIZE).next_power_of_two();
        let mut tree = Self {
            points: points.iter().map(|&point| coords.embed(point)).zip(0..).collect(),
            bounds: vec![Default::default(); boxes],
            labels: vec![None; boxes],
        };
        tree.split(ROOT, 0, points.len());
        tree
    }

    fn split(&mut self, index: usize, start: usize, end: usize) {
        let run = &mut self.points[start..end];
        let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
        for (position, _) in &*run {
            low = std::array::from_fn(|axis| low[axis].min(position[axis]));
            high = std::array::from_fn(|axis| high[axis].max(position[axis]));
        }
        self.bounds[index] = [low, high];
        if run.len() > LEAF_SIZE {
            let extent = |axis: usize| high[axis] - low[axis];
            let axis =
                (1..3).fold(0, |best, axis| if extent(axis) > extent(best) { axis } else { best });
            let middle = start.midpoint(end);
            run.select_nth_unstable_by(middle - start, |a, b| a.0[axis].total_cmp(&b.0[axis]));
            self.split(2 * index, start, middle);
            self.split(2 * index + 1, middle, end);
        }
    }

    fn relabel(
        &mut self,
        index: usize,
        start: usize,
        end: usize,
        labels: &[usize],
    ) -> Option<usize> {
        self.labels[index] = if end - start > LEAF_SIZE {
            let left = self.relabel(2 * index, start, start.midpoint(end), labels);
            let right = self.relabel(2 * index + 1, start.midpoint(end), end, labels);
            left.filter(|_| left == right)
        } else {
            Some(labels[start])
                .filter(|first| labels[start..end].iter().all(|label| label == first))
        };
        self.labels[index]
    }

    /// Shortens `best` with an edge from the query's point to another component, if there is one.
    fn search(&self, index: usize, start: usize, end: usize, query: &Query, best: &mut Edge) {
        let (position, label) = (&self.points[query.slot].0, query.labels[query.slot]);
        if end - start <= LEAF_SIZE {
            for other in (start..end).filter(|&other| query.labels[other] != label) {
                let squared = squared_chord(position, &self.points[other].0);
                if squared < best.squared {
                    *best = Edge { squared, ends: (query.slot, other) };
                }
            }
            return;
        }
        let middle = start.midpoint(end);
        let mut halves = [(2 * index, start, middle), (2 * index + 1, middle, end)].map(|half| {
            let [low, high] = &self.bounds[half.0];
            let nearest = std::array::from_fn(|axis| position[axis].clamp(low[axis], high[axis]));
            (squared_chord(position, &nearest), half)
        });
        if halves[1].0 < halves[0].0 {
            halves.swap(0, 1);
        }
        for (gap, (index, start, end)) in halves {
            if gap < best.squared
                && best.squared > query.enough
                && self.labels[index] != Some(label)
            {
                self.search(index, start, end, query, best);
            }
        }
    }
}

fn find(leaders: &mut [usize], mut slot: usize) -> usize {
    while leaders[slot] != slot {
        leaders[slot] = leaders[leaders[slot]];
        slot = leaders[slot];
    }
    slot
}

#[cfg(test)]
mod tests {
    use super::*;

    fn by_prim(coords: Coords, points: &[Point]) -> f64 {
        let mut outside: Vec<(Point, f64)> =
            points.iter().map(|&point| (point, f64::MAX)).collect();
        let mut longest = 0.0;
        while let Some((joined, gap)) = outside.pop() {
            longest = if gap == f64::MAX { 0.0 } else { gap.max(longest) };
            for (point, gap) in &mut outside {
                *gap = gap.min(coords.distance(joined, *point));
            }
            outside.sort_by(|a, b| b.1.total_cmp(&a.1));
        }
        longest
    }

    #[test]
    fn agrees_with_prim_on_clusters_lattices_and_repeats() {
        let mut rng = fastrand::Rng::with_seed(1);
        for case in 0..200 {
            let steps = [3, 10, 1000][case % 3];
            let mut place =
                || f64::from(rng.u32(..steps)) / f64::from(steps) + f64::from(rng.u8(..3)) * 2.5;
            let points: Vec<_> = (0..case).map(|_| Point::new(place(), place())).collect();
            assert_eq!(
                connecting_range(Coords::Planar, &points),
                Ok(by_prim(Coords::Planar, &points))
            );
            if case < 40 {
                let wrap = |x: f64| if x > 180.0 { x - 360.0 } else { x };
                let near_date_line =
                    |p: &Point| Point::new(wrap(179.97 + p.x / 100.0), 60.0 + p.y / 100.0);
                let points: Vec<_> = points.iter().map(near_date_line).collect();
                let range = connecting_range(Coords::LonLat, &points).unwrap();
                assert!((range - by_prim(Coords::LonLat, &points)).abs() < 1e-6);
            }
        }
    }
}
