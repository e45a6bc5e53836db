//! The nearest site, by a hierarchy of Delaunay triangulations.

use spade::{DelaunayTriangulation, HasPosition, Triangulation};

use super::Scale;
use crate::hull::distinct;
use crate::{Error, Point};

/// Each level holds this many times fewer sites than the one below.
const THINNING: usize = 16;

/// Finds the cell of a planar Voronoi diagram that holds a point.
///
/// This is Devillers's Delaunay hierarchy: a query walks to its nearest site in a small random
/// sample, and from there in ever larger ones. It takes O(n log n) time and O(n) space to build,
/// and O(log n) expected steps to ask. Sites may be repeated, collinear or cocircular; of sites
/// that are equally near, within rounding, any may be named.
///
/// ```
/// use udg_geom::{NearestSite, Point};
///
/// let diagram = NearestSite::new(&[Point::new(0.0, 0.0), Point::new(3.0, 0.0)])?;
/// assert_eq!(diagram.find(Point::new(2.0, 5.0)), Some(1));
/// # Ok::<(), udg_geom::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct NearestSite {
    scale: Scale,
    /// Distinct sites in random order, so that every level is a prefix.
    sites: Vec<Point>,
    indices: Vec<usize>,
    /// The sites of the top level, which is searched one by one.
    top: usize,
    /// From the finest to the coarsest.
    levels: Vec<Level>,
}

impl NearestSite {
    /// Builds the diagram of `sites`.
    ///
    /// # Errors
    /// Those of [`Coords::validate`](crate::Coords::validate).
    pub fn new(sites: &[Point]) -> Result<Self, Error> {
        let (scale, scaled) = Scale::fit(sites)?;
        let mut indices = distinct(&scaled);
        fastrand::Rng::with_seed(0).shuffle(&mut indices);
        let sites: Vec<Point> = indices.iter().map(|&index| scaled[index]).collect();
        let mut top = sites.len();
        let mut levels = Vec::new();
        while top > 2 * THINNING {
            levels.push(Level::new(&sites[..top]));
            top /= THINNING;
        }
        Ok(Self { scale, sites, indices, top, levels })
    }

    /// The index of a site nearest to `point`; `None` if there are no sites.
    pub fn find(&self, point: Point) -> Option<usize> {
        let point = self.scale.apply(point);
        let mut best = (0..self.top)
            .reduce(|best, other| if self.is_nearer(other, best, point) { other } else { best })?;
        for level in self.levels.iter().rev() {
            while let Some(nearer) =
                level.around(best).find(|&other| self.is_nearer(other, best, point))
            {
                best = nearer;
            }
        }
        Some(self.indices[best])
    }

    /// Whether `a` is surely nearer to `point` than `b`. Comparing two distances instead would
    /// strand the walk between sites a hair apart; being sure keeps it from going in circles.
    fn is_nearer(&self, a: usize, b: usize, point: Point) -> bool {
        let (a, b) = (self.sites[a], self.sites[b]);
        let (step, to_a, to_b) = (a - b, point - a, point - b);
        step.dot(&(to_a + to_b)) > 4.0 * f64::EPSILON * step.abs().dot(&(to_a.abs() + to_b.abs()))
    }
}

/// The Delaunay graph of some sites: two are joined when their Voronoi cells touch.
#[derive(Debug, Clone)]
struct Level {
    offsets: Vec<usize>,
    targets: Vec<u32>,
}

struct Vertex(Point, u32);

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> spade::Point2<f64> {
        spade::Point2::new(self.0.x, self.0.y)
    }
}

impl Level {
    fn new(sites: &[Point]) -> Self {
        let vertices = sites.iter().zip(0..).map(|(&site, rank)| Vertex(site, rank)).collect();
        let mesh = DelaunayTriangulation::<Vertex>::bulk_load(vertices)
            .expect("scaled sites are within spade's limits");
        let mut handles: Vec<_> = mesh.vertices().collect();
        handles.sort_unstable_by_key(|vertex| vertex.data().1);
        let mut level = Self { offsets: vec![0], targets: Vec::with_capacity(6 * sites.len()) };
        for vertex in handles {
            level.targets.extend(vertex.out_edges().map(|edge| edge.to().data().1));
            level.offsets.push(level.targets.len());
        }
        level
    }

    fn around(&self, site: usize) -> impl Iterator<Item = usize> + '_ {
        self.targets[self.offsets[site]..self.offsets[site + 1]].iter().map(|&other| other as usize)
    }
}
